"""A suite's results as a picture."""

from __future__ import annotations

import io
import re
from collections import defaultdict
from typing import Any

from pysemparse import files
from pysemparse.bench.showing import COLUMNS
from pysemparse.errors import Error, import_extra

Result = dict[str, Any]
_SWEPT = re.compile(r".* (?P<parameter>\w+)=(?P<value>\d+)")


def check(path: str) -> None:
    """Fails now where `plot` would, before long work is spent."""
    import_extra("matplotlib", "plots", "drawing a plot")
    files.check_writable(path)
    if files.suffix_of(path) not in (".png", ".svg", ".pdf"):
        raise Error(f"{path}: a plot is a .png, .svg or .pdf file")


def _draw_effort(figure: Any, results: list[Result]) -> None:
    figure.set_size_inches(11, 4)
    for axes, effort in zip(figure.subplots(1, 2), ("actions", "ms"), strict=True):
        for place, result in enumerate(results):
            label = f"{result['name']} ({result['set']})".replace("$", r"\$")
            axes.plot(result[effort], result["score"], "os"[place // 10 % 2], label=label)
        axes.set(xscale="log", xlabel=f"{effort} a question", ylabel="score, %")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right", fontsize=8)


def _draw_sweeps(figure: Any, results: list[Result], measures: list[str]) -> None:
    """A panel for each measure and parameter. A parser's rows that end "K=5", "K=10" lie on one curve."""
    sweeps: dict[str, dict[str, dict[int, Result]]] = defaultdict(lambda: defaultdict(dict))
    for result in results:
        if name := _SWEPT.fullmatch(result["name"]):
            sweeps[name["parameter"]][result["parser"]][int(name["value"])] = result
    panels = [(measure, parameter) for measure in measures for parameter in sweeps]
    rows = len(measures) if len(sweeps) > 1 else 1
    figure.set_size_inches(3.2 * len(panels) / rows, 3 * rows)
    for place, (measure, parameter) in enumerate(panels):
        axes = figure.add_subplot(rows, len(panels) // rows, place + 1)
        for curve, points in sweeps[parameter].items():
            axes.plot(list(points), [one[measure] for one in points.values()], "o-", label=curve)
        values = sorted({value for points in sweeps[parameter].values() for value in points})
        scale = "linear" if measure == "score" else "log"
        axes.set(xscale="log", yscale=scale, xlabel=parameter, ylabel=COLUMNS[measure][0])
        axes.set_xticks(values, map(str, values))
        axes.set_xticks([], minor=True)
        if len(sweeps[parameter]) > 1:
            axes.legend(fontsize=8)


def _draw_macro_coverage(figure: Any, shares: list[float]) -> None:
    figure.set_size_inches(5, 3)
    axes = figure.subplots()
    axes.plot(range(1, len(shares) + 1), [100 * share for share in shares])
    axes.set(xlabel="macros, commonest first", ylabel="solved questions, %")


def plot(suite: dict[str, Any], path: str) -> None:
    figure = import_extra("matplotlib.figure", "plots", "drawing a plot").Figure(
        layout="constrained"
    )
    results, curves = suite["results"], suite["curves"]
    if "macro_shares" in curves and "macro_shares" in results[-1]:
        _draw_macro_coverage(figure, results[-1]["macro_shares"])
    elif (
        curves and all(curve in results[0] for curve in curves) and _SWEPT.match(results[0]["name"])
    ):
        _draw_sweeps(figure, results, curves)
    else:
        _draw_effort(figure, results)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    figure.savefig(image := io.BytesIO(), format=files.suffix_of(path)[1:])
    files.write_atomically(path, image.getvalue())
