"""The notations of logical forms: telling them apart, reading them, and comparing what they say."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pysemparse.errors import Error
from pysemparse.logic import terms
from pysemparse.logic.prolog import Query
from pysemparse.logic.terms import Term

MAX_NESTING = 100


@dataclass(frozen=True)
class Notation:
    """As csrc/logic/notations.h has it."""

    kind: str  # typed-lambda, spaced-lambda, prolog-query or prolog-goal
    is_spaced: bool = False
    answer_variable: str = ""

    @property
    def is_prolog(self) -> bool:
        return self.kind.startswith("prolog")

    def read(self, text: str) -> Term:
        return self.read_query(text).to_term() if self.is_prolog else _read_lambda(text)

    def read_query(self, text: str) -> Query:
        _check_brackets(re.sub(r"'(?:[^'\\]|\\.)*'", "", text))
        return Query(text, self.answer_variable)


def detect(forms: Sequence[str]) -> Notation:
    """The notation that most of the forms are in."""
    sample = [form.strip() for form in forms[:500]]
    is_spaced = 2 * sum("( " in form for form in sample) > sum("(" in form for form in sample)
    lambdas = sum(bool(re.match(r"\(\s*[^\s()]+\s+[^\s(]|\(.*(\$|:<)", form)) for form in sample)
    goals = sum("(" in form and not form.startswith("(") for form in sample)
    if lambdas >= goals and (lambdas or not any("(" in form for form in sample)):
        is_typed = any(re.search(r":<|\$\w+:", form) for form in sample)
        return Notation("typed-lambda" if is_typed else "spaced-lambda", is_spaced and not is_typed)
    if 2 * sum(bool(re.match(r"answer\s*\(", form)) for form in sample) > len(sample):
        return Notation("prolog-query", is_spaced)
    names = Counter(
        name for form in sample for name in dict.fromkeys(re.findall(r"(?<![\w'])[A-Z]\w*", form))
    )
    return Notation("prolog-goal", is_spaced, max(names, key=names.__getitem__, default="A"))


def _check_brackets(text: str) -> None:
    depth = 0
    for bracket in re.finditer(r"[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        if depth < 0:
            raise Error(f"unbalanced brackets: the one at character {bracket.end()} closes nothing")
        if depth > MAX_NESTING:
            raise Error(f"the logical form is nested more than {MAX_NESTING} deep")
    if depth:
        raise Error(f"unbalanced brackets: {depth} more open than close")


def _read_lambda(text: str) -> Term:
    _check_brackets(text)
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()\0-\x1f]+", text):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    if len(stack[0]) != 1:
        raise Error("expected one logical form" if stack[0] else "the logical form is empty")
    return _to_term(stack[0][0], [])


def _to_term(tree: Any, scope: list[str]) -> Term:
    if isinstance(tree, str):
        return ("V", scope[::-1].index(tree)) if tree in scope else ("c", tree)
    if len(tree) < 2:
        if not tree:
            raise Error("the logical form has empty brackets")
        return _to_term(tree[0], scope)
    head, first, *rest = tree
    if head == "lambda":
        variable, _, kind = first.partition(":") if isinstance(first, str) else ("", "", "")
        if len(rest) == 2 and isinstance(rest[0], str) and not kind:
            kind = rest.pop(0)
        if not variable or len(rest) != 1:
            raise Error("a lambda takes a variable and one body")
        return "L", kind, _to_term(rest[0], [*scope, variable])
    function = (
        terms.operator(head)
        if isinstance(head, str) and head not in scope
        else _to_term(head, scope)
    )
    binds = (
        isinstance(first, str)
        and first.startswith("$")
        and rest
        and all(isinstance(part, list) for part in rest)
    )
    if binds and (first not in scope or function[0] == "E"):  # ( argmin $0 set key )
        return ("A", function, *(("L", "e", _to_term(part, [*scope, first])) for part in rest))
    arguments = [_to_term(part, scope) for part in tree[1:]]
    if function[0] in "&|":
        arguments = [
            inner for a in arguments for inner in (a[2:] if a[:2] == ("A", function) else [a])
        ]
    return (
        ("A", function, *arguments)
        if len(arguments) > 1 or function[0] not in "&|"
        else arguments[0]
    )


def same_form(gold: str, other: str) -> bool:
    """Exact match, up to the names of variables and the order of conjuncts."""
    notation = detect([gold])
    try:
        theirs = notation.read_query(other) if notation.is_prolog else notation.read(other)
    except Error:
        theirs = None
    if not notation.is_prolog:
        ours = terms.in_order(notation.read(gold))
        return isinstance(theirs, tuple) and terms.in_order(theirs) == ours
    query = notation.read_query(gold)
    if not isinstance(theirs, Query):
        return False
    # A bare goal's answer variable has a name of its own, such as ANS, which must stay.
    fixed = {
        query.names.index(name): theirs.names.index(name)
        for name in query.names
        if len(name) > 2 and name in theirs.names
    }
    return any(
        True
        for _ in _matches(
            query.goal, theirs.goal, {query.answer: theirs.answer} if query.is_wrapped else fixed
        )
    )


def _conjuncts(goal: Any) -> list[Any]:
    return (
        _conjuncts(goal[1]) + _conjuncts(goal[2])
        if isinstance(goal, tuple) and goal[0] == "," and len(goal) == 3
        else [goal]
    )


def _matches(a: Any, b: Any, renaming: dict[int, int]) -> Iterator[dict[int, int]]:
    """Each one-to-one renaming of variables that makes two Prolog terms equal."""
    if isinstance(a, int) and isinstance(b, int):
        if renaming.get(a) == b or (a not in renaming and b not in renaming.values()):
            yield renaming | {a: b}
    elif not (isinstance(a, tuple) and isinstance(b, tuple)):
        if a == b and type(a) is type(b):
            yield renaming
    elif a[0] == b[0] == ",":
        yield from _match_all(_conjuncts(a), _conjuncts(b), renaming, in_any_order=True)
    elif a[0] == b[0]:
        yield from _match_all(a[1:], b[1:], renaming, in_any_order=False)


def _match_all(
    left: Sequence[Any], right: Sequence[Any], renaming: dict[int, int], in_any_order: bool
) -> Iterator[dict[int, int]]:
    if len(left) != len(right):
        return
    if not left:
        yield renaming
    for place, candidate in enumerate(right if in_any_order else right[:1]):
        if candidate not in right[:place]:
            for extended in _matches(left[0], candidate, renaming):
                yield from _match_all(
                    left[1:], [*right[:place], *right[place + 1 :]], extended, in_any_order
                )
