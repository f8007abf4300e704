"""Fast semantic parsing: questions to logical forms, run on your own tables and graphs."""

from pysemparse.errors import Error, ReadingWarning, TrainingWarning
from pysemparse.evaluation.report import evaluate
from pysemparse.examples import Example, read_examples
from pysemparse.grammars import Grammar
from pysemparse.parse import Parse
from pysemparse.parser import Parser, load
from pysemparse.prediction import predict
from pysemparse.sources.facts import Facts
from pysemparse.sources.graph import Graph
from pysemparse.sources.table import Table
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
