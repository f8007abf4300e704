"""A trained parser."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pysemparse import files, parsers
from pysemparse._core import native
from pysemparse.errors import Error, at_place
from pysemparse.export.explanation import Derivation, Explanation
from pysemparse.grammars import Grammar
from pysemparse.parse import Parse, Stats
from pysemparse.sources.table import Table

DATA = Path(__file__).with_name("data")
_ALL = 2**32 - 1


@dataclass(frozen=True)
class Macro:
    """A learned shape of logical form."""

    form: str  # with slots, such as {Column#1}
    frequency: int  # the training questions whose best consistent form has it
    rules: tuple[str, ...]  # its decomposition, innermost first


class Parser:
    """Made by `load` or `train`. It never changes, and any number of threads may share it."""

    def __init__(self, model: native.Model) -> None:
        self._model = model
        self._kind, self._options = parsers.read_settings(model.settings)

    @property
    def name(self) -> str:
        """Which of the parsers this is, such as "macro"."""
        return self._kind.name

    @property
    def options(self) -> dict[str, Any]:
        return dict(vars(self._options))

    @property
    def grammar(self) -> Grammar:
        """A copy of the grammar."""
        return Grammar._from_text(self._model.grammar)

    def with_options(self, **options: Any) -> Parser:
        """The same weights under other options, such as a narrower `beam`."""
        settings = self._kind.settings(self._kind.options(self.options | options))
        return Parser(native.Model(self._model.file, settings))

    def _native_source(self, source: Table | None) -> native.Source | None:
        if not isinstance(source, Table):
            raise Error(f"this model needs a Table to ask, not {type(source).__name__}")
        return source._native

    def _search(
        self, question: str, source: Table | None, wanted: int, explain: bool = False
    ) -> tuple[list[Parse], native.Result]:
        """At least one parse, though it may be the empty one."""
        result = self._model.parse(question, self._native_source(source), wanted, explain)
        stats = Stats(*result[1:4])
        parses = [
            Parse(question, answer, form, confidence, stats)
            for form, answer, confidence, _, _ in result[0]
        ]
        return parses or [Parse(question, None, None, 0.0, stats)], result

    def parse(self, question: str, source: Table | None = None) -> Parse:
        """The best reading of the question."""
        return self._search(question, source, 1)[0][0]

    def candidates(
        self, question: str, source: Table | None = None, limit: int | None = 5
    ) -> list[Parse]:
        """The best reading for each distinct answer, best first; all of them if `limit` is None."""
        parses, _ = self._search(
            question, source, _ALL if limit is None else min(max(limit, 0), _ALL)
        )
        return [parse for parse in parses if parse.logical_form is not None]

    def explain(self, question: str, source: Table | None = None) -> Explanation:
        """The best reading, with its derivation and the next-best readings."""
        (best, *others), (readings, *_) = self._search(question, source, 4, explain=True)
        tree = readings[0][4] if readings else None
        return Explanation(best, Derivation._from_text(tree) if tree else None, others)

    def parse_many(self, questions: Iterable[tuple[str, Table]], threads: int = 1) -> list[Parse]:
        """Parses each (question, source), and keeps their order."""
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(lambda pair: self.parse(*pair), questions))

    def macros(self) -> list[Macro]:
        """The macros of a `macro` model, most frequent first."""
        found = [
            Macro(form, int(frequency), tuple(dict.fromkeys((rules or "").splitlines())))
            for form, _, _, frequency, rules in self._model.learned()
        ]
        return sorted(found, key=lambda macro: -macro.frequency)

    def save(self, path: files.StrPath) -> None:
        """Writes the model. If that fails, any old file stays whole."""
        files.write_atomically(path, self._model.save())

    def __repr__(self) -> str:
        return f"<Parser {self.name!r}>"


def load(path: files.StrPath | None = None) -> Parser:
    """Opens a saved model, or by default the table model that ships in the package."""
    path = DATA / "tables.model" if path is None else path
    with at_place(files.name_of(path)):
        return Parser(native.Model(files.read_bytes(path)))
