"""The names of entities: from the user's lexicon file or fact base, or from the examples themselves."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from pysemparse import files
from pysemparse.errors import Error
from pysemparse.logic import prolog
from pysemparse.logic.ontology import Ontology
from pysemparse.sources.facts import Facts

Uses = dict[str, list[str]]  # for each constant, the sentences whose forms have it
Row = tuple[str | None, ...]  # a fact's predicate and its atoms


def _plain(text: str) -> str:
    return " " + " ".join(re.findall(r"[^\W_]+", text.lower())) + " "


def _own_phrase(constant: str) -> str:
    """What a constant is called by its spelling: new_york:s, or stateid('new york')."""
    inside = re.fullmatch(r"\w+\((.*)\)", constant)
    return _plain(inside[1] if inside else constant.rpartition(":")[0] or constant).strip()


class Names:
    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self.phrases: dict[tuple[str, str], None] = {}  # each with its constant
        self._patterns: dict[tuple[str, str, str], None] = {}

    def read(self, path: files.StrPath) -> None:
        """Lines such as: new york :- NP : new_york:s"""
        for number, line in enumerate(files.read_lines(path), 1):
            if line.strip() and not line.lstrip().startswith("//"):
                entry = re.fullmatch(
                    r"\s*(\S.*?)\s*:-\s*NP\s*:\s*([^(\s][^\0-\x1f]*?)\s*(//.*)?",
                    line,
                    re.IGNORECASE,
                )
                if not entry:
                    raise Error(f'{path}, line {number}: expected "words :- NP : constant"')
                self.phrases[_plain(entry[1]).strip(), entry[2]] = None

    def learn(self, uses: Uses, facts: Facts | None) -> None:
        """Adds the constants that sentences spell out, their like in the ontology, and those of the facts."""
        spelled = set()
        given = {constant for _, constant in self.phrases}
        for constant, sentences in uses.items():
            phrase = _own_phrase(constant)
            share = sum(f" {phrase} " in _plain(sentence) for sentence in sentences) / len(
                sentences
            )
            if share and (marker := re.fullmatch(r"([a-z]*)\d[\d.]*(:\w+)?", constant)):
                self._patterns[marker[1], marker[2] or "", self._ontology.class_of(constant)] = None
            elif constant not in given and share >= 0.8:
                self.phrases[phrase, constant] = None
                spelled.add(self._ontology.class_of(constant))
        for constant in self._ontology.constants:
            if constant not in given and (not uses or self._ontology.class_of(constant) in spelled):
                self.phrases[_own_phrase(constant), constant] = None
        if facts is not None and not given:
            self._learn_from_facts(
                uses, [_row(head) for head, is_fact in facts._native.clauses() if is_fact]
            )

    def _learn_from_facts(self, uses: Uses, rows: list[Row]) -> None:
        """Finds the columns that the examples' constants and their phrases are made of, and names the
        rest of those columns alike."""
        by_value, sizes = defaultdict(list), Counter[tuple[Any, ...]]()
        for row in rows:
            for column, value in enumerate(row[1:], 1):
                if value:
                    by_value[_plain(value)].append((row, column))
                    sizes[row[0], column] += 1
        recipes = defaultdict(set)
        for constant, sentences in uses.items():
            words = _own_phrase(constant).split()
            for end in range(1, len(words) + 1):
                for row, column in by_value.get(_plain(" ".join(words[:end])), ()):
                    for recipe in _recipes(constant, row, column, [*map(_plain, sentences)]):
                        recipes[self._ontology.class_of(constant), *recipe].add(constant)
        explained: set[tuple[str, int]] = set()
        for recipe in sorted(
            recipes, key=lambda r: (-len(recipes[r]) / sizes[r[2], r[3][0]] ** 0.25, str(r))
        ):
            class_name, spelling, predicate, columns, said = recipe
            fresh = {(constant, len(said)) for constant in recipes[recipe]} - explained
            if fresh and (len(fresh) > 1 or not re.search(r"_[a-z]|,'?[a-z]", spelling)):
                explained |= fresh
                self._apply(
                    class_name,
                    spelling,
                    columns,
                    said,
                    [row for row in rows if row[0] == predicate],
                )

    def _apply(
        self,
        class_name: str,
        spelling: str,
        columns: Sequence[int],
        said: Sequence[int],
        rows: list[Row],
    ) -> None:
        for row in rows:
            if all(row[column] for column in (*columns, *said)):
                constant = spelling.format(
                    *(_spell(row[column] or "", spelling) for column in columns)
                )
                if self._ontology.class_of(constant) == "e":
                    self._ontology.classes[constant] = class_name
                self.phrases[
                    _plain(" ".join(row[column] or "" for column in said)).strip(), constant
                ] = None

    def lines(self) -> Iterator[str]:
        """As csrc/lexical/lexicon.h reads them."""
        for phrase, constant in self.phrases:
            yield f"N\t{phrase}\t{constant}\t{self._ontology.class_of(constant)}\n"
        yield from ("\t".join(("P", *pattern)) + "\n" for pattern in self._patterns)


def _row(head: Any) -> Row:
    atoms = (a[0] if isinstance(a, tuple) and len(a) == 1 else None for a in head[1:])
    return (f"{head[0]}/{len(head) - 1}", *atoms) if isinstance(head, tuple) else (None,)


def _spell(value: str, spelling: str) -> str:
    is_lambda = re.search(r":\w+$", spelling)
    return re.sub(r"[\s()\0-\x1f]", "_", value) if is_lambda else prolog.atom(value)


def _recipes(
    constant: str, row: Row, column: int, sentences: list[str]
) -> Iterator[tuple[Any, ...]]:
    """Each (spelling, predicate, columns spelled, columns said) by which a row explains a constant."""
    spelling, columns = constant.replace("{", "{{").replace("}", "}}"), list[int]()
    for place in (column, *range(1, len(row))):
        if (value := row[place]) and place not in columns:
            part = rf"(?<![^\W_]){re.escape(_spell(value, constant))}(?![^\W_]|\(|$(?<=:{re.escape(value)}))"
            spelling, found = re.subn(part, f"{{{len(columns)}}}", spelling, count=1)
            columns += [place] * found
    options = [
        (column,),
        *((column, other) for other in range(1, len(row)) if row[other] and other != column),
    ]
    for said in options if columns[:1] == [column] else ():
        if any(
            _plain(" ".join(row[place] or "" for place in said)) in sentence
            for sentence in sentences
        ):
            yield spelling, row[0], tuple(columns), said
