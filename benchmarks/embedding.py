"""What it costs to embed the parser: python -m benchmarks.embedding DATA"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path

import distributed
import pandas

import pysemparse
from benchmarks.scaling import best_ms, write_orders
from pysemparse import Example, Parser, Table
from pysemparse.bench.data import wtq_development


def with_tables(examples: list[Example]) -> list[Example]:
    tables = {path: Table.read(path) for path in {example.source for example in examples}}
    return [replace(example, source=tables[example.source]) for example in examples]


def in_process(parser: Parser, examples: list[Example]) -> None:
    pairs = [(example.question, example.source) for example in examples]
    one, two = (best_ms(parser.parse_many, pairs, threads, times=2) for threads in (1, 2))
    print(f"parse_many on two threads: {one / two:.2f} times one")
    started = time.perf_counter()
    in_core = sum(parser.parse(*pair).stats.ms for pair in pairs)
    print(
        f"Python adds {(1e6 * (time.perf_counter() - started) - 1e3 * in_core) / len(pairs):.1f} µs to the core's time"
    )


def start_up() -> None:
    bare, loaded, asked = (
        best_ms(subprocess.check_output, [sys.executable, *arguments])
        for arguments in (
            ["-c", ""],
            ["-c", "import pysemparse; pysemparse.load()"],
            ["-m", "pysemparse", "ask", "how many books are there?"],
        )
    )
    print(f"import and load: {loaded - bare:.0f} ms; `ask` from start to exit: {asked:.0f} ms")


def from_frame() -> None:
    with tempfile.NamedTemporaryFile() as file:
        write_orders(Path(file.name), 1_000_000)
        print(
            f"a frame of a million rows: {best_ms(Table, pandas.read_csv(file.name), times=2):.0f} ms"
        )


def on_cluster(parser: Parser, train: list[Example], test: list[Example]) -> None:
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    ms = {}
    for count in (1, 2):
        with (
            distributed.LocalCluster(n_workers=count, threads_per_worker=1, **local) as cluster,
            distributed.Client(cluster) as client,
        ):
            ms[count] = best_ms(list, pysemparse.predict(parser, test * 8, client=client), times=1)
            if count == 2:
                print(f"prediction on two workers: {ms[1] / ms[2]:.2f} times one")
                for label, where in (("two workers", client), ("one process", None)):
                    started = time.perf_counter()
                    trained = pysemparse.train("macro", train, client=where)
                    seconds = time.perf_counter() - started
                    print(
                        f"trained on {label} in {seconds:.0f} s: {pysemparse.evaluate(trained, test)['accuracy']:.1%}"
                    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    os.environ["PYTHONWARNINGS"] = "ignore"  # for the workers
    data, shipped = wtq_development(Path(sys.argv[1], "wtq")), pysemparse.load()
    start_up()
    in_process(shipped, with_tables(data.tests["dev"]))
    from_frame()
    on_cluster(shipped, data.train, data.tests["dev"])
