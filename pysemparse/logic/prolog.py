"""Prolog queries, as the core's reader gives them, turned into what the parsers learn from.

A variable is an int, a number a float, a list a list, and anything else (name, *arguments).
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pysemparse._core import native
from pysemparse.errors import Error
from pysemparse.logic import terms
from pysemparse.logic.terms import Term


def atom(name: str) -> str:
    if re.fullmatch(r"[a-z]\w*|[-+*/\\^<>=~:?@#&$]+", name):
        return name
    escapes = {ord("\\"): "\\\\", ord("'"): "\\'", ord("\n"): "\\n", ord("\t"): "\\t"}
    return "'" + re.sub("[\0-\x1f]", " ", name.translate(escapes)) + "'"


def write(term: Any) -> str:
    """A term whose variables do not matter."""
    if isinstance(term, list):
        return f"[{','.join(map(write, term))}]"
    if isinstance(term, tuple):
        return atom(term[0]) + (f"({','.join(map(write, term[1:]))})" if term[1:] else "")
    return "_" if isinstance(term, int) else repr(term).removesuffix(".0")


def _variables(term: Any) -> Iterator[int]:
    if isinstance(term, int):
        yield term
    elif isinstance(term, tuple | list):
        for part in term:
            yield from _variables(part)


def _joined(name: str, goal: Any) -> list[Any]:
    if isinstance(goal, tuple) and goal[0] == name and len(goal) == 3:
        return _joined(name, goal[1]) + _joined(name, goal[2])
    return [goal]


@dataclass(frozen=True)
class Literal:
    """As csrc/transition/queries.h has it, but with each constant still in place."""

    name: str
    arguments: tuple[str, ...]  # \1 for a variable, \2 for a goal, or a constant's text
    variables: tuple[int, ...]
    parent: int  # its number, where answer(_, _) is 0
    goal: int

    def pattern(self, named: str | None = None) -> str:
        """With \\3 for the constant `named`."""
        arguments = ["\3" if argument == named else argument for argument in self.arguments]
        if self.name in ("\\+", ";"):
            return "\\+ \2" if self.name == "\\+" else "(\2;\2)"
        return atom(self.name) + (f"({','.join(arguments)})" if arguments else "")


class Query:
    """answer(Variable, Goal), or a bare goal about `answer_variable`."""

    def __init__(self, text: str, answer_variable: str) -> None:
        try:
            term, names = native.read_prolog(text)
        except Error as error:
            raise Error(
                f"the logical form is not valid Prolog: {str(error).partition(': ')[2] or error}"
            ) from None
        self._uses = Counter(_variables(term))
        self.is_wrapped = (
            isinstance(term, tuple)
            and term[0] == "answer"
            and len(term) == 3
            and isinstance(term[1], int)
        )
        self.names = names
        self.answer = (
            term[1]
            if self.is_wrapped
            else names.index(answer_variable)
            if answer_variable in names
            else -1
        )
        self.goal = term[2] if self.is_wrapped else term

    def _is_goal(self, parent: str, argument: Any) -> bool:
        """An argument is a goal, not a constant, if it shares a variable with the rest."""
        return isinstance(argument, tuple) and (
            parent in ("\\+", ";")
            or any(self._uses[v] > 1 or v == self.answer for v in _variables(argument))
        )

    def _conjuncts(self, goal: Any) -> list[tuple[Any, ...]]:
        conjuncts = _joined(",", goal)
        for conjunct in conjuncts:
            if not isinstance(conjunct, tuple):
                raise Error(f"the logical form has {write(conjunct)} where a goal belongs")
        return conjuncts

    def literals(self) -> list[Literal]:
        found: list[Literal] = []
        numbers = {self.answer: 0}

        def visit(goal: Any, parent: int, place: int) -> None:
            for name, *arguments in self._conjuncts(goal):
                marks = (
                    "\1" if isinstance(a, int) else "\2" if self._is_goal(name, a) else write(a)
                    for a in arguments
                )
                variables = (
                    numbers.setdefault(a, len(numbers)) for a in arguments if isinstance(a, int)
                )
                found.append(Literal(name, tuple(marks), tuple(variables), parent, place))
                own = len(found)
                for inner_place, inner in enumerate(a for a in arguments if self._is_goal(name, a)):
                    visit(inner, own, inner_place)

        visit(self.goal, 0, 0)
        return found

    def to_term(self) -> Term:
        """The predicate on its answer, with each other variable quantified as narrowly as it can be."""
        return "L", "e", self._translate(self._conjuncts(self.goal), [self.answer])

    def _translate(self, goals: list[Any], scope: list[int]) -> Term:
        unbound = [[v for v in _variables(goal) if v not in scope] for goal in goals]
        for variable in dict.fromkeys(v for own in unbound for v in own):
            holders = [goal for goal, own in zip(goals, unbound, strict=True) if variable in own]
            if (
                len(holders) == 1
                and sum(variable in _variables(a) for a in holders[0][1:]) == 1
                and variable not in holders[0][1:]
            ):
                continue  # it belongs inside one goal's argument
            linked = {variable}
            for _ in goals:
                linked.update(*(own for own in unbound if linked.intersection(own)))
            inside = [
                goal for goal, own in zip(goals, unbound, strict=True) if linked.intersection(own)
            ]
            quantified = (
                "A",
                terms.operator("exists"),
                ("L", "e", self._translate(inside, [*scope, variable])),
            )
            others = [goal for goal in goals if goal not in inside]
            return (
                _conjunction([self._translate(others, scope), quantified]) if others else quantified
            )
        return _conjunction([self._translate_one(goal, scope) for goal in goals])

    def _translate_one(self, goal: Any, scope: list[int]) -> Term:
        name, *arguments = goal

        def translate(argument: Any) -> Term:
            if isinstance(argument, int):
                return "V", scope[::-1].index(argument)
            return (
                self._translate(self._conjuncts(argument), scope)
                if self._is_goal(name, argument)
                else ("c", write(argument))
            )

        head = terms.operator(name if name == ";" else atom(name))
        head = ("c", head[1]) if head[0] not in "c|" else head
        return ("A", head, *map(translate, arguments)) if arguments else head


def _conjunction(conjuncts: list[Term]) -> Term:
    comma = terms.operator(",")
    flat = [
        part for term in conjuncts for part in (term[2:] if term[:2] == ("A", comma) else [term])
    ]
    return ("A", comma, *flat) if len(flat) > 1 else flat[0]
