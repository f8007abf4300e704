"""A suite's results as a Markdown table or a plot."""

from __future__ import annotations

import io
from typing import Any

from pysemparse import files
from pysemparse.errors import Error, import_extra

_COLUMNS = {
    "name": ("Row", ""),
    "set": ("Set", ""),
    "score": ("Score", ".1f"),
    "published": ("Paper", ".1f"),
    "coverage": ("Coverage", ".1%"),
    "actions": ("Actions", ",.0f"),
    "featurized": ("Featurised", ",.0f"),
    "ms": ("Mean ms", ".3f"),
    "ms_median": ("Median", ".3f"),
    "ms_p99": ("p99", ".2f"),
    "train_s": ("Train s", ".0f"),
    "peak_mb": ("Peak MB", ".0f"),
}


def as_table(suite: dict[str, Any]) -> str:
    results = suite["results"]
    columns = [
        [
            title,
            *("" if result.get(key) is None else format(result[key], style) for result in results),
        ]
        for key, (title, style) in _COLUMNS.items()
        if any(result.get(key) is not None for result in results)
    ]
    widths = [max(map(len, column)) for column in columns]
    lines = [
        [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        for row in zip(*columns, strict=True)
    ]
    lines.insert(1, ["-" * width for width in widths])
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"{table}\n\n{suite['machine']['cpu']}, one core, SIMD path {suite['machine']['simd']}. {suite['note']}".strip()


def check_plotting(path: str) -> None:
    import_extra("matplotlib", "plots", "drawing a plot")
    files.check_writable(path)
    if files.suffix_of(path) not in (".png", ".svg", ".pdf"):
        raise Error(f"{path}: a plot is a .png, .svg or .pdf file")


def plot(suite: dict[str, Any], path: str) -> None:
    """Rows named like "beam K=5" and "beam K=10" are joined into a curve."""
    figure = import_extra("matplotlib.figure", "plots", "drawing a plot").Figure(
        (10, 4), layout="constrained"
    )
    curves: dict[str, list[dict[str, Any]]] = {}
    for result in suite["results"]:
        curves.setdefault(f"{result['name'].partition('=')[0]} ({result['set']})", []).append(
            result
        )
    for axes, effort in zip(figure.subplots(1, 2), ("actions", "ms"), strict=True):
        for name, results in curves.items():
            axes.plot(
                [r[effort] for r in results],
                [r["score"] for r in results],
                "o-",
                label=name.replace("$", r"\$"),
            )
        axes.set(xscale="log", xlabel=f"{effort} a question", ylabel="score, %")
        axes.grid(alpha=0.3)
    figure.axes[0].legend(fontsize=8)
    figure.savefig(image := io.BytesIO(), format=files.suffix_of(path)[1:])
    files.write_atomically(path, image.getvalue())
