"""The file formats of the public benchmark sets."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pysemparse import files
from pysemparse.errors import Error
from pysemparse.examples.example import Example

Lines = Iterator[tuple[str, str]]  # each with its place
Reader = Callable[[Path, Lines], Iterator[tuple[str, Any]]]


def reader_for(first_line: str) -> Reader | None:
    if first_line.startswith("id\tutterance\tcontext"):
        return _wikitablequestions
    return None


def _unescape(text: str) -> str:
    return re.sub(r"\\(.)", lambda escape: {"n": "\n", "p": "|"}.get(escape[1], escape[1]), text)


def _items(field: str) -> list[str]:
    return [_unescape(item) for item in field.split("|")]


def _canonical_answers(tagged: Path) -> dict[str, list[str]]:
    if not tagged.is_file():
        return {}
    header, *rows = (line.split("\t") for line in files.read_lines(tagged))
    records = (dict(zip(header, row, strict=False)) for row in rows)
    return {
        record["id"]: _items(record["targetCanon"]) for record in records if "targetCanon" in record
    }


def _wikitablequestions(path: Path, lines: Lines) -> Iterator[tuple[str, Any]]:
    """Tables are named from the set's top folder, and tagged/data/ has the answers' values."""
    root = next(
        (folder for folder in path.resolve().parents[:3] if (folder / "csv").is_dir()), path.parent
    )
    canonical = _canonical_answers(root / "tagged" / "data" / f"{path.stem}.tagged")
    next(lines)
    for place, line in lines:
        if line.count("\t") < 3:
            yield place, Error(f"{place}: expected an id, a question, a table and an answer")
            continue
        name, question, table, answer, *_ = line.split("\t")
        yield (
            place,
            Example(
                _unescape(question),
                _items(answer),
                None,
                str(root / table),
                name,
                canonical=canonical.get(name),
                place=place,
            ),
        )
