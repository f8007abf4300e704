"""`evaluate`: how right and how fast a parser is on some examples."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

from pysemparse import files, workers
from pysemparse.errors import Error, at_place
from pysemparse.evaluation.answers import compare_names, is_correct
from pysemparse.examples import Example, as_examples
from pysemparse.parse import Parse
from pysemparse.parser import Parser
from pysemparse.progress import Progress
from pysemparse.sources.shelf import Shelf, Source


def _timed(parser: Parser, example: Example, source: Source | None) -> tuple[Parse, float]:
    with at_place(example.place):
        started = time.perf_counter()
        parse = parser.parse(example.question, source)
        return parse, 1000 * (time.perf_counter() - started)


def _judge(shared: tuple[Parser, Shelf, bool], batch: list[Example]) -> list[dict[str, float]]:
    """Parses the whole batch first, so that marking does not cool the parser's caches."""
    parser, shelf, coverage = shared
    sources = []
    for example in batch:
        with at_place(example.place):
            sources.append(shelf.get(example.source))
    parses = [_timed(parser, *pair) for pair in zip(batch, sources, strict=True)]
    judged = []
    for example, asked, (parse, ms) in zip(batch, sources, parses, strict=True):
        with at_place(example.place):
            marks = _mark(parser, example, parse, asked)
        if coverage:
            candidates = parser.candidates(example.question, asked, None)
            marks["coverage"] = any(
                _mark(parser, example, other, asked)["accuracy"] for other in candidates
            )
        judged.append(
            marks
            | {
                "confidence": parse.confidence,
                "actions": parse.stats.actions,
                "featurized": parse.stats.featurized,
                "ms": ms,
            }
        )
    return judged


def evaluate(
    parser: Parser,
    examples: Iterable[Example | dict[str, Any]],
    source: Source | files.StrPath | None = None,
    *,
    coverage: bool = False,
    client: Any = None,
    progress: bool = False,
) -> dict[str, Any]:
    """Accuracy, effort and time. With `coverage`, also how often any candidate is right.

    `client` is a Dask client, or a scheduler's address.
    """
    shared = parser, Shelf(parser._kind.asks, source), coverage
    totals: defaultdict[str, float] = defaultdict(float)
    times, overconfidence = [], [0.0] * 10  # by tenths of confidence
    batches = list(workers.batches(as_examples(examples), workers.batch_size(client)))
    with workers.hire(shared, 1, client) as crew:
        for marks in chain.from_iterable(
            crew.map(_judge, Progress(progress).track(batches, "evaluating"))
        ):
            times.append(marks.pop("ms"))
            confidence = marks.pop("confidence")
            overconfidence[min(int(10 * confidence), 9)] += confidence - marks["accuracy"]
            for name, mark in marks.items():
                totals[name] += mark
    totals["calibration_error"] = sum(map(abs, overconfidence))
    if not (count := len(times)):
        raise Error("there are no examples to evaluate")
    times.sort()
    if "parsed" in totals:  # scaled by the count, as the rest are
        right, parsed = totals["accuracy"], totals["parsed"]
        totals |= {
            "precision": count * right / max(parsed, 1),
            "recall": right,
            "f1": 2 * count * right / (parsed + count),
        }
    return {
        "examples": count,
        "correct": round(totals["accuracy"]),
        **{name: total / count for name, total in totals.items()},
        "ms": sum(times) / count,
        "ms_median": times[count // 2],
        "ms_p99": times[count * 99 // 100],
    }


def _mark_form(example: Example, parse: Parse, facts: Source | None) -> dict[str, float]:
    from pysemparse.logic.notations import same_form

    marks: dict[str, float] = {"parsed": parse.logical_form is not None}
    answer = example.answer
    if facts is not None:
        with suppress(Error):  # a fact base need not have all of a form's predicates
            answer = (
                facts.execute(example.logical_forms[0])
                if answer is None and example.logical_forms
                else answer
            )
        marks["answer_accuracy"] = (
            answer is not None and parse.answer is not None and is_correct(answer, parse.answer)
        )
    if example.logical_forms:
        return marks | {
            "accuracy": any(
                same_form(form, parse.logical_form or "") for form in example.logical_forms
            )
        }
    if answer is None or facts is None:
        raise Error(
            "the example needs a logical form, or else an answer and a fact base as the source"
        )
    return marks | {"accuracy": marks["answer_accuracy"]}


def _mark(
    parser: Parser, example: Example, parse: Parse, source: Source | None
) -> dict[str, float]:
    if parser._kind.asks == "facts":
        return _mark_form(example, parse, source)
    if example.answer is None:
        raise Error("the example has no answer to compare with")
    if not example.answer and parser._kind.asks == "table":  # to doubt is to be right
        return {"accuracy": not parse.answer or parse.confidence < 0.5}
    if parser._kind.asks == "graph":
        f1 = compare_names(example.answer, parse.answer)
        return {"accuracy": f1 == 1, "f1": f1}
    return {"accuracy": is_correct(example.answer, parse.answer, example.canonical)}
