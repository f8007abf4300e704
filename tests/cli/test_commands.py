import json
import resource
import shutil

import pytest

from pysemparse.parser import DATA
from tests.conftest import FIXTURES
from tests.worlds import rentals

REGATTA = FIXTURES / "regatta.csv"


def write_examples(path, *records):
    path.write_text("".join((r if isinstance(r, str) else json.dumps(r)) + "\n" for r in records))
    return path


def assert_refused(done, message):
    assert done.returncode == 2
    assert message in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_ask_uses_the_sample_table(run):
    done = run("ask", "Which book has the most pages?")
    assert (done.returncode, done.stdout.splitlines()[0], done.stderr) == (0, "Glass Meridian", "")


def test_ask_json_and_explain(run):
    record = json.loads(run("ask", "Who ranked right after Turkey?", REGATTA, "--json").stdout)
    assert list(record) == ["id", "answer", "logical_form", "confidence", "actions", "ms"]
    assert record["answer"] == ["Sweden"]
    assert (
        'Entity: c."Turkey"'
        in run("ask", "Who ranked right after Turkey?", REGATTA, "--explain").stdout
    )


def test_train_predict_evaluate(run, tmp_path):
    shutil.copy(REGATTA, tmp_path)
    pairs = [("Norway", "Chile"), ("Chile", "Turkey"), ("Turkey", "Sweden")]
    write_examples(
        tmp_path / "qa.jsonl",
        *(
            {"id": a, "question": f"who is after {a}", "answer": [b], "source": "regatta.csv"}
            for a, b in pairs
        ),
    )
    assert run("train", "macro", "qa.jsonl", "--out", "m", "-o", "beam=50").returncode == 0
    lines = run("predict", "qa.jsonl", "--model", "m", "--threads", 2).stdout.splitlines()
    assert [(r["id"], *r["answer"]) for r in map(json.loads, lines)] == pairs
    assert json.loads(run("evaluate", "qa.jsonl", "--model", "m", "--json").stdout)["accuracy"] == 1
    assert "@!next" in run("macros", "--model", "m").stdout
    assert "beam=12" in run("options", "macro").stdout


def test_a_bad_example_fails_alone(run, tmp_path):
    good = {"question": "how many nations are there?"}
    write_examples(
        tmp_path / "qa.jsonl",
        good,
        "{oops",
        {"id": 3, "question": ""},
        {**good, "source": "gone.csv"},
        good,
    )
    done = run("predict", "qa.jsonl", "--source", REGATTA)
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert [record["answer"] for record in records] == [[6], None, None, None, [6]]
    assert (records[2]["id"], records[2]["error"]) == (3, "qa.jsonl, line 3: the question is empty")
    assert_refused(done, "3 examples failed; the first: qa.jsonl, line 2: not valid JSON")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "no such file"),
        (b"", "is empty"),
        (b" \n\n", "is empty"),
        (bytes(range(256)) * 9, "binary"),
        (b'a,b\n"x,1\ny,2\n', "line 2: a quote"),
    ],
)
def test_a_bad_table_is_refused(run, tmp_path, content, message):
    if content is not None:
        (tmp_path / "t.csv").write_bytes(content)
    done = run("ask", "how many?", "t.csv")
    assert_refused(done, message)
    assert "t.csv" in done.stderr


def test_other_bad_input_is_refused(run, tmp_path):
    assert_refused(run("ask", ""), "the question is empty")
    (tmp_path / "cut").write_bytes((DATA / "tables.model").read_bytes()[:5000])
    assert_refused(run("ask", "how many?", "--model", "cut"), "cut: the model file is damaged")
    assert_refused(run("ask", "how many?", "--model", REGATTA), "not a pysemparse model")
    write_examples(tmp_path / "qa.jsonl", {"question": "a", "answer": ["b"]}, {"answer": ["b"]})
    assert_refused(
        run("train", "macro", "qa.jsonl", "--out", "m"), 'line 2: the example needs a "question"'
    )
    assert_refused(run("train", "macro", "qa.jsonl", "--out", "no/m"), "its folder does not exist")
    assert_refused(run("train", "micro", "qa.jsonl", "--out", "m"), "no parser 'micro'")


def test_a_failed_save_leaves_the_old_model_whole(run, tmp_path):
    write_examples(tmp_path / "qa.jsonl", {"question": "who is after Chile", "answer": ["Turkey"]})
    (tmp_path / "m").write_bytes(b"the old model")
    done = run(
        "train", "macro", "qa.jsonl", "--source", REGATTA, "--out", "m",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )  # fmt: skip
    assert done.returncode == 2
    assert "m: cannot be written" in done.stderr
    assert (tmp_path / "m").read_bytes() == b"the old model"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m", "qa.jsonl"]


def test_shell_goes_on_after_a_bad_question(run):
    done = run("shell", FIXTURES / "rentals.csv", input=f"{'a ' * 300}\nmedian nights\n:why\n")
    assert "too long" in done.stderr
    assert done.stdout.startswith("5.5\n") and "SELECT median" in done.stdout


def test_ask_says_when_it_is_unsure(run):
    assert run("ask", "what is the capital of Peru?").stdout.startswith(("Not sure", "No answer"))


def test_inspect(run):
    facts = json.loads(run("inspect", "-", "--json", input="Report\n\nA;B\nx;1,5\ny;2,25\n").stdout)
    assert (facts["separator"], facts["header row"]) == (";", 3)
    assert [(c["type"], c["decimal"]) for c in facts["columns"]][1] == ("number", ",")


def test_bench_on_own_examples(run, tmp_path):
    lines = (json.dumps({"question": e.question, "answer": e.answer}) for e in rentals()[1])
    (tmp_path / "qa.jsonl").write_text("\n".join(lines))
    done = run(
        "bench",
        "qa.jsonl",
        "--source",
        FIXTURES / "rentals.csv",
        "--parser",
        "shipped",
        "--json",
        "--plot",
        "p.svg",
    )
    (result,) = json.loads(done.stdout)["results"]
    assert result["examples"] == 20 and result["score"] == 100 and result["peak_mb"] > 0
    assert "<svg" in (tmp_path / "p.svg").read_text()
