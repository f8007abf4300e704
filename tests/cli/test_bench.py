"""The suites are well formed, and their results are shown and drawn as measured."""

import json

import pytest

from pysemparse.bench import plotting, showing
from pysemparse.bench.suites import SHIPPED, SUITES
from pysemparse.parsers import KINDS
from tests.conftest import benchmark_data


def measured(suite):
    """Made-up figures for each of a suite's rows."""
    figures = {"score": 51.0, "actions": 400.0, "featurized": 600.0, "ms": 0.25, "train_ms": 2.0}
    return {
        "machine": {"cpu": "A chip", "simd": "portable"},
        "note": suite.note,
        "curves": suite.curves,
        "results": [
            {"set": "dev", **vars(row)} | figures | {"macro_shares": [0.5, 0.9, 1]}
            for row in suite.rows
        ],
    }


@pytest.mark.parametrize("name", SUITES)
def test_each_row_has_its_own_name_and_known_options(name):
    rows = SUITES[name].rows
    assert len({row.name for row in rows}) == len(rows)
    for row in (row for row in rows if row.parser != SHIPPED):
        assert vars(KINDS[row.parser].options(row.options)).items() >= row.options.items()
        assert row.paper.keys() <= showing.COLUMNS.keys()


def test_the_paper_s_figures_stand_beside_ours():
    table = showing.as_table(measured(SUITES["agenda-tables"]))
    cells = [cell.strip() for cell in table.splitlines()[2].strip("|").split("|")]
    assert cells[:7] == [
        "Table 1: AgendaIL",
        "dev",
        "51.0",
        "49.7",
        "400 (1,346)",
        "600 (1,814)",
        "0.250 (291)",
    ]
    assert "A chip, one core, SIMD path portable" in table and "a slice" in table


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("geo880", "actions a question"),
        ("agenda-figure8", "Featurised"),
        ("macro-curves", "Train ms a step"),
        ("macro-coverage", "macros, commonest first"),
    ],
)
def test_each_kind_of_plot_is_drawn(tmp_path, name, label):
    plotting.plot(measured(SUITES[name]), tmp_path / "p.svg")
    assert label in (tmp_path / "p.svg").read_text()


def test_macro_coverage_on_public_data(run):
    data = benchmark_data("wtq")
    done = run(
        "bench",
        "macro-coverage",
        "--data",
        data,
        "--parser",
        "macro grammar",
        "--limit",
        150,
        "--json",
    )
    (result,) = json.loads(done.stdout)["results"]
    assert 1 <= result["macros_for_90"] < result["macros"] == len(result["macro_shares"])
    assert result["coverage"] > result["accuracy"] > 0
