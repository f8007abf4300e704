"""Progress on standard error: bars on a terminal, and plain lines anywhere else."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Progress:
    shown: bool

    def track(self, items: Iterable[T], title: str) -> Iterable[T]:
        if not (self.shown and sys.stderr.isatty()):
            return items
        from rich.console import Console
        from rich.progress import track

        return track(items, title, console=Console(stderr=True), transient=True)

    def say(self, line: str) -> None:
        if self.shown:
            print(line, file=sys.stderr)
