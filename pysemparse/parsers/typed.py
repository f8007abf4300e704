"""Type-driven incremental parsing (Zhao and Huang 2015)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from pysemparse.parsers.kind import Kind, option
from pysemparse.parsers.pal import PalOptions, learn_with_lexicon


@dataclass(frozen=True)
class TypedOptions(PalOptions):
    rate: float = option(0.0, "0 for the perceptron; else AdaGrad's first step size")
    beam: int = option(16, "the items kept after each action")
    margin: float = option(60.0, "drop an item this far below the best of its rivals")
    temperature: float = option(5.0, "divides the scores before they become probabilities")


KIND = Kind("typed", "facts", TypedOptions(), partial(learn_with_lexicon, directed=False))
