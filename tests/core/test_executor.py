import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pysemparse
from pysemparse import Table
from pysemparse._core import native
from tests.reference import lambda_dcs

CELLS = ["ash", "birch", "cedar", "", "1", "2", "2.5", "-3", "40 kg"]


def random_form(draw, kind, depth):
    """A well-typed form, for tests/reference/lambda_dcs.py."""
    pick = draw.choice
    column, which, how = pick("ABC"), pick(["argmax", "argmin"]), pick(list(lambda_dcs.AGGREGATES))
    value, ranks = pick([1, 2, 2.5, -3, 7]), (draw.randint(1, 3), draw.randint(1, 3))
    rows, cells, numbers, single = ([name] for name in ("rows", "cells", "numbers", "single"))
    shapes = {
        "rows": [
            ("all",),
            ("rows", column, cells),
            ("other rows", column, cells),
            ("equal", column, value),
            ("compare", column, pick(list(lambda_dcs.COMPARISONS)), pick([single, numbers])),
            ("step", pick([1, -1]), rows),
            ("and", rows, rows),
            ("or rows", rows, rows),
            ("by index", which, rows),
            ("by number", which, *ranks, rows, column),
        ],
        "cells": [
            ("cell", pick(CELLS)),
            ("cells", column, rows),
            ("cells", column, rows),
            (pick(["or", "and"]), cells, cells),
            ("by count", which, cells, column),
            ("by group", which, cells, column, how, pick("ABC")),
        ],
        "numbers": [("numbers", column, rows)],
        "single": [
            ("number", value),
            ("count", pick([rows, cells])),
            ("aggregate", how, numbers),
            ("-", single, single),
        ],
    }[kind]
    shape = pick(shapes) if depth > 0 else shapes[0]
    return tuple(
        random_form(draw, *part, depth - 1) if isinstance(part, list) else part for part in shape
    )


forms = st.builds(
    random_form,
    st.randoms(use_true_random=True),
    st.sampled_from(["cells", "numbers", "single"]),
    st.just(4),
)
# The last rows hold every cell, so that each has a name to be asked by.
tables = st.lists(
    st.fixed_dictionaries(dict.fromkeys("ABC", st.sampled_from(CELLS))), max_size=70
).map(lambda body: body + [dict(zip("ABC", CELLS[i : i + 3], strict=True)) for i in (3, 6, 0)])


@settings(max_examples=400)
@given(tables, forms)
def test_agrees_with_its_twin(data, form):
    expected = lambda_dcs.distinct(lambda_dcs.run(form, data))
    assert Table(data).execute(lambda_dcs.text(form)) == pytest.approx(expected)


@given(tables, forms)
def test_a_form_prints_as_it_was_read(data, form):
    text = lambda_dcs.text(form)
    assert native.run_form(text, Table(data)._native)[0][0][0] == text


@pytest.mark.parametrize(
    ("form", "answer"),
    [
        ("(!r.nation (r.arrived (@p.date (date -1 4 -1))))", ["Chile", "Côte d'Ivoire"]),
        ("(count (r.arrived (@p.date (>= (date 2021 5 4)))))", [3]),
        ("(max (@!p.date (!r.arrived (@type @row))))", ["2021-05-11"]),
        ("(@!p.month (!r.arrived (r.nation c.chile)))", [4]),
        ("(!r.nation (@index (< (@!index (r.nation c.turkey)))))", ["Norway", "Chile"]),
        ("(!r.nation (and (@type @row) (mark x (r.rank (!r.gold (var x))))))", ["Turkey"]),
        (
            "((lambda x (or (!r.nation (var x)) (!r.coast (var x)))) (r.rank c.1))",
            ["Norway", "North"],
        ),
        ('(!r."Gold" (r."Nation" c."COTE D\'IVOIRE"))', ["1"]),
        ("(exists (r.gold (@p.num (> 6))))", ["no"]),
        ("(+ 0.1 0.2)", [0.3]),
        ("(/ 1 0)", []),
    ],
)
def test_examples(regatta, form, answer):
    assert regatta.execute(form) == answer


def test_names_with_quotes_and_newlines_read_back(shipped):
    table = Table({'the "name"': ['a\\b "c"\nd', "e"], "size": [2, 1]})
    for parse in shipped.candidates("which name has the largest size?", table, None):
        assert table.execute(parse.logical_form) == parse.answer
    assert table.execute(r'(!r."size" (r."the \"name\"" c."a\\b \"c\"\nd"))') == ["2"]


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ("(count (@type @row)", "expected ) at character 20"),
        ("(count (@type @row)))", "unexpected text"),
        ("(frob 1)", "unknown word frob at character 2"),
        ("(count (var y))", "unbound variable y"),
        ('(r."Tin" c.1)', 'no column "Tin"'),
        ("(r.nation c.peru)", 'no cell "peru"'),
        ("(sum (!r.nation (@type @row)))", "needs numbers"),
        ("(> 5)", "unbounded"),
        ('c."open', "never closed"),
        ("(count " * 5000, "nested more than 200 deep"),
        ("", "expected a word"),
    ],
)
def test_a_bad_form_is_refused(regatta, form, message):
    with pytest.raises(pysemparse.Error, match=re.escape(message)):
        regatta.execute(form)
