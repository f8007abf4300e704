"""A trained parser."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from pysemparse import files, parsers, workers
from pysemparse._core import native
from pysemparse.errors import Error, at_place
from pysemparse.export.explanation import Derivation, Explanation
from pysemparse.grammars import Grammar
from pysemparse.grammars.plugins import Plugin, plug_in
from pysemparse.parse import Parse
from pysemparse.sources import frames
from pysemparse.sources.shelf import SOURCE_TYPES, Source
from pysemparse.sources.table import Table

if TYPE_CHECKING:
    from pysemparse.logic.lexicon import Entry

DATA = Path(__file__).with_name("data")
_ALL = 2**32 - 1
Questions = Iterable[tuple[str, Source | None] | str]


@dataclass(frozen=True)
class Macro:
    """A learned shape of logical form."""

    form: str  # with slots, such as {Column#1}
    frequency: int  # the training questions whose best consistent form has it
    rules: tuple[str, ...]  # its decomposition, innermost first


class Parser:
    """Made by `load` or `train`. It never changes, and any number of threads may share it."""

    def __init__(
        self, model: native.Model, plugins: Iterable[Plugin | Callable[..., Any]] = ()
    ) -> None:
        self._model = model
        self._kind, self._options = parsers.read_settings(model.settings)
        self._plugins = plug_in(model, plugins)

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
        if self._kind.asks == "facts":
            raise Error(f"{self.name} has a lexicon, not a grammar")
        grammar = Grammar._from_text(self._model.grammar)
        grammar._plugins = {
            plugin.name: plugin for plugin in self._plugins if not plugin.is_feature
        }
        return grammar

    def with_options(self, **options: Any) -> Parser:
        """The same weights under other options, such as a narrower `beam`."""
        settings = self._kind.settings(self._kind.options(self.options | options))
        return _reopen(self._model.file, settings, self._plugins)

    def _native_source(self, source: Source | None) -> native.Source | None:
        wanted = SOURCE_TYPES[self._kind.asks]
        if source is None and self._kind.asks == "facts":
            return None
        if not isinstance(source, wanted):
            raise Error(f"this model needs a {wanted.__name__} to ask, not {type(source).__name__}")
        return source._native

    def _search(
        self, question: str, source: Source | None, wanted: int, explain: bool = False, *budget: Any
    ) -> tuple[list[Parse], native.Result]:
        result = self._model.parse(question, self._native_source(source), wanted, explain, *budget)
        return native.as_parses(question, result), result

    def parse(
        self,
        question: str,
        source: Source | None = None,
        *,
        max_actions: int | None = None,
        max_ms: float | None = None,
    ) -> Parse:
        """The best reading of the question, or the best found within a budget of actions or time."""
        if max_actions is None and max_ms is None:
            result = self._model.parse(question, self._native_source(source))
            return native.as_parses(question, result)[0]
        for name, limit in (("max_actions", max_actions), ("max_ms", max_ms)):
            if limit is not None and not (
                isinstance(limit, int | float) and limit >= (name == "max_actions") and limit > 0
            ):
                raise Error(f"{name} must be a positive number, not {limit!r}")
        return self._search(
            question, source, 1, False, int(min(max_actions or 0, _ALL)), max_ms or 0
        )[0][0]

    def candidates(
        self, question: str, source: Source | None = None, limit: int | None = 5
    ) -> list[Parse]:
        """The best reading for each distinct answer, best first; all of them if `limit` is None."""
        parses, _ = self._search(
            question, source, _ALL if limit is None else min(max(limit, 0), _ALL)
        )
        return [parse for parse in parses if parse.logical_form is not None]

    def explain(self, question: str, source: Source | None = None) -> Explanation:
        """The best reading, with its derivation and the next-best readings."""
        (best, *others), (readings, *_, chart) = self._search(question, source, 4, explain=True)
        tree = readings[0][4] if readings else None
        cells = (line.split("\t") for line in (chart or "").splitlines())
        counts = {(category, int(size)): int(count) for category, size, count in cells}
        table = source if isinstance(source, Table) else None
        return Explanation(
            best, Derivation._from_text(tree) if tree else None, others, counts, table
        )

    def _parse_batch(self, batch: list[Any]) -> list[Parse]:
        parses = []
        for item in batch:
            question, source = (
                item if isinstance(item, tuple | list) and len(item) == 2 else (item, None)
            )
            try:
                parses.append(self.parse(question, source))
            except Error as error:
                parses.append(Parse._failed(question, error))
        return parses

    @overload
    def parse_many(self, questions: Questions, threads: int = 1) -> list[Parse]: ...
    @overload
    def parse_many(self, questions: Questions, threads: int = 1, *, frame: str) -> Any: ...
    def parse_many(
        self, questions: Questions, threads: int = 1, *, frame: str | None = None
    ) -> Any:
        """Parses each (question, source), and keeps their order. One that fails has an `error`.

        `frame` is "pandas", "polars" or "arrow", for a data frame in place of the list.
        """
        with workers.hire(self, threads) as crew:
            done = crew.map(Parser._parse_batch, workers.batches(questions, workers.batch_size()))
            parses = [parse for batch in done for parse in batch]
        if frame is None:
            return parses
        records = [{"question": str(p.question), **p.to_json(), "error": p.error} for p in parses]
        names = ("question", "answer", "logical_form", "confidence", "actions", "ms", "error")
        return frames.to_frame(
            {name: [record[name] for record in records] for name in names}, frame
        )

    def macros(self) -> list[Macro]:
        """The macros of a `macro` model, most frequent first."""
        found = [
            Macro(form, int(frequency), tuple(dict.fromkeys((rules or "").splitlines())))
            for form, _, _, frequency, rules in self._model.learned()
        ]
        return sorted(found, key=lambda macro: -macro.frequency)

    def lexicon(self) -> list[Entry]:
        """The entries and names of a parser that learned from logical forms."""
        from pysemparse.logic.lexicon import read_entries

        return list(read_entries(self._model.grammar)) if self._kind.asks == "facts" else []

    def save(self, path: files.StrPath) -> None:
        """Writes the model. If that fails, any old file stays whole."""
        files.write_atomically(path, self._model.save())

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (self._model.file, self._model.settings, self._plugins)

    def __repr__(self) -> str:
        return f"<Parser {self.name!r}>"


def _reopen(file: bytes, settings: str, plugins: list[Plugin]) -> Parser:
    return Parser(native.Model(file, settings), plugins)


def load(
    path: files.StrPath | None = None, *, plugins: Iterable[Plugin | Callable[..., Any]] = ()
) -> Parser:
    """Opens a saved model, or by default the table model that ships in the package.

    A file holds no code, so a model that was trained with `plugins` needs them again.
    """
    path = DATA / "tables.model" if path is None else path
    with at_place(files.name_of(path)):
        return Parser(native.Model(files.read_bytes(path)), plugins)
