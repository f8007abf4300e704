"""The floating parser on the base grammar (Zhang, Pasupat and Liang 2017, section 2.3)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pysemparse.grammars import Grammar, base_grammar
from pysemparse.parsers.kind import Kind, Options, option

if TYPE_CHECKING:
    from pysemparse.trainer import Trainer


@dataclass(frozen=True)
class FloatingOptions(Options):
    objective: str = option("margin", "margin (equation 9) or likelihood (equation 6)")
    beam: int = option(100, "B, the derivations that a chart cell keeps")
    max_size: int = option(15, "the size of the largest derivation")
    max_anchors: int = option(24, "the most cells, numbers and dates that a question can mention")
    max_answers: int = option(10, "the most values in an answer")
    structure: bool = option(False, "add features of rules, column types and word positions")
    temperature: float = option(1.0, "divides the scores before they become probabilities")
    sum_answers: bool = option(False, "rank answers by all of their forms, not by the best one")


def grammar_for(options: FloatingOptions) -> Grammar:
    return base_grammar()


def schedule(trainer: Trainer, options: FloatingOptions) -> None:
    for number in range(options.passes):
        trainer.learn(f"pass {number + 1} of {options.passes}", lambda: "learn")


KIND = Kind("floating", "table", FloatingOptions(), grammar_for, schedule)
