"""Semantic functions and features of the user's own.

Each is a Python function, or a semparse_plugin from cffi, which runs without the GIL.
"""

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
    context: Any = None  # a pointer, for a function in C

    @property
    def _is_in_c(self) -> bool:
        return type(self.function).__module__ == "_cffi_backend"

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


def _name(function: Callable[..., Any], name: str | None) -> str:
    if name is None and not hasattr(function, "__name__"):
        raise Error("this plug-in needs a name")
    return name or function.__name__


def semantic_function(
    function: Callable[..., Any], name: str | None = None, context: Any = None
) -> Plugin:
    """A function of a rule over spans.

    It takes the span's words and then its children's logical forms, and returns or yields logical
    forms, in which $1 and $2 stand for the children. A form may be paired with a score.
    """
    return Plugin(_name(function, name), function, False, context)


def feature(function: Callable[..., Any], name: str | None = None, context: Any = None) -> Plugin:
    """Features of a complete form.

    It takes the question and the form, and returns or yields names, each alone or with a value.
    """
    return Plugin(_name(function, name), function, True, context)


def plug_in(model: native.Model, given: Iterable[Plugin | Callable[..., Any]]) -> list[Plugin]:
    plugins = []
    for plugin in given:
        if not isinstance(plugin, Plugin) and not callable(plugin):
            raise Error(f"a plug-in is a function, not {type(plugin).__name__}")
        plugin = plugin if isinstance(plugin, Plugin) else semantic_function(plugin)
        if plugin._is_in_c:
            from pysemparse.embedding import _address_of

            if not (address := _address_of(plugin.function)):
                raise Error(f"the plug-in {plugin.name} is a null pointer")
            model.plug_in(plugin.name, plugin.is_feature, address, _address_of(plugin.context or 0))
        else:
            model.plug_in(plugin.name, plugin.is_feature, plugin._call)
        plugins.append(plugin)
    return plugins
