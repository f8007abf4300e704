"""Fast semantic parsing: questions to logical forms, run on your own tables and graphs."""

import importlib
from typing import TYPE_CHECKING

from pysemparse.errors import Error, ReadingWarning, TrainingWarning
from pysemparse.examples import Example, read_examples
from pysemparse.grammars import Grammar
from pysemparse.parse import Parse
from pysemparse.parser import Parser, load
from pysemparse.sources.facts import Facts
from pysemparse.sources.graph import Graph
from pysemparse.sources.table import Table

if TYPE_CHECKING:
    from pysemparse.evaluation.report import evaluate
    from pysemparse.prediction import predict
    from pysemparse.training import train

__version__ = "0.1.0"

__all__ = [
    "Error",
    "Example",
    "Facts",
    "Grammar",
    "Graph",
    "Parse",
    "Parser",
    "ReadingWarning",
    "Table",
    "TrainingWarning",
    "evaluate",
    "load",
    "predict",
    "read_examples",
    "train",
]

# Imported when first used, so that a program that only parses starts sooner.
_LATER = {"evaluate": "evaluation.report", "predict": "prediction", "train": "training"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LATER:
            raise AttributeError(f"module 'pysemparse' has no attribute {name!r}")
        return getattr(importlib.import_module(f"pysemparse.{_LATER[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LATER})
