"""From the entries that PAL extracts to a parser's lexicon, factored or not."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from pysemparse.logic import terms, types
from pysemparse.logic.corpus import Corpus
from pysemparse.logic.ontology import Ontology
from pysemparse.logic.terms import Term

Counts = Counter[tuple[str, Term, str]]  # of each word, term and slashes
Lexeme = tuple[Term, ...]

MOST_FOR_A_WORD = 24
LEAST_SHARE = 0.002  # of a word's uses


@dataclass(frozen=True)
class Entry:
    """A word's meaning, or a name."""

    word: str  # "#" and a class stands for any name of that class, as # does in the meaning
    meaning: str
    slashes: str = ""  # where it finds each argument: / on the right, \ on the left, | either
    probability: float | None = (
        None  # given the word, before the parser's own weights; None for a name
    )


def read_entries(text: str) -> Iterator[Entry]:
    for kind, word, *fields in (line.split("\t") for line in text.split("\n") if "\t" in line):
        if kind == "N":
            yield Entry(word, fields[0])
        elif kind == "E":
            is_term = bool(fields[5])
            meaning = (
                terms.show(terms.from_wire(fields[0]))
                if is_term
                else fields[0].translate({1: "_", 2: "_", 3: "#"})
            )
            yield Entry(word, meaning, fields[4], math.exp(float(fields[3])))


def entry_line(
    word: str,
    meaning: str,
    lexeme: str,
    template: str,
    probability: float,
    slashes: str = "",
    flat_type: str = "",
) -> str:
    """As csrc/lexical/lexicon.h reads it."""
    return f"E\t{word}\t{meaning}\t{lexeme}\t{template}\t{math.log(probability):.3f}\t{slashes}\t{flat_type}\n"


def _shape(ontology: Ontology, constant: Term) -> str:
    return types.instantiate(ontology.signature(constant[1])).shape


def _factor(ontology: Ontology, term: Term) -> tuple[Lexeme, Term]:
    """Its constants, and the term with a numbered hole of the same shape for each (Kwiatkowski et al. 2011)."""
    lexeme = tuple(
        sorted(
            {c for c in terms.constants(term) if c[0] == "c"},
            key=lambda c: (_shape(ontology, c), c),
        )
    )
    template = terms.map_constants(
        term, lambda c: ("c", f"{lexeme.index(c)}{_shape(ontology, c)}") if c[0] == "c" else c
    )
    return lexeme, terms.in_order(template)


def _fill(template: Term, lexeme: Lexeme) -> Term:
    return terms.in_order(
        terms.map_constants(
            template, lambda c: lexeme[int(c[1].rstrip(">et"))] if c[0] == "c" else c
        )
    )


def _without_directions(counts: Counts) -> Counts:
    arities = Counter[Term]()
    for _, term, slashes in counts:
        arities[term] = max(arities[term], len(slashes))
    merged: Counts = Counter()
    for (word, term, _), count in counts.items():
        merged[word, term, "|" * arities[term]] += count
    return merged


def _cross(ontology: Ontology, counts: Counts) -> dict[tuple[str, Term, str], float]:
    """Each word's lexemes in every template that fits them, with the count to be expected of each."""
    lexemes = Counter[tuple[str, Lexeme]]()
    templates = defaultdict[tuple[object, ...], Counter[tuple[Term, str]]](Counter)

    def kind(word: str, lexeme: Lexeme) -> tuple[object, ...]:
        return word.startswith("#"), *(_shape(ontology, constant) for constant in lexeme)

    for (word, term, slashes), count in counts.items():
        lexeme, template = _factor(ontology, term)
        lexemes[word, lexeme] += count
        templates[kind(word, lexeme)][template, slashes] += count
    # Words that share a lexeme, such as "biggest" and "largest", lend each other the rest.
    by_word = defaultdict[str, Counter[Lexeme]](Counter)
    for (word, lexeme), count in lexemes.items():
        by_word[word][lexeme] = count
    shares: defaultdict[tuple[str, Lexeme], float] = defaultdict(
        float, {key: float(count) for key, count in lexemes.items()}
    )
    for word, own in by_word.items():
        favourite = own.most_common(1)[0][0]
        for other, theirs in by_word.items():
            if (
                favourite
                and word[0] != "#"
                and other[0] != "#"
                and other != word
                and 4 * theirs[favourite] >= theirs.total()
            ):
                for lexeme, count in theirs.items():
                    if count > 1 and set(lexeme) & set(favourite):
                        shares[word, lexeme] += 0.3 * count / theirs.total()
    expected = {}
    for (word, lexeme), share in shares.items():
        fitting = templates[kind(word, lexeme)]
        for (template, slashes), uses in fitting.items():
            if lexeme or word.startswith("#"):
                expected[word, _fill(template, lexeme), slashes] = (
                    min(share, 1) * uses / fitting.total()
                )
    return expected


def build_lexicon(
    corpus: Corpus, counts: Counts, word_counts: Counter[str], factored: bool, directed: bool
) -> str:
    ontology = corpus.ontology
    counts = counts if directed else _without_directions(counts)
    expected = _cross(ontology, counts) if factored else {}
    by_word = defaultdict(list)
    for key in {**counts, **expected}:
        by_word[key[0]].append((counts[key] + expected.get(key, 0), key))
    lines = []
    for word, entries in by_word.items():
        total, kept = max(word_counts[word], sum(weight for weight, _ in entries)), 0
        for weight, (_, term, slashes) in sorted(entries, key=lambda entry: -entry[0]):
            is_needed = counts[word, term, slashes] >= max(1, LEAST_SHARE * total)
            is_likely = kept < MOST_FOR_A_WORD and weight >= max(0.01, LEAST_SHARE * total)
            if (
                (is_needed or is_likely)
                and len(slashes) <= 4
                and (flat := ontology.flat_type(term, word[1:] if word[0] == "#" else "e"))
            ):
                lexeme, template = _factor(ontology, term)
                lines.append(
                    entry_line(
                        word,
                        terms.to_wire(term),
                        " ".join(c[1] for c in lexeme),
                        terms.to_wire(template),
                        weight / total,
                        slashes,
                        flat,
                    )
                )
                kept += 1
    roots = {
        flat.partition(" ")[0]: flat
        for forms in corpus.forms
        for form in forms
        if (flat := ontology.flat_type(form))
    }
    return "".join(
        [
            corpus.header(),
            f"T\t{ontology.type_names()}\n",
            *(f"R\t{flat}\n" for flat in roots.values()),
            *lines,
        ]
    )
