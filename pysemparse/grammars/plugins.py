"""Semantic functions and features of the user's own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pysemparse._core import native
from pysemparse.errors import Error


@dataclass(frozen=True)
class Plugin:
    """Made by `semantic_function` or `feature`. A model knows it by its name."""

    name: str
    function: Callable[..., Any]
    is_feature: bool

    def _call(self, question: str, phrase: str, forms: list[str]) -> Iterator[tuple[str, float]]:
        results = self.function(question if self.is_feature else phrase, *forms) or ()
        results = (
            [results]
            if isinstance(results, str)
            else results.items()
            if isinstance(results, Mapping)
            else results
        )
        for result in results:
            yield (result, float(self.is_feature)) if isinstance(result, str) else result


def semantic_function(function: Callable[..., Any], name: str | None = None) -> Plugin:
    """A function of a rule over spans.

    It takes the span's words and then its children's logical forms, and returns or yields logical
    forms, in which $1 and $2 stand for the children. A form may be paired with a score.
    """
    return Plugin(name or function.__name__, function, is_feature=False)


def feature(function: Callable[..., Any], name: str | None = None) -> Plugin:
    """Features of a complete form.

    It takes the question and the form, and returns or yields names, each alone or with a value.
    """
    return Plugin(name or function.__name__, function, is_feature=True)


def plug_in(model: native.Model, given: Iterable[Plugin | Callable[..., Any]]) -> list[Plugin]:
    plugins = []
    for plugin in given:
        if not isinstance(plugin, Plugin) and not callable(plugin):
            raise Error(f"a plug-in is a function, not {type(plugin).__name__}")
        plugins.append(plugin if isinstance(plugin, Plugin) else semantic_function(plugin))
        model.plug_in(plugins[-1].name, plugins[-1].is_feature, plugins[-1]._call)
    return plugins
