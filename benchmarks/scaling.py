"""Time and memory as the job grows: python -m benchmarks.scaling [PLOT]. All data are generated."""

import random
import re
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pysemparse
from pysemparse import Graph, Table
from pysemparse._core import native

Curve = dict[int, float]
QUESTIONS = [
    "total amount in the West region",
    "how many orders have units over 15",
    "which item has the highest total amount",
    "what is the average amount for Item 7 in the North",
    "what is the amount of order A-500",
]


def best_ms(work: Callable[..., Any], *arguments: Any, times: int = 5) -> float:
    def once() -> float:
        started = time.perf_counter()
        work(*arguments)
        return 1000 * (time.perf_counter() - started)

    return min(once() for _ in range(times))


def memory_mb(field: str) -> float:
    found = re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(found[1]) / 1000 if found else 0


def write_orders(path: Path, rows: int) -> None:
    draw, regions = random.Random(0), ["North", "South", "East", "West"]
    with path.open("w") as file:
        file.write("Order,Region,Item,Units,Amount\n")
        for n in range(rows):
            file.write(
                f"A-{n},{draw.choice(regions)},Item {draw.randrange(50)},{draw.randrange(1, 21)},{draw.randrange(10**5) / 100}\n"
            )


def by_rows(parser: pysemparse.Parser, folder: Path) -> Curve:
    curve = {}
    for rows in (1000, 10_000, 100_000, 1_000_000):
        write_orders(folder / "orders.csv", rows)
        started = time.perf_counter()
        table = Table.read(folder / "orders.csv")
        loading = time.perf_counter() - started
        curve[rows] = max(best_ms(parser.parse, question, table, times=2) for question in QUESTIONS)
        print(
            f"{rows:,} rows: loaded in {loading:.2f} s, peak {memory_mb('VmHWM'):.0f} MB, slowest question {curve[rows]:.1f} ms"
        )
    return curve


def by_length(parser: pysemparse.Parser, folder: Path) -> Curve:
    write_orders(folder / "orders.csv", 50)
    table, words = Table.read(folder / "orders.csv"), " ".join(QUESTIONS * 3).split()
    return {
        count: best_ms(parser.parse, " ".join(words[:count]), table)
        for count in (6, 12, 25, 50, 100)
    }


def by_facts(folder: Path) -> Curve:
    def facts(count: int) -> Any:
        return (
            (f"e{n // 10}", f"p{n % 10}", f"e{n * 7919 % 1_000_003 % (count // 10)}")
            for n in range(count)
        )

    curve, small = {}, Graph(facts(10_000))
    lessons = [
        {"question": f"what is the p3 of e{n}", "answer": small.execute(f'(!p."p3" e."e{n}")')}
        for n in range(100)
    ]
    parser = pysemparse.train("agenda", lessons, small)
    for count in (10_000, 100_000, 1_000_000, 10_000_000):
        started = time.perf_counter()
        Graph(facts(count)).save(path := folder / "facts.graph")
        building, opening = time.perf_counter() - started, best_ms(Graph.read, path, times=3)
        curve[count] = best_ms(parser.parse, "what is the p3 of e777", Graph.read(path))
        print(
            f"{count:,} facts: built in {building:.1f} s, {path.stat().st_size / count:.1f} bytes a fact, reopened in {opening:.0f} ms"
        )
    return curve


def by_stored_questions() -> Curve:
    draw, curve = random.Random(0), {}
    for count in (1415, 14_152, 141_520):
        kernels = native.Kernels()
        kernels.store_questions(
            [int(300 ** draw.random()) for _ in range(draw.randint(3, 10))] for _ in range(count)
        )
        curve[count] = best_ms(
            kernels.nearest, [1, 2, 9, 4, 70, 3], 40, len(native.simd_paths()) - 1
        )
    return curve


def main() -> None:
    parser = pysemparse.load()
    with tempfile.TemporaryDirectory() as name:
        curves = {
            "rows": by_rows(parser, Path(name)),
            "words in the question": by_length(parser, Path(name)),
            "facts": by_facts(Path(name)),
            "stored questions": by_stored_questions(),
        }
    print(
        {name: {size: round(ms, 3) for size, ms in curve.items()} for name, curve in curves.items()}
    )
    if sys.argv[1:]:
        from matplotlib.figure import Figure

        figure = Figure((12, 3), layout="constrained")
        for axes, (name, curve) in zip(
            figure.subplots(1, 4, sharey=True), curves.items(), strict=True
        ):
            axes.loglog(list(curve), list(curve.values()), "o-")
            axes.set(xlabel=name, ylabel="ms")
        figure.savefig(sys.argv[1], dpi=80)


if __name__ == "__main__":
    main()
