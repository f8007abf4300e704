"""How each public data set lies in its folder. docs/benchmarks.md says where to get them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pysemparse import Example, Facts, Graph, files, read_examples


@dataclass
class Data:
    train: list[Example]
    tests: dict[str, list[Example]]
    source: Any = None
    given: dict[str, Any] = field(default_factory=dict)  # further arguments of `train`


def _read(folder: Path, *names: str) -> list[Example]:
    return [example for name in names for example in read_examples(folder / name)]


def wtq(folder: Path) -> Data:
    return Data(
        _read(folder, "data/training.tsv"),
        {"test": _read(folder, "data/pristine-unseen-tables.tsv")},
    )


def wtq_development(folder: Path) -> Data:
    return Data(
        _read(folder, "data/random-split-1-train.tsv"),
        {"dev": _read(folder, "data/random-split-1-dev.tsv")},
    )


def _webquestions(folder: Path, train: list[str], name: str, test: list[str]) -> Data:
    answerable = set(files.read_text(folder / "answerable-ids.txt").split())
    return Data(
        _read(folder, *train),
        {name: [example for example in _read(folder, *test) if example.id in answerable]},
        Graph.read(folder / "freebase-slice.tsv.gz"),
    )


def webquestions(folder: Path) -> Data:
    return _webquestions(
        folder, ["trainmodel.json", "val.json", "devtest.json"], "test", ["test.json"]
    )


def webquestions_development(folder: Path) -> Data:
    return _webquestions(folder, ["trainmodel.json"], "dev", ["val.json", "devtest.json"])


def metaqa(folder: Path) -> Data:
    """Trains on the development sets, which are large enough."""
    hops = [f"{count}-hop" for count in (1, 2, 3)]
    return Data(
        _read(folder, *(f"{hop}/vanilla/qa_dev.txt" for hop in hops)),
        {hop: _read(folder, f"{hop}/vanilla/qa_test.txt") for hop in hops},
        Graph.read(folder / "kb.txt"),
    )


def geo880(folder: Path) -> Data:
    folder /= "lambda"
    ontology = [folder / name for name in ("geo.types", "geo.preds.ont", "geo.consts.ont")]
    return Data(
        _read(folder, *(f"fold{number}.ccg" for number in range(10))),
        {"test": _read(folder, "test.ccg")},
        given={"ontology": ontology, "lexicon": folder / "np-list.lex"},
    )


def geo880_prolog(folder: Path) -> Data:
    names = {"source": Facts.read(folder / "geobase")}
    return Data(
        _read(folder, "prolog/geo880-train"),
        {"test": _read(folder, "prolog/geo880-test")},
        given=names,
    )


def jobs640(folder: Path) -> Data:
    return Data(_read(folder, "train.txt"), {"test": _read(folder, "test.txt")})


def atis(folder: Path) -> Data:
    return Data(_read(folder, "atis_train.tsv"), {"test": _read(folder, "atis_test.tsv")})


Loader = Callable[[Path], Data]
