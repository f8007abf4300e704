"""Type inference with subtypes and type variables (Zhao and Huang 2015, section 3)."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from pysemparse.errors import Error
from pysemparse.logic import terms
from pysemparse.logic.terms import Term

Signature = Any  # a type's name, or (parameter, result)


@cache
def read_signature(text: str) -> Signature:
    """Reads e, <s,t> or <<e,t>,i>."""
    tokens = iter(re.findall(r"[<,>]|[^<,>]+", text))

    def read(depth: int) -> Signature:
        token = next(tokens, ",")
        if token == "<" and depth < 30:
            parameter, comma, result, close = (
                read(depth + 1),
                next(tokens, ""),
                read(depth + 1),
                next(tokens, ""),
            )
            if comma + close == ",>":
                return parameter, result
        elif token not in "<,>":
            return token
        raise Error(f"the type {text} is malformed")

    signature = read(0)
    if next(tokens, None):
        raise Error(f"the type {text} is malformed")
    return signature


class Type:
    """A node that unification may merge with others. An entity's type holds every name that it must meet."""

    __slots__ = ("kind", "merged", "names", "sides")

    def __init__(
        self, kind: str | None, sides: tuple[Type, ...] = (), names: frozenset[str] = frozenset()
    ) -> None:
        self.kind, self.sides, self.names = kind, sides, names  # the kind is e, t, > or unknown
        self.merged: Type | None = None

    def find(self) -> Type:
        return self.merged.find() if self.merged else self

    def nodes(self) -> Iterator[Type]:
        yield (own := self.find())
        for side in own.sides:
            yield from side.nodes()

    @property
    def shape(self) -> str:
        return "".join(node.kind or "e" for node in self.nodes())


def _instance(signature: Signature, variable: Type | None) -> Type:
    if isinstance(signature, tuple):
        return Type(">", tuple(_instance(side, variable) for side in signature))
    if signature == "e":
        return variable or Type("e")
    return Type("t") if signature in ("t", "t*") else Type("e", names=frozenset([signature]))


def instantiate(signature: Signature, is_polymorphic: bool = True) -> Type:
    """In a function of functions, such as argmax, every e is one type variable."""
    is_higher_order = isinstance(signature, tuple) and isinstance(signature[0], tuple)
    return _instance(signature, Type("e") if is_higher_order and is_polymorphic else None)


def _unify(a: Type, b: Type) -> bool:
    a, b = a.find(), b.find()
    if a is b:
        return True
    a, b = (b, a) if b.kind is None else (a, b)
    if a.kind not in (None, b.kind) or (a.kind is None and a in b.nodes()):
        return False
    a.merged, b.names = b, a.names | b.names
    return all(map(_unify, a.sides, b.sides))


def infer(
    term: Term, type_of: Callable[[Term], Type], seen: list[Type], scope: tuple[Type, ...] = ()
) -> Type:
    """The term's type. `seen` gets the types of its constants, for their bounds to be checked."""
    if term[0] == "V":
        return scope[-1 - int(term[1])]
    if term[0] == "L":
        variable = Type(None)
        return Type(">", (variable, infer(term[2], type_of, seen, (*scope, variable))))
    if terms.is_constant(term):
        seen.append(type_of(term))
        return seen[-1]
    is_connective = term[1][0] in "&|"
    result = Type("t") if is_connective else infer(term[1], type_of, seen, scope)
    for number, argument in enumerate(term[2:], 1):
        given, rest = infer(argument, type_of, seen, scope), Type(None)
        if not (
            _unify(given, Type("t")) if is_connective else _unify(result, Type(">", (given, rest)))
        ):
            raise Error(
                f"the form is ill-typed: argument {number} does not fit {terms.show(term[1])}"
            )
        result = result if is_connective else rest
    return result
