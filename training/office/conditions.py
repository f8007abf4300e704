"""Conditions on rows, each with its logical form and the ways to say it."""

from __future__ import annotations

import random
from dataclasses import dataclass

from training.office.tables import Column, Sheet, choices

_ORDERS = {
    ">": "over {}, more than {}, above {}, greater than {}, higher than {}, exceeding {}, > {}, larger than {}",
    "<": "under {}, less than {}, below {}, lower than {}, < {}, smaller than {}",
    ">=": "at least {}, {} or more, {} or higher, no less than {}, {} and above, {} or above",
    "<=": "at most {}, {} or less, no more than {}, up to {}, {} or lower, {} or below",
    "between": "between {} and {}, between {} and {}, from {} to {}",
    "=": "{}, exactly {}",
}
_TIMES = {
    ">": "after {}, later than {}",
    "<": "before {}, prior to {}, earlier than {}",
    ">=": "since {}, on or after {}, in {} or later, from {} onwards",
    "<=": "by {}, up to {}, on or before {}, until {}",
    "between": "between {} and {}, from {} to {}",
    "=": "in {}, in {}, in {}, during {}, from {}",
}


@dataclass
class Condition:
    column: Column
    form: str
    after: list[str]  # phrases that follow a noun
    verbs: list[str]  # what is said of a plural subject
    before: str = ""  # an adjective


def cell(text: str) -> str:
    return f'c."{text}"'


def plural(noun: str) -> str:
    if noun == "person":
        return "people"
    if noun.endswith("y") and noun[-2] not in "aeo":
        return noun[:-1] + "ies"
    return noun + (
        "es" if noun.endswith(("ss", "sh", "ch", "x", "us")) else "" if noun.endswith("s") else "s"
    )


def noun_for(draw: random.Random, column: Column) -> str:
    """Its header, a word of that, or another word for the same."""
    others = choices(column.fields[1]) if column.kind in ("category", "number") else []
    if column.kind == "date":
        return (
            draw.choice([column.noun, "date"]) if "date" in column.noun else f"{column.noun} date"
        )
    roll = draw.random()
    if roll < 0.15 and others:
        return draw.choice(others)
    return (
        column.noun.split()[-1] if roll < 0.4 and len(column.noun.split()[-1]) > 3 else column.noun
    )


def say_value(draw: random.Random, value: str) -> str:
    roll = draw.random()
    if roll < 0.03 and len(value) > 5 and value[-4:].isalpha():
        return value[:-3] + draw.choice([value[-2:], value[-2] + value[-3] + value[-1]])  # a typo
    return value.lower() if roll < 0.45 else value


def _on_category(draw: random.Random, column: Column) -> Condition:
    known = [value for value in column.values if value]
    first, second = draw.choice(known), draw.choice(known)
    roll, noun = draw.random(), noun_for(draw, column)
    is_either, is_not = roll < 0.1 and first != second, roll > 0.9
    said = say_value(draw, first) + (f" or {say_value(draw, second)}" if is_either else "")
    form = (
        f"(or {cell(first)} {cell(second)})"
        if is_either
        else f"(!= {cell(first)})"
        if is_not
        else cell(first)
    )
    after, verbs = (
        [phrase.format(said, noun=noun) for phrase in choices(column.fields[n])] for n in (2, 3)
    )
    if is_not:
        after = [
            f"not {after[0]}",
            f"excluding {said}",
            f"except {said}",
            f"outside {said}",
            f"other than {said}",
            f"whose {noun} is not {said}",
            f"that are not {said}",
        ]
        verbs = [_negated(draw, verb) for verb in verbs if not verb.startswith(("did", "does"))] + [
            f"are not {said}",
            f"have a {noun} other than {said}",
        ]
        return Condition(
            column,
            f"({column.relation} {form})",
            after,
            verbs,
            f"non-{said}" * (draw.random() < 0.15),
        )
    after = [
        *after,
        *after,
        f"with {noun} {said}",
        f"where {noun} is {said}",
        f"whose {noun} is {said}",
        f"for {said}",
    ]
    verbs = [*verbs, *verbs, f"have {noun} {said}", f"have {said} as their {noun}"]
    is_adjective = column.fields[0] != "people" and column.key not in ("origin", "destination")
    return Condition(column, f"({column.relation} {form})", after, verbs, said * is_adjective)


