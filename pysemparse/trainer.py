"""What a training schedule is written with: passes, each step of which is one call of the core."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pysemparse._core import native
from pysemparse.errors import at_place
from pysemparse.progress import Progress


@dataclass(frozen=True, slots=True)
class Lesson:
    """An example as the core takes it."""

    place: str
    question: str
    source: native.Source | None
    answer: tuple[str, ...]


class Trainer:
    def __init__(
        self, model: native.Model, lessons: Sequence[Lesson], seed: int, progress: Progress
    ) -> None:
        self.model = model
        self.lessons = lessons
        self.fallbacks = 0
        self._random = random.Random(seed)
        self._progress = progress

    def _step(self, stage: str, index: int) -> tuple[float, float, bool]:
        lesson = self.lessons[index]
        with at_place(lesson.place):
            return self.model.train(stage, index, lesson.question, lesson.source, lesson.answer)

    def observe(self, stage: str) -> None:
        """A quick pass, in order, that only gathers counts."""
        for index in range(len(self.lessons)):
            self._step(stage, index)

    def finish(self, stage: str) -> None:
        """A step that takes no example."""
        self.model.train(stage)

    def learn(self, title: str, stage: Callable[[], str]) -> None:
        """A pass in a fresh random order. `stage` is asked before each example."""
        order = list(range(len(self.lessons)))
        self._random.shuffle(order)
        right = reachable = 0.0
        for index in self._progress.track(order, title):
            reward, best_reward, fell_back = self._step(stage(), index)
            right += reward
            reachable += best_reward
            self.fallbacks += fell_back
        self._progress.say(
            f"{title}: {right / len(order):.1%} right before each update, "
            f"{reachable / len(order):.1%} among the candidates"
        )
