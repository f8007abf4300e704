"""The shipped model, on a table and model-written questions that it was not trained on."""

import duckdb
import pytest

import pysemparse
from pysemparse import Example, Table
from tests.worlds import FIXTURES

RENTALS = Table.read(FIXTURES / "rentals.csv")
ANSWERS = {
    "how many bookings in the Hills were not paid?": [0],
    "total nights in the Coast region": [41],
    "who has the cheapest rate?": ["Leo Brandt"],
    "which region has the highest total nights?": ["Coast"],
    "how many different cabins are there?": [4],
    "top 3 guests by nights": ["Ada Quill", "Felix Noor", "Nadia Roux"],
    "median nights": [5.5],
    "how many bookings after June 2024": [4],
    "how many bookings with nights >= 7": [4],
    "how many in Lakes or Hills?": [5],
    "what is the total quantity?": [30],
    "which guests have a negative balance?": ["Omar Said", "Piet Vos"],
    "how many nights did Gretta Holm stay?": [1],
    "is Omar Said in Kite?": ["yes"],
    "sum of balance for Otter in 2024": [870],
    "which year had the most bookings": [2024],
}


@pytest.mark.parametrize("question", ANSWERS)
def test_answers_and_gives_the_same_query_as_sql(shipped, question):
    explanation = shipped.explain(question, RENTALS)
    assert sorted(explanation.parse.answer) == ANSWERS[question]
    database = duckdb.connect()
    database.read_csv(str(FIXTURES / "rentals.csv")).create("data")
    assert (
        sorted(value for (value,) in database.sql(explanation.sql).fetchall()) == ANSWERS[question]
    )


@pytest.mark.parametrize(
    "question",
    [
        "what is Leo Brandt's phone number?",
        "what is the capital of Peru?",
        "total nights by region",
    ],
)
def test_doubts_what_it_cannot_answer(shipped, question):
    assert shipped.parse(question, RENTALS).confidence < 0.5


def test_shows_the_cells_and_keeps_text_as_text(shipped):
    table = Table({"Name": ["<script>x</script>", "Bo", "Cy"], "Score": [9, 4, 5]})
    explanation = shipped.explain("which name has the highest score? <img src=x>", table)
    assert explanation.cells == [(1, "Name"), (1, "Score"), (2, "Score"), (3, "Score")]
    page = explanation._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script" not in page and "<img" not in page


def test_a_long_table_is_answered_from_all_its_rows(shipped):
    units = [n * 7919 % 1000 for n in range(30_000)]
    table = Table({"Zone": ["North", "South", "East"] * 10_000, "Units": units})
    assert shipped.parse("total units in the South zone", table).answer == [sum(units[1::3])]


def test_tuning_learns_a_word_and_forgets_nothing(shipped):
    lessons = [Example(f"tariff for {guest}", [float(row[4])]) for _, guest, *row in RENTALS]
    tuned = pysemparse.train("macro", lessons[:7], RENTALS, start_from=shipped)
    assert pysemparse.evaluate(tuned, lessons[7:], RENTALS)["accuracy"] == 1
    assert {
        question: sorted(tuned.parse(question, RENTALS).answer) for question in ANSWERS
    } == ANSWERS
