"""Questions about a sheet, each with its logical form."""

from __future__ import annotations

import random
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce

from pysemparse import Example, ReadingWarning
from training.office.conditions import (
    Condition,
    cell,
    make_conditions,
    noun_for,
    participle,
    plural,
    say_value,
)
from training.office.tables import (
    DOMAINS,
    POOLS,
    Column,
    Sheet,
    choices,
    make_sheet,
    name_maker,
    read_records,
)

WORDINGS = {
    kind: [wording for wording in rest if wording] for kind, *rest in read_records("wordings.txt")
}
UNANSWERABLE = ("elsewhere", "absent column", "absent row", "each group")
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
}
_WEIGHTS |= {
    "best": 4,
    "best who": 4,
    "best est": 3,
    "best who est": 3,
    "best who verb": 3,
    "of best": 2,
    "dated": 2,
    "dated who": 3,
    "top": 3,
}
_WEIGHTS |= {
    "group count": 4,
    "group sum": 4,
    "group avg": 3,
    "count distinct": 3,
    "difference": 2,
    "any": 2,
    "whether": 2,
    "lookup who": 2,
}
_UNFILTERED = re.compile(
    r"lookup|differ|choice|than|same|period|group avg|group top|^distinct|first rows|each group|elsewhere|absent"
)
_OPENINGS = ["please ", "can you tell me ", "tell me ", "I want to know ", "could you show "]
_SMALL_NUMBERS = {
    2: ("two", "second", "2nd"),
    3: ("three", "third", "3rd"),
    4: ("four", "fourth", "4th"),
    5: ("five", "fifth", "5th"),
    10: ("ten", "tenth", "10th"),
}


class Unaskable(Exception):
    """This sheet has nothing for this wording."""


def _third_person(verb: str) -> str:
    first, space, rest = verb.partition(" ")
    irregular = {
        "are": "is",
        "were": "was",
        "have": "has",
        "do": "does",
        "go": "goes",
        "don't": "doesn't",
        "aren't": "isn't",
    }
    is_past = first.endswith(("ed", "n't")) or first in (
        "had",
        "got",
        "came",
        "went",
        "did",
        "does",
        "chose",
        "made",
        "born",
        "due",
    )
    return irregular.get(first, first if is_past else plural(first)) + space + rest


def _key(body: str) -> str:
    return f"(reverse (lambda x {body}))"


