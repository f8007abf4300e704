from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pysemparse.errors import Error, at_place
from pysemparse.parse import Value

_OTHER_NAMES = {"qtext": "question", "qid": "id", "answers": "answer"}  # as WebQuestions has them


@dataclass(frozen=True)
class Example:
    """A question, with whatever is known of it.

    An `answer` of None is unknown. An empty one says that the source cannot answer the question,
    which a file writes as null.
    """

    question: str
    answer: Sequence[Value] | None = None
    logical_form: str | Sequence[str] | None = None  # several are candidates, of which one is right
    source: Any = None  # a table, a graph, or the path of one
    id: str | int | None = None
    # The number or date that each item of the answer stands for, where a data set gives them.
    canonical: Sequence[str] | None = field(default=None, repr=False, kw_only=True)
    place: str = field(default="", repr=False, compare=False, kw_only=True)  # for messages

    @property
    def logical_forms(self) -> list[str]:
        return (
            [self.logical_form]
            if isinstance(self.logical_form, str)
            else list(self.logical_form or ())
        )


def from_record(record: Any, place: str, folder: Path | None = None) -> Example:
    """Checks a mapping in the format of a JSON Lines example."""
    with at_place(place):
        if not isinstance(record, Mapping):
            raise Error('an example must be an object with a "question"')
        keys = (str(key).strip().lower() for key in record)
        fields = {
            _OTHER_NAMES.get(key, key): value
            for key, value in zip(keys, record.values(), strict=True)
        }
        question, form, source = (fields.get(key) for key in ("question", "logical_form", "source"))
        if not isinstance(question, str):
            raise Error('the example needs a "question" that is text')
        if not isinstance(form, str | None) and not (
            isinstance(form, list) and all(isinstance(one, str) for one in form)
        ):
            raise Error('"logical_form" must be text, or a list of texts')
        if folder is not None and source is not None:
            if not isinstance(source, str):
                raise Error('"source" must be a path')
            source = str(folder / source.replace("\\", "/"))
        answer = _answer(fields["answer"]) if "answer" in fields else None
        return Example(question, answer, form, source, fields.get("id"), place=place)


def _answer(given: Any) -> list[Value]:
    items = list(given) if isinstance(given, list | tuple) else [] if given is None else [given]
    for item in items:
        if not isinstance(item, str | int | float) or (
            isinstance(item, float) and not math.isfinite(item)
        ):
            raise Error('"answer" must be a list of texts and numbers')
    return [("yes" if item else "no") if isinstance(item, bool) else item for item in items]


def as_examples(given: Iterable[Example | dict[str, Any]]) -> Iterator[Example]:
    if isinstance(given, str | Path) or not isinstance(given, Iterable):
        raise Error("expected a list of examples; read_examples reads them from a file")
    for number, example in enumerate(given, 1):
        place = f"example {number}"
        if not isinstance(example, Example):
            yield from_record(example, place)
        elif example.place:
            yield example
        else:
            with at_place(place):
                answer = None if example.answer is None else _answer(example.answer)
            yield replace(example, answer=answer, place=place)
