"""What a training schedule is written with: passes, each step of which is one call of the core."""

from __future__ import annotations

import random
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from pysemparse import checkpoints, files, workers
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

_MIXES_A_PASS = 2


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
    checkpoint: files.StrPath | None
    threads: int
    client: Any
    cleanup: ExitStack = field(default_factory=ExitStack)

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
        trainer.resume()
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


class Stages(NamedTuple):
    """A pass takes its `first` stage until it has fallen back so many times, and then "learn"."""

    first: str = "learn"
    fallbacks: int = 0


def _step(model: native.Model, stage: str, index: int, lesson: Lesson) -> Step:
    with at_place(lesson.place):
        return Step(
            *model.train(stage, index, lesson.question, lesson.source, lesson.answer, lesson.form)
        )


def _learn(
    model: native.Model, lessons: Sequence[Lesson], order: Iterable[int], stages: Stages
) -> list[Step]:
    steps, fallbacks = [], 0
    for index in order:
        steps.append(
            _step(
                model,
                stages.first if fallbacks < stages.fallbacks else "learn",
                index,
                lessons[index],
            )
        )
        fallbacks += steps[-1].fell_back
    return steps


def _reopen(checkpoint: bytes, plugins: list[Plugin]) -> native.Model:
    model = native.Model(checkpoint)
    model.unfreeze()
    plug_in(model, plugins)
    return model


def _learn_apart(
    shared: tuple[Sequence[Lesson], list[Plugin], list[bool]],
    share: tuple[bytes, list[int], Stages],
) -> tuple[bytes, list[Step]]:
    (lessons, plugins, stopped), (checkpoint, order, stages) = shared, share
    model = _reopen(checkpoint, plugins)
    steps = _learn(model, lessons, (index for index in order if not stopped), stages)
    return model.save(as_checkpoint=True), steps


class Trainer:
    def __init__(self, model: native.Model, lessons: Sequence[Lesson], course: Course) -> None:
        self.model = model
        self.lessons = lessons
        self.fallbacks = 0
        self.skipped: set[int] = set()
        self._course = course
        self._random = random.Random(course.seed)
        self._passes = 0
        self._resumes_at = 0  # until that pass, the model holds all that the schedule asks for

    def _fingerprint_with(self, settings: str) -> str:
        taught = ((lesson.question, lesson.answer, lesson.form) for lesson in self.lessons)
        return checkpoints.fingerprint([settings, self.model.grammar, self._course.seed, *taught])

    @cached_property
    def _fingerprint(self) -> str:
        return self._fingerprint_with(self.model.settings)

    def resume(self) -> None:
        path = self._course.checkpoint
        if path is None or not (saved := checkpoints.read(path)):
            return
        with at_place(path):
            settings = native.Model(saved.model).settings
            if saved.training != self._fingerprint_with(settings) or not checkpoints.settings_agree(
                settings, self.model.settings
            ):
                raise Error(
                    "this checkpoint is of other examples, options or seed; remove it or name another"
                )
            self.model = _reopen(saved.model, self._course.plugins)
        self._resumes_at, self.fallbacks = saved.passes + 1, saved.fallbacks
        self._course.progress.say(f"resuming at pass {self._resumes_at}")

    def observe(
        self, stage: str, title: str = "reading", some: Iterable[int] | None = None
    ) -> list[Step]:
        """A pass, in order, that changes no weights."""
        if self._passes < self._resumes_at:
            return []
        indices = range(len(self.lessons)) if some is None else some
        return [
            _step(self.model, stage, index, self.lessons[index])
            for index in self._course.progress.track(indices, title)
        ]

    def finish(self, stage: str) -> None:
        """A step that takes no example."""
        if self._passes >= self._resumes_at:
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

    @cached_property
    def _crew(self) -> workers.Workers:
        course, stopped = self._course, list[bool]()
        course.cleanup.callback(stopped.append, True)
        shared = self.lessons, course.plugins, stopped
        return course.cleanup.enter_context(workers.hire(shared, course.threads, course.client))

    def _learn_in_shares(self, order: list[int], stages: Stages) -> list[Step]:
        """Iterative parameter mixing: each worker trains a copy on its share of the examples."""
        size, steps = self._crew.size, []
        stages = stages._replace(fallbacks=stages.fallbacks // size)
        for some in workers.batches(order, -(-len(order) // _MIXES_A_PASS)):
            start = self.model.save(as_checkpoint=True)
            shares = [
                (start, [i for i in some if i % size == worker], stages) for worker in range(size)
            ]
            parts = list(self._crew.map(_learn_apart, shares))
            self.model.mix([_reopen(checkpoint, []) for checkpoint, _ in parts])
            steps += [step for _, taken in parts for step in taken]
        return steps

    def learn(self, title: str, stages: Stages | None = None) -> float:
        """A pass in a fresh random order. Gives the mean reward before each update."""
        order = [index for index in range(len(self.lessons)) if index not in self.skipped]
        if not order:
            raise Error("no example has an answer to learn from")
        self._random.shuffle(order)
        self._passes += 1
        if self._passes < self._resumes_at:
            return 0.0
        if self._course.checkpoint is not None and self._passes > 1:
            state = checkpoints.Checkpoint(
                self._fingerprint,
                self._passes - 1,
                self.fallbacks,
                self.model.save(as_checkpoint=True),
            )
            checkpoints.save(self._course.checkpoint, state)
        if self._course.client is not None or self._crew.size > 1:
            steps = self._learn_in_shares(order, stages or Stages())
        else:
            steps = _learn(
                self.model,
                self.lessons,
                self._course.progress.track(order, title),
                stages or Stages(),
            )
        self.fallbacks += sum(step.fell_back for step in steps)
        right = sum(step.reward for step in steps) / len(steps)
        reachable = sum(step.best_reward for step in steps) / len(steps)
        self._course.progress.say(
            f"{title}: {right:.1%} right before each update, {reachable:.1%} within reach"
        )
        return right

    def learn_passes(self, passes: int) -> None:
        for number in range(passes):
            self.learn(f"pass {number + 1} of {passes}")
