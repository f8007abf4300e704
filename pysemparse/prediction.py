"""A prediction for each of a stream of examples, in flat memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

from pysemparse.errors import Error, at_place
from pysemparse.examples import Example
from pysemparse.parser import Parser
from pysemparse.sources.shelf import Shelf

_BATCH = 256


def predict(
    parser: Parser, examples: Iterable[Example | Error], shelf: Shelf, threads: int
) -> Iterator[dict[str, Any]]:
    """In order. An example that fails gets an "error", and the rest still run."""

    def predict_one(example: Example | Error) -> dict[str, Any]:
        name = example.id if isinstance(example, Example) else None
        try:
            if isinstance(example, Error):
                raise example
            with at_place(example.place):
                return {
                    "id": name,
                    **parser.parse(example.question, shelf.get(example.source)).to_json(),
                }
        except Error as error:
            return {
                "id": name,
                "answer": None,
                "logical_form": None,
                "confidence": 0.0,
                "error": str(error),
            }

    remaining = iter(examples)
    with ThreadPoolExecutor(threads) as pool:
        while batch := list(islice(remaining, _BATCH)):
            yield from (pool.map if threads > 1 else map)(predict_one, batch)
