"""Finds the table in a grid of cells: its header, its columns, and which rows are data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise

from pysemparse.errors import Error

Rows = Iterable[list[str]]

SAMPLE_ROWS = 60
_NUMBER = re.compile(r"[-+−($€£ ]*\d[\d.,'’ /:-]*[%)$€£ ]*")


class OutsideLayout(Exception):
    """A row has a cell in a column that the sample of rows did not show."""


@dataclass
class Layout:
    header_row: int  # counted from 1, or 0 if there is none
    places: list[int]  # of the columns that are kept
    names: list[str]
    notes: list[str] = field(default_factory=list)  # what the user should hear of

    def data(self, rows: Rows) -> Iterator[list[str]]:
        """The rows under the header, each as wide as the table."""
        places, width = self.places, len(self.places)
        is_dense, kept = places == list(range(width)), set(places)
        remaining = iter(rows)
        header = [None, *islice(remaining, self.header_row)][-1]
        after_gap = False
        held: list[list[str]] = []  # rows after a gap that may prove to be footnotes
        for row in remaining:
            if not (row and row[0].strip()) and not _filled(row):
                after_gap = True
                continue
            if row == header and width > 1:
                continue
            if not is_dense or len(row) != width:
                if any(cell.strip() for place, cell in enumerate(row) if place not in kept):
                    raise OutsideLayout
                row = [row[place] if place < len(row) else "" for place in places]
            if after_gap:
                if width > 1 and row[0].strip() and _filled(row) == 1 and len(held) < 10:
                    held.append(row)
                    continue
                yield from held
                held, after_gap = [], False
            yield row
        if held:
            self.notes.append(f"the text under the table, from {held[0][0][:40]!r}, is left out")


def _filled(row: list[str]) -> int:
    return sum(1 for cell in row if cell.strip())


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip()))


def _looks_like_data(row: list[str]) -> bool:
    """Numbers do not name columns, unless they count up or down as years and rounds do."""
    numbers = [cell.strip() for cell in row if _is_number(cell)]
    if all(re.fullmatch(r"(1[89]|20)\d\d([-/]\d{2,4})?", number) for number in numbers):
        return False
    if len(numbers) > 1 and all(number.isdecimal() and len(number) < 9 for number in numbers):
        return any(int(b) - int(a) != 1 for a, b in pairwise(numbers))
    return True


def _is_title(row: list[str], below: list[list[str]], width: int) -> bool:
    filled = _filled(row)
    if width < 2 or not any(_filled(later) > filled for later in below):
        return False
    stands_apart = len(row) < width or not _filled(below[0])
    if filled == 1 and (row[0].strip() or stands_apart):
        return stands_apart or width > 2 or not any(map(_is_number, below[0]))
    return (filled <= width / 2 and (stands_apart or row[0].strip().endswith(":"))) or (
        row[0].startswith("#") and len(row) < width
    )


def _find_header(sample: list[list[str]]) -> int:
    counts = sorted(_filled(row) for row in sample if _filled(row))
    if not counts:
        raise Error("the table is empty")
    width = counts[len(counts) * 3 // 4]
    candidates = [index for index, row in enumerate(sample) if _filled(row)]
    for index in candidates[:12]:
        if not _is_title(sample[index], sample[index + 1 :], width):
            is_header = not _looks_like_data(sample[index]) and index < candidates[-1]
            return (index if is_header else candidates[0]) + 1
    return candidates[0] + 1


def _lacks_header(first: list[str], below: list[list[str]]) -> bool:
    """Whether the first row has a number over each column of numbers, and nowhere else."""
    for place, cell in enumerate(first):
        column = [row[place] for row in below if place < len(row) and row[place].strip()]
        if column and _is_number(cell) != (2 * sum(map(_is_number, column)) > len(column)):
            return False
    return bool(below) and _looks_like_data(first)


def _is_second_header(rows: list[list[str]]) -> bool:
    """Whether the first row has words over columns of numbers, and no number of its own."""
    if len(rows) < 4 or any(c.isdigit() for cell in rows[0] for c in cell):
        return False
    return any(
        any(map(str.isalpha, cell))
        and cell.strip().lower() not in ("n/a", "na", "nan", "null")
        and all(place < len(row) and _is_number(row[place]) for row in rows[1:10])
        for place, cell in enumerate(rows[0])
    )


def unique_names(names: Iterable[str]) -> list[str]:
    """A missing name becomes "Column 3", and a repeated one "Score 2"."""
    given = [" ".join(name.split()) for name in names]
    reserved, copies, result = set(given), dict[str, int](), []
    for place, name in enumerate(given, 1):
        unique = stem = name or f"Column {place}"
        while (stem in copies or not name) and unique in reserved:
            copies[stem] = copies.get(stem, 1) + 1
            unique = f"{stem} {copies[stem]}"
        copies.setdefault(stem, 1)
        reserved.add(unique)
        result.append(unique)
    return result


def find_layout(rows: Rows, header: int | None, thorough: bool) -> Layout:
    """Judges by the first rows, or if `thorough` looks for stray cells in them all."""
    sample = list(islice(rows, SAMPLE_ROWS + (header or 0)))
    notes = []
    if header is None:
        header = _find_header(sample)
        if _lacks_header(sample[header - 1], [row for row in sample[header:] if _filled(row)]):
            notes.append("the first row looks like data, not names; header=1 overrides this")
            header = 0
    elif not 0 <= header <= len(sample):
        raise Error(f"the table has no row {header} to be its header")
    if header and not notes and _is_second_header(sample[header:]):
        notes.append(
            f"row {header + 1} looks like more names or units, but is read as data; header={header + 1} overrides this"
        )
    names = sample[header - 1] if header else []
    used = {place for place, name in enumerate(names) if name.strip()}
    for number, row in enumerate(islice(rows if thorough else sample, header, None), header + 1):
        if header and not notes and _filled(row[len(names) :]):
            notes.append(f"row {number} has more cells than the header: is a separator unquoted?")
        used.update(place for place, cell in enumerate(row) if cell.strip())
    places = sorted(used)
    return Layout(
        header, places, unique_names(names[p] if p < len(names) else "" for p in places), notes
    )
