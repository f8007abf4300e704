"""Readers of triples: separated text, and RDF.

An RDF term's identifier is its N-Triples text, such as <http://example.org/a> or "5"^^<...>.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from pysemparse import files
from pysemparse.errors import Error, import_extra
from pysemparse.sources.delimited import SEPARATORS, declared_separator

_FACT, _TYPE, _ALIAS = -1, -2, 255  # any other role is the rank of a name
# By the last word of a property: so rdfs:label, skos:prefLabel, schema:name and /type/object/name.
_ROLES = {
    "label": 0,
    "preflabel": 0,
    "name": 3,
    **dict.fromkeys(("alias", "altlabel", "alternatename", "hiddenlabel"), _ALIAS),
    **dict.fromkeys(("type", "a", "isa", "instanceof", "p31"), _TYPE),
}
_PATHS = {"/type/object/name": 0, "/common/topic/alias": _ALIAS, "/type/object/type": _TYPE}
_HEADERS = (
    {"subject", "subj", "s", "head", "h", "source", "from", "entity", "entity1", "node1"},
    {
        "predicate",
        "pred",
        "p",
        "relation",
        "rel",
        "r",
        "property",
        "relationship",
        "edge",
        "label",
        "type",
        "attribute",
    },
    {"object", "obj", "o", "tail", "t", "target", "to", "value", "entity2", "node2"},
)
_RDF_SUFFIXES = {".ttl", ".nt", ".nq", ".trig", ".n3", ".rdf", ".owl"}
_RDF_START = re.compile(
    r"\s*(@prefix|@base|prefix\s+\w*:|base\s+<|(<[^\s>]*>|_:\S+)\s+<[^\s>]*>.*\.\s*$)", re.I
)


class Roles(dict[str, int]):
    """What each property is for, as the core takes it."""

    def __missing__(self, name: str) -> int:
        path = name.strip("<>").lower()
        is_qualified = name.startswith("<") or ":" in path
        last = re.sub(r"[\s_-]", "", re.split("[/#:]", path)[-1] if is_qualified else path)
        self[name] = _ROLES.get(last, _PATHS.get("/" + last.replace(".", "/").lstrip("/"), _FACT))
        return self[name]


class Triples:
    def __init__(self) -> None:
        self.roles = Roles()
        self.facts: dict[str, Any] = {}  # about the file

    def read(
        self, path: files.StrPath, encoding: str | None, separator: str | None, header: int | None
    ) -> Iterator[Sequence[str]]:
        blocks = files.read_blocks(path, encoding)
        start = next((block for block in blocks if not block.isspace()), "")
        if not start:
            raise Error("the file is empty")
        blocks, suffix = chain([start], blocks), files.suffix_of(path)
        first = next(
            (line for line in start.split("\n", 200) if line.strip() and not line.startswith("#")),
            "",
        )
        if not separator and (suffix in _RDF_SUFFIXES or _RDF_START.match(first)):
            return self._rdf(
                blocks, suffix[1:] if suffix in _RDF_SUFFIXES else "ttl", files.name_of(path)
            )
        return self._separated(blocks, separator, header, files.name_of(path))

    def _separated(
        self, blocks: Iterator[str], separator: str | None, header: int | None, name: str
    ) -> Iterator[Sequence[str]]:
        lines = (line for block in blocks for line in block.removesuffix("\n").split("\n"))
        sample = list(islice(lines, 200))
        separator, skipped = declared_separator(sample[0] + "\n", separator)
        separator = separator or max(
            SEPARATORS, key=lambda mark: sum(len(_fields(line, mark)) == 3 for line in sample)
        )
        if header is None:
            header = next(
                (
                    n
                    for n, line in enumerate(sample[:10], 1)
                    if _is_header(_fields(line, separator))
                ),
                0,
            )
        self.facts = {"format": "separated triples", "separator": separator, "header row": header}
        skipped = max(header, bool(skipped))
        for number, line in enumerate(islice(chain(sample, lines), skipped, None), skipped + 1):
            fields = line.split(separator)
            if len(fields) == 3 and '"' not in line:
                subject, relation, target = fields = [field.strip() for field in fields]
                if subject and relation and target:
                    yield fields
                    continue
            fields = _fields(line, separator)
            if len(fields) == 3 and all(fields):
                yield fields
            elif fields and not line.lstrip().startswith("#"):
                found = f"found {len(fields)} fields" if len(fields) != 3 else "one is empty"
                raise Error(
                    f"{name}, line {number}: expected a subject, a property and an object, parted by {separator!r}, but {found}"
                )

    def _rdf(self, blocks: Iterator[str], extension: str, name: str) -> Iterator[Sequence[str]]:
        oxigraph = import_extra("pyoxigraph", "rdf", "reading RDF")
        syntax = oxigraph.RdfFormat.from_extension(extension) or oxigraph.RdfFormat.RDF_XML
        self.facts = {"format": syntax.name}
        # Stand-ins for properties, by which a name is given its rank.
        self.roles.update({f" {rank}": rank for rank in (*range(6), _ALIAS)})
        blanks: dict[Any, str] = {}  # numbered, since their own names differ from run to run
        named = set()

        def identifier(term: Any) -> str:
            return (
                blanks.setdefault(term, f"_:b{len(blanks)}")
                if isinstance(term, oxigraph.BlankNode)
                else str(term)
            )

        try:
            for quad in oxigraph.parse(
                io.BufferedReader(_Stream(blocks)), syntax, base_iri="http://example.org/"
            ):
                subject, relation, target = (
                    identifier(quad.subject),
                    str(quad.predicate),
                    quad.object,
                )
                role, text = self.roles[relation], identifier(target)
                if not isinstance(target, oxigraph.Literal):
                    if role < 0:
                        yield subject, relation, text
                elif role >= 0:
                    yield (
                        subject,
                        f" {min(role + language_rank(target.language), _ALIAS)}",
                        target.value,
                    )
                else:
                    yield subject, relation, text
                    if text not in named:
                        named.add(text)
                        yield text, " 0", target.value
        except SyntaxError as error:
            reason = re.sub(r"^Parser error .*?: ", "", error.msg)
            raise Error(
                f"{name}, line {error.lineno or '?'}: not valid {syntax.name}: {reason}"
            ) from None


def language_rank(language: str | None) -> int:
    """Of an entity's labels, the English one is shown, or else one with no language."""
    return 1 if not language else 0 if language.lower().partition("-")[0] == "en" else 2


def _fields(line: str, separator: str) -> list[str]:
    """Quotes count only where they enclose whole fields: a name may start with one."""
    try:
        tight = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', line)
        fields = next(csv.reader([tight], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        fields = line.split(separator)
    fields = [field.strip() for field in fields]
    while fields and not fields[-1] and (len(fields) > 3 or not any(fields)):
        fields.pop()
    return fields[1:] if len(fields) == 4 and not fields[0] else fields


def _is_header(fields: list[str]) -> bool:
    words = (re.sub(r"[\s_]|_?(id|name)$", "", field.lower()) for field in fields)
    return len(fields) == 3 and all(
        word in names for word, names in zip(words, _HEADERS, strict=True)
    )


class _Stream(io.RawIOBase):
    """Blocks of text, as a binary file."""

    def __init__(self, blocks: Iterator[str]) -> None:
        self._blocks = blocks
        self._pending = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._pending = self._pending or memoryview(next(self._blocks, "").encode())
        size = min(len(buffer), len(self._pending))
        buffer[:size], self._pending = self._pending[:size], self._pending[size:]
        return size
