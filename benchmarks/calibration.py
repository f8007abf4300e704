"""The shipped model's accuracy against its confidence: python -m benchmarks.calibration DATA PLOT"""

import sys
import warnings
from pathlib import Path

from matplotlib.figure import Figure

import pysemparse
from pysemparse.evaluation.answers import is_correct

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    examples = pysemparse.read_examples(Path(sys.argv[1], "wtq/data/pristine-unseen-tables.tsv"))
    bins: list[list[tuple[float, bool]]] = [[] for _ in range(10)]
    for example, record in zip(
        examples, pysemparse.predict(pysemparse.load(), examples), strict=True
    ):
        is_right = is_correct(example.answer or [], record["answer"], example.canonical)
        bins[min(int(10 * record["confidence"]), 9)].append((record["confidence"], is_right))
    means = [
        [sum(column) / len(rows) for column in zip(*rows, strict=True)] for rows in bins if rows
    ]
    figure = Figure((4, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], ":", color="gray")
    axes.plot(*zip(*means, strict=True), "o-")
    axes.set(xlabel="confidence", ylabel="accuracy", title="WikiTableQuestions test")
    figure.savefig(sys.argv[2], dpi=80)
