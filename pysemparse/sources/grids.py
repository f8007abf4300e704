"""The grid of texts that every table is built from, and how Python's values become one."""

from __future__ import annotations

import datetime
import decimal
import json
import math
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pysemparse._core import native
from pysemparse.errors import Error
from pysemparse.sources.layout import Rows


@dataclass
class Grid:
    rows: Rows | native.PackedColumns
    names: list[str] | None = None  # None if they are somewhere among the rows
    typed: Container[int] = ()  # the columns whose values were numbers or dates, not text
    facts: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None or (isinstance(value, float | decimal.Decimal) and not math.isfinite(value)):
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, list | tuple):
        return ", ".join(map(cell_text, value))
    return (
        json.dumps(value, ensure_ascii=False, default=str)
        if isinstance(value, dict)
        else str(value)
    )


def from_values(data: Any, columns: Sequence[str] | None) -> Grid:
    names, rows = _names_and_rows(data, columns)
    for number, row in enumerate(rows, 1):
        if len(row) != len(names):
            raise Error(f"row {number} has {len(row)} values, and there are {len(names)} columns")
    typed = [
        p for p in range(len(names)) if not any(isinstance(row[p], str) and row[p] for row in rows)
    ]
    return Grid(([cell_text(value) for value in row] for row in rows), list(map(str, names)), typed)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _names_and_rows(
    data: Any, columns: Sequence[str] | None
) -> tuple[list[Any], Sequence[Sequence[Any]]]:
    if not _is_collection(data):
        hint = (
            "; Table.read reads a file"
            if isinstance(data, str) or hasattr(data, "__fspath__")
            else ""
        )
        raise Error(f"a table cannot be made from {type(data).__name__}{hint}")
    items = list(data.values() if isinstance(data, Mapping) else data)
    if not all(map(_is_collection, items)):
        raise Error("each row or column of a table must be a list or a mapping")
    if isinstance(data, Mapping):
        try:
            return list(data), list(zip(*items, strict=True))
        except ValueError:
            raise Error("the table's columns differ in length") from None
    if items and all(isinstance(item, Mapping) for item in items):
        names = list(columns or {name: None for item in items for name in item})
        return names, [[item.get(name) for name in names] for item in items]
    if columns is None:
        raise Error("a table made from rows needs its `columns` named")
    return list(columns), [list(item) for item in items]
