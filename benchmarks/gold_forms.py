"""Runs the annotated forms of WikiTableQuestions, and lists those that miss their answer.

usage: python benchmarks/gold_forms.py WTQ_FOLDER
"""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import pysemparse
from pysemparse.evaluation.answers import is_correct


def gold_forms(wtq: Path) -> Iterator[tuple[str, str]]:
    for block in (wtq / "data/annotated-all.examples").read_text("utf-8").split("(example")[1:]:
        name, (_, found, rest) = (
            re.findall(r"\(id (\S+)\)", block)[0],
            block.partition("(targetFormula"),
        )
        depth = 1
        for bracket in re.finditer(r"[()]", rest if found else ""):
            depth += 1 if bracket[0] == "(" else -1
            if not depth:
                yield name, " ".join(rest[: bracket.start()].split())
                break


def misses(wtq: Path) -> Iterator[str | None]:
    """For each form, None if it gives its answer, or else what it gives."""
    examples = {
        example.id: example for example in pysemparse.read_examples(wtq / "data/training.tsv")
    }
    for name, form in gold_forms(wtq):
        example = examples[name]
        try:
            answer = pysemparse.Table.read(example.source).execute(form)
        except pysemparse.Error as error:
            yield f"{name}: {error}"
        else:
            right = is_correct(example.answer or (), answer)
            yield None if right else f"{name}: {form} gives {answer}, not {example.answer}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", pysemparse.ReadingWarning)
    outcomes = list(misses(Path(sys.argv[1])))
    print(*filter(None, outcomes), sep="\n")
    print(f"{outcomes.count(None)} of {len(outcomes)} give the gold answer")
