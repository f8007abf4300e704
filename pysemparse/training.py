"""`train`: from examples to a parser."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from pysemparse import files, parsers
from pysemparse._core import native
from pysemparse.errors import Error, at_place
from pysemparse.examples import Example, as_examples
from pysemparse.grammars import Grammar
from pysemparse.parser import Parser
from pysemparse.progress import Progress
from pysemparse.sources.shelf import Shelf
from pysemparse.sources.table import Table
from pysemparse.trainer import Lesson, Trainer


def train(
    parser: str,
    examples: Iterable[Example | dict[str, Any]],
    source: Table | files.StrPath | None = None,
    *,
    grammar: Grammar | None = None,
    seed: int = 0,
    progress: bool = False,
    **options: Any,
) -> Parser:
    """Trains the parser named. The same examples, options and seed give the same model.

    `source` serves the examples that name none. `pysemparse options PARSER` lists the options.
    """
    kind = parsers.kind_named(parser)
    chosen = kind.options(options)
    rules = kind.grammar(chosen) if grammar is None else grammar
    model = native.Model(None, kind.settings(chosen), rules._to_text())
    shown = Progress(progress)
    shelf = Shelf(kind.asks, source)
    lessons = [
        _lesson(example, shelf)
        for example in shown.track(list(as_examples(examples)), "reading sources")
    ]
    if not lessons:
        raise Error("there are no examples to train on")
    kind.schedule(Trainer(model, lessons, seed, shown), chosen)
    return Parser(native.Model(model.save()))


def _lesson(example: Example, shelf: Shelf) -> Lesson:
    with at_place(example.place):
        source = shelf.get(example.source)
        if example.answer is None:
            raise Error("this parser learns from answers, and the example has none")
        return Lesson(
            example.place, example.question, source._native, tuple(map(str, example.answer))
        )
