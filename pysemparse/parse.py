"""What a parser gives back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pysemparse.errors import Error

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
    error: str | None = None  # why this question of a batch failed

    @classmethod
    def _failed(cls, question: str, error: Error) -> Parse:
        return cls(question, None, None, 0.0, Stats(0, 0, 0.0), str(error))

    @property
    def english(self) -> str | None:
        """How a question about a table or a graph was read. None for the other notations."""
        from pysemparse.export.english import to_english

        try:
            return None if self.logical_form is None else to_english(self.logical_form)
        except Error:
            return None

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
        } | ({} if self.error is None else {"error": self.error})
