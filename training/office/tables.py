"""Random tables, from the descriptions in the text files beside this one."""

from __future__ import annotations

import datetime
import random
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pysemparse import Table


def read_records(name: str) -> list[list[str]]:
    lines = Path(__file__).with_name(name).read_text("utf-8").splitlines()
    return [
        [part.strip() for part in line.split("|")] + [""] * 9
        for line in lines
        if line and line[0] != "#"
    ]


def choices(text: str) -> list[str]:
    return [choice.strip() for choice in text.split(",") if choice.strip()]


POOLS = {
    key: choices(words) if "," in words else words.split()
    for key, words, *_ in read_records("pools.txt")
}
COLUMNS = {record[1]: record for record in read_records("columns.txt")}
DOMAINS = read_records("domains.txt")
_DATE_FORMATS = ["%Y-%m-%d"] * 4 + [
    "%m/%d/%Y",
    "%d %b %Y",
    "%B %d, %Y",
    "%d.%m.%Y",
    "%Y-%m-%d %H:%M",
]


@dataclass
class Column:
    kind: str
    key: str
    header: str
    noun: str  # the header as a question would say it
    fields: list[str]  # the rest of its record
    cells: list[str] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)  # None where the cell is empty

    @property
    def relation(self) -> str:
        return f'r."{self.header}"'


@dataclass
class Sheet:
    nouns: list[str]
    label: Column
    columns: list[Column]
    table: Table

    def of_kind(self, kind: str) -> list[Column]:
        return [column for column in self.columns if column.kind == kind]


def name_maker(draw: random.Random, pool: str) -> Callable[[], str]:
    def pick(*keys: str) -> str:
        return " ".join(draw.choice(POOLS[key]) for key in keys)

    prefix = "".join(draw.choices("ABCDEFGHKLMPRSTX", k=draw.randint(1, 3))) + draw.choice(
        ["-", "-", "", "_"]
    )
    start, is_short = draw.choice([1, 100, 1000, 20000]), draw.random() < 0.25
    makers: dict[str, Callable[[], str]] = {
        "people": lambda: pick("first") if is_short else pick("first", "last"),
        "things": lambda: pick("object") if is_short else pick("adjective", "object"),
        "titles": lambda: draw.choice(["The ", "", ""]) + pick("adjective", "idea"),
        "firms": lambda: pick("firm") if is_short else pick("firm", "ending"),
        "places": lambda: pick("firm", "ground"),
        "cities": lambda: pick("city"),
        "countries": lambda: pick("country"),
        "words": lambda: pick("word"),
        "codes": lambda: f"{prefix}{start + draw.randrange(400):03}",
        "serials": lambda: str(start + draw.randrange(300)),
    }
    return makers.get(pool) or (lambda: draw.choice(choices(pool)))


def _distinct(make: Callable[[], str], most: int) -> list[str]:
    return list(dict.fromkeys(make() for _ in range(6 * most)))[:most]


def _fill_numbers(draw: random.Random, column: Column, rows: int) -> None:
    low, high, style, *_ = column.fields[0].split()
    step = 500 if style == "money" and int(high) > 50_000 else 1
    digits = {"cents": draw.choice([0, 2, 2]), "tenths": 1}.get(style, 0)
    sign = draw.choice(["", "", "$", "$", "€", "£"]) if style in ("money", "cents") else ""
    grouping = "," if sign or (style == "count" and draw.random() < 0.2) else ""
    unit = "%" if style == "percent" and draw.random() < 0.6 else ""
    column.values = [
        round(draw.uniform(int(low), int(high)) / step, digits) * step for _ in range(rows)
    ]
    column.cells = [
        f"{'-' * (value < 0)}{sign}{abs(value):{grouping}.{digits}f}{unit}"
        for value in column.values
    ]


def _fill(draw: random.Random, column: Column, rows: int) -> None:
    if column.kind == "number":
        _fill_numbers(draw, column, rows)
    elif column.kind == "date":
        first, days = (
            datetime.datetime(draw.randint(1975 if column.key == "born" else 2012, 2023), 1, 1),
            draw.choice([360, 700, 1100, 3000]),
        )
        column.values = [
            first + datetime.timedelta(days=draw.randrange(days), minutes=draw.randrange(1440))
            for _ in range(rows)
        ]
        style = draw.choice(_DATE_FORMATS)
        if draw.random() < 0.2:
            column.values.sort()
        column.cells = [value.strftime(style) for value in column.values]
    elif column.kind == "truth":
        words = draw.choice(
            [("no", "yes"), ("No", "Yes"), ("FALSE", "TRUE"), ("false", "true"), ("N", "Y")]
        )
        column.values = [draw.random() < 0.5 for _ in range(rows)]
        column.cells = [words[value] for value in column.values]
    else:
        pool = _distinct(
            name_maker(draw, column.fields[0]),
            draw.randint(3, 9 if column.fields[0] == "people" else 6),
        )
        column.values = draw.choices(pool, [draw.uniform(0.5, 2) for _ in pool], k=rows)
        column.cells = list(column.values)
    for row in range(rows if column.kind != "truth" and draw.random() < 0.1 else 0):
        if draw.random() < 0.12:
            column.cells[row], column.values[row] = "", None


def make_sheet(draw: random.Random, domain: list[str]) -> Sheet:
    nouns, keys = choices(domain[0]), domain[2].split()
    main_noun = draw.choice(nouns[:2])
    style: Callable[[str], str] = draw.choice(
        [
            str,
            str,
            str,
            str.lower,
            lambda h: re.sub(r"\W+", "_", h.lower()).strip("_"),
            lambda h: re.sub(r"\W+", "_", h.lower()).strip("_"),
            lambda h: re.sub(r"\W", "", h),
        ]
    )

    def column(key: str) -> Column:
        kind, _, headers, *fields = COLUMNS[key]
        options = POOLS["noun"] if headers == "nouns" else choices(headers)
        header = draw.choice(
            options[: draw.choice([2, 99, 99])] if headers != "nouns" else options
        ).format(Noun=main_noun.title())
        said = re.sub(r" ?\(.*|^(Is|Has) | (Kg|Min|M)$", "", header).lower()
        return Column(
            kind,
            key,
            style(header),
            {"qty": "quantity", "dept": "department"}.get(said, said),
            fields,
        )

    label = column(draw.choice(choices(domain[1])))
    label.cells = label.values = _distinct(
        name_maker(draw, label.fields[0]), draw.choice([8, 15, 25, 40, 60])
    )
    if label.key in ("code", "serial"):
        label.cells.sort(key=lambda cell: (len(cell), cell))
    others = [column(key) for key in draw.sample(keys, min(len(keys), draw.randint(4, 8)))]
    if draw.random() < 0.5:
        others.sort(key=lambda other: keys.index(other.key))
    for other in others:
        _fill(draw, other, len(label.cells))
    columns = [label, *others]
    if label.key not in ("code", "serial") and draw.random() < 0.3:
        columns.insert(0, code := column(draw.choice(["code", "serial"])))
        code.cells = code.values = [
            f"{'' if code.key == 'serial' else 'K'}{101 + row}" for row in range(len(label.cells))
        ]
    columns = list(
        {c.noun: c for c in reversed(columns) if c is label or c.noun != label.noun}.values()
    )[::-1]
    table = Table({c.header: c.cells for c in columns}, decimal=".")
    return Sheet([main_noun] * 3 + nouns, label, columns, table)
