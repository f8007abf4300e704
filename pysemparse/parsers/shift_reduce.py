"""GeoPar (Evang 2018), with a lexicon induced as its section 2.6 suggests: by word alignment."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pysemparse.errors import Error, at_place
from pysemparse.parsers.kind import Kind, option
from pysemparse.parsers.pal import TransitionOptions

if TYPE_CHECKING:
    from pysemparse.logic.prolog import Literal
    from pysemparse.trainer import Course, Step, Trainer

Table = dict[tuple[str, str], float]  # by word and pattern
NOTHING = ""  # the pattern that a skipped word stands for


@dataclass(frozen=True)
class ShiftReduceOptions(TransitionOptions):
    iterations: int = option(10, "rounds of EM for the candidate lexicon")


@dataclass(frozen=True)
class Pair:
    """A sentence and its literals, where each name's class stands for the name on both sides."""

    words: list[str]
    patterns: list[str]
    named: list[tuple[str, str]]  # each name's word and pattern
    gold: tuple[str, ...]  # as the oracle reads it


def _pair(literals: list[Literal], sentence: Step) -> Pair:
    words = [answer[0] for constant, answer, *_ in sentence.readings if not constant]
    mentions = sorted((r[:2] for r in sentence.readings if r[0]), key=lambda r: r[1][1] - r[1][2])
    patterns, named, gold, taken = [], [], [], set[int]()
    for literal in literals:
        free = (
            m for m in mentions if m[0] in literal.arguments and taken.isdisjoint(range(*m[1][1:]))
        )
        constant, (word, *span) = next(free, ("", [""]))
        pattern = literal.pattern(constant)
        if constant:
            taken.update(range(*span))
            named.append((word, pattern))
        else:
            patterns.append(pattern)
        gold.append(
            "\t".join(
                map(str, (pattern, constant, literal.parent, literal.goal, *literal.variables))
            )
        )
    return Pair(
        [word for place, word in enumerate(words) if place not in taken],
        patterns,
        named,
        tuple(gold),
    )


def _normalized(counts: Table) -> Table:
    totals = defaultdict[str, float](float)
    for (_, pattern), count in counts.items():
        totals[pattern] += count
    return {key: count / totals[key[1]] for key, count in counts.items()}


def _align(pairs: list[Pair], rounds: int) -> Table:
    """IBM Model 1: the probability of each word given each pattern."""
    table = {
        (word, pattern): 1.0
        for pair in pairs
        for word in pair.words
        for pattern in (NOTHING, *pair.patterns)
    }
    for _ in range(rounds):
        counts = dict.fromkeys(table, 1e-6)
        for pair in pairs:
            sources = [NOTHING] * max(1, len(pair.words) - len(pair.patterns)) + pair.patterns
            for word in pair.words:
                total = sum(table[word, pattern] for pattern in sources)
                for pattern in sources:
                    counts[word, pattern] += table[word, pattern] / total
        table = _normalized(counts)
    return table


def _lines(entries: Iterable[tuple[tuple[str, str], float]]) -> str:
    from pysemparse.logic.lexicon import entry_line

    marks = (
        ((word, pattern), p, "".join(c for c in pattern if c < " ").encode().hex())
        for (word, pattern), p in entries
    )
    return "".join(
        entry_line(word, pattern, pattern, shape, p) for (word, pattern), p, shape in marks
    )


def learn(course: Course, options: ShiftReduceOptions) -> Trainer:
    corpus = course.corpus()
    if not corpus.notation.is_prolog:
        raise Error(
            "shift-reduce learns from Prolog queries; ccg and typed learn from lambda terms"
        )
    header, pairs = corpus.header(), []
    sentences = course.trainer(course.lessons_from([()] * len(corpus.examples)), header).observe(
        "words"
    )
    for example, sentence in zip(corpus.examples, sentences, strict=True):
        with at_place(example.place):
            if len(example.logical_forms) > 1:
                raise Error(
                    "shift-reduce takes one logical form an example; ccg and typed take several"
                )
            pairs.append(
                _pair(corpus.notation.read_query(example.logical_forms[0]).literals(), sentence)
            )
    lessons = course.lessons_from([pair.gold for pair in pairs])
    words = Counter(
        word for pair in pairs for word in [*pair.words, *(word for word, _ in pair.named)]
    )
    table, names = (
        _align(pairs, options.iterations),
        [(key, 1.0) for pair in pairs for key in pair.named],
    )

    # The oracle picks from all that occur together, and what it picks sharpens the table.
    for _ in range(3):
        odds = ((key, p / table[key[0], NOTHING] * 1e-8) for key, p in table.items() if key[1])
        oracle = course.trainer(lessons, header + _lines([*odds, *dict(names).items()]))
        steps = oracle.observe("oracle", "oracle search")
        used = Counter(
            (answer[0], pattern) for step in steps for pattern, answer, *_ in step.readings
        )
        skips = words - Counter(word for word, _ in used.elements())
        table = _normalized(
            {
                key: (used[key] if key[1] else skips[key[0]] + 0.5) + p / 10
                for key, p in table.items()
            }
        )
    trainer = course.trainer(
        lessons,
        header + _lines((key, count / max(words[key[0]], count)) for key, count in used.items()),
    )
    trainer.keep_derivable(steps)
    trainer.learn_passes(options.passes_over(len(lessons)))
    return trainer


KIND = Kind("shift-reduce", "facts", ShiftReduceOptions(), learn)
