"""PAL's schedule (Krishnamurthy 2016, sections 3.5 and 3.6), which gives `ccg` and `typed` their lexicons."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pysemparse.errors import Error
from pysemparse.parsers.kind import Options, option

if TYPE_CHECKING:
    from pysemparse.logic.corpus import Corpus
    from pysemparse.trainer import Course, Trainer

MODELS = ("independent", "coupled", "loglinear")


@dataclass(frozen=True)
class LexiconOptions(Options):
    passes: int = option(0, "passes over the examples; 0 takes more of them for fewer examples")
    l1: float = option(0.0, "strength of the L1 penalty")
    averaged: bool = option(True, "keep the mean of the weights over all updates")
    choices: int = option(8, "the most meanings that are tried for a word")

    def passes_over(self, examples: int) -> int:
        return self.passes or max(5, min(15, 20_000 // examples))


@dataclass(frozen=True)
class TransitionOptions(LexiconOptions):
    rate: float = option(0.0, "0 for the perceptron; else AdaGrad's first step size")
    beam: int = option(16, "the items kept after each action")
    margin: float = option(60.0, "drop an item this far below the best of its rivals")
    temperature: float = option(5.0, "divides the scores before they become probabilities")


@dataclass(frozen=True)
class PalOptions(LexiconOptions):
    alignment: str = option("coupled", "PAL's model: independent, coupled or loglinear")
    iterations: int = option(0, "rounds of EM; 0 takes more of them for fewer examples")
    smoothing: float = option(0.1, "added to each count of a word")
    association: float = option(
        1.0, "the weight of a prior that a word predicts its constants; 0 for none"
    )
    word_constants: int = option(
        3, "the most constants in one word's meaning, unless a form needs more"
    )
    factored: bool = option(True, "put each word's constants in every template that fits them")


def start_aligner(course: Course, corpus: Corpus, options: PalOptions) -> Trainer:
    from pysemparse.logic import terms

    lessons = course.lessons_from([tuple(map(terms.to_wire, forms)) for forms in corpus.forms])
    aligner = course.trainer(lessons, corpus.header(), parser="pal")
    aligner.observe("add", "splitting forms")
    for step in ("maximize",) * 5 + ("settle",):
        aligner.observe("expect constants")
        aligner.finish(step)
    return aligner


def run_em(aligner: Trainer, model: str) -> float:
    """One round. Gives the log-likelihood before it, up to a constant."""
    likelihood = sum(
        step.reward for step in aligner.observe(f"expect {model}", f"EM, {model} model")
    )
    aligner.finish("maximize")
    return likelihood


def learn_with_lexicon(course: Course, options: PalOptions, directed: bool) -> Trainer:
    from pysemparse.logic import lexicon, terms

    if options.alignment not in MODELS:
        raise Error(
            f"the option alignment is one of {', '.join(MODELS)}, not {options.alignment!r}"
        )
    corpus = course.corpus()
    aligner = start_aligner(course, corpus, options)
    rounds = options.iterations or max(4, min(10, 12_000 // len(aligner.lessons)))
    # The independent model's optimum is unique, and so is where the others start.
    for model in dict.fromkeys(("independent", options.alignment)):
        for _ in range(rounds):
            run_em(aligner, model)
    counts: lexicon.Counts = Counter()
    for step in aligner.observe(f"extract {options.alignment}", "extracting the lexicon"):
        for wire, (word, slashes), *_ in step.readings:
            counts[word, terms.in_order(terms.from_wire(wire)), slashes] += 1
    words = Counter(word for lesson in aligner.lessons for word in lesson.question.lower().split())
    lessons, text = (
        aligner.lessons,
        lexicon.build_lexicon(corpus, counts, words, options.factored, directed),
    )
    del aligner
    trainer = course.trainer(lessons, text)
    trainer.keep_derivable(trainer.observe("guide", "forced decoding"))
    trainer.learn_passes(options.passes_over(len(lessons)))
    return trainer
