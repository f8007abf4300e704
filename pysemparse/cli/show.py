"""How results are printed."""

from __future__ import annotations

import json
import re
from typing import Any

from pysemparse.parse import Parse

_SHARES = {
    "accuracy",
    "answer_accuracy",
    "coverage",
    "f1",
    "parsed",
    "precision",
    "recall",
    "calibration_error",
}


def printable(text: str) -> str:
    """A cell's control characters must not drive the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda c: repr(c[0])[1:-1], text)


def json_line(record: dict[str, Any]) -> None:
    print(json.dumps(record))


def answer(parse: Parse, *, in_english: bool) -> None:
    if parse.logical_form is None:
        print("No answer: the question could not be parsed.")
        return
    if parse.confidence < 0.5:
        print("Not sure: the data may not answer this question. The best guess is:")
    for value in ["(nothing matches)"] if parse.answer == [] else parse.answer or ():
        print(printable(str(value)))
    if in_english:
        print(f"  read as: {printable(parse.english or '')}")
    print(f"  form: {printable(parse.logical_form)}")
    print(
        f"  confidence {parse.confidence:.2f}, {parse.stats.actions} actions, {parse.stats.ms:.2f} ms"
    )


def report(figures: dict[str, Any]) -> None:
    for name, value in figures.items():
        text = (
            f"{value:.2%}"
            if name in _SHARES
            else f"{value:,.3f}"
            if name.startswith("ms")
            else f"{value:,.0f}"
        )
        print(f"{name:18} {text}")
