"""Each suite's rows: a parser, its options, its data, and the figure that its paper gives."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import pysemparse
from pysemparse.bench import data

SHIPPED = "shipped"


@dataclass(frozen=True)
class Row:
    name: str
    parser: str
    load: data.Loader
    published: float | None = None  # accuracy, or average F1 on a graph, in percent
    options: dict[str, Any] = field(default_factory=dict)
    paper: dict[str, float] = field(default_factory=dict)  # its other figures, named as ours are

    def train(self, loaded: data.Data, progress: bool = False) -> pysemparse.Parser:
        given = {"source": loaded.source, **loaded.given, **self.options}
        return pysemparse.train(self.parser, loaded.train, progress=progress, **given)


@dataclass(frozen=True)
class Suite:
    folder: str
    rows: list[Row]
    note: str = ""  # where the data differ from the paper's
    curves: tuple[str, ...] = ()  # what to plot against the number that ends each row's name


def _graph(
    name: str,
    parser: str,
    *figures: float,
    load: data.Loader = data.webquestions_development,
    **options: Any,
) -> Row:
    """With the paper's stop at K roots. `figures` are its F1, actions, featurised and ms."""
    fixed = {"hop_cost": 8} | ({"roots": 0} if parser == "agenda" else {})  # what the trial chooses
    paper = dict(zip(("actions", "featurized", "ms"), figures[1:], strict=False))
    return Row(name, parser, load, figures[0] if figures else None, fixed | options, paper)


def _epsilon(name: str, f1: float, featurized: int, ms: int, train_ms: int, **options: Any) -> Row:
    paper: dict[str, float] = {"featurized": featurized, "ms": ms, "train_ms": train_ms}
    return replace(_graph(name, "agenda", f1, **options), paper=paper)


def _table(
    name: str,
    parser: str,
    published: float | None = None,
    paper: dict[str, float] | None = None,
    **options: Any,
) -> Row:
    return Row(
        name, parser, data.wtq_development, published, {"preset": "paper", **options}, paper or {}
    )


_SLICE = "The paper uses all of Freebase; these are the questions that a slice of it can answer."
_SPLIT = "The paper averages three development splits; this is the first."

SUITES = {
    "wtq": Suite(
        "wtq",
        [
            Row(SHIPPED, SHIPPED, data.wtq),
            Row("macro", "macro", data.wtq, 43.7, {"preset": "paper"}),
            Row("floating", "floating", data.wtq, 42.7, {"preset": "paper"}),
        ],
        "On an AMD EPYC, SEMPRE takes 64 ms with macros and 461 ms without.",
    ),
    "webquestions": Suite(
        "webquestions",
        [
            Row("agenda", "agenda", data.webquestions, 49.7),
            Row("beam", "beam", data.webquestions, 49.6),
        ],
        _SLICE,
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
            _graph("Table 1: AgendaIL", "agenda", 49.7, 1346, 1814, 291, load=data.webquestions),
            _graph("Table 1: FixedOrder", "beam", 49.6, 18127, 18127, 1782, load=data.webquestions),
            _graph("AgendaIL", "agenda", 48.0, 1421, 1912, 214),
            _graph("FixedOrder", "beam", 49.1, 18259, 18259, 1972),
            _graph("Agenda", "agenda", 45.9, 6211, 6320, 419, training="best-first"),
            _graph("Fixed+Agenda", "agenda", 47.1, 6281, 6615, 775, training="fixed-order"),
            _graph("alpha=1000", "beam", 47.8, 11279, 11279, 1216, alpha=1000),
            _graph("alpha=100", "beam", 35.6, 3858, 3858, 174, alpha=100),
            _graph("alpha=10", "beam", 27.0, 1604, 1604, 78, alpha=10),
            _graph("reweighting only", "agenda", 43.3, 1706, 2121, 238, compress=False),
            _graph("compression only", "agenda", 36.8, 3758, 4278, 358, beta=0),
            _graph("policy gradient", "agenda", 1.2, 12302, 15524, 1497, beta=0, compress=False),
            _graph("-BinaryAndLemma", "agenda", 40.5, 1561, 2110, 167, binary_and_lemma=False),
            _epsilon("epsilon=100", 46.7, 2121, 345, 1159, epsilon=100),
            _epsilon("epsilon=0.1", 47.0, 1890, 279, 1425, epsilon=0.1),
            _epsilon("epsilon=0.001", 48.5, 1740, 220, 2110, epsilon=0.001),
            _epsilon("NoStream", 47.6, 4931, 293, 3155, lazy=False),
        ],
        _SLICE + " AgendaIL is also Table 4's epsilon=0.01.",
    ),
    "agenda-figure8": Suite(
        "webquestions",
        [
            _graph(f"{parser} K={size}", parser, beam=size)
            for parser in ("agenda", "beam")
            for size in (1, 5, 10, 25, 50, 100, 200, 400)
        ],
        _SLICE,
        ("score", "ms", "actions", "featurized"),
    ),
    "macro-ablations": Suite(
        "wtq",
        [
            _table("base grammar", "floating", 40.6, {"train_ms": 1117, "ms": 1150}),
            _table("macro grammar", "macro", 40.4, {"train_ms": 99, "ms": 70}),
            _table(
                "no holistic triggering",
                "macro",
                40.1,
                {"train_ms": 361, "ms": 369},
                holistic=False,
            ),
            _table(
                "no decomposition", "macro", 40.3, {"train_ms": 177, "ms": 159}, decompose=False
            ),
        ],
        _SPLIT,
    ),
    "macro-coverage": Suite(
        "wtq",
        [
            _table("base grammar", "floating", 40.6, {"coverage": 0.81, "actions": 13700}),
            _table(
                "macro grammar",
                "macro",
                40.4,
                {"coverage": 0.756, "actions": 1300, "macros": 123, "macros_for_90": 34},
            ),
        ],
        "The paper counts coverage and forms on its training set; these are on the first development split.",
        ("macro_shares",),
    ),
    "macro-curves": Suite(
        "wtq",
        [
            *(_table(f"beam B={size}", "macro", beam=size) for size in (10, 25, 50, 100)),
            *(_table(f"base B={size}", "floating", beam=size) for size in (10, 25, 50, 100)),
            *(_table(f"neighbors K={size}", "macro", neighbors=size) for size in (10, 20, 40, 80)),
            *(
                _table(f"fallbacks m={size}", "macro", max_fallbacks=size)
                for size in (25, 100, 400, 1600)
            ),
        ],
        "The first development split, as in the paper's Figure 2, which prints no values.",
        ("score", "train_ms"),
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
