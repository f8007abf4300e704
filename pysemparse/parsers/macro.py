"""Macro grammars with holistic triggering (Zhang, Pasupat and Liang 2017, Algorithm 1)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pysemparse.parsers.floating import PAPER, FloatingOptions, run_passes, start
from pysemparse.parsers.kind import Kind, option

if TYPE_CHECKING:
    from pysemparse.trainer import Course, Trainer


@dataclass(frozen=True)
class MacroOptions(FloatingOptions):
    neighbors: int = option(40, "K, the nearest solved questions whose macros are triggered")
    holistic: bool = option(True, "trigger by neighbours; if false, every macro is used")
    common: float = option(
        0.01, "always trigger a macro that solved this share of questions; 0 for none"
    )
    decompose: bool = option(True, "share sub-macros; if false, each macro is a single rule")
    fallback_limit: int = option(5000, "T, the derivations after which a fall-back gives up")
    fallback_passes: int = option(1, "the passes that may fall back to the base grammar")
    max_fallbacks: int = option(10**9, "m, the most calls of the base grammar")


def schedule(course: Course, options: MacroOptions) -> Trainer:
    from pysemparse.trainer import Stages

    trainer = start(course, options)
    if course.start_from is None:
        trainer.observe("count nouns")
        trainer.finish("choose nouns")

    def stages(number: int) -> Stages:
        allowed = options.max_fallbacks - trainer.fallbacks
        return Stages("learn or fall back", allowed if number < options.fallback_passes else 0)

    run_passes(trainer, options, stages)
    return trainer


KIND = Kind(
    "macro",
    "table",
    MacroOptions(),
    schedule,
    {"wide": {}, "paper": {**PAPER, "neighbors": 40, "common": 0.0}},
)
