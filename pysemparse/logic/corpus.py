"""Sentences with their logical forms, read and checked, with the ontology and names that they imply."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from pysemparse import files
from pysemparse.errors import Error, at_place
from pysemparse.examples import Example
from pysemparse.logic import notations, terms
from pysemparse.logic.enumeration import Enumerator
from pysemparse.logic.names import Names
from pysemparse.logic.ontology import Ontology
from pysemparse.logic.terms import Term
from pysemparse.progress import Progress
from pysemparse.sources.facts import Facts


class Corpus:
    def __init__(
        self,
        examples: Sequence[Example],
        facts: Facts | None,
        ontology: Sequence[files.StrPath],
        lexicon: files.StrPath | None,
        progress: Progress,
    ) -> None:
        self.examples = examples
        written = [form for example in examples for form in example.logical_forms]
        self.notation = notations.detect(written) if written else notations.Notation("typed-lambda")
        self.ontology = Ontology(ontology, self.notation.is_prolog)
        self.names = Names(self.ontology)
        if lexicon is not None:
            self.names.read(lexicon)
        self.forms = [
            self._read(example, facts) for example in examples
        ]  # for each example, its candidates
        uses = defaultdict(list)
        for example, forms in zip(examples, self.forms, strict=True):
            for name in dict.fromkeys(
                c[1] for form in forms for c in terms.constants(form) if c[0] == "c"
            ):
                if terms.HIDDEN not in name and ":<" not in name:
                    uses[name].append(example.question)
        self.ontology.settle()
        self.names.learn(uses, facts)
        if facts is not None and not all(self.forms):
            self._enumerate(facts, progress)

    def _read(self, example: Example, facts: Facts | None) -> list[Term]:
        is_typed = self.notation.kind == "typed-lambda"
        with at_place(example.place):
            if not example.logical_forms and (
                example.answer is None or facts is None or not is_typed
            ):
                raise Error(
                    "the example needs a logical form, or else an answer and a fact base as the source"
                )
            return [
                self.ontology.admit(self.notation.read(form), is_typed)
                for form in example.logical_forms
            ]

    def _enumerate(self, facts: Facts, progress: Progress) -> None:
        enumerator = Enumerator(facts, self.ontology, self.names)
        for example, forms in progress.track(
            list(zip(self.examples, self.forms, strict=True)), "finding forms"
        ):
            if not forms:
                forms += enumerator.consistent_forms(example.question, example.answer or ())

    def header(self) -> str:
        """The lines that every lexicon for this corpus starts with."""
        notation = self.notation
        symbols = (
            symbol for forms in self.forms for form in forms for symbol in terms.constants(form)
        )
        usual = (
            ","
            if notation.is_prolog
            else "and:<t*,t>"
            if notation.kind == "typed-lambda"
            else "and"
        )
        conjunction = next((name for role, name in symbols if role == "&"), usual)
        style = f"F\t{notation.kind}\t{notation.is_spaced:d}\t{notation.answer_variable}\n"
        return "".join([style, f"&\t{conjunction}\n", *self.names.lines()])
