"""Fact bases."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from pysemparse import files
from pysemparse._core import native
from pysemparse.errors import Error
from pysemparse.parse import Value


class Facts:
    """Prolog facts and rules, on which Prolog queries and lambda terms are run."""

    def __init__(self, text: str) -> None:
        if isinstance(text, Path):
            raise Error("a fact base is made from Prolog text; Facts.read reads a file")
        self._native = native.Facts(text)
        if not len(self):
            raise Error("the fact base is empty")

    @classmethod
    def read(cls, path: files.StrPath, *, encoding: str | None = None) -> Facts:
        text = files.read_text(path, encoding)
        try:
            return cls(text)
        except Error as error:
            raise Error(
                f"{files.name_of(path)}{',' if str(error).startswith('line') else ':'} {error}"
            ) from None

    def describe(self) -> dict[str, Any]:
        predicates = {f"{head[0]}/{len(head) - 1}": None for head, _ in self._native.clauses()}
        return {"format": "Prolog", "clauses": len(self), "predicates": " ".join(predicates)}

    def execute(self, logical_form: str) -> list[Value]:
        """The distinct values of a Prolog query or a lambda term, in order."""
        from pysemparse.logic import notations, terms

        text = str(logical_form)
        notation = notations.detect([text])
        query = text if notation.is_prolog else "\x1f" + terms.to_wire(notation.read(text))
        return native.run_form(query, self._native)[0][0][1] or []

    def __len__(self) -> int:
        return len(self._native)

    def __repr__(self) -> str:
        return f"<Facts: {len(self):,} clauses>"
