"""The parts of a question, from which its words and its form are both made."""

from __future__ import annotations

import random
import re
from collections.abc import Callable

from training.office.conditions import make_conditions
from training.office.tables import Column, Sheet, choices

UNANSWERABLE = ("elsewhere", "absent column", "absent row", "each group")
_UNFILTERED = re.compile(
    r"lookup|differ|choice|than|same|period|group avg|group top|^distinct|first rows|each group|elsewhere|absent"
)


class Unaskable(Exception):
    """This sheet has nothing for this wording."""


def need(column: Column | None) -> Column:
    if column is None:
        raise Unaskable
    return column


class Question:
    """Drawn at random, to suit a sheet and a wording."""

    def __init__(self, draw: random.Random, sheet: Sheet, kind: str, wording: str) -> None:
        self.draw, self.sheet, self.kind, self.wording = draw, sheet, kind, wording
        self.is_high, self.k = (
            draw.random() < 0.6,
            draw.choice([2, 3, 3, 3, 4, 5, 5, 10][: 4 if "nth" in kind.split() else 8]),
        )
        self.n = self._choose("number", self._suits_wording)
        self.date = self._choose("date")
        people = kind.endswith("who") and kind.startswith(("lookup", "of", "group"))
        self.g = self._choose("category", lambda c: not people or c.fields[4] == "who")
        self.x = self._asked_column()
        self.groups: list[str] = []  # two values of `g`, drawn with the words
        self.it, self.other = draw.sample(range(len(sheet.label.cells)), 2)
        if (
            "who" in re.split(r"\W", f"{kind} {wording}")
            and not people
            and sheet.label.key != "person"
            and kind not in UNANSWERABLE
        ):
            raise Unaskable
        needs_one = (
            "{do" in wording
            or "{is_it}" in wording
            or kind in ("list", "who", "values", "any", "percent")
        )
        count = (
            0
            if _UNFILTERED.search(kind)
            else max(
                needs_one,
                draw.choice(
                    [0, 1, 1, 1, 1, 2, 2, 2, 3]
                    if kind in ("count", "list")
                    else [0, 0, 0, 1, 1, 1, 2]
                ),
            )
        )
        besides = (
            [self.x] * (kind in ("values", "of best"))
            + [self.g] * ("{g" in wording or people)
            + [self.n] * (kind not in ("count", "list", "who", "any", "whether", "percent"))
        )
        self.conditions = make_conditions(
            draw,
            sheet,
            1 if kind in ("whether", "percent") else count,
            tuple(c for c in besides if c),
        )
        if needs_one and not self.conditions:
            raise Unaskable

    def _choose(self, kind: str, suits: Callable[[Column], object] = bool) -> Column | None:
        suitable = [column for column in self.sheet.of_kind(kind) if suits(column)]
        return self.draw.choice(suitable) if suitable else None

    def graded(self, column: Column, field: int) -> list[str]:
        return choices(f"{column.fields[field]}/".split("/")[not self.is_high])

    def _suits_wording(self, column: Column) -> bool:
        needs = {
            "{est}": self.graded(column, 3),
            "{er}": self.graded(column, 4),
            "{verb": column.fields[2],
            "{units}": "count" in column.fields[0],
        }
        is_summed = "sum" in self.kind or self.kind in ("group top", "group difference")
        is_spent = self.kind != "sum verb" or column.key in ("salary", "value", "revenue", "price")
        return (
            all(has for slot, has in needs.items() if slot in self.wording)
            and is_spent
            and not (
                is_summed
                and column.key
                in ("year", "age", "rating", "percent", "temperature", "speed", "height")
            )
        )

    def _asked_column(self) -> Column | None:
        if self.kind in ("lookup when", "last date", "dated", "dated who"):
            return self.date
        if self.kind == "lookup where":
            return self._choose("category", lambda c: c.key in ("city", "store"))
        if self.kind.endswith("who") or self.kind in ("same", "distinct"):
            return self.g
        usable = [
            c
            for c in self.sheet.columns
            if c is not self.sheet.label
            and c.kind != "truth"
            and not (self.kind == "of best" and c is self.n)
        ]
        return (
            self.n
            if self.kind == "lookup how"
            else self.draw.choice(usable + self.sheet.of_kind("category") * 2)
        )
