"""Excel and OpenDocument workbooks, through python-calamine."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from typing import Any

from pysemparse import files
from pysemparse.errors import Error, import_extra
from pysemparse.sources.grids import Grid, cell_text

MAX_SHEET_CELLS = 50_000_000


def _check_size(data: bytes, path: files.StrPath) -> None:
    """calamine lays a sheet out in full, and ends the process if it cannot."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files.check_expansion(path, len(data), sum(part.file_size for part in archive.infolist()))
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            places = re.findall(rb'c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', archive.read(name))
            rows = max((int(row) for _, row in places), default=0)
            letters = max(
                {letters for letters, _ in places}, key=lambda s: (len(s), s), default=b""
            )
            if rows * sum((c - 64) * 26**i for i, c in enumerate(letters[::-1])) > MAX_SHEET_CELLS:
                raise Error(f"a sheet spans too many cells: the limit is {MAX_SHEET_CELLS:,}")


def _choose(book: Any, sheet: str | int | None) -> tuple[str, list[str]]:
    """The sheet's name, and what the user should hear of the choice."""
    names: list[str] = book.sheet_names
    if sheet is None:
        filled = [name for name in names if book.get_sheet_by_name(name).height]
        if not filled:
            raise Error("the workbook is empty")
        note = f"read the sheet {filled[0]!r}, of {', '.join(map(repr, filled))}; sheet=NAME (--sheet) overrides this"
        return filled[0], [note] * (len(filled) > 1)
    by_choice = {str(number): name for number, name in enumerate(names, 1)} | {
        name.casefold(): name for name in names
    }
    if str(sheet).casefold() not in by_choice:
        raise Error(f"there is no sheet {sheet!r}; the sheets are {', '.join(map(repr, names))}")
    return by_choice[str(sheet).casefold()], []


def from_workbook(data: bytes, path: files.StrPath, sheet: str | int | None) -> Grid:
    calamine = import_extra("python_calamine", "excel", "reading a workbook")
    try:
        if data.startswith(b"PK"):
            _check_size(data, path)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        name, notes = _choose(book, sheet)
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
    ) as error:
        raise Error(f"this is no workbook that can be read: {error}") from None
    typed = {
        place
        for row in values
        for place, value in enumerate(row)
        if isinstance(value, float) and value % 1
    }
    rows = [list(map(cell_text, row)) for row in values]
    return Grid(rows, None, typed, {"format": "workbook", "sheet": name}, notes)
