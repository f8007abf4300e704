"""One module for each parser: its options, and its training schedule."""

from __future__ import annotations

from dataclasses import fields

from pysemparse.errors import Error
from pysemparse.parsers import agenda, beam, ccg, floating, macro, shift_reduce, typed
from pysemparse.parsers.kind import Kind, Options, split_settings

KINDS: dict[str, Kind] = {
    module.KIND.name: module.KIND
    for module in (floating, macro, beam, agenda, ccg, typed, shift_reduce)
}


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise Error(f"there is no parser {name!r}; the parsers are {', '.join(KINDS)}")
    return KINDS[name]


def read_settings(text: str) -> tuple[Kind, Options]:
    settings = split_settings(text)
    kind = kind_named(settings.pop("parser", ""))
    former = {field.name: field.metadata["formerly"] for field in fields(kind.defaults)}
    return kind, kind.options({k: v for k, v in former.items() if v is not None} | settings)
