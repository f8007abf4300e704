"""A grammar is data: Python builds it, the model file stores it, and the core interprets it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pysemparse._core import native
from pysemparse.errors import Error, at_place
from pysemparse.grammars.plugins import Plugin, semantic_function

_NAME = re.compile(r"[A-Za-z]\w*")


@dataclass(frozen=True)
class Rule:
    category: str
    children: tuple[str, ...]
    function: str  # "template" unless a semantic function makes the form
    template: str
    words: tuple[str, ...]

    def __str__(self) -> str:
        return (
            f"{' '.join((self.category, '->', *self.children))} [{self.template or self.function}]"
        )


class Grammar:
    """Rules that build logical forms. A complete form has the category Root."""

    def __init__(self, rules: Iterable[Rule] = ()) -> None:
        self._rules = list(rules)
        self._plugins: dict[str, Plugin] = (
            dict(rules._plugins) if isinstance(rules, Grammar) else {}
        )

    def add(
        self,
        production: str,
        template: str = "",
        *,
        function: str | Plugin | Callable[..., Any] = "template",
        words: str = "",
    ) -> Grammar:
        """Adds a rule, and returns the grammar.

        `production` is a category and its children, such as "Rows -> Column Entity". `template` is
        λ-DCS in which $1, $2, ... stand for the children's forms, such as "($1 (!= $2))". A rule
        may instead have a semantic `function`: the name of a built-in one, or the user's own (see
        `semantic_function`). Given `words`, it applies only to questions that
        have one of them, in any inflection.
        """
        if not isinstance(function, str):
            plugin = function if isinstance(function, Plugin) else semantic_function(function)
            self._plugins[function := plugin.name] = plugin
        category, _, children = (part.strip() for part in production.partition("->"))
        rule = Rule(
            category,
            tuple(children.split()),
            function,
            " ".join(template.split()),
            tuple(words.split()),
        )
        with at_place(f"the rule {production!r}"):
            if not all(map(_NAME.fullmatch, (category, function, *rule.children))):
                raise Error(
                    'a production is written "Category -> Child Child", with one word for each'
                )
            if function == "template" and not template:
                raise Error("it needs a template or a function")
            if template:
                native.check_template(rule.template, len(rule.children))
        if rule not in self._rules:
            self._rules.append(rule)
        return self

    def __iter__(self) -> Iterator[Rule]:
        return iter(self._rules)

    def __len__(self) -> int:
        return len(self._rules)

    def __str__(self) -> str:
        return "\n".join(map(str, self))

    def _to_text(self) -> str:
        """As csrc/chart/grammar.h reads it."""
        made = {rule.category for rule in self}
        for category in ["Root", *(child for rule in self for child in rule.children)]:
            if category not in made:
                raise Error(f"no rule of the grammar makes the category {category}")
        fields = (
            (r.category, " ".join(r.children), r.function, r.template, " ".join(r.words))
            for r in self
        )
        return "".join("\t".join(line) + "\n" for line in fields)

    @classmethod
    def _from_text(cls, text: str) -> Grammar:
        lines = ([*line.split("\t"), "", "", ""][:5] for line in text.splitlines())
        return cls(
            Rule(category, tuple(children.split()), function, template, tuple(words.split()))
            for category, children, function, template, words in lines
        )
