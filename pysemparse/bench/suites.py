"""Each suite's rows: a parser, its options, its data, and the figure that its paper gives."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from pysemparse.bench import data

SHIPPED = "shipped"


@dataclass(frozen=True)
class Row:
    name: str
    parser: str
    load: data.Loader
    published: float | None = None  # accuracy, or average F1 on a graph, in percent
    options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Suite:
    folder: str
    rows: list[Row]
    note: str = ""  # where the data differ from the paper's


def _graph(name: str, parser: str, published: float | None = None, **options: Any) -> Row:
    return Row(name, parser, data.webquestions, published, options)


def _macro(name: str, published: float | None = None, **options: Any) -> Row:
    return Row(name, "macro", data.wtq_development, published, {"preset": "paper", **options})


_SLICE = "The paper uses all of Freebase; these are the answerable test questions on a slice of it."
_SPLIT = "The paper averages three development splits; this is the first."

SUITES = {
    "wtq": Suite(
        "wtq",
        [
            Row(SHIPPED, SHIPPED, data.wtq),
            Row("macro", "macro", data.wtq, 43.7, {"preset": "paper"}),
            Row("floating", "floating", data.wtq, 42.7, {"preset": "paper"}),
        ],
    ),
    "webquestions": Suite(
        "webquestions", [_graph("agenda", "agenda", 49.7), _graph("beam", "beam", 49.6)], _SLICE
    ),
    "metaqa": Suite(
        "metaqa",
        [Row("agenda", "agenda", data.metaqa)],
        "One model for all hops, trained on the development sets, with no brackets.",
    ),
    "geo880": Suite(
        "geo880",
        [
            Row("ccg", "ccg", data.geo880, 85.4),
            Row("typed", "typed", data.geo880, 88.9),
            Row("shift-reduce", "shift-reduce", data.geo880_prolog),
        ],
        "The lexicons are induced; those of the last two papers were written by hand.",
    ),
    "jobs640": Suite(
        "jobs640",
        [Row("typed", "typed", data.jobs640, 85.0)],
        "Entities are already replaced by placeholders.",
    ),
    "atis": Suite(
        "atis",
        [Row("typed", "typed", data.atis, 84.2)],
        "Entities are already replaced by placeholders.",
    ),
    "agenda-tables": Suite(
        "webquestions",
        [
            _graph("AgendaIL", "agenda", 48.0),
            _graph("FixedOrder", "beam", 49.1),
            _graph("Agenda", "agenda", 45.9, training="best-first"),
            _graph("Fixed+Agenda", "agenda", 47.1, training="fixed-order"),
            *(
                _graph(f"alpha={alpha}", "beam", f1, alpha=alpha)
                for alpha, f1 in ((1000, 47.8), (100, 35.6), (10, 27.0))
            ),
            _graph("reweighting only", "agenda", 43.3, compress=False),
            _graph("compression only", "agenda", 36.8, beta=0),
            _graph("policy gradient", "agenda", 1.2, beta=0, compress=False),
            _graph("-BinaryAndLemma", "agenda", 40.5, binary_and_lemma=False),
            *(
                _graph(f"epsilon={size}", "agenda", f1, epsilon=size)
                for size, f1 in ((100, 46.7), (0.1, 47.0), (0.001, 48.5))
            ),
            _graph("NoStream", "agenda", 47.6, lazy=False),
        ],
        _SLICE + " Its Tables 3 and 4 are on development data.",
    ),
    "agenda-figure8": Suite(
        "webquestions",
        [
            _graph(f"{parser} K={size}", parser, beam=size)
            for parser in ("agenda", "beam")
            for size in (5, 10, 25, 50, 100, 200)
        ],
        _SLICE,
    ),
    "macro-ablations": Suite(
        "wtq",
        [
            Row("base grammar", "floating", data.wtq_development, 40.6, {"preset": "paper"}),
            _macro("macro grammar", 40.4),
            _macro("no holistic triggering", 40.1, holistic=False),
            _macro("no decomposition", 40.3, decompose=False),
        ],
        _SPLIT,
    ),
    "macro-curves": Suite(
        "wtq",
        [
            *(_macro(f"beam B={size}", beam=size) for size in (10, 25, 50, 100)),
            *(_macro(f"neighbors K={size}", neighbors=size) for size in (10, 20, 80)),
            *(_macro(f"fallbacks m={size}", max_fallbacks=size) for size in (100, 400, 1600)),
        ],
        _SPLIT,
    ),
    "pal-models": Suite(
        "geo880",
        [
            Row("independent", "ccg", data.geo880, None, {"alignment": "independent"}),
            Row("coupled", "ccg", data.geo880),
            Row("loglinear", "ccg", data.geo880, 85.4, {"alignment": "loglinear"}),
            Row(
                "loglinear, unfactored",
                "ccg",
                data.geo880,
                81.8,
                {"alignment": "loglinear", "factored": False},
            ),
        ],
        "The paper compares its three models on FoodChains, and gives only the last on Geo880.",
    ),
}
