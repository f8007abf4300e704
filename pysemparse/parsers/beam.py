"""Fixed-order parsing over a graph (Berant and Liang 2015, section 4)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from pysemparse.grammars import graph_grammar
from pysemparse.parsers.kind import Kind, Options, option, split_settings

if TYPE_CHECKING:
    from pysemparse.trainer import Course, Trainer


@dataclass(frozen=True)
class GraphOptions(Options):
    passes: int = option(0, "passes over the examples; 0 takes more of them for fewer examples")
    rate: float = option(0.3, "AdaGrad's first step size")
    l1: float = option(0.0, "strength of the L1 penalty")
    averaged: bool = option(True, "keep the mean of the weights over all updates")
    least_weight: float = option(0.02, "drop weights no larger than this from the saved model")
    beam: int = option(200, "K, the derivations that a chart cell keeps")
    rivals: int = option(
        16, "the most forms that a parse runs, to rank them by their answers", formerly=40
    )
    lazy: bool = option(True, "build the derivations of a stream only as they are needed")
    binary_and_lemma: bool = option(True, "cross each binary with the question's lemmas")
    hop_cost: float = option(
        0.0, "the prior cost of each join past the first; 0 lets a trial set this and wary"
    )
    wary: bool = option(
        True, "discount the reward of a long form until its shape has been right several times"
    )
    temperature: float = option(1.0, "divides the scores before they become probabilities")


@dataclass(frozen=True)
class BeamOptions(GraphOptions):
    alpha: float = option(
        0.0, "drop what is this many times less probable than its cell's best; 0 for never"
    )


_HIGH_COST, _LOW_COST = 8.0, 1.0
_TRIAL_EXAMPLES = 1500


def _with(course: Course, **changes: float) -> Course:
    settings = split_settings(course.settings) | changes
    return replace(
        course, settings="".join(f"{name}={value}\n" for name, value in settings.items())
    )


def _is_noisy(course: Course) -> bool:
    """Whether long chains often hit these answers by chance, so that a prior against them helps."""
    sample = course.examples[:: 1 + len(course.examples) // _TRIAL_EXAMPLES]

    def trial(cost: float) -> float:
        small = replace(
            _with(course, hop_cost=cost),
            examples=sample,
            checkpoint=None,
            plugins=list(course.plugins),
        )
        return small.from_answers(graph_grammar).learn(f"trial of hop_cost={cost:g}")

    return trial(_HIGH_COST) > 1.05 * trial(_LOW_COST)


def passes_for(examples: int) -> int:
    return max(2, min(6, 40_000 // examples))


def schedule(course: Course, options: GraphOptions) -> Trainer:
    if not options.hop_cost:
        is_noisy = _is_noisy(course)
        course = (
            _with(course, hop_cost=_HIGH_COST)
            if is_noisy
            else _with(course, hop_cost=_LOW_COST, wary=0)
        )
    trainer = course.from_answers(graph_grammar)
    passes = options.passes or passes_for(len(trainer.lessons))
    for number in range(passes):
        trainer.learn(f"pass {number + 1} of {passes}")
        if number + 1 < passes:  # the weights must have met the lexicon that they are saved with
            trainer.finish("rebuild lexicon")
    return trainer


KIND = Kind("beam", "graph", BeamOptions(), schedule)
