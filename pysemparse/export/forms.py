"""λ-DCS text as a tree, for the exporters."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pysemparse._core import native

_TOKEN = re.compile(r'[()]|([^\s()"]*)"((?:[^"\\]|\\.)*)"|[^\s()"]+', re.DOTALL)


@dataclass(frozen=True)
class Name:
    """A cell, column, entity or property."""

    prefix: str  # c, r, e or p; with a ! before it if the relation is reversed
    text: str


Form = str | Name | tuple["Form", ...]


def read_form(text: str) -> Form:
    native.check_template(text, 0)  # the core's reader names any fault
    stack: list[list[Form]] = [[]]
    for token in _TOKEN.finditer(text):
        if token[0] == "(":
            stack.append([])
        elif token[0] == ")":
            done = tuple(stack.pop())
            stack[-1].append(done)
        elif token[2] is not None:
            name = re.sub(
                r"\\(.)",
                lambda escape: "\n" if escape[1] == "n" else escape[1],
                token[2],
                flags=re.DOTALL,
            )
            stack[-1].append(Name(token[1].rstrip("."), name))
        elif slug := re.fullmatch(r"(!?[cqrep])\.(.*)", token[0]):
            stack[-1].append(Name(slug[1], slug[2]))
        else:
            stack[-1].append(token[0])
    return stack[0][0]


def write_form(form: Form) -> str:
    if isinstance(form, Name):
        text = form.text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        return f'{form.prefix}."{text}"'
    return form if isinstance(form, str) else f"({' '.join(map(write_form, form))})"


def parts_of(form: Form) -> Iterator[Form]:
    """The form, and all that is inside it."""
    yield form
    for child in form if isinstance(form, tuple) else ():
        yield from parts_of(child)


def applied(form: Form) -> Form:
    """With each function that is applied to a value replaced by its body."""

    def substitute(body: Form, variable: Form, value: Form) -> Form:
        if body == ("var", variable):
            return value
        return (
            tuple(substitute(part, variable, value) for part in body)
            if isinstance(body, tuple)
            else body
        )

    match form:
        case (("lambda", x, body) | ("reverse", ("reverse", ("lambda", x, body))), value):
            return applied(substitute(body, x, value))
    return tuple(map(applied, form)) if isinstance(form, tuple) else form


def is_rows(form: Form) -> bool:
    match form:
        case (Name("r") | "@type" | "@next" | "@!next" | "@index", _):
            return True
        case ("and" | "or" | "!=", first, *_) | ("argmax" | "argmin", _, _, first, _):
            return is_rows(first)
    return False
