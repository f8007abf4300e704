"""The sources of a set of examples, each read once."""

from __future__ import annotations

import os
import threading
from typing import Any

from pysemparse import files
from pysemparse.errors import Error
from pysemparse.sources.facts import Facts
from pysemparse.sources.graph import Graph
from pysemparse.sources.table import Table

Source = Table | Graph | Facts
SOURCE_TYPES: dict[str, type[Source]] = {"table": Table, "graph": Graph, "facts": Facts}
_READING_OPTIONS = {"graph": {"encoding", "separator", "header"}, "facts": {"encoding"}}


class Shelf:
    def __init__(self, asks: str, default: Source | files.StrPath | None, **reading: Any) -> None:
        self._asks = asks
        self._reading = {option: value for option, value in reading.items() if value is not None}
        for option in self._reading.keys() - _READING_OPTIONS.get(asks, self._reading.keys()):
            raise Error(f"the option {option} does not apply to a {asks}")
        self._read: dict[str, Source | Error] = {}
        self._lock = threading.Lock()
        self._default = None if default is None else self.get(default)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    def get(self, source: Source | files.StrPath | None) -> Source | None:
        wanted = SOURCE_TYPES[self._asks]
        if source is None:
            if (
                self._default is None and wanted is not Facts
            ):  # a form can be given with nothing to run it on
                raise Error(f"the example names no {self._asks}, and no source was given for it")
            return self._default
        if isinstance(source, wanted):
            return source
        if not isinstance(source, str | os.PathLike):
            raise Error(
                f"this parser needs a {wanted.__name__} or its path, not {type(source).__name__}"
            )
        path = os.fspath(source)
        with self._lock:
            if path not in self._read:
                try:
                    self._read[path] = wanted.read(path, **self._reading)
                except Error as error:
                    self._read[path] = error
        if isinstance(found := self._read[path], Error):
            raise Error(str(found))
        return found
