"""Agenda-based parsing, learned by imitation (Berant and Liang 2015, Algorithms 1 and 2)."""

from __future__ import annotations

from dataclasses import dataclass

from pysemparse.parsers.beam import GraphOptions, schedule
from pysemparse.parsers.kind import Kind, option


@dataclass(frozen=True)
class AgendaOptions(GraphOptions):
    training: str = option(
        "imitation",
        "imitation; or objective (2) on the roots of a best-first or fixed-order search",
    )
    roots: int = option(
        50, "a parse stops at this many roots, and training at K; 0 for K in both", formerly=0
    )
    epsilon: float = option(0.01, "the most probability left in streams that are not unrolled")
    beta: float = option(1000.0, "the strength of local reweighting; 0 for none")
    compress: bool = option(True, "learn only from the steps that build the oracle")
    rank_weights: bool = option(True, "rank the roots by weights of their own")


KIND = Kind("agenda", "graph", AgendaOptions(), schedule)
