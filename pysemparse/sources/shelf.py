"""The sources of a set of examples, each read once."""

from __future__ import annotations

import os
from typing import Any

from pysemparse import files
from pysemparse.errors import Error
from pysemparse.sources.table import Table


class Shelf:
    def __init__(self, asks: str, default: Table | files.StrPath | None, **reading: Any) -> None:
        self._asks = asks
        self._reading = {option: value for option, value in reading.items() if value is not None}
        self._read: dict[str, Table | Error] = {}
        self._default = None if default is None else self.get(default)

    def get(self, source: Table | files.StrPath | None) -> Table:
        if source is None:
            if self._default is None:
                raise Error(f"the example names no {self._asks}, and no source was given for it")
            return self._default
        if isinstance(source, Table):
            return source
        if not isinstance(source, str | os.PathLike):
            raise Error(
                f"this parser needs a {self._asks} or its path, not {type(source).__name__}"
            )
        path = os.fspath(source)
        if path not in self._read:
            self._read[path] = self._open(path)
        if isinstance(found := self._read[path], Error):
            raise Error(str(found))
        return found

    def _open(self, path: str) -> Table | Error:
        try:
            return Table.read(path, **self._reading)
        except Error as error:
            return error
