"""Type-driven incremental parsing (Zhao and Huang 2015)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from pysemparse.parsers.kind import Kind
from pysemparse.parsers.pal import PalOptions, TransitionOptions, learn_with_lexicon


@dataclass(frozen=True)
class TypedOptions(TransitionOptions, PalOptions):
    pass


KIND = Kind("typed", "facts", TypedOptions(), partial(learn_with_lexicon, directed=False))
