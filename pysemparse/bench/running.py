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
from bisect import bisect_left
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any

import pysemparse
from pysemparse._core import native
from pysemparse.bench.data import Data
from pysemparse.bench.suites import SHIPPED, SUITES, Row, Suite
from pysemparse.errors import Error
from pysemparse.parsers.beam import passes_for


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


def _some(examples: list[pysemparse.Example], limit: int | None) -> list[pysemparse.Example]:
    return random.Random(0).sample(examples, limit) if limit and limit < len(examples) else examples


def _macro_coverage(parser: pysemparse.Parser) -> dict[str, Any]:
    """The share of the solved training questions that the commonest macros account for."""
    solved = list(accumulate(macro.frequency for macro in parser.macros()))
    if not solved:
        return {}
    shares = [count / solved[-1] for count in solved]
    return {
        "macros": len(shares),
        "macros_for_90": bisect_left(shares, 0.9) + 1,
        "macro_shares": shares,
    }


def _test(
    parser: pysemparse.Parser, examples: list[pysemparse.Example], source: Any
) -> dict[str, Any]:
    report = pysemparse.evaluate(parser, examples, source, progress=True)
    if parser._kind.asks == "table":  # apart, so that it does not cool the timed run's caches
        report["coverage"] = pysemparse.evaluate(parser, examples, source, coverage=True)[
            "coverage"
        ]
    return {
        "score": 100 * report["f1" if parser._kind.asks == "graph" else "accuracy"],
        **report,
        "actions_per_s": 1e3 * report["actions"] / report["ms"],
        "ns_per_derivation": 1e6 * report["ms"] / report["featurized"]
        if report["featurized"]
        else None,
    }


def _measure(row: Row, folder: Path, model: str | None, limit: int | None) -> list[dict[str, Any]]:
    warnings.simplefilter("ignore")
    data = row.load(folder)
    shared: dict[str, Any] = {"train_s": None}
    if model or row.parser == SHIPPED:
        parser = pysemparse.load(model)
    else:
        examples, started = _some(data.train, limit), time.perf_counter()
        parser = row.train(replace(data, train=examples), progress=True)
        shared["train_s"] = seconds = time.perf_counter() - started
        if parser._kind.asks != "facts":  # for an example and a pass, as these papers count it
            passes = parser.options["passes"] or passes_for(len(examples))
            shared["train_ms"] = 1e3 * seconds / len(examples) / passes
    if parser.name == "macro":
        shared |= _macro_coverage(parser)
    results = [
        {
            "name": row.name,
            "parser": parser.name,
            "set": name,
            "published": row.published,
            "paper": row.paper,
        }
        | _test(parser, _some(examples, limit), data.source)
        for name, examples in data.tests.items()
    ]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    shared["peak_mb"] = peak / (1e6 if sys.platform == "darwin" else 1e3)
    return [result | shared for result in results]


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
            measured = process.submit(_measure, row, folder, model, limit).result()
        for result in measured:  # a long suite that is stopped still leaves these
            print(
                f"  {result['set']}: {result['score']:.1f} in {result['ms']:.3f} ms",
                file=sys.stderr,
            )
        results += measured
    return {
        "suite": name,
        "machine": machine(),
        "note": suite.note,
        "curves": suite.curves,
        "results": results,
    }