def _negated(draw: random.Random, verb: str) -> str:
    first, _, rest = verb.partition(" ")
    if first in ("are", "were") or verb.startswith("have been"):
        return first + draw.choice([" not ", " not ", "n't "]) + rest.removeprefix("still ")
    return draw.choice(["do not ", "don't "]) + verb


def _say_number(draw: random.Random, column: Column, value: float) -> str:
    style = column.fields[0].split()[2:]
    text = f"{value:,.10g}" if draw.random() < 0.4 and style[0] != "year" else f"{value:.10g}"
    if value >= 100_000 and value % 100_000 == 0 and value >= 1e6 and draw.random() < 0.6:
        text = f"{value / 1e6:g} million"
    elif value >= 5000 and value % 1000 == 0 and draw.random() < 0.4:
        text = f"{value / 1000:g}k"
    if style[0] in ("money", "cents") and value >= 0 and draw.random() < 0.4:
        return draw.choice(["${}", "${}", "{} dollars", "€{}"]).format(text)
    units = {"percent": ["%", " percent"], "years": [" years"]}.get(
        style[0], [f" {unit}" for unit in style[1:]]
    )
    return text + (draw.choice(units) if units and draw.random() < 0.5 else "")


def _test(order: str, values: list[str]) -> str:
    if order == "between":
        return f"(and (>= {values[0]}) (<= {values[1]}))"
    return values[0] if order == "=" else f"({order} {values[0]})"


def _on_number(draw: random.Random, column: Column) -> Condition:
    known = [value for value in column.values if value is not None]
    order = draw.choice([">", ">", ">", "<", "<", "<", ">=", "<=", "between", "between", "="])
    is_year, noun = column.key == "year", noun_for(draw, column)
    values = sorted(draw.sample(known, 2)) if order == "between" else [draw.choice(known)]
    if order != "=" and not is_year:
        values = [float(f"{value:.{draw.choice([1, 2, 2])}g}") for value in values]
    if draw.random() < 0.03:
        values[-1] = round(max(known) * 2 + 10, -1)
    test, said = (
        _test(order, [f"{value:.10g}" for value in values]),
        [_say_number(draw, column, value) for value in values],
    )
    if order in "<>" and draw.random() < 0.07 and not is_year:
        test, said = (
            f"({order} (avg (@!p.num (!{column.relation} (@type @row)))))",
            [draw.choice(["average", "the average"])],
        )
    elif min(known) < 0 and draw.random() < 0.3:
        return Condition(
            column,
            f"({column.relation} (@p.num (< 0)))",
            [f"with a negative {noun}"],
            [f"have a negative {noun}", f"have negative {noun}"],
        )
    bound = draw.choice(choices((_TIMES if is_year else _ORDERS)[order])).format(*said)
    of = "of " * (order in (">=", "<=", "=") or bound.startswith(("more", "less")))
    after = [
        f"with a {noun} {of}{bound}",
        f"with {noun} {bound}",
        f"whose {noun} is {bound}",
        f"where {noun} is {bound}",
    ]
    verbs = [f"have a {noun} {of}{bound}", f"have {noun} {bound}", f"had a {noun} {of}{bound}"]
    if is_year:
        done = draw.choice(["released", "built", "made", "published", "founded"])
        after, verbs = (
            [f"{done} {bound}", bound],
            [
                f"were {done} {bound}",
                f"came out {bound}",
                f"are from {bound}".replace("from in", "from"),
            ],
        )
    elif noun.endswith("s") and said[0][-1].isdigit():
        counted = f"{bound.replace('less than', draw.choice(['less than', 'fewer than']))} {noun}"
        after, verbs = (
            [*after, *[f"with {counted}"] * 5],
            [*verbs, *[f"have {counted}"] * 3, f"had {counted}", f"got {counted}"],
        )
    if column.key in ("age", "value", "price"):
        old = " old" * bound.endswith("years")
        after, verbs = (
            [*after, bound + old, f"aged {bound}" if column.key == "age" else bound],
            [*verbs, *[f"are {bound}{old}"] * 3],
        )
    for verb in choices(column.fields[2]):
        verbs += [f"{verb} {bound}"] * 2
        after += [
            f"that {verb} {bound}",
            f"{verb.removesuffix('e')}ing {bound}" if " " not in verb else f"who {verb} {bound}",
        ]
    for comparative in (
        choices(f"{column.fields[4]}/".split("/")[order == "<"]) if order in "<>" else ()
    ):
        verbs += [f"are {comparative} than {said[0]}"] * 2
        after += [f"{comparative} than {said[0]}"]
    return Condition(column, f"({column.relation} (@p.num {test}))", after, verbs)


