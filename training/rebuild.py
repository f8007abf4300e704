"""Rebuilds the shipped model: python -m training.rebuild WTQ_FOLDER

With --check it saves nothing. It trains without the development split and without the generator's
held-out domains and wordings, and reports on those.
"""

from __future__ import annotations

import argparse
import re
import warnings
from pathlib import Path

import pysemparse
from pysemparse.parser import DATA
from training.office.questions import generate
from training.vectors import distil

GENERATED = 40_000
LEAST_WEIGHT = 0.2  # keeps the file under 10 MB
CAUTION = 1.6  # generated questions are surer than people's; chosen on the development split


def _office_words() -> set[str]:
    texts = (path.read_text().lower() for path in Path(__file__).with_name("office").glob("*.txt"))
    return {word for text in texts for word in re.findall("[a-z]{3,}", text)}


def _report(parser: pysemparse.Parser, wtq: Path) -> None:
    unseen = list(generate(4000, seed=3, held_out=True))
    for name, examples in {
        "WikiTableQuestions development": pysemparse.read_examples(
            wtq / "data/random-split-1-dev.tsv"
        ),
        "generated, unseen domains and wordings": [e for e in unseen if e.answer],
        "generated, unanswerable, doubted": [e for e in unseen if not e.answer],
    }.items():
        report = pysemparse.evaluate(parser, examples)
        print(f"{name}: {report['accuracy']:.1%} of {report['examples']}")


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("wtq", type=Path)
    flags.add_argument("--check", action="store_true")
    given = flags.parse_args()
    warnings.simplefilter("ignore", pysemparse.ReadingWarning)
    examples = pysemparse.read_examples(
        given.wtq / "data" / ("random-split-1-train.tsv" if given.check else "training.tsv")
    )
    examples += generate(GENERATED, seed=1, held_out=False)
    if not given.check:
        examples += generate(GENERATED // 5, seed=2, held_out=True)
    parser = pysemparse.train(
        "macro",
        examples,
        word_vectors=distil(_office_words()),
        least_weight=LEAST_WEIGHT,
        caution=CAUTION,
        progress=True,
    )
    if given.check:
        _report(parser, given.wtq)
    else:
        parser.save(DATA / "tables.model")


if __name__ == "__main__":
    main()
