"""`predict`: a prediction for each of a stream of examples, in flat memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from pysemparse import files, workers
from pysemparse.errors import Error, at_place
from pysemparse.examples import Example, as_examples
from pysemparse.parse import Parse
from pysemparse.parser import Parser
from pysemparse.sources.shelf import Shelf, Source

Given = Example | dict[str, Any] | Error  # an error stands for a line that could not be read


def _predict_one(parser: Parser, shelf: Shelf, example: Given) -> dict[str, Any]:
    name = example.get("id") if isinstance(example, dict) else None
    try:
        if isinstance(example, Error):
            raise example
        if not isinstance(example, Example):
            (example,) = as_examples([example])
        name = example.id
        with at_place(example.place):
            parse = parser.parse(example.question, shelf.get(example.source))
    except Error as error:
        parse = Parse._failed("", error)
    return {"id": name, **parse.to_json()}


def _predict_batch(shared: tuple[Parser, Shelf], batch: list[Given]) -> list[dict[str, Any]]:
    return [_predict_one(*shared, example) for example in batch]


def predict(
    parser: Parser,
    examples: Iterable[Given],
    source: Source | files.StrPath | None = None,
    *,
    threads: int = 1,
    client: Any = None,
    **reading: Any,
) -> Iterator[dict[str, Any]]:
    """A record for each example, in order. One that fails gets an "error", and the rest still run.

    `client` is a Dask client or a scheduler's address; its workers read the sources that examples
    name by path. `reading` holds options of `Table.read` or `Graph.read`.
    """
    shared = parser, Shelf(parser._kind.asks, source, **reading)
    with workers.hire(shared, threads, client) as crew:
        for records in crew.map(
            _predict_batch, workers.batches(examples, workers.batch_size(client))
        ):
            yield from records
