"""Each operation of the wide grammar agrees with DuckDB, which also checks the SQL that we write."""

import datetime

import duckdb
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pysemparse import Table
from pysemparse.export.cells import cells_used
from pysemparse.export.english import to_english
from pysemparse.export.sql import to_sql

ALL, NORTH, ODD = "(@type @row)", '(r."zone" c."north")', '(r."zone" c."o\'k; --")'
BY_SIZE = '(reverse (lambda x (@!p.num (!r."size" (var x)))))'
ZONES = f'(!r."zone" {ALL})'
JUNE = "(date 2021 6 -1)"


def sizes(rows):
    return f'(@!p.num (!r."size" {rows}))'


def key(body):
    return f"(reverse (lambda x {body}))"


IN_ZONE = '(r."zone" (var x))'
FORMS = [
    f"(count {NORTH})",
    f"(count {ZONES})",
    '(count (r."zone" (!= c."north")))',
    '(count (r."zone" c.""))',
    f"(count (or {NORTH} {ODD}))",
    '(count (r."size" (@p.num (and (>= -2) (<= 3)))))',
    f'(count (and {NORTH} (and (r."size" (@p.num (< 0))) (r."paid" (@p.truth 1)))))',
    *(f"({name} {sizes(NORTH)})" for name in ("sum", "avg", "median", "min", "max")),
    f"(- (max {sizes(ALL)}) (min {sizes(ALL)}))",
    f"(/ (* 100 (count {NORTH})) (count {ALL}))",
    f'(count (r."size" (@p.num (> (avg {sizes(ALL)})))))',
    *(f'(!r."zone" (argmax {ranks} {ALL} {BY_SIZE}))' for ranks in ("1 1", "1 3", "2 1")),
    sizes(f"(argmin 1 2 {NORTH} @index)"),
    sizes(f"(@next {NORTH})"),
    sizes(f"(@index (> (@!index (argmin 1 1 {NORTH} @index))))"),
    f"(argmax 1 1 {ZONES} {key(f'(count {IN_ZONE})')})",
    f"(argmin 1 2 {ZONES} {key(f'(sum {sizes(IN_ZONE)})')})",
    f"(argmax 1 1 {ZONES} {key(f'(avg {sizes(IN_ZONE)})')})",
    f'(@!p.year (!r."day" {NORTH}))',
    f'(@!p.month (!r."day" {NORTH}))',
    '(count (r."day" (@p.date (date 2021 -1 -1))))',
    *(f'(count (r."day" (@p.date ({sign} {JUNE}))))' for sign in ("<", "<=", ">", ">=")),
    f'(exists (and {ODD} (r."paid" (@p.truth 0))))',
]
DAY = datetime.date(2021, 6, 15)
FIRST_ROWS = [
    ("north", 1.5, DAY, True),
    ("o'k; --", -2.0, DAY, False),
    (None, 0.5, None, None),
    ("south", 3.0, DAY, True),
]
rows = st.tuples(
    st.sampled_from(["north", "south", "o'k; --", None]),
    st.none() | st.integers(-6, 8).map(lambda n: n / 2),
    st.none() | st.dates(datetime.date(2020, 11, 1), datetime.date(2022, 2, 1)),
    st.none() | st.booleans(),
)


def plain(values):
    return {round(value, 9) if isinstance(value, float) else value for value in values} - {None, ""}


@pytest.fixture(scope="module")
def database():
    return duckdb.connect(config={"threads": 1})


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=12)
@given(more=st.lists(rows, max_size=9))
def test_agrees_with_duckdb(database, form, more):
    table = Table([*more, *FIRST_ROWS], ["zone", "size", "day", "paid"])
    database.execute(
        "CREATE OR REPLACE TEMP TABLE data (zone TEXT, size DOUBLE, day DATE, paid BOOL)"
    )
    database.execute(
        "INSERT INTO data VALUES " + ", ".join(["(?, ?, ?, ?)"] * len(table)),
        [cell for row in [*more, *FIRST_ROWS] for cell in row],
    )
    theirs = [value for (value,) in database.execute(to_sql(form, table)).fetchall()]
    assert plain(table.execute(form)) == plain(theirs)
    assert "r." not in to_english(form)
    assert all(1 <= row <= len(table) for row, _ in cells_used(form, table))
