"""Recognises a file of examples, and reads the general formats: JSON Lines, JSON and CSV."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from pysemparse import files
from pysemparse.errors import Error, at_place
from pysemparse.examples import datasets
from pysemparse.examples.example import Example, from_record
from pysemparse.sources import delimited


def read_examples(path: files.StrPath, *, encoding: str | None = None) -> list[Example]:
    """Reads JSON Lines, a JSON list, a CSV, or a benchmark set's own format."""
    examples = []
    for example in stream_examples(path, encoding):
        if isinstance(example, Error):
            raise example
        examples.append(example)
    return examples


def stream_examples(path: files.StrPath, encoding: str | None = None) -> Iterator[Example | Error]:
    """Each example in turn, or the error in its place, so that a bad one can fail alone."""
    name, lines = files.name_of(path), files.read_lines(path, encoding)
    head, telling = [], []
    for line in lines:
        head.append(line)
        telling += [line.strip()] if _says_something(line) else []
        if len(telling) == 2 or line.startswith("{"):
            break
    if not telling:
        raise Error(f"{name}: the file is empty")
    first, lines, folder = telling[0], chain(head, lines), Path(path).parent
    records: Iterable[tuple[str, Any]]
    if reader := datasets.reader_for(first, telling[-1]):
        records = reader(
            Path(path),
            (
                (f"{name}, line {n}", line)
                for n, line in enumerate(lines, 1)
                if _says_something(line)
            ),
        )
    elif re.match(r"\[\s*([{\]]|$)", first) or first == "{":
        records = _json_document("\n".join(lines), name)
    elif first.startswith("{") or files.suffix_of(path) in (".jsonl", ".ndjson"):
        records = _json_lines(lines, name)
    else:
        records = _csv_records("\n".join(lines), name)
    for place, record in records:
        try:
            yield (
                record
                if isinstance(record, Example | Error)
                else from_record(record, place, folder)
            )
        except Error as error:
            yield error


def _says_something(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(("//", "% ", "%%"))


def _json_lines(lines: Iterable[str], name: str) -> Iterator[tuple[str, Any]]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            place = f"{name}, line {number}"
            try:
                yield place, json.loads(line.removeprefix("\ufeff"))
            except (ValueError, RecursionError) as error:
                yield place, Error(f"{place}: not valid JSON: {getattr(error, 'msg', error)}")


def _json_document(text: str, name: str) -> Iterator[tuple[str, Any]]:
    """A list of examples, or one after another over several lines each."""
    decoder, blank, number = json.JSONDecoder(), re.compile(r"\S"), 0
    end = 0
    while start := blank.search(text, end):
        try:
            value, end = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            line = getattr(error, "lineno", 1)
            raise Error(
                f"{name}, line {line}: not valid JSON: {getattr(error, 'msg', error)}"
            ) from None
        for record in value if isinstance(value, list) else [value]:
            number += 1
            yield f"{name}, example {number}", record


def _csv_records(text: str, name: str) -> Iterator[tuple[str, Any]]:
    with at_place(name):
        rows = enumerate(delimited.split(text), 1)
    for _, row in rows:
        header = ["_".join(cell.lower().split()) for cell in row]
        if "question" in header:
            break
    else:
        raise Error(
            f'{name}: not a file of examples: expected JSON Lines, or a CSV with a column "question"'
        )
    for number, row in rows:
        place = f"{name}, row {number}"
        record: dict[str, Any] = {
            key: cell.strip() for key, cell in zip(header, row, strict=False) if cell.strip()
        }
        if "answer" in record:
            record["answer"] = _csv_answer(record["answer"])
        if any(cell.strip() for cell in row[len(header) :]):
            yield place, Error(f"{place}: more cells than the header has: is a separator unquoted?")
        elif record:
            yield place, record


def _csv_answer(cell: str) -> Any:
    """A JSON list, or items parted by |."""
    if cell.startswith("[") or cell == "null":
        try:
            return json.loads(cell)
        except (ValueError, RecursionError):
            pass
    return [item.strip() for item in cell.split("|")]
