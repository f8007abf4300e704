import multiprocessing
import os
import pickle
import signal

import distributed
import pytest

import pysemparse
from pysemparse.parsers import KINDS
from tests.worlds import FIXTURES, rentals, world_for

TABLE, EXAMPLES = rentals()


def test_threads_keep_the_order_and_a_bad_question_fails_alone(shipped):
    pairs = [(example.question, TABLE) for example in EXAMPLES] * 10
    parses = shipped.parse_many([("", TABLE), *pairs], threads=3)
    assert "empty" in parses[0].error
    assert [parse.answer for parse in parses[1:]] == [shipped.parse(*pair).answer for pair in pairs]


@pytest.mark.parametrize("library", ["pandas", "polars", "arrow"])
def test_a_batch_as_a_frame(shipped, library):
    frame = shipped.parse_many(
        [("median nights", TABLE), ("", TABLE), (EXAMPLES[0].question, TABLE)], frame=library
    )
    assert frame.shape == (3, 7)


@pytest.mark.parametrize("name", KINDS)
def test_everything_pickles(name):
    parser, (source, examples) = pysemparse.load(FIXTURES / f"v1/{name}.model"), world_for(name)
    parse = parser.parse(examples[0].question, source)
    parser, source, copy = pickle.loads(pickle.dumps((parser, source, parse)))
    assert copy == parse
    assert parser.parse(parse.question, source).answer == parse.answer != None  # noqa: E711


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes(shipped, method):
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply(shipped.parse, ("median nights", TABLE)).answer == [5.5]


@pytest.fixture(scope="module")
def client():
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_training_on_a_cluster_is_as_on_threads(client):
    spread = pysemparse.train("macro", EXAMPLES, TABLE, client=client.scheduler.address)
    assert spread._model.file == pysemparse.train("macro", EXAMPLES, TABLE, threads=2)._model.file
    assert pysemparse.evaluate(spread, EXAMPLES, TABLE, client=client)["accuracy"] == 1


def test_a_killed_worker_loses_and_repeats_nothing(client):
    parser = pysemparse.load(FIXTURES / "v1/macro.model")
    examples = ({"id": n, "question": EXAMPLES[n % 20].question} for n in range(10_000))
    records = pysemparse.predict(parser, examples, TABLE, client=client)
    first = next(records)
    os.kill(min(client.run(os.getpid).values()), signal.SIGKILL)
    assert [(r["id"], r["answer"]) for r in (first, *records)] == [
        (n, EXAMPLES[n % 20].answer) for n in range(10_000)
    ]
