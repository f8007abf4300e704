"""The cells of a table that a form reads."""

from __future__ import annotations

from collections.abc import Iterator

from pysemparse.export.forms import Form, Name, applied, is_rows, parts_of, read_form, write_form
from pysemparse.sources.table import Table


def _columns_in(form: Form) -> set[str]:
    return {
        part.text
        for part in parts_of(form)
        if isinstance(part, Name) and part.prefix in ("r", "!r")
    }


def _tested_columns(rows: Form) -> set[str]:
    match rows:
        case (Name("r", column), _):
            return {column}
        case ("and" | "or", a, b):
            return _tested_columns(a) | _tested_columns(b)
    return set()


def _reads(form: Form, is_conjunct: bool = False) -> Iterator[tuple[Form, set[str]]]:
    """Sets of rows, each with the columns that are read in them."""
    match form:
        case (Name("!r", column), rows):
            yield rows, {column}
        case ("argmax" | "argmin", _, _, rows, key) if is_rows(rows):
            yield rows, _columns_in(key)
            yield from _reads(rows)
            return
        case ("argmax" | "argmin", _, _, values, ("reverse", ("lambda", x, body))):
            yield from _reads(applied((("lambda", x, body), values)))
            yield from _reads(values)
            return
    if is_rows(form) and not is_conjunct:
        yield form, _tested_columns(form)
    for child in form[1:] if isinstance(form, tuple) else ():
        yield from _reads(child, isinstance(form, tuple) and form[0] in ("and", "or", "!="))


def cells_used(logical_form: str, table: Table) -> list[tuple[int, str]]:
    """Each as its row's number, from 1, and its column's name."""
    places = {name: place for place, name in enumerate(table.columns)}
    used = {
        (int(row), column)
        for rows, columns in _reads(applied(read_form(logical_form)))
        if columns
        for row in table.execute(write_form(rows))
        for column in columns
    }
    return sorted(used, key=lambda cell: (cell[0], places[cell[1]]))
