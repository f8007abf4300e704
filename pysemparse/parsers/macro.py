"""Macro grammars with holistic triggering (Zhang, Pasupat and Liang 2017, Algorithm 1)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pysemparse.parsers.floating import FloatingOptions, grammar_for
from pysemparse.parsers.kind import Kind, option

if TYPE_CHECKING:
    from pysemparse.trainer import Trainer


@dataclass(frozen=True)
class MacroOptions(FloatingOptions):
    neighbors: int = option(40, "K, the nearest solved questions whose macros are triggered")
    holistic: bool = option(True, "trigger by neighbours; if false, every macro is used")
    decompose: bool = option(True, "share sub-macros; if false, each macro is a single rule")
    fallback_limit: int = option(5000, "T, the derivations after which a fall-back gives up")
    fallback_passes: int = option(1, "the passes that may fall back to the base grammar")
    max_fallbacks: int = option(10**9, "m, the most calls of the base grammar")


def schedule(trainer: Trainer, options: MacroOptions) -> None:
    trainer.observe("count nouns")
    trainer.finish("choose nouns")
    for number in range(options.passes):

        def stage(may_fall_back: bool = number < options.fallback_passes) -> str:
            has_calls_left = trainer.fallbacks < options.max_fallbacks
            return "learn or fall back" if may_fall_back and has_calls_left else "learn"

        trainer.learn(f"pass {number + 1} of {options.passes}", stage)


KIND = Kind("macro", "table", MacroOptions(), grammar_for, schedule)
