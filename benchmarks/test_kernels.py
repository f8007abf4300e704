"""Each kernel beside a peer, in one run: pytest benchmarks. The inputs are generated and seeded."""

import heapq
import random
from array import array

import duckdb
import numpy as np
import pyarrow
import pyoxigraph
import pytest
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from pysemparse import Graph, Table
from pysemparse._core import native
from pysemparse.export.sparql import to_sparql
from pysemparse.export.sql import to_sql

DRAW, NUMBERS = random.Random(0), np.random.default_rng(0)


def question():
    """As long as a trigger sequence of WikiTableQuestions, of words as skewed."""
    return [int(300 ** DRAW.random()) for _ in range(max(1, round(DRAW.gauss(6.4, 2.2))))]


@pytest.mark.benchmark(group="the 40 nearest of 14,152 questions, 100 times")
@pytest.mark.parametrize("how", [*native.simd_paths(), "RapidFuzz extract", "RapidFuzz cdist"])
def test_neighbors(benchmark, how):
    DRAW.seed(0)
    stored, asked = [question() for _ in range(14_152)], [question() for _ in range(100)]
    texts, queries = (["".join(map(chr, one)) for one in many] for many in (stored, asked))

    def extract(query):
        return process.extract(query, texts, scorer=Levenshtein.distance, limit=40)

    if how == "RapidFuzz cdist":
        found = sorted(benchmark(process.cdist, queries, texts, scorer=Levenshtein.distance)[0])[
            :40
        ]
    elif how == "RapidFuzz extract":
        found = [near[1] for near in benchmark(lambda: list(map(extract, queries)))[0]]
    else:
        kernels, path = native.Kernels(), native.simd_paths().index(how)
        kernels.store_questions(stored)
        found = [
            near[1] for near in benchmark(lambda: [kernels.nearest(q, 40, path) for q in asked])[0]
        ]
    assert found == sorted(Levenshtein.distance(queries[0], text) for text in texts)[:40]


@pytest.mark.benchmark(group="agenda: push and pop 10,000")
@pytest.mark.parametrize("how", ["ours", "heapq"])
def test_heap(benchmark, how):
    scores, sizes, kernels = (
        NUMBERS.random(10_000, np.float32),
        array("I", [1] * 10_000),
        native.Kernels(),
    )
    negated = (-scores).tolist()

    def ours():
        kernels.fill_agenda(scores, sizes, False)
        return scores[kernels.step(times=len(scores))]

    def theirs():
        heapq.heapify(heap := list(negated))
        return -[heapq.heappop(heap) for _ in negated][-1]

    assert benchmark(ours if how == "ours" else theirs) == scores.min()


@pytest.mark.benchmark(group="streams: 100 of 1,000, to within 0.01")
@pytest.mark.parametrize("how", ["ours", "NumPy, scoring all"])
def test_unrolling(benchmark, how):
    scores = (NUMBERS.normal(0, 3, (100, 1)) - np.arange(1000) / 2).astype(np.float32).ravel()
    kernels, sizes = native.Kernels(), array("I", [1000] * 100)

    def ours():
        kernels.fill_agenda(scores, sizes, True)
        kernels.step(0.01)

    benchmark(ours if how == "ours" else lambda: np.exp(scores).sum())
    ours()
    assert sum(weight for _, _, weight, _ in kernels.actions()) > 0.99 * np.exp(scores).sum()


@pytest.mark.benchmark(group="chart cell: the best 100 of 10,000, sorted")
@pytest.mark.parametrize("how", ["ours", "NumPy"])
def test_cell(benchmark, how):
    scores, kernels = NUMBERS.random(10_000, np.float32), native.Kernels()

    def ours():
        kernels.fill_cell(kept := scores.copy(), 100)
        return kept[:100]

    best = benchmark(
        ours if how == "ours" else lambda: np.sort(np.partition(scores, -100)[-100:])[::-1]
    )
    assert best[0] == scores.max()


@pytest.mark.benchmark(group="sparse dot product: 10,000 of 500,000 weights")
@pytest.mark.parametrize("how", ["ours, hashed", "NumPy, indexed"])
def test_dot(benchmark, how):
    keys, kernels = np.unique(NUMBERS.integers(1, 2**32, 500_000, np.uint32)), native.Kernels()
    kernels.update(keys, np.ones(len(keys), np.float32), 0, 0)
    kernels.freeze(False)
    places, weights = NUMBERS.integers(0, len(keys), 10_000), np.ones(len(keys), np.float32)
    asked = keys[places]
    assert (
        benchmark((lambda: kernels.dot(asked)) if "ours" in how else lambda: weights[places].sum())
        == 10_000
    )


@pytest.mark.benchmark(group="executor: a filtered sum over 10,000 rows")
@pytest.mark.parametrize("how", ["ours", "DuckDB"])
def test_table_executor(benchmark, how):
    columns = pyarrow.table({"zone": [f"z{n % 7}" for n in range(10_000)], "size": range(10_000)})
    table, database = Table(columns), duckdb.connect(config={"threads": 1})
    database.from_arrow(columns).create("data")
    sql = to_sql(form := '(sum (@!p.num (!r."size" (r."zone" c."z3"))))', table)
    total = benchmark(
        (lambda: table.execute(form)) if how == "ours" else lambda: database.execute(sql).fetchone()
    )
    assert total[0] == sum(range(3, 10_000, 7))


@pytest.mark.benchmark(group="executor: two joins over 50,000 facts")
@pytest.mark.parametrize("how", ["ours", "Oxigraph"])
def test_graph_executor(benchmark, tmp_path, how):
    graph, store = (
        Graph((f"n{n}", "link", f"n{n // 10}") for n in range(50_000)),
        pyoxigraph.Store(),
    )
    graph.save_ntriples(tmp_path / "g.nt")
    store.load(path=tmp_path / "g.nt")
    query = to_sparql(form := '(p."link" (p."link" e."n7"))')
    assert (
        len(
            benchmark(
                (lambda: graph.execute(form)) if how == "ours" else lambda: list(store.query(query))
            )
        )
        == 100
    )