class Question:
    """The parts of one question, drawn at random, from which its words and its form are both made."""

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

    def _graded(self, column: Column, field: int) -> list[str]:
        return choices(f"{column.fields[field]}/".split("/")[not self.is_high])

    def _suits_wording(self, column: Column) -> bool:
        needs = {
            "{est}": self._graded(column, 3),
            "{er}": self._graded(column, 4),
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

    # The words.

    def _noun_phrase(self, noun: str, conditions: list[Condition]) -> str:
        before = next((c for c in conditions if c.before and self.draw.random() < 0.45), None)
        after = [self.draw.choice(c.after) for c in conditions if c is not before]
        joined = self.draw.choice([" ", " ", " and "]).join(sorted(after, key=len))
        return f"{before.before if before else ''} {noun} {joined}"

    def _name(self, row: int) -> str:
        label, noun = self.sheet.label, self.sheet.nouns[0]
        said = say_value(self.draw, label.cells[row])
        if label.key in ("code", "serial"):
            return f"{noun} {said}" if label.key == "serial" or self.draw.random() < 0.6 else said
        words = said.split()
        is_unique = (
            label.key == "person"
            and sum(words[0].lower() in name.lower() for name in label.cells) == 1
        )
        return (
            words[0]
            if is_unique and self.draw.random() < 0.3
            else "the " * (label.key == "thing" and self.draw.random() < 0.6) + said
        )

    def _verb(self) -> str:
        if "{some}" in self.wording or len(self.conditions) == 1:
            return self.draw.choice(self.conditions[-1].verbs)
        return " and ".join(self.draw.choice(condition.verbs) for condition in self.conditions)

    def _is_it(self) -> str:
        first, _, rest = (verb := self._verb()).partition(" ")
        if first in ("did", "does") or "n't" in first or first.endswith("ed"):
            raise Unaskable
        return (
            f"{_third_person(first)} {self._name(self.it)} {rest}"
            if first in ("are", "were")
            else f"does {self._name(self.it)} {verb}"
        )

    def _absent(self, options: Callable[[], str]) -> str:
        present = " ".join(
            " ".join([c.header, c.noun, c.key, *c.fields[1:2], *c.cells])
            for c in self.sheet.columns
        ).lower()
        text = options()
        if any(word in present for word in re.findall(r"\w+", text.lower())):
            raise Unaskable
        return text

    def slot(self, name: str) -> str:
        draw, pick, noun = self.draw, self.draw.choice, self.draw.choice(self.sheet.nouns)

        def either(high: str, low: str) -> str:
            return pick(choices(high if self.is_high else low))

        rows = pick([plural(noun)] * 12 + ["rows", "entries", "records"])
        slots: dict[str, Callable[[], str]] = {
            "things": lambda: self._noun_phrase(rows, self.conditions),
            "thing": lambda: self._noun_phrase(noun, self.conditions),
            "some": lambda: self._noun_phrase(rows, self.conditions[:-1]),
            "one": lambda: noun,
            "where": lambda: " ".join(pick(condition.after) for condition in self.conditions),
            "do": self._verb,
            "does": lambda: " and ".join(
                map(_third_person, self._verb().split(" and ", len(self.conditions) - 1))
            ),
            "is_it": self._is_it,
            "it": lambda: self._name(self.it),
            "other": lambda: self._name(self.other),
            "a": lambda: say_value(draw, self.groups[0]),
            "b": lambda: say_value(draw, self.groups[1]),
            "high": lambda: either(
                "highest, highest, highest, largest, biggest, greatest, maximum, max, top",
                "lowest, lowest, lowest, smallest, minimum, min",
            ),
            "most": lambda: either(
                "most", "fewest, least" if "{things}" in self.wording else "least"
            ),
            "top": lambda: either("top", "bottom"),
            "higher": lambda: either("higher, larger, greater", "lower, smaller"),
            "more": lambda: either("more", "fewer, less"),
            "much": lambda: pick(["much", "high", "big"]),
            "first": lambda: (
                either("last, most recently, latest", "first, earliest")
                if self.kind != "first rows"
                else either("last", "first")
            ),
            "newest": lambda: either(
                "latest, most recent, newest, last", "earliest, oldest, first"
            ),
            "est": lambda: pick(self._graded(need(self.n), 3)),
            "er": lambda: pick(self._graded(need(self.n), 4)),
            "verb": lambda: pick(choices(need(self.n).fields[2])).replace("are ", "get "),
            "verbs": lambda: _third_person(pick(choices(need(self.n).fields[2]))),
            "units": lambda: need(self.n).noun if need(self.n).noun.endswith("s") else "units",
            "done": lambda: participle(draw, need(self.date)),
            "k": lambda: pick([str(self.k), str(self.k), _SMALL_NUMBERS[self.k][0]]),
            "kth": lambda: pick(_SMALL_NUMBERS[self.k][1:]),
            "period": lambda: "year" if self.k % 2 else "month",
            "year": lambda: str(draw.randint(1950, 2020)),
            "stranger": lambda: self._absent(
                name_maker(draw, pick(["people", self.sheet.label.fields[0]]))
            ),
            "nowhere": lambda: self._absent(
                lambda: pick(POOLS[pick(["city", "country", "word", "firm"])])
            ),
            "title": lambda: self._absent(name_maker(draw, "titles")),
        }
        if name in slots:
            return slots[name]()
        if name in POOLS:
            return self._absent(lambda: pick(POOLS[name]))
        said = noun_for(draw, need(getattr(self, name[0])))
        return plural(said) if name[1:] else said

    def words(self) -> str:
        self.groups = (
            self.draw.sample(sorted({value for value in self.g.values if value}) * 2, 2)
            if self.g
            else []
        )
        if self.groups == [] and "{a}" in self.wording:
            raise Unaskable
        wording = self.wording
        if self.kind == "lookup how":
            wording = self.draw.choice(choices(need(self.n).fields[5]) or ["{n} of {}"]).replace(
                "{}", "{it}"
            )
        text = " ".join(re.sub(r"\{(\w+)\}", lambda slot: self.slot(slot[1]), wording).split())
        text = (self.draw.choice(_OPENINGS) if self.draw.random() < 0.04 else "") + text
        return (
            text
            if self.draw.random() < 0.35
            else text[0].upper()
            + text[1:]
            + "?" * text.startswith(("wh", "how", "is", "are", "do"))
        )

    # The form.

    def form(self) -> str:
        label, kind = self.sheet.label, self.kind.removesuffix(" who") or "list"
        best, every = "argmax" if self.is_high else "argmin", "(@type @row)"
        rows = (
            reduce("(and {} {})".format, [c.form for c in self.conditions])
            if self.conditions
            else every
        )
        it, other = (
            f"({label.relation} {cell(label.cells[row])})" for row in (self.it, self.other)
        )
        if label.key == "serial":
            it = f"({label.relation} (@p.num {label.cells[self.it]}))"
        names = [cell(label.cells[self.it]), cell(label.cells[self.other])]

        def show(column: Column | None, of: str) -> str:
            cells = f"(!{need(column).relation} {of})"
            return f"(@!p.num {cells})" if need(column).kind == "number" else cells

        def ranked(first: int = 1, count: int = 1) -> str:
            return f"({best} {first} {count} {rows} {_key(show(self.n, '(var x)'))})"

        def dated() -> str:
            return (
                f"({best} 1 1 {rows} {_key(f'(@!p.date (!{need(self.date).relation} (var x)))')})"
            )

        def group_key(how: str, members: str = "") -> str:
            members = members or f"({need(self.g).relation} (var x))"
            members = f"(and {members} {rows})" if self.conditions else members
            return _key(
                f"(count {members})" if how == "count" else f"({how} {show(self.n, members)})"
            )

        def best_group(how: str, count: int = 1) -> str:
            return f"({best} 1 {count} {show(self.g, rows)} {group_key(how)})"

        def best_period(how: str) -> str:
            part, relation = "year" if self.k % 2 else "month", need(self.date).relation
            return f"({best} 1 1 (@!p.{part} (!{relation} {every})) {group_key(how, f'({relation} (@p.{part} (var x)))')})"

        def difference(key: str, items: list[str]) -> str:
            forms = [
                f"(- ((reverse {key}) {a}) ((reverse {key}) {b}))" for a, b in (items, items[::-1])
            ]
            is_first_greater = float((self.sheet.table.execute(forms[0]) or [0])[0]) > 0
            if re.search(r"\{(more|er)\}", self.wording) and is_first_greater != self.is_high:
                raise Unaskable
            return forms[not is_first_greater]

        def beyond(row: str) -> str:
            return f"({need(self.n).relation} (@p.num ({'<>'[self.is_high]} {show(self.n, row)})))"

        def by_name() -> str:
            return _key(show(self.n, f"({label.relation} (var x))"))

        pair = [cell(value) for value in self.groups]
        forms: dict[str, Callable[[], str]] = {
            "count": lambda: f"(count {rows})",
            "list": lambda: show(label, rows),
            "who": lambda: show(label, rows),
            "values": lambda: show(self.x, rows),
            "distinct": lambda: show(self.x, rows),
            "lookup": lambda: show(self.x, it),
            "lookup year": lambda: f"(@!p.year {show(self.date, it)})",
            "lookup month": lambda: f"(@!p.month {show(self.date, it)})",
            "sum": lambda: f"(sum {show(self.n, rows)})",
            "avg": lambda: f"(avg {show(self.n, rows)})",
            "median": lambda: f"(median {show(self.n, rows)})",
            "extreme": lambda: f"({best[3:]} {show(self.n, rows)})",
            "range": lambda: f"(- (max {show(self.n, rows)}) (min {show(self.n, rows)}))",
            "best": lambda: show(label, ranked()),
            "of best": lambda: show(self.x, ranked()),
            "dated": lambda: show(label, dated()),
            "of dated": lambda: show(self.x, dated()),
            "last date": lambda: show(self.date, dated()),
            "top": lambda: show(label, ranked(count=self.k)),
            "top values": lambda: show(self.n, ranked(count=self.k)),
            "nth": lambda: show(label, ranked(first=self.k)),
            "nth value": lambda: show(self.n, ranked(first=self.k)),
            "group count": lambda: best_group("count"),
            "group sum": lambda: best_group("sum"),
            "group avg": lambda: best_group("avg"),
            "group top": lambda: best_group("sum", self.k),
            "group top count": lambda: best_group("count", self.k),
            "period count": lambda: best_period("count"),
            "period sum": lambda: best_period("sum"),
            "count distinct": lambda: f"(count {show(self.g, rows)})",
            "difference": lambda: difference(by_name(), names),
            "group difference": lambda: difference(group_key("sum"), pair),
            "count difference": lambda: difference(group_key("count"), pair),
            "choice": lambda: f"({best} 1 1 (or {names[0]} {names[1]}) {by_name()})",
            "count choice": lambda: f"({best} 1 1 (or {pair[0]} {pair[1]}) {group_key('count')})",
            "sum choice": lambda: f"({best} 1 1 (or {pair[0]} {pair[1]}) {group_key('sum')})",
            "than": lambda: show(label, beyond(it)),
            "count than": lambda: f"(count {beyond(it)})",
            "same": lambda: show(
                label, f"(and ({need(self.g).relation} {show(self.g, it)}) (!= {it}))"
            ),
            "any": lambda: f"(exists {rows})",
            "whether": lambda: f"(exists (and {it} {rows}))",
            "whether than": lambda: f"(exists (and {it} {beyond(other)}))",
            "percent": lambda: f"(/ (* 100 (count {rows})) (count {every}))",
            "first rows": lambda: show(label, f"({best} 1 {self.k} {every} @index)"),
        }
        return forms[kind if kind in forms else kind.split()[0]]()


def need(column: Column | None) -> Column:
    if column is None:
        raise Unaskable
    return column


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
    words = question.words()
    if kind in UNANSWERABLE:
        return Example(words, [], source=sheet.table, id=kind)
    answer = sheet.table.execute(form := question.form())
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
