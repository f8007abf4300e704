"""The floating parser on the base grammar (Zhang, Pasupat and Liang 2017, section 2.3)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pysemparse.grammars.tables import SHARED, base_grammar, wide_grammar
from pysemparse.parsers.kind import Kind, Options, option

if TYPE_CHECKING:
    from pysemparse.trainer import Course, Stages, Trainer


@dataclass(frozen=True)
class FloatingOptions(Options):
    preset: str = option("wide", "wide; or paper, for the published grammar, features and learning")
    rate: float = option(0.3, "AdaGrad's first step size")
    l1: float = option(0.0, "strength of the L1 penalty")
    averaged: bool = option(True, "keep the mean of the weights over all updates")
    least_weight: float = option(0.02, "drop weights no larger than this from the saved model")
    inertia: float = option(30.0, "when training goes on from a model, how firmly its weights hold")
    objective: str = option("margin", "margin (equation 9) or likelihood (equation 6)")
    lead: float = option(
        10.0, "learn nothing from a right form that leads by this much; 0 always learns"
    )
    beam: int = option(12, "B, the derivations that a chart cell keeps")
    margin: float = option(0.0, "a cell drops what is this far below its best; 0 for never")
    max_size: int = option(12, "the size of the largest derivation")
    max_anchors: int = option(24, "the most cells, numbers and dates that a question can mention")
    max_answers: int = option(4_000_000_000, "the most values in an answer")
    sample_rows: int = option(
        600, "on a longer table, rank forms on a sample and run the best on all"
    )
    strict: bool = option(False, "prune as the published parser does, so that no count is 0 or 1")
    shared: str = option(
        SHARED, "categories that are built once for a question, and serve as leaves"
    )
    structure: bool = option(True, "add features of rules, column types and word positions")
    loose_matching: bool = option(
        True, "match abbreviations, typos, groups of cells and related words"
    )
    temperature: float = option(4.0, "divides the scores before they become probabilities")
    sum_answers: bool = option(False, "rank answers by all of their forms, not by the best one")
    caution: float = option(1.0, "divides the log-odds of a calibrated confidence")
    calibration: float = option(
        0.1, "the share of sources held out until the last pass, to calibrate on"
    )


PAPER = {
    "rate": 1.0,
    "l1": 3e-5,
    "averaged": False,
    "least_weight": 0.0,
    "lead": 0.0,
    "passes": 3,
    "beam": 100,
    "margin": 0.0,
    "max_size": 15,
    "max_answers": 10,
    "strict": True,
    "shared": "",
    "structure": False,
    "loose_matching": False,
    "sum_answers": False,
    "calibration": 0.0,
    "objective": "margin",
    "temperature": 10.0,
}
_FEWEST_TO_CALIBRATE_ON = 100


def start(course: Course, options: FloatingOptions) -> Trainer:
    trainer = course.from_answers(base_grammar if options.preset == "paper" else wide_grammar)
    if options.loose_matching and course.start_from is None:
        trainer.model.vectors = course.vectors()
    return trainer


def run_passes(
    trainer: Trainer, options: FloatingOptions, stages: Callable[[int], Stages | None]
) -> None:
    """`stages` is given the number of the pass. Questions with no answer serve only to calibrate."""
    lessons = trainer.lessons
    groups = {
        key: number
        for number, key in enumerate(dict.fromkeys(id(lesson.source) for lesson in lessons))
    }
    numbers = [
        groups[id(lesson.source)] if len(groups) >= 50 else index
        for index, lesson in enumerate(lessons)
    ]
    held_out = {
        index for index, number in enumerate(numbers) if number * 0.618034 % 1 < options.calibration
    }
    unanswerable = {index for index, lesson in enumerate(lessons) if not lesson.answer}
    if len(held_out) < _FEWEST_TO_CALIBRATE_ON or options.passes < 2:
        held_out = set()
    for number in range(options.passes):
        is_last = number + 1 == options.passes
        if is_last and held_out:
            trainer.observe("judge", "calibrating", sorted(held_out | unanswerable))
            trainer.finish("calibrate")
        trainer.skipped = unanswerable if is_last else unanswerable | held_out
        trainer.learn(f"pass {number + 1} of {options.passes}", stages(number))


def schedule(course: Course, options: FloatingOptions) -> Trainer:
    trainer = start(course, options)
    run_passes(trainer, options, lambda _: None)
    return trainer


KIND = Kind("floating", "table", FloatingOptions(), schedule, {"wide": {}, "paper": PAPER})
