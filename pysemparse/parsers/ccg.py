"""A log-linear CCG parser with a lexicon learned by PAL (Krishnamurthy 2016)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from pysemparse.parsers.kind import Kind, option
from pysemparse.parsers.pal import PalOptions, learn_with_lexicon


@dataclass(frozen=True)
class CcgOptions(PalOptions):
    rate: float = option(0.5, "AdaGrad's first step size")
    beam: int = option(10, "the constituents that a chart cell keeps")
    margin: float = option(4.0, "skip a pair whose scores are this far below a full cell's worst")
    temperature: float = option(1.5, "divides the scores before they become probabilities")


KIND = Kind("ccg", "facts", CcgOptions(), partial(learn_with_lexicon, directed=True))
