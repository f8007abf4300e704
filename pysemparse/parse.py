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

    @property
    def sparql(self) -> str | None:
        """The query of a parse about a graph."""
        from pysemparse.export.sparql import to_sparql

        return None if self.logical_form is None else to_sparql(self.logical_form)

    def to_json(self) -> dict[str, Any]:
        return {
            "answer": self.answer,
            "logical_form": self.logical_form,
            "confidence": round(self.confidence, 4),
            "actions": self.stats.actions,
            "ms": round(self.stats.ms, 4),
        }
