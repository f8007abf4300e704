"""What pysemparse raises and warns of."""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Error(Exception):
    """Bad input. The message names the cause and, for a file, the place."""


class ReadingWarning(UserWarning):
    """A file could be read in more than one way, or part of it was set aside."""


class TrainingWarning(UserWarning):
    """Some examples could not be learned from."""


@contextmanager
def at_place(place: object) -> Iterator[None]:
    """Starts the message of any Error raised inside with `place`."""
    try:
        yield
    except Error as error:
        if not place or str(error).startswith(f"{place}"):
            raise
        raise Error(f"{place}: {error}") from error.__cause__


def import_extra(module: str, extra: str, purpose: str) -> Any:
    """Imports an optional dependency, or says how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Error(
            f"{purpose} needs {module.partition('.')[0]}: "
            f'in the pysemparse folder, run pip install ".[{extra}]"'
        ) from error
