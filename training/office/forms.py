"""A question's logical form."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import reduce

from training.office.conditions import cell
from training.office.parts import Question, Unaskable, need
from training.office.tables import Column


def _key(body: str) -> str:
    return f"(reverse (lambda x {body}))"


def form_of(q: Question) -> str:
    label, kind = q.sheet.label, q.kind.removesuffix(" who") or "list"
    best, every = "argmax" if q.is_high else "argmin", "(@type @row)"
    rows = reduce("(and {} {})".format, [c.form for c in q.conditions]) if q.conditions else every
    it, other = (f"({label.relation} {cell(label.cells[row])})" for row in (q.it, q.other))
    if label.key == "serial":
        it = f"({label.relation} (@p.num {label.cells[q.it]}))"
    names = [cell(label.cells[q.it]), cell(label.cells[q.other])]

    def show(column: Column | None, of: str) -> str:
        cells = f"(!{need(column).relation} {of})"
        return f"(@!p.num {cells})" if need(column).kind == "number" else cells

    def ranked(first: int = 1, count: int = 1) -> str:
        return f"({best} {first} {count} {rows} {_key(show(q.n, '(var x)'))})"

    def dated() -> str:
        return f"({best} 1 1 {rows} {_key(f'(@!p.date (!{need(q.date).relation} (var x)))')})"

    def group_key(how: str, members: str = "") -> str:
        members = members or f"({need(q.g).relation} (var x))"
        members = f"(and {members} {rows})" if q.conditions else members
        return _key(f"(count {members})" if how == "count" else f"({how} {show(q.n, members)})")

    def best_group(how: str, count: int = 1) -> str:
        return f"({best} 1 {count} {show(q.g, rows)} {group_key(how)})"

    def best_period(how: str) -> str:
        part, relation = "year" if q.k % 2 else "month", need(q.date).relation
        return f"({best} 1 1 (@!p.{part} (!{relation} {every})) {group_key(how, f'({relation} (@p.{part} (var x)))')})"

    def difference(key: str, items: list[str]) -> str:
        forms = [
            f"(- ((reverse {key}) {a}) ((reverse {key}) {b}))" for a, b in (items, items[::-1])
        ]
        is_first_greater = float((q.sheet.table.execute(forms[0]) or [0])[0]) > 0
        if re.search(r"\{(more|er)\}", q.wording) and is_first_greater != q.is_high:
            raise Unaskable
        return forms[not is_first_greater]

    def beyond(row: str) -> str:
        return f"({need(q.n).relation} (@p.num ({'<>'[q.is_high]} {show(q.n, row)})))"

    def by_name() -> str:
        return _key(show(q.n, f"({label.relation} (var x))"))

    pair = [cell(value) for value in q.groups]
    forms: dict[str, Callable[[], str]] = {
        "count": lambda: f"(count {rows})",
        "list": lambda: show(label, rows),
        "who": lambda: show(label, rows),
        "values": lambda: show(q.x, rows),
        "distinct": lambda: show(q.x, rows),
        "lookup": lambda: show(q.x, it),
        "lookup year": lambda: f"(@!p.year {show(q.date, it)})",
        "lookup month": lambda: f"(@!p.month {show(q.date, it)})",
        "sum": lambda: f"(sum {show(q.n, rows)})",
        "avg": lambda: f"(avg {show(q.n, rows)})",
        "median": lambda: f"(median {show(q.n, rows)})",
        "extreme": lambda: f"({best[3:]} {show(q.n, rows)})",
        "range": lambda: f"(- (max {show(q.n, rows)}) (min {show(q.n, rows)}))",
        "best": lambda: show(label, ranked()),
        "of best": lambda: show(q.x, ranked()),
        "dated": lambda: show(label, dated()),
        "of dated": lambda: show(q.x, dated()),
        "last date": lambda: show(q.date, dated()),
        "top": lambda: show(label, ranked(count=q.k)),
        "top values": lambda: show(q.n, ranked(count=q.k)),
        "nth": lambda: show(label, ranked(first=q.k)),
        "nth value": lambda: show(q.n, ranked(first=q.k)),
        "group count": lambda: best_group("count"),
        "group sum": lambda: best_group("sum"),
        "group avg": lambda: best_group("avg"),
        "group top": lambda: best_group("sum", q.k),
        "group top count": lambda: best_group("count", q.k),
        "period count": lambda: best_period("count"),
        "period sum": lambda: best_period("sum"),
        "count distinct": lambda: f"(count {show(q.g, rows)})",
        "difference": lambda: difference(by_name(), names),
        "group difference": lambda: difference(group_key("sum"), pair),
        "count difference": lambda: difference(group_key("count"), pair),
        "choice": lambda: f"({best} 1 1 (or {names[0]} {names[1]}) {by_name()})",
        "count choice": lambda: f"({best} 1 1 (or {pair[0]} {pair[1]}) {group_key('count')})",
        "sum choice": lambda: f"({best} 1 1 (or {pair[0]} {pair[1]}) {group_key('sum')})",
        "than": lambda: show(label, beyond(it)),
        "count than": lambda: f"(count {beyond(it)})",
        "same": lambda: show(label, f"(and ({need(q.g).relation} {show(q.g, it)}) (!= {it}))"),
        "any": lambda: f"(exists {rows})",
        "whether": lambda: f"(exists (and {it} {rows}))",
        "whether than": lambda: f"(exists (and {it} {beyond(other)}))",
        "percent": lambda: f"(/ (* 100 (count {rows})) (count {every}))",
        "first rows": lambda: show(label, f"({best} 1 {q.k} {every} @index)"),
    }
    return forms[kind if kind in forms else kind.split()[0]]()
