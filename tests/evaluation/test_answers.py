import json
import subprocess
import sys

import pytest

from pysemparse.evaluation.answers import is_correct
from tests.conftest import benchmark_data


@pytest.mark.parametrize(
    ("gold", "answer", "right"),
    [
        (["São Paulo"], ['"sao  paulo" (SP)[2]*'], True),
        (["a", "b"], ["B", "a", "A"], True),
        (["a", "b"], ["a"], False),
        (["a"], ["a", "b"], False),
        (["12,467"], [12467], True),
        (["17 years"], [17], True),
        (["Route 17"], [17], False),
        ([1200.5], ["$1,200.50"], True),
        ([1.5], [1.5001], False),
        (["March 6, 1999"], ["1999-03-06"], True),
        (["1999"], ["1999-xx-xx"], True),
        ([], None, True),
        (["a"], None, False),
    ],
)
def test_is_correct(gold, answer, right):
    assert is_correct(gold, answer) == right


def test_evaluate_agrees_with_the_independent_scorer(run, tmp_path):
    wtq = benchmark_data("wtq")
    scorer, test = benchmark_data("../tools/wtq_score.py"), wtq / "data/pristine-unseen-tables.tsv"
    (tmp_path / "out.jsonl").write_text(run("predict", test).stdout)
    report = json.loads(run("evaluate", test, "--json").stdout)
    gold = wtq / "tagged/data/pristine-unseen-tables.tagged"
    scored = subprocess.check_output(
        [sys.executable, scorer, gold, tmp_path / "out.jsonl"], text=True
    )
    assert scored.startswith(f"{report['correct']}/4344 ")
    assert report["accuracy"] > 0.437
