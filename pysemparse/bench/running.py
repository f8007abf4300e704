"""Measures a suite. Each row runs in a fresh process, so that its peak memory is its own."""

from __future__ import annotations

import multiprocessing
import platform
import random
import re
import resource
import sys
import time
import warnings
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pysemparse
from pysemparse._core import native
from pysemparse.bench.data import Data
from pysemparse.bench.suites import SHIPPED, SUITES, Row, Suite
from pysemparse.errors import Error


def machine() -> dict[str, str]:
    facts = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", facts.read_text()) if facts.exists() else None
    return {
        "cpu": named[1] if named else platform.machine(),
        "simd": native.simd_paths()[-1],
        "python": platform.python_version(),
        "pysemparse": pysemparse.__version__,
    }


def _own_data(path: str, source: str | None, split: bool, _: Path) -> Data:
    examples = [replace(e, source=e.source or source) for e in pysemparse.read_examples(path)]
    if not split:
        return Data([], {"all": examples})
    return Data(
        [e for place, e in enumerate(examples) if place % 5], {"every fifth": examples[::5]}
    )


def _measure(row: Row, folder: Path, model: str | None, limit: int | None) -> list[dict[str, Any]]:
    warnings.simplefilter("ignore")

    def some(examples: list[pysemparse.Example]) -> list[pysemparse.Example]:
        return (
            random.Random(0).sample(examples, limit)
            if limit and limit < len(examples)
            else examples
        )

    data, seconds = row.load(folder), None
    if model or row.parser == SHIPPED:
        parser = pysemparse.load(model)
    else:
        started = time.perf_counter()
        given = {"source": data.source, **data.given, **row.options}
        parser = pysemparse.train(row.parser, some(data.train), progress=True, **given)
        seconds = time.perf_counter() - started
    results = []
    for name, examples in data.tests.items():
        report = pysemparse.evaluate(parser, some(examples), data.source, progress=True)
        if parser._kind.asks == "table":  # apart, so that it does not cool the timed run's caches
            report["coverage"] = pysemparse.evaluate(
                parser, some(examples), data.source, coverage=True
            )["coverage"]
        score = report["f1" if parser._kind.asks == "graph" else "accuracy"]
        results.append(
            {
                "name": row.name,
                "parser": parser.name,
                "set": name,
                "score": 100 * score,
                "published": row.published,
                **report,
                "train_s": seconds,
            }
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    return [result | {"peak_mb": peak} for result in results]


def _own_suite(path: str, names: Sequence[str], source: str | None) -> Suite:
    if not Path(path).is_file():
        raise Error(f"{path!r} is no file of examples, and no suite: those are {', '.join(SUITES)}")
    return Suite(
        "",
        [
            Row(name, name, partial(_own_data, path, source, name != SHIPPED))
            for name in names or [SHIPPED]
        ],
    )


def run_suite(
    name: str,
    data: str | None,
    names: Sequence[str],
    model: str | None,
    source: str | None,
    limit: int | None,
) -> dict[str, Any]:
    suite = SUITES.get(name) or _own_suite(name, names, source)
    if suite.folder and (data is None or not Path(data).is_dir()):
        raise Error(f"--data must name the folder that holds {suite.folder}")
    folder = Path(data or ".")
    folder = folder / suite.folder if (folder / suite.folder).is_dir() else folder
    for unknown in set(names) - {row.name for row in suite.rows}:
        raise Error(
            f"{name} has no row {unknown!r}; its rows are {', '.join(row.name for row in suite.rows)}"
        )
    rows = [row for row in suite.rows if not names or row.name in names]
    if model:
        parser = pysemparse.load(model).name
        rows = [
            replace(
                next((row for row in rows if row.parser == parser), rows[0]), name=Path(model).name
            )
        ]
    results = []
    for row in rows:
        print(f"{name}: {row.name}", file=sys.stderr)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            results += process.submit(_measure, row, folder, model, limit).result()
    return {"suite": name, "machine": machine(), "note": suite.note, "results": results}
