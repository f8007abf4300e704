"""Tables."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pysemparse import files
from pysemparse._core import native
from pysemparse.errors import Error, ReadingWarning, at_place
from pysemparse.parse import Value
from pysemparse.sources import formats, frames, grids
from pysemparse.sources.layout import OutsideLayout, Rows, find_layout, unique_names

Decimal = str | Mapping[str, str] | None  # "." or ","
Dates = str | Mapping[str, str] | None  # "day-first" or "month-first"

# sp_convention and sp_column_type, in csrc/.
_DECIMAL_COMMA, _DAY_FIRST = 1, 8
_CHOICES = {
    "decimal": (_DECIMAL_COMMA, (".", ",")),
    "dates": (_DAY_FIRST, ("month-first", "day-first")),
}
_TYPES = ("text", "number", "date", "year", "yes/no", "code", "mixed")


@dataclass(frozen=True)
class Column:
    """How a column was read."""

    name: str
    type: str
    filled: int
    distinct: int
    decimal: str
    dates: str


class Table:
    """A table, indexed once so that any number of questions and threads can use it.

    `data` is a pandas, Polars, Arrow or DuckDB table, a mapping of column names to their values,
    a list of mappings, or a list of rows with their `columns` named.

    `decimal` and `dates` settle how text such as 1.200 and 01/02/2024 is
    read, for all columns or by name; by default each column's own values decide.
    """

    def __init__(
        self,
        data: Any,
        columns: Sequence[str] | None = None,
        *,
        decimal: Decimal = None,
        dates: Dates = None,
    ) -> None:
        grid = (
            frames.from_frame(data, columns)
            if frames.is_frame(data)
            else grids.from_values(data, columns)
        )
        self._load(grid, "the table", None, {"decimal": decimal, "dates": dates})

    @classmethod
    def read(
        cls,
        path: files.StrPath,
        *,
        encoding: str | None = None,
        separator: str | None = None,
        header: int | None = None,
        sheet: str | int | None = None,
        decimal: Decimal = None,
        dates: Dates = None,
    ) -> Table:
        """Reads a file, or standard input for "-". Whatever is not given is detected.

        `header` is the number of the row that names the columns, from 1; 0 says that none does.
        """
        table, name = cls.__new__(cls), files.name_of(path)
        with at_place(name):
            grid = formats.from_file(path, encoding, separator, sheet)
            table._load(grid, name, header, {"decimal": decimal, "dates": dates})
        return table

    def _load(
        self, grid: grids.Grid, name: str, header: int | None, chosen: dict[str, Any]
    ) -> None:
        def build(
            names: list[str], rows: Rows | native.PackedColumns, places: Iterable[int]
        ) -> None:
            usual = _DECIMAL_COMMA | _DAY_FIRST if grid.facts.get("separator") == ";" else 0
            typed = [index for index, place in enumerate(places) if place in grid.typed]
            self._native = native.Table(_conventions(names, chosen, typed), rows, usual)

        self._facts, notes = dict(grid.facts), list(grid.notes)
        if grid.names is not None:
            build(unique_names(grid.names), grid.rows, range(len(grid.names)))
        else:
            assert not isinstance(grid.rows, native.PackedColumns)
            try:
                layout = find_layout(grid.rows, header, thorough=False)
                build(layout.names, layout.data(grid.rows), layout.places)
            except OutsideLayout:
                layout = find_layout(grid.rows, header, thorough=True)
                build(layout.names, layout.data(grid.rows), layout.places)
            self._facts["header row"] = layout.header_row
            notes += layout.notes
        if self._native.data_rows < self._native.row_count:
            self._facts["totals row"] = "the last; it is left out of counts and sums"
            if not self._native.row(len(self))[0]:
                notes.append("the last row has no label and adds up the others, so it is left out")
        for note in [*notes, *self._doubts()]:
            warnings.warn(f"{name}: {note}", ReadingWarning, stacklevel=3)

    def _doubts(self) -> Iterator[str]:
        for name, _, conventions, doubtful, *_ in self._native.columns():
            for option, (bit, choices) in _CHOICES.items():
                if doubtful & bit:
                    chosen, other = choices[:: -1 if conventions & bit else 1]
                    reading = (
                        f"{chosen!r} as the decimal mark"
                        if option == "decimal"
                        else f"{chosen} dates"
                    )
                    yield (
                        f"column {name!r} can be read in two ways, and was read with {reading}; "
                        f"{option}={other!r} (--{option} {other}) overrides this"
                    )

    @property
    def columns(self) -> list[str]:
        return [name for name, *_ in self._native.columns()]

    def describe(self) -> dict[str, Any]:
        """How the table was read: the file's facts, and a `Column` for each column."""
        columns = [
            Column(
                name,
                _TYPES[kind],
                filled,
                distinct,
                *(choices[bool(conventions & bit)] for bit, choices in _CHOICES.values()),
            )
            for name, kind, conventions, _, filled, distinct in self._native.columns()
        ]
        return {**self._facts, "rows": len(self), "columns": columns}

    def execute(self, logical_form: str) -> list[Value]:
        """The distinct values of a λ-DCS form. Rows are given by their numbers, from 1."""
        return native.run_form(str(logical_form), self._native)[0][0][1] or []

    def __len__(self) -> int:
        """The number of rows, without any row of totals."""
        return self._native.data_rows

    def __iter__(self) -> Iterator[list[str]]:
        return map(self._native.row, range(len(self)))

    def __repr__(self) -> str:
        return f"<Table of {len(self):,} rows: {', '.join(self.columns)}>"


def _conventions(
    names: list[str], chosen: dict[str, Any], typed: Iterable[int]
) -> list[tuple[str, int, int]]:
    settled, conventions = dict.fromkeys(names, 0), dict.fromkeys(names, 0)
    for option, given in chosen.items():
        bit, choices = _CHOICES[option]
        by_name = given if isinstance(given, Mapping) else dict.fromkeys(names, given)
        for name, choice in by_name.items() if given is not None else ():
            if name not in settled:
                raise Error(f"the option {option} names a column {name!r} that the table lacks")
            if choice not in choices:
                raise Error(
                    f"the option {option} is {' or '.join(map(repr, choices))}, not {choice!r}"
                )
            settled[name] |= bit
            conventions[name] |= bit * choices.index(choice)
    for place in typed:  # their text is ours, and leaves no doubt
        settled[names[place]], conventions[names[place]] = _DECIMAL_COMMA | _DAY_FIRST, 0
    return [(name, settled[name], conventions[name]) for name in names]
