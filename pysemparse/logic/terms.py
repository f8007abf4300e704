"""Lambda terms as the core has them (csrc/logic/terms.h), in nested tuples.

A term is (role, name) for a constant, ("V", index), ("L", type, body) or ("A", head, *arguments).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

Term = tuple[Any, ...]

HIDDEN = "\x1e"  # in a name, before a type that was inferred and is not shown
# The words of logic itself: they join what the words of a sentence mean.
_ROLES = {"and": "&", ",": "&", "or": "|", ";": "|", "exists": "E", "the": "g", "=": "g"}


def operator(name: str) -> Term:
    """A constant at the head of an application."""
    return _ROLES.get(name.partition(HIDDEN)[0].partition(":")[0], "c"), name


def is_constant(term: Term) -> bool:
    return term[0] not in "VLA"


def parts(term: Term) -> tuple[Term, ...]:
    return term[1:] if term[0] == "A" else term[2:]


def constants(term: Term) -> Iterator[Term]:
    if is_constant(term):
        yield term
    for part in parts(term):
        yield from constants(part)


def map_constants(term: Term, change: Callable[[Term], Term]) -> Term:
    if is_constant(term):
        return change(term)
    return (
        *term[: 1 if term[0] == "A" else 2],
        *(map_constants(part, change) for part in parts(term)),
    )


def in_order(term: Term) -> Term:
    """With its conjuncts sorted, so that equal terms are equal tuples."""
    inner = [in_order(part) for part in parts(term)]
    if term[0] == "A" and term[1][0] in "&|":
        inner[1:] = sorted(
            inner[1:],
            key=lambda part: (len(wire := to_wire(part)) - len(wire.replace("\x1f", "")), wire),
        )
    return (*term[: 1 if term[0] == "A" else 2], *inner)


def to_wire(term: Term) -> str:
    own = f"A{len(term) - 1}" if term[0] == "A" else f"{term[0]}{term[1]}"
    return "\x1f".join([own, *map(to_wire, parts(term))])


def from_wire(wire: str) -> Term:
    nodes = iter(wire.split("\x1f"))

    def read() -> Term:
        node = next(nodes)
        letter, text = node[0], node[1:]
        if letter == "A":
            return ("A", *(read() for _ in range(int(text))))
        return (
            ("L", text, read()) if letter == "L" else (letter, int(text) if letter == "V" else text)
        )

    return read()


def show(term: Term, depth: int = 0) -> str:
    """For people: λa.(river a)."""
    if term[0] == "A":
        return f"({' '.join(show(part, depth) for part in term[1:])})"
    if term[0] == "L":
        return f"λ{chr(97 + depth % 26)}.{show(term[2], depth + 1)}"
    return (
        chr(97 + (depth - 1 - term[1]) % 26)
        if term[0] == "V"
        else str(term[1]).partition(HIDDEN)[0]
    )
