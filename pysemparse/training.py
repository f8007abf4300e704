"""`train`: from examples to a parser."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pysemparse import files, parsers
from pysemparse._core import native
from pysemparse.errors import Error
from pysemparse.examples import Example, as_examples
from pysemparse.grammars import Grammar, Plugin
from pysemparse.parser import Parser
from pysemparse.progress import Progress
from pysemparse.sources.shelf import Shelf, Source
from pysemparse.trainer import Course

# Few examples are learned firmly, and what is already right is left alone.
_CONTINUING: dict[str, dict[str, Any]] = {
    "table": {"passes": 5, "rate": 1.0, "lead": 6.0, "calibration": 0.0},
    "graph": {},
}


def train(
    parser: str,
    examples: Iterable[Example | dict[str, Any]],
    source: Source | files.StrPath | None = None,
    *,
    grammar: Grammar | None = None,
    plugins: Iterable[Plugin] = (),
    ontology: files.StrPath | Iterable[files.StrPath] = (),
    lexicon: files.StrPath | None = None,
    start_from: Parser | None = None,
    word_vectors: Mapping[str, Sequence[float]] | None = None,
    checkpoint: files.StrPath | None = None,
    threads: int = 1,
    client: Any = None,
    seed: int = 0,
    progress: bool = False,
    **options: Any,
) -> Parser:
    """Trains the parser named. The same examples, options and seed give the same model.

    `source` serves the examples that name none. A `grammar` and `plugins` are for the parsers of
    tables and graphs; the files `ontology` and `lexicon` are for those that learn from logical
    forms. `start_from` is a parser to go on training. `word_vectors` replaces the shipped model's,
    with 96 numbers for each word. `pysemparse options PARSER` lists the options.

    A parser of tables or graphs saves to `checkpoint` before each pass, and resumes from it. One of
    tables can share each pass among `threads`, or the workers of a Dask `client` or address.
    """
    kind = parsers.kind_named(parser)
    if start_from is not None:
        if not isinstance(start_from, Parser) or start_from.name != parser or kind.asks == "facts":
            raise Error(
                "training goes on only from a model of the same parser, of tables or graphs"
            )
        options = start_from.options | _CONTINUING[kind.asks] | options
        plugins = [*start_from._plugins, *plugins]
    chosen = kind.options(options)
    ontology = [ontology] if isinstance(ontology, str | os.PathLike) else list(ontology)
    plugins = list(plugins)
    unusable: dict[str, object] = (
        {"grammar": grammar, "plugins": plugins, "checkpoint": checkpoint}
        if kind.asks == "facts"
        else {"ontology": ontology, "lexicon": lexicon}
    )
    if kind.asks != "table":
        unusable |= {"threads": threads != 1, "client": client}
    for name in (name for name, given in unusable.items() if given):
        raise Error(f"{parser} takes no {name}")
    if not (lessons := list(as_examples(examples))):
        raise Error("there are no examples to train on")
    course = Course(
        kind.settings(chosen),
        lessons,
        Shelf(kind.asks, source),
        seed,
        Progress(progress),
        grammar,
        plugins,
        ontology,
        lexicon,
        start_from._model if start_from else None,
        word_vectors,
        checkpoint,
        threads,
        client,
    )
    with course.cleanup:
        model = kind.schedule(course, chosen).model
    return Parser(native.Model(model.save()), course.plugins)
