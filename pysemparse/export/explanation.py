"""Why a parser read a question as it did."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from pysemparse import files
from pysemparse.errors import Error
from pysemparse.parse import Parse
from pysemparse.sources.table import Table


@dataclass(frozen=True)
class Derivation:
    """A node of a derivation tree."""

    category: str
    form: str
    score: float
    children: list[Derivation] = field(default_factory=list)

    @classmethod
    def _from_text(cls, text: str) -> Derivation:
        """As csrc/chart/report.h describes it."""
        path = [cls("", "", 0)]
        for line in text.removesuffix("\n").split("\n"):
            label, _, rest = line.partition("\t")
            form, _, score = rest.rpartition("\t")
            del path[len(label) - len(label.lstrip(" ")) + 1 :]
            path.append(cls(label.strip(), form, float(score)))
            path[-2].children.append(path[-1])
        return path[0].children[0]

    def _lines(self, depth: int = 0) -> Iterator[str]:
        yield f"{self.score:8.2f}  {'  ' * depth}{self.category}: {self.form}"
        for child in self.children:
            yield from child._lines(depth + 1)

    def __str__(self) -> str:
        return "\n".join(self._lines())


@dataclass(frozen=True)
class Explanation:
    """In a notebook, it shows as a page."""

    parse: Parse
    derivation: Derivation | None
    alternatives: list[Parse]  # the next-best readings, each with another answer
    chart: dict[tuple[str, int], int]  # how many derivations each category has of each size
    _table: Table | None = field(repr=False)

    @property
    def english(self) -> str | None:
        return self.parse.english

    @property
    def cells(self) -> list[tuple[int, str]]:
        """The cells that were used, each as its row's number, from 1, and its column's name."""
        from pysemparse.export.cells import cells_used

        form = self.parse.logical_form
        return [] if form is None or self._table is None else cells_used(form, self._table)

    @property
    def sql(self) -> str | None:
        """The same query for DuckDB, of a table named data. None where SQL has no equivalent."""
        from pysemparse.export.sql import to_sql

        if self.parse.logical_form is None or self._table is None:
            return None
        try:
            return to_sql(self.parse.logical_form, self._table)
        except Error:
            return None

    def _repr_html_(self) -> str:
        from pysemparse.export.page import to_html

        return to_html(self)

    def save_html(self, path: files.StrPath) -> None:
        head = '<!doctype html><meta charset="utf-8"><title>pysemparse</title>'
        files.write_atomically(path, (head + self._repr_html_()).encode())

    def to_json(self) -> dict[str, Any]:
        return {
            "english": self.english,
            "sql": self.sql,
            "cells": self.cells,
            "derivation": asdict(self.derivation) if self.derivation else None,
            "alternatives": [parse.to_json() for parse in self.alternatives],
        }

    def __str__(self) -> str:
        lines = [f"SQL: {sql}", ""] if (sql := self.sql) else []
        if cells := self.cells:
            shown = "; ".join(f"row {row}, {column}" for row, column in cells[:8])
            lines += [f"Cells used ({len(cells):,}): {shown}{'; ...' * (len(cells) > 8)}", ""]
        lines += ["Derivation, with scores:", str(self.derivation or "  none")]
        if self.alternatives:
            lines += ["", "Next-best readings:"]
        for other in self.alternatives:
            lines.append(
                f"{other.confidence:8.2f}  {other.answer!s:.80}  {other.english or other.logical_form}"
            )
        return "\n".join(lines)
