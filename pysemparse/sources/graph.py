"""Knowledge graphs."""

from __future__ import annotations

import json
import mmap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from pysemparse import files
from pysemparse._core import native
from pysemparse.errors import Error, at_place
from pysemparse.parse import Value
from pysemparse.sources import triples
from pysemparse.sources.grids import cell_text

_MAGIC = b"\x89semparse"


class Graph:
    """A set of (subject, property, object) facts, indexed once for any number of questions and threads.

    An entity is named by its label, such as rdfs:label, or else by its identifier.
    """

    def __init__(self, facts: Iterable[Sequence[Any]]) -> None:
        if isinstance(facts, str | Path) or not isinstance(facts, Iterable):
            raise Error("a graph is made from triples; Graph.read reads a file")
        self._build(triples.Triples(), _checked(facts))

    @classmethod
    def read(
        cls,
        path: files.StrPath,
        *,
        encoding: str | None = None,
        separator: str | None = None,
        header: int | None = None,
    ) -> Graph:
        """Reads separated triples, Turtle, N-Triples or RDF/XML, gzipped or not; or maps a saved graph.

        `header` is the number of the row that names the three columns, from 1; 0 says that none does.
        """
        graph = cls.__new__(cls)
        with at_place(files.name_of(path)):
            if saved := _map_if_saved(path):
                graph._open(saved)
            else:
                reader = triples.Triples()
                graph._build(reader, reader.read(path, encoding, separator, header))
        return graph

    def _build(self, reader: triples.Triples, facts: Iterable[Sequence[str]]) -> None:
        self._native = native.Graph()
        self._native.add_facts(facts, reader.roles)
        self._native.finish(json.dumps(reader.facts))

    def _open(self, file: bytes | mmap.mmap) -> None:
        self._native = native.Graph()
        self._native.open(file)

    def save(self, path: files.StrPath) -> None:
        """Writes a file that `read` reopens by memory mapping. If that fails, any old file stays whole."""
        files.write_atomically(path, self._native.save())

    def save_ntriples(self, path: files.StrPath) -> None:
        """Writes the graph as the RDF that a parse's SPARQL is about, to load into a store."""
        from pysemparse.export.sparql import to_ntriples

        files.write_atomically(path, "".join(to_ntriples(self._native)).encode())

    @property
    def properties(self) -> list[str]:
        return self._native.properties()

    def describe(self) -> dict[str, Any]:
        """How the graph was read, and its size."""
        sizes = {
            "facts": len(self),
            "nodes": self._native.node_count,
            "properties": len(self.properties),
        }
        return {**json.loads(self._native.notes), **sizes}

    def execute(self, logical_form: str) -> list[Value]:
        """The values of a λ-DCS form, with each entity by its name."""
        return native.run_form(str(logical_form), self._native)[0][0][1] or []

    def __len__(self) -> int:
        """The number of distinct facts, not counting names."""
        return self._native.fact_count

    def __repr__(self) -> str:
        return f"<Graph of {len(self):,} facts>"


def _checked(facts: Iterable[Sequence[Any]]) -> Iterator[list[str]]:
    for number, fact in enumerate(facts, 1):
        terms = (
            []
            if isinstance(fact, str) or not isinstance(fact, Iterable)
            else [cell_text(term) for term in fact]
        )
        if len(terms) != 3 or not all(terms):
            raise Error(
                f"fact {number}: expected a subject, a property and an object, not {fact!r:.80}"
            )
        yield terms


def _map_if_saved(path: files.StrPath) -> mmap.mmap | None:
    try:
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                if file.read(len(_MAGIC)) == _MAGIC:
                    flags = mmap.MAP_SHARED | getattr(mmap, "MAP_POPULATE", 0)
                    return mmap.mmap(file.fileno(), 0, flags, mmap.PROT_READ)
    except OSError:
        pass  # reading it as text will name the cause
    return None
