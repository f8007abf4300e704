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


def reader_for(first_line: str, second_line: str) -> Reader | None:
    if first_line.startswith("id\tutterance\tcontext"):
        return _wikitablequestions
    if first_line.startswith(("{", "[{", '["')) or first_line == "[":
        return None
    if re.match(r"parse\s*\(\s*\[", first_line):
        return _geoquery
    if re.fullmatch(r"[^\t]*\[[^\t]+\][^\t]*\t[^\t]+", first_line):
        return _metaqa
    if re.fullmatch(r"[^\t]+\t[^\t]*\([^\t]*", first_line):
        return _tabbed_forms
    return _alternating_forms if second_line.startswith("(") else None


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


def _metaqa(path: Path, lines: Lines) -> Iterator[tuple[str, Any]]:
    """Brackets mark the topic entity. They are stripped, since users type none."""
    for number, (place, line) in enumerate(lines, 1):
        question, tab, answer = line.partition("\t")
        plain = re.sub(r"\[(.*)\]", r"\1", question)
        missing = Error(f"{place}: expected a question, a tab and its answers")
        yield (
            place,
            Example(plain, answer.strip().split("|"), id=number, place=place) if tab else missing,
        )


def _tabbed_forms(path: Path, lines: Lines) -> Iterator[tuple[str, Any]]:
    """Jobs640 and ATIS: a sentence, a tab and its form."""
    for number, (place, line) in enumerate(lines, 1):
        sentence, tab, form = line.partition("\t")
        missing = Error(f"{place}: expected a sentence, a tab and its logical form")
        yield (
            place,
            Example(sentence.strip(), None, form.strip(), id=number, place=place)
            if tab
            else missing,
        )


def _alternating_forms(path: Path, lines: Lines) -> Iterator[tuple[str, Any]]:
    """Geo880's lambda terms: a sentence on one line, and its form on the next."""
    for number, (first_place, sentence) in enumerate(lines, 1):
        place, form = next(lines, (first_place, ""))
        if sentence.lstrip().startswith("(") or not re.search(r"[(:]", form):
            raise Error(
                f"{place}: expected a sentence on one line, and its logical form on the next"
            )
        yield place, Example(sentence.strip(), None, form.strip(), id=number, place=place)


def _geoquery(path: Path, lines: Lines) -> Iterator[tuple[str, Any]]:
    """Geo880's Prolog queries: parse([what,is,...], Query)."""
    for number, (place, line) in enumerate(lines, 1):
        if found := re.fullmatch(r"\s*parse\s*\(\s*\[(.*?)\]\s*,(.*)\)\s*\.?\s*", line):
            words = (word.strip("'") for word in re.findall(r"'[^']*'|[^,\s]+", found[1]))
            yield place, Example(" ".join(words), None, found[2].strip(), id=number, place=place)
        else:
            yield place, Error(f"{place}: expected parse([word, ...], Query).")
