"""A question's words: its wording, with each slot filled."""

from __future__ import annotations

import re
from collections.abc import Callable

from training.office.conditions import Condition, noun_for, participle, plural, say_value
from training.office.parts import Question, Unaskable, need
from training.office.tables import POOLS, choices, name_maker

_OPENINGS = ["please ", "can you tell me ", "tell me ", "I want to know ", "could you show "]
_SMALL_NUMBERS = {
    2: ("two", "second", "2nd"),
    3: ("three", "third", "3rd"),
    4: ("four", "fourth", "4th"),
    5: ("five", "fifth", "5th"),
    10: ("ten", "tenth", "10th"),
}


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


def _noun_phrase(q: Question, noun: str, conditions: list[Condition]) -> str:
    before = next((c for c in conditions if c.before and q.draw.random() < 0.45), None)
    after = [q.draw.choice(c.after) for c in conditions if c is not before]
    joined = q.draw.choice([" ", " ", " and "]).join(sorted(after, key=len))
    return f"{before.before if before else ''} {noun} {joined}"


def _name(q: Question, row: int) -> str:
    label, noun = q.sheet.label, q.sheet.nouns[0]
    said = say_value(q.draw, label.cells[row])
    if label.key in ("code", "serial"):
        return f"{noun} {said}" if label.key == "serial" or q.draw.random() < 0.6 else said
    words = said.split()
    is_unique = (
        label.key == "person" and sum(words[0].lower() in name.lower() for name in label.cells) == 1
    )
    return (
        words[0]
        if is_unique and q.draw.random() < 0.3
        else "the " * (label.key == "thing" and q.draw.random() < 0.6) + said
    )


def _verb(q: Question) -> str:
    if "{some}" in q.wording or len(q.conditions) == 1:
        return q.draw.choice(q.conditions[-1].verbs)
    return " and ".join(q.draw.choice(condition.verbs) for condition in q.conditions)


def _is_it(q: Question) -> str:
    first, _, rest = (verb := _verb(q)).partition(" ")
    if first in ("did", "does") or "n't" in first or first.endswith("ed"):
        raise Unaskable
    return (
        f"{_third_person(first)} {_name(q, q.it)} {rest}"
        if first in ("are", "were")
        else f"does {_name(q, q.it)} {verb}"
    )


def _absent(q: Question, options: Callable[[], str]) -> str:
    present = " ".join(
        " ".join([c.header, c.noun, c.key, *c.fields[1:2], *c.cells]) for c in q.sheet.columns
    ).lower()
    text = options()
    if any(word in present for word in re.findall(r"\w+", text.lower())):
        raise Unaskable
    return text


def _slot(q: Question, name: str) -> str:
    draw, pick, noun = q.draw, q.draw.choice, q.draw.choice(q.sheet.nouns)

    def either(high: str, low: str) -> str:
        return pick(choices(high if q.is_high else low))

    rows = pick([plural(noun)] * 12 + ["rows", "entries", "records"])
    slots: dict[str, Callable[[], str]] = {
        "things": lambda: _noun_phrase(q, rows, q.conditions),
        "thing": lambda: _noun_phrase(q, noun, q.conditions),
        "some": lambda: _noun_phrase(q, rows, q.conditions[:-1]),
        "one": lambda: noun,
        "where": lambda: " ".join(pick(condition.after) for condition in q.conditions),
        "do": lambda: _verb(q),
        "does": lambda: " and ".join(
            map(_third_person, _verb(q).split(" and ", len(q.conditions) - 1))
        ),
        "is_it": lambda: _is_it(q),
        "it": lambda: _name(q, q.it),
        "other": lambda: _name(q, q.other),
        "a": lambda: say_value(draw, q.groups[0]),
        "b": lambda: say_value(draw, q.groups[1]),
        "high": lambda: either(
            "highest, highest, highest, largest, biggest, greatest, maximum, max, top",
            "lowest, lowest, lowest, smallest, minimum, min",
        ),
        "most": lambda: either("most", "fewest, least" if "{things}" in q.wording else "least"),
        "top": lambda: either("top", "bottom"),
        "higher": lambda: either("higher, larger, greater", "lower, smaller"),
        "more": lambda: either("more", "fewer, less"),
        "much": lambda: pick(["much", "high", "big"]),
        "first": lambda: (
            either("last, most recently, latest", "first, earliest")
            if q.kind != "first rows"
            else either("last", "first")
        ),
        "newest": lambda: either("latest, most recent, newest, last", "earliest, oldest, first"),
        "est": lambda: pick(q.graded(need(q.n), 3)),
        "er": lambda: pick(q.graded(need(q.n), 4)),
        "verb": lambda: pick(choices(need(q.n).fields[2])).replace("are ", "get "),
        "verbs": lambda: _third_person(pick(choices(need(q.n).fields[2]))),
        "units": lambda: need(q.n).noun if need(q.n).noun.endswith("s") else "units",
        "done": lambda: participle(draw, need(q.date)),
        "k": lambda: pick([str(q.k), str(q.k), _SMALL_NUMBERS[q.k][0]]),
        "kth": lambda: pick(_SMALL_NUMBERS[q.k][1:]),
        "period": lambda: "year" if q.k % 2 else "month",
        "year": lambda: str(draw.randint(1950, 2020)),
        "stranger": lambda: _absent(q, name_maker(draw, pick(["people", q.sheet.label.fields[0]]))),
        "nowhere": lambda: _absent(
            q, lambda: pick(POOLS[pick(["city", "country", "word", "firm"])])
        ),
        "title": lambda: _absent(q, name_maker(draw, "titles")),
    }
    if name in slots:
        return slots[name]()
    if name in POOLS:
        return _absent(q, lambda: pick(POOLS[name]))
    said = noun_for(draw, need(getattr(q, name[0])))
    return plural(said) if name[1:] else said


def words_of(q: Question) -> str:
    q.groups = q.draw.sample(sorted({value for value in q.g.values if value}) * 2, 2) if q.g else []
    if q.groups == [] and "{a}" in q.wording:
        raise Unaskable
    wording = q.wording
    if q.kind == "lookup how":
        wording = q.draw.choice(choices(need(q.n).fields[5]) or ["{n} of {}"]).replace("{}", "{it}")
    text = " ".join(re.sub(r"\{(\w+)\}", lambda slot: _slot(q, slot[1]), wording).split())
    text = (q.draw.choice(_OPENINGS) if q.draw.random() < 0.04 else "") + text
    return (
        text
        if q.draw.random() < 0.35
        else text[0].upper() + text[1:] + "?" * text.startswith(("wh", "how", "is", "are", "do"))
    )
