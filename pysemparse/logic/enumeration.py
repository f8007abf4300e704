"""Learning from answers alone (Krishnamurthy 2016, section 3): the small forms that give an answer
become the example's set of candidate forms."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, product

from pysemparse._core import native
from pysemparse.errors import Error
from pysemparse.logic import terms
from pysemparse.logic.names import Names
from pysemparse.logic.ontology import Ontology
from pysemparse.logic.terms import Term
from pysemparse.parse import Value
from pysemparse.sources.facts import Facts

MOST_FORMS = 16
X, OUTER = ("V", 0), ("V", 1)
AND, EXISTS, COUNT = map(terms.operator, ("and:<t*,t>", "exists:<<e,t>,t>", "count:<<e,t>,i>"))
SUPERLATIVES = [terms.operator(f"{name}:<<e,t>,<<e,i>,e>>") for name in ("argmax", "argmin")]


def _where(*conditions: Term) -> Term:
    return "L", "e", ("A", AND, *conditions) if len(conditions) > 1 else conditions[0]


def _conditions(predicate: Term) -> tuple[Term, ...]:
    body: Term = predicate[2]
    return body[2:] if body[1] == AND else (body,)


def _key(values: Iterable[Value]) -> frozenset[str]:
    return frozenset(str(value).lower().replace("_", " ").removesuffix(".0") for value in values)


class Enumerator:
    def __init__(self, facts: Facts, ontology: Ontology, names: Names) -> None:
        self._facts, self._ontology = facts, ontology
        self._denote = cache(self._run)
        self._forms_about = cache(self._index_forms)
        if not ontology.predicates:
            self._declare(names)
        self._named = defaultdict(list)
        for phrase, constant in names.phrases:
            self._named[phrase].append(("c", constant))
        kinds = defaultdict(list)
        for name in ontology.predicates:
            shape = re.sub(
                r"[^<,>]+",
                lambda m: m[0] if m[0] in ("t", "i") else "e",
                name[name.index(":", 1) + 1 :],
            )
            kinds[shape].append(("c", name))
        self._relations, self._measures, self._functions = (
            kinds["<e,<e,t>>"],
            kinds["<e,i>"],
            kinds["<e,e>"],
        )
        self._nouns = self._useful(_where(("A", noun, X)) for noun in kinds["<e,t>"])
        pairs = self._useful(_where(a[2], b[2]) for a, b in combinations(self._nouns, 2))
        self._phrases = self._nouns + [
            pair for pair in pairs if self._denote(pair) not in map(self._denote, self._nouns)
        ]

    def _declare(self, names: Names) -> None:
        """With no ontology, each fact of one or two arguments gives a predicate, and each atom a name."""
        for head, is_fact in self._facts._native.clauses():
            if isinstance(head, tuple) and len(head) in (2, 3) and re.fullmatch(r"\w+", head[0]):
                kind = (
                    "<e,t>"
                    if len(head) == 2
                    else "<e,i>"
                    if isinstance(head[2], float)
                    else "<e,<e,t>>"
                )
                self._ontology.predicates[f"{head[0]}:{kind}"] = None
            for argument in head[1:] if is_fact else ():
                if (
                    isinstance(argument, tuple)
                    and re.fullmatch(r"[\w ]+", argument[0])
                    and len(argument) == 1
                ):
                    names.phrases[
                        argument[0].lower().replace("_", " "), f"{argument[0].replace(' ', '_')}:e"
                    ] = None

    def _run(self, form: Term) -> frozenset[str]:
        try:
            if self._ontology.flat_type(form):
                return _key(
                    native.run_form("\x1f" + terms.to_wire(form), self._facts._native)[0][0][1]
                    or ()
                )
        except Error:
            pass  # the ontology has a predicate that the facts lack
        return frozenset()

    def _useful(self, forms: Iterable[Term]) -> list[Term]:
        return [form for form in forms if self._denote(form)]

    def _links(self, a: Term, b: Term) -> Iterator[Term]:
        for relation in self._relations:
            yield from (("A", relation, a, b), ("A", relation, b, a))

    def _related_to(self, entities: Iterable[Term], nouns: list[Term]) -> list[Term]:
        bare = self._useful(_where(link) for entity in entities for link in self._links(X, entity))
        return bare + self._useful(
            _where(*_conditions(noun), one[2]) for one in bare for noun in nouns
        )

    def _best_of(self, sets: Iterable[Term]) -> list[Term]:
        keys = [_where(("A", measure, X)) for measure in self._measures]
        several = (
            one for one in sets if len(self._denote(one)) > 1 and _conditions(one)[0][2:] == (X,)
        )
        return self._useful(
            ("A", best, one, key) for one, key, best in product(several, keys, SUPERLATIVES)
        )

    def _index_forms(self, entity: Term | None) -> dict[frozenset[str], list[Term]]:
        """The forms that use the entity, or that use none, by their answers."""
        if entity is None:
            sets, things = self._phrases, self._best_of(self._phrases)
            tallies = (
                ("L", "e", ("A", COUNT, _where(other[2], link)))
                for other in self._nouns
                for link in self._links(X, OUTER)
            )
            things += self._useful(
                ("A", best, noun, tally)
                for tally, noun, best in product(tallies, self._nouns, SUPERLATIVES)
            )
            further = self._related_to(self._best_of(self._nouns), self._nouns)
        else:
            sets = self._related_to([entity], self._phrases)
            things = [entity, *self._best_of(sets)]
            inner = (
                ("A", EXISTS, _where(*_conditions(one), link))
                for one in sets
                if len(_conditions(one)) == 2
                for link in self._links(OUTER, X)
            )
            further = self._useful(
                _where(noun[2], one[2])
                for one in self._useful(map(_where, inner))
                for noun in self._nouns
            )
        things += self._useful(
            ("A", function, thing) for function in self._functions for thing in things
        )
        values = [("A", COUNT, one) for one in sets] + [
            ("A", m, thing) for m in self._measures for thing in things
        ]
        index = defaultdict(list)
        for form in self._useful([*sets, *things, *further, *values]):
            index[self._denote(form)].append(form)
        return index

    def consistent_forms(self, question: str, answer: Sequence[Value]) -> list[Term]:
        words = re.findall(r"[^\W_]+", question.lower())
        spans = (
            " ".join(words[start:end]) for start, end in combinations(range(len(words) + 1), 2)
        )
        entities = dict.fromkeys(entity for span in spans for entity in self._named.get(span, ()))
        found = [
            form
            for entity in entities
            for form in self._forms_about(entity).get(_key(answer), ())
            if form != entity
        ]
        found = found or self._forms_about(None).get(_key(answer), [])
        return sorted(
            found, key=lambda form: sum(role == "c" for role, _ in terms.constants(form))
        )[:MOST_FORMS]