def _on_date(draw: random.Random, column: Column) -> Condition:
    known = [value for value in column.values if value]
    order = draw.choice(["=", "=", "=", "=", ">", ">", "<", "<", ">=", "<=", "between"])
    dates = sorted(draw.sample(known, 2)) if order == "between" else [draw.choice(known)]
    grain = draw.choice(
        ["%Y", "%Y", "%Y", "%B %Y", "%B %Y", "%b %Y", "%B", "%Y-%m-%d", "%B %-d, %Y", "%-d %B %Y"]
    )
    forms = [
        f"(date {d.year if 'Y' in grain else -1} {d.month if grain != '%Y' else -1} {d.day if 'd' in grain else -1})"
        for d in dates
    ]
    when = draw.choice(choices(_TIMES[order])).format(*(date.strftime(grain) for date in dates))
    when = when.replace("in ", "on ", 1) if "d" in grain and when.startswith("in ") else when
    done = participle(draw, column)
    after = [f"{done} {when}", when, when, f"with a {noun_for(draw, column)} {when}"]
    verbs = [
        f"were {done} {when}",
        f"were {done} {when}",
        f"{done} {when}",
        f"were there {when}",
        f"are {when}",
        f"happened {when}",
    ]
    return Condition(column, f"({column.relation} (@p.date {_test(order, forms)}))", after, verbs)


def participle(draw: random.Random, column: Column) -> str:
    own = [word for word in choices(column.fields[0]) if word[:4] in column.noun]
    return draw.choice(own if own and draw.random() < 0.8 else choices(column.fields[0]))


def _on_truth(draw: random.Random, column: Column) -> Condition:
    is_true = draw.random() < 0.6
    form = f"({column.relation} (@p.truth {is_true:d}))"
    if column.fields[0] == "have":
        thing = draw.choice(["a ", ""]) + column.noun
        if is_true:
            return Condition(
                column,
                form,
                [f"with {thing}", f"that have {thing}"],
                [f"have {thing}", f"come with {thing}"],
            )
        return Condition(
            column,
            form,
            [f"without {thing}", f"with no {column.noun}"],
            [f"have no {column.noun}", _negated(draw, f"have {thing}")],
        )
    opposite = column.fields[0].partition(" / ")[2]
    word = column.noun if is_true else opposite if opposite and draw.random() < 0.5 else ""
    if word:
        return Condition(
            column,
            form,
            [f"that are {word}", f"marked {word}"],
            [f"are {word}", f"were {word}", f"are currently {word}"],
            word,
        )
    verbs = [
        _negated(draw, f"{verb} {column.noun}") for verb in ("are", "are", "were", "have been")
    ]
    return Condition(column, form, [f"that are not {column.noun}", f"not {column.noun}"], verbs)


def make_conditions(
    draw: random.Random, sheet: Sheet, count: int, besides: tuple[Column, ...] = ()
) -> list[Condition]:
    makers = {"category": _on_category, "number": _on_number, "date": _on_date, "truth": _on_truth}
    weights = {"category": 3, "number": 1.3, "date": 1.6, "truth": 1.6}
    usable = [
        c for c in sheet.columns if c.kind in makers and not any(c is other for other in besides)
    ]
    chosen = sorted(usable, key=lambda c: draw.random() ** (1 / weights[c.kind]))[
        len(usable) - min(count, len(usable)) :
    ]
    conditions = [makers[column.kind](draw, column) for column in chosen]
    for index, column in enumerate(chosen):
        if None in column.values and draw.random() < 0.3:
            noun = noun_for(draw, column)
            verbs = [
                f"have no {noun}",
                f"are missing a {noun}",
                f"have an empty {noun}",
                f"don't have a {noun}",
            ]
            conditions[index] = Condition(
                column, f'({column.relation} c."")', [f"with no {noun}", f"without a {noun}"], verbs
            )
    return conditions
