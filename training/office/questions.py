"""Questions about a sheet, each with its logical form."""

from __future__ import annotations

import random
import warnings
from collections.abc import Iterator
from contextlib import suppress

from pysemparse import Example, ReadingWarning
from training.office.forms import form_of
from training.office.parts import UNANSWERABLE, Question, Unaskable
from training.office.tables import DOMAINS, Sheet, make_sheet, read_records
from training.office.words import words_of

WORDINGS = {
    kind: [wording for wording in rest if wording] for kind, *rest in read_records("wordings.txt")
}
# How often each kind is tried, where that is not 1.
_WEIGHTS = {
    "count": 16,
    "each group": 3,
    "list": 6,
    "who": 6,
    "values": 3,
    "lookup": 7,
    "lookup how": 4,
    "sum": 7,
    "avg": 5,
    "median": 2,
    "extreme": 3,
    "best": 4,
    "best who": 4,
    "best est": 3,
    "best who est": 3,
    "best who verb": 3,
    "of best": 2,
    "dated": 2,
    "dated who": 3,
    "top": 3,
    "group count": 4,
    "group sum": 4,
    "group avg": 3,
    "count distinct": 3,
    "difference": 2,
    "any": 2,
    "whether": 2,
    "lookup who": 2,
}


def ask(draw: random.Random, sheet: Sheet, held_out: bool) -> Example:
    kinds = [*WORDINGS, "lookup how"]
    kind = draw.choices(kinds, [_WEIGHTS.get(kind, 1) for kind in kinds])[0]
    wordings = [
        wording
        for place, wording in enumerate(WORDINGS.get(kind, ["{it}"]))
        if (place % 6 == 5) == held_out
    ]
    if not wordings:
        raise Unaskable
    question = Question(draw, sheet, kind, draw.choice(wordings))
    words = words_of(question)
    if kind in UNANSWERABLE:
        return Example(words, [], source=sheet.table, id=kind)
    answer = sheet.table.execute(form := form_of(question))
    if (
        not any(value != "" for value in answer)
        or (answer == [0] and draw.random() < 0.6)
        or len(set(question.groups)) == 1
    ):
        raise Unaskable
    return Example(words, [value for value in answer if value != ""], form, sheet.table, kind)


def generate(count: int, seed: int = 0, held_out: bool = False) -> Iterator[Example]:
    """With `held_out`, only from the domains and wordings that training never sees."""
    draw = random.Random(seed)
    domains = [domain for place, domain in enumerate(DOMAINS) if (place % 5 == 4) == held_out]
    while count:
        with warnings.catch_warnings(action="ignore", category=ReadingWarning):
            sheet = make_sheet(draw, draw.choice(domains))
        for _ in range(20):
            with suppress(Unaskable):
                if count:
                    yield ask(draw, sheet, held_out)
                    count -= 1
