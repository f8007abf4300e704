"""What a parser gives back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

Value = str | int | float


@dataclass(frozen=True, slots=True)
class Stats:
    """The effort of one parse, from the question's text to the answer."""

    actions: int  # derivations put into the chart, agenda pops, or transitions
    featurized: int
    ms: float


@dataclass(frozen=True, slots=True)
class Parse:
    """One reading of a question. `answer` and `logical_form` are None where nothing parsed."""

    question: str
    answer: list[Value] | None
    logical_form: str | None
    confidence: float
    stats: Stats

    def to_json(self) -> dict[str, Any]:
        return {
            "answer": self.answer,
            "logical_form": self.logical_form,
            "confidence": round(self.confidence, 4),
            "actions": self.stats.actions,
            "ms": round(self.stats.ms, 4),
        }
