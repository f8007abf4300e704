"""`evaluate`: how right and how fast a parser is on some examples."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import Any

from pysemparse import files
from pysemparse.errors import Error, at_place
from pysemparse.evaluation.answers import is_correct
from pysemparse.examples import Example, as_examples
from pysemparse.parser import Parser
from pysemparse.progress import Progress
from pysemparse.sources.shelf import Shelf
from pysemparse.sources.table import Table


def evaluate(
    parser: Parser,
    examples: Iterable[Example | dict[str, Any]],
    source: Table | files.StrPath | None = None,
    *,
    coverage: bool = False,
    progress: bool = False,
) -> dict[str, Any]:
    """Accuracy, effort and time. With `coverage`, also how often any candidate is right."""
    shelf = Shelf(parser._kind.asks, source)
    right = covered = actions = featurized = 0
    times = []
    for example in Progress(progress).track(list(as_examples(examples)), "evaluating"):
        with at_place(example.place):
            if example.answer is None:
                raise Error("the example has no answer to compare with")
            asked = shelf.get(example.source)
            started = time.perf_counter()
            parse = parser.parse(example.question, asked)
            times.append(1000 * (time.perf_counter() - started))
        right += is_correct(example.answer, parse.answer, example.canonical)
        actions += parse.stats.actions
        featurized += parse.stats.featurized
        if coverage:
            candidates = parser.candidates(example.question, asked, None)
            covered += any(
                is_correct(example.answer, c.answer, example.canonical) for c in candidates
            )
    if not (count := len(times)):
        raise Error("there are no examples to evaluate")
    times.sort()
    return {
        "examples": count,
        "correct": right,
        "accuracy": right / count,
        **({"coverage": covered / count} if coverage else {}),
        "actions": actions / count,
        "featurized": featurized / count,
        "ms": sum(times) / count,
        "ms_median": times[count // 2],
        "ms_p99": times[count * 99 // 100],
    }
