"""What a training schedule is written with: passes, each step of which is one call of the core."""

from __future__ import annotations

import random
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from pysemparse import files
from pysemparse._core import native
from pysemparse.errors import Error, TrainingWarning, at_place
from pysemparse.examples import Example
from pysemparse.grammars import Grammar
from pysemparse.grammars.plugins import Plugin, plug_in
from pysemparse.progress import Progress
from pysemparse.sources.facts import Facts
from pysemparse.sources.shelf import Shelf
from pysemparse.sources.table import Table

if TYPE_CHECKING:
    from pysemparse.logic.corpus import Corpus


@dataclass(frozen=True, slots=True)
class Lesson:
    """An example as the core takes it."""

    place: str
    question: str
    source: native.Source | None
    answer: tuple[str, ...]
    form: str = ""


class Step(NamedTuple):
    """What the core saw of an example, before it learned from it."""

    reward: float
    best_reward: float
    fell_back: bool
    readings: list[Any]


@dataclass
class Course:
    """All that `train` was given."""

    settings: str
    examples: Sequence[Example]
    shelf: Shelf
    seed: int
    progress: Progress
    grammar: Grammar | None
    plugins: list[Plugin]
    ontology: Sequence[files.StrPath]
    lexicon: files.StrPath | None
    start_from: native.Model | None
    word_vectors: Mapping[str, Sequence[float]] | None

    def trainer(self, lessons: Sequence[Lesson], grammar: str, parser: str = "") -> Trainer:
        settings = (f"parser={parser}\n" if parser else "") + self.settings
        model = native.Model(self.start_from.file if self.start_from else None, settings, grammar)
        if self.start_from:
            model.unfreeze()
        plug_in(model, self.plugins)
        return Trainer(model, lessons, self)

    def from_answers(self, default: Callable[[], Grammar]) -> Trainer:
        """For the parsers that learn from answers about a table or a graph."""
        grammar = self.grammar or (
            Grammar._from_text(self.start_from.grammar) if self.start_from else default()
        )
        self.plugins += grammar._plugins.values()
        trainer = self.trainer([], grammar._to_text())  # a bad option shows before any long reading
        trainer.lessons = [
            self._lesson(example)
            for example in self.progress.track(self.examples, "reading sources")
        ]
        return trainer

    def _lesson(self, example: Example) -> Lesson:
        with at_place(example.place):
            source = self.shelf.get(example.source)
            form = (
                example.logical_forms[0]
                if example.logical_forms and isinstance(source, Table)
                else ""
            )
            try:
                derived = source.execute(form) if form and source is not None else None
            except Error:
                if example.answer is None:
                    raise
                form, derived = "", None  # it is in some other notation, and the answer will do
            answer = derived if example.answer is None else example.answer
            if answer is None or source is None:
                raise Error("this parser learns from answers, and the example has none")
            return Lesson(
                example.place, example.question, source._native, tuple(map(str, answer)), form
            )

    def vectors(self) -> bytes:
        """The word vectors that were given, or else the shipped model's."""
        from pysemparse.parser import load
        from pysemparse.vectors import pack

        return load()._model.vectors if self.word_vectors is None else pack(self.word_vectors)

    def corpus(self) -> Corpus:
        """For the parsers that learn from logical forms."""
        from pysemparse.logic.corpus import Corpus

        facts = self.shelf.get(self.examples[0].source)
        return Corpus(
            self.examples,
            facts if isinstance(facts, Facts) else None,
            self.ontology,
            self.lexicon,
            self.progress,
        )

    def lessons_from(self, labels: Sequence[tuple[str, ...]]) -> list[Lesson]:
        return [
            Lesson(e.place, e.question, None, label)
            for e, label in zip(self.examples, labels, strict=True)
        ]


class Trainer:
    def __init__(self, model: native.Model, lessons: Sequence[Lesson], course: Course) -> None:
        self.model = model
        self.lessons = lessons
        self.fallbacks = 0
        self.skipped: set[int] = set()
        self._course = course
        self._random = random.Random(course.seed)

    def _step(self, stage: str, index: int) -> Step:
        lesson = self.lessons[index]
        with at_place(lesson.place):
            return Step(
                *self.model.train(
                    stage, index, lesson.question, lesson.source, lesson.answer, lesson.form
                )
            )

    def observe(
        self, stage: str, title: str = "reading", some: Iterable[int] | None = None
    ) -> list[Step]:
        """A pass, in order, that changes no weights."""
        indices = range(len(self.lessons)) if some is None else some
        return [self._step(stage, index) for index in self._course.progress.track(indices, title)]

    def finish(self, stage: str) -> None:
        """A step that takes no example."""
        self.model.train(stage)

    def keep_derivable(self, steps: Sequence[Step]) -> None:
        """Reports the examples that got no reward, and leaves them out from now on."""
        self.skipped = {index for index, step in enumerate(steps) if not step.reward}
        places, total = [self.lessons[index].place for index in sorted(self.skipped)], len(steps)
        self._course.progress.say(
            f"forced decoding reached {total - len(places):,} of {total:,} examples"
        )
        if len(places) == total:
            raise Error(
                f"no example can be derived, starting with {places[0]}: each needs a word for every few constants"
            )
        if places:
            shown = "; ".join(places[:3]) + ("; ..." if places[3:] else "")
            warnings.warn(
                f"{len(places)} of {total} examples cannot be derived, and are left out: {shown}",
                TrainingWarning,
                stacklevel=2,
            )

    def learn(self, title: str, stage: Callable[[], str]) -> None:
        """A pass in a fresh random order. `stage` is asked before each example."""
        order = [index for index in range(len(self.lessons)) if index not in self.skipped]
        if not order:
            raise Error("no example has an answer to learn from")
        self._random.shuffle(order)
        right = reachable = 0.0
        for index in self._course.progress.track(order, title):
            step = self._step(stage(), index)
            right += step.reward
            reachable += step.best_reward
            self.fallbacks += step.fell_back
        self._course.progress.say(
            f"{title}: {right / len(order):.1%} right before each update, {reachable / len(order):.1%} within reach"
        )

    def learn_passes(self, passes: int) -> None:
        for number in range(passes):
            self.learn(f"pass {number + 1} of {passes}", lambda: "learn")
