"""Tells a table's format by its bytes, whatever the file is called, and reads it into a grid."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from pysemparse import files
from pysemparse.errors import Error
from pysemparse.sources import delimited, frames
from pysemparse.sources.grids import Grid, from_values

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")


def from_file(
    path: files.StrPath, encoding: str | None, separator: str | None, sheet: str | int | None
) -> Grid:
    data = files.read_bytes(path)
    if data.startswith(_WORKBOOK_MARKS):
        from pysemparse.sources.workbooks import from_workbook

        return from_workbook(data, path, sheet)
    if sheet is not None:
        raise Error("only a workbook has sheets")
    if data.startswith(b"PAR1") and b"\0" in data:
        return frames.from_parquet(data, path)
    text, encoding = files.decode(data, files.name_of(path), encoding)
    del data
    if text.startswith(files.FENCE):
        text = text.partition("\n")[2].rstrip().removesuffix(files.FENCE)
    if not text or text.isspace():
        raise Error("the file is empty")
    start = "".join(text[:200].split())
    if separator is None and (
        files.suffix_of(path) in _JSON_SUFFIXES or start.startswith(('{"', "[{", "[["))
    ):
        grid = _from_json(text)
        grid.facts = {"format": "JSON", "encoding": encoding}
        return grid
    rows = delimited.split(text, separator)
    shown = None if rows.separator == "\x1f" else rows.separator
    return Grid(rows, facts={"format": "delimited text", "encoding": encoding, "separator": shown})


def _documents(text: str) -> Iterator[Any]:
    """The one of a JSON file, or the many of JSON Lines."""
    decoder, at = json.JSONDecoder(), 0
    while True:
        while at < len(text) and text[at].isspace():
            at += 1
        if at == len(text):
            return
        try:
            document, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            raise Error(f"line {error.lineno}: not valid JSON: {error.msg.lower()}") from None
        except (RecursionError, ValueError):
            raise Error("the JSON is nested too deeply, or has too long a number") from None
        yield document


def _flat(record: dict[str, Any], depth: int = 3) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in record.items():
        if isinstance(value, dict) and depth:
            flat |= {f"{name} {inner}": item for inner, item in _flat(value, depth - 1).items()}
        else:
            flat[name] = value
    return flat


def _from_json(text: str) -> Grid:
    documents = list(_documents(text))
    rows = documents[0] if len(documents) == 1 else documents
    if isinstance(rows, dict):
        tables = [
            value
            for value in rows.values()
            if isinstance(value, list) and value and isinstance(value[0], dict | list)
        ]
        if isinstance(rows.get("columns"), list) and isinstance(rows.get("data"), list):
            return from_values(rows["data"], rows["columns"])
        if len(tables) == 1:  # the rows, in an envelope
            rows = tables[0]
        elif rows and all(isinstance(column, list) for column in rows.values()):
            return from_values(rows, None)
        elif rows and all(isinstance(column, dict) for column in rows.values()):  # as pandas writes
            keys = {key: None for column in rows.values() for key in column}
            return from_values(
                {name: list(map(column.get, keys)) for name, column in rows.items()}, None
            )
        else:
            rows = [rows]
    if isinstance(rows, list) and rows:
        if all(isinstance(row, dict) for row in rows):
            return from_values(map(_flat, rows), None)
        if all(isinstance(row, list) for row in rows):
            return from_values(rows[1:], rows[0])
    raise Error("the JSON holds no table: expected a list of objects, or an object of lists")
