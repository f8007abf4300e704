"""A λ-DCS form about a table, as SQL in DuckDB's dialect.

A set of rows becomes a condition on one row, and any other set a SELECT. docs/tables.md says what
the query expects of the database's table.
"""

from __future__ import annotations

import re
from itertools import count, islice
from typing import NamedTuple

from pysemparse.errors import Error
from pysemparse.export.forms import Form, Name, applied, is_rows, read_form, write_form
from pysemparse.sources.table import Table

_AGGREGATES = ("min", "max", "sum", "avg", "median")
_SAMPLED_ROWS = 1000


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


class _Select(NamedTuple):
    value: str
    rest: str = ""  # from FROM on
    is_single: bool = False

    def query(self) -> str:
        return f"SELECT {self.value} AS value {self.rest}".strip()

    def scalar(self) -> str:
        return f"({self.query()})" if self.rest else self.value


class _Translator:
    def __init__(self, table: Table, name: str) -> None:
        self.table = _identifier(name)
        self.aliases = (f"t{number}" for number in count(1))
        self.variable = ""  # the SQL of the item whose key is being computed
        self.texts = {  # the columns that a database would not hold as numbers
            _identifier(column)
            for row in islice(table, _SAMPLED_ROWS)
            for column, cell in zip(table.columns, row, strict=True)
            if not re.fullmatch(r"(-?\d+(\.\d+)?)?", cell)
        }
        self.commas = {_identifier(c.name) for c in table.describe()["columns"] if c.decimal == ","}

    def property(self, name: str, cell: str) -> str:
        column = cell.partition(".")[2]
        if name in ("num", "num2") and (column in self.texts or name == "num2"):
            marks = "'.,', '.'" if column not in self.commas else "',.', '.'"
            number = r"-?\d+\.?\d*" if name == "num" else r"\d[\d.]*[^\d.]+(\d+\.?\d*)"
            found = f"regexp_extract(translate({cell}::VARCHAR, {marks}), '{number}', {int(name == 'num2')})"
            return f"TRY_CAST({found} AS DOUBLE)"
        date = (
            f"TRY_CAST({cell} AS DATE)" if column in self.texts else f"make_date({cell}::INT, 1, 1)"
        )
        known = {
            "num": cell,
            "date": date,
            "year": f"year({date})",
            "month": f"month({date})",
            "truth": f"TRY_CAST({cell} AS BOOLEAN)::INT",
        }
        if name not in known:
            raise Error(f"@p.{name} has no equivalent in SQL")
        return known[name]

    def compare(self, value: str, sign: str, form: Form) -> str:
        match form:
            case ("date", *fields):
                known = [
                    (part, n)
                    for part, n in zip(("year", "month", "day"), fields, strict=True)
                    if n != "-1"
                ]
                ours, theirs = (
                    ", ".join(f"{part}({value})" for part, _ in known),
                    ", ".join(str(n) for _, n in known),
                )
                return f"({value} IS NOT NULL AND ({ours}) {sign} ({theirs}))"
        other = self.select(form)
        if other.is_single:
            return f"{value} {sign} {other.scalar()}"
        return f"{value} {'IN' if sign == '=' else f'{sign} ANY'} ({other.query()})"

    def test(self, value: str, form: Form) -> str:
        """Whether `value` is in the set."""
        match form:
            case Name(_, ""):
                return f"{value} IS NULL"
            case Name(_, text):
                return f"lower({value}::VARCHAR) = lower({_literal(text)})"
            case (str(link), inner) if link.startswith("@p."):
                return self.test(self.property(link[3:], value), inner)
            case ("<" | ">" | "<=" | ">=" as sign, bound):
                return self.compare(value, str(sign), bound)
            case ("!=", other):
                return f"({self.test(value, other)}) IS NOT TRUE"
            case ("and" | "or" as word, a, b):
                return f"({self.test(value, a)} {str(word).upper()} {self.test(value, b)})"
        return self.compare(value, "=", form)

    def holds(self, row: str, form: Form) -> str:
        """Whether `row` is one of the rows."""
        match form:
            case ("@type", "@row"):
                return "true"
            case (Name("r", column), value):
                return self.test(f"{row}.{_identifier(column)}", value)
            case ("@index", value):
                return self.test(f"{row}.rowid + 1", value)
            case ("@next" | "@!next" as link, rows):
                return (
                    f"{row}.rowid + {2 if link == '@next' else 0} IN ({self.select(rows).query()})"
                )
            case ("!=", rows):
                return f"({self.holds(row, rows)}) IS NOT TRUE"
            case ("and" | "or" as word, a, b):
                return f"({self.holds(row, a)} {str(word).upper()} {self.holds(row, b)})"
            case ("argmax" | "argmin", _, _, rows, key):
                other, rest = self.rows(rows)
                ranked = self.ranked(form, self.key(key, other, is_row=True), rest)
                return (
                    f"{self.holds(row, rows)} AND {self.key(key, row, is_row=True)} IN ({ranked})"
                )
        raise Error(f"{write_form(form)} has no equivalent in SQL")

    def rows(self, form: Form) -> tuple[str, str]:
        row = next(self.aliases)
        return row, f"FROM {self.table} {row} WHERE {self.holds(row, form)}".removesuffix(
            " WHERE true"
        )

    def key(self, key: Form, item: str, *, is_row: bool, sign: str = "max") -> str:
        match key:
            case "@index":
                return f"{item}.rowid"
            case ("reverse", ("lambda", _, (str(link), (Name("!r", column), ("var", _))))) if (
                is_row
            ):
                return self.property(link[4:], f"{item}.{_identifier(column)}")
            case ("reverse", ("lambda", _, body)) if not is_row:
                outer, self.variable = self.variable, item
                values, self.variable = self.select(body), outer
                return (
                    values if values.is_single else values._replace(value=f"{sign}({values.value})")
                ).scalar()
        raise Error(f"the key {write_form(key)} has no equivalent in SQL")

    def ranked(self, superlative: Form, key: str, rest: str) -> str:
        """The keys that win. Whatever ties with one of them wins too."""
        assert isinstance(superlative, tuple)
        best, first, wanted, *_ = superlative
        order = "DESC" if best == "argmax" else "ASC"
        return f"SELECT {key} AS k {rest} ORDER BY k {order} NULLS LAST LIMIT {wanted} OFFSET {int(str(first)) - 1}"

    def distinct(self, form: Form) -> tuple[str, str]:
        item = next(self.aliases)
        return (
            f"{item}.value",
            f"FROM (SELECT DISTINCT * FROM ({self.select(form).query()}) WHERE value IS NOT NULL) {item}",
        )

    def select(self, form: Form) -> _Select:
        if is_rows(form):
            row, rest = self.rows(form)
            return _Select(f"{row}.rowid + 1", rest)
        match form:
            case str(number):
                return _Select(number, is_single=True)
            case Name(_, text):
                return _Select(_literal(text), is_single=True)
            case ("date", year, month, day):
                return _Select(
                    f"make_date({year}, greatest({month}, 1), greatest({day}, 1))", is_single=True
                )
            case ("var", _):
                return _Select(self.variable, is_single=True)
            case ("@!index", rows):
                return self.select(rows)
            case (Name("!r", column), rows):
                row, rest = self.rows(rows)
                return _Select(f"{row}.{_identifier(column)}", rest)
            case (str(link), cells) if link.startswith("@!p."):
                inner = self.select(cells)
                return inner._replace(value=self.property(link[4:], inner.value))
            case ("count" | "exists" as name, things):
                inner = self.select(things)
                total = "count(*)" if is_rows(things) else f"count(DISTINCT {inner.value})"
                return _Select(
                    total if name == "count" else f"if({total} > 0, 'yes', 'no')", inner.rest, True
                )
            case (str(name), values) if name in _AGGREGATES:
                inner = self.select(values)
                return (
                    inner
                    if inner.is_single
                    else _Select(f"{name}({inner.value})", inner.rest, True)
                )
            case ("-" | "+" | "*" | "/" as sign, a, b):
                sides = [self.select(side) for side in (a, b)]
                sides = [
                    side if side.is_single else side._replace(value=f"any_value({side.value})")
                    for side in sides
                ]
                if sign == "-" and "@!p.date" in write_form(form):
                    return _Select(
                        f"year({sides[0].scalar()}) - year({sides[1].scalar()})", is_single=True
                    )
                return _Select(f"({sides[0].scalar()} {sign} {sides[1].scalar()})", is_single=True)
            case ("or", a, b):
                item = next(self.aliases)
                return _Select(
                    f"{item}.value",
                    f"FROM ({self.select(a).query()} UNION ALL {self.select(b).query()}) {item}",
                )
            case ("and", a, b):
                item, rest = self.distinct(a)
                return _Select(item, f"{rest} WHERE {self.test(item, b)}")
            case ("argmax" | "argmin" as best, _, _, things, key):
                (item, rest), (other, others), end = (
                    self.distinct(things),
                    self.distinct(things),
                    str(best)[3:],
                )
                ranked = self.ranked(form, self.key(key, other, is_row=False, sign=end), others)
                return _Select(
                    item,
                    f"{rest} WHERE {self.key(key, item, is_row=False, sign=end)} IN ({ranked})",
                )
        raise Error(f"{write_form(form)} has no equivalent in SQL")


def to_sql(logical_form: str, table: Table, name: str = "data") -> str:
    """A query of the database's table `name`, whose rows that are not NULL are the answer."""
    answer = _Translator(table, name).select(applied(read_form(logical_form)))
    return (
        answer.query()
        if answer.is_single
        else answer.query().replace("SELECT", "SELECT DISTINCT", 1)
    )
