"""The commands."""

from __future__ import annotations

import dataclasses
import json
import sys
from typing import Any

import click

import pysemparse
from pysemparse import files, parsers
from pysemparse.cli import flags, show
from pysemparse.errors import Error
from pysemparse.examples import stream_examples
from pysemparse.parser import DATA, Parser
from pysemparse.prediction import predict as predict_each
from pysemparse.progress import Progress
from pysemparse.sources.shelf import Shelf


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(pysemparse.__version__)
def commands() -> None:
    """Turn questions into logical forms, and run them on your own data."""


def _load(model: str | None, options: dict[str, str]) -> Parser:
    parser = pysemparse.load(model)
    return parser.with_options(**options) if options else parser


def _open(asks: str, source: str | None, reading: dict[str, Any]) -> Any:
    return None if source is None else Shelf(asks, None, **reading).get(source)


@commands.command()
@click.argument("question")
@click.argument("source", required=False)
@flags.model
@flags.as_json
@click.option("--explain", is_flag=True, help="Show the derivation and the next-best readings.")
@click.option("--max-actions", type=int, help="Stop the search after this many actions.")
@click.option("--max-ms", type=float, help="Stop the search after this many milliseconds.")
@click.option("--sparql", is_flag=True, help="Print the query about a graph as SPARQL.")
@click.option("--endpoint", metavar="URL", help="Take the answer from this SPARQL endpoint.")
@flags.options
@flags.reading
def ask(
    question: str,
    source: str | None,
    model: str | None,
    as_json: bool,
    explain: bool,
    max_actions: int | None,
    max_ms: float | None,
    sparql: bool,
    endpoint: str | None,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Answer QUESTION about SOURCE, or about a sample table."""
    parser = _load(model, options)
    if source is None and parser._kind.asks == "graph":
        raise Error("this model answers questions about a graph: name one after the question")
    asked = _open(
        parser._kind.asks,
        str(DATA / "sample.csv") if source is None and parser._kind.asks == "table" else source,
        reading,
    )
    parse = parser.parse(question, asked, max_actions=max_actions, max_ms=max_ms)
    if (sparql or endpoint) and parser._kind.asks != "graph":
        raise Error("SPARQL is for models of graphs")
    if endpoint:
        from pysemparse.endpoint import Endpoint

        parse = dataclasses.replace(parse, answer=Endpoint(endpoint).answer(parse))
    if sparql and not as_json:
        print(parse.sparql or "# The question could not be parsed.")
        return
    explanation = parser.explain(question, asked) if explain else None
    if as_json:
        extra: dict[str, Any] = {"sparql": parse.sparql} if sparql else {}
        extra |= {"explanation": explanation.to_json()} if explanation else {}
        show.json_line({"id": None, **parse.to_json(), **extra})
    else:
        show.answer(parse)
        if explanation:
            print(f"\n{show.printable(str(explanation))}")


@commands.command()
@click.argument("parser")
@click.argument("examples", nargs=-1, required=True)
@click.option("--out", metavar="MODEL", required=True, help="Where to save the model.")
@flags.source
@click.option("--ontology", metavar="FILE", multiple=True, help="Types, predicates or constants.")
@click.option("--lexicon", metavar="FILE", help="The names of entities.")
@click.option("--seed", default=0, help="Seeds the order of the examples.")
@flags.options
@flags.reading
def train(
    parser: str,
    examples: tuple[str, ...],
    out: str,
    ontology: tuple[str, ...],
    lexicon: str | None,
    source: str | None,
    seed: int,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Train PARSER on EXAMPLES."""
    kind = parsers.kind_named(parser)
    chosen = vars(kind.options(options))
    files.check_writable(out)
    lessons = [example for path in examples for example in pysemparse.read_examples(path)]
    pysemparse.train(
        parser,
        lessons,
        _open(kind.asks, source, reading),
        ontology=ontology,
        lexicon=lexicon,
        seed=seed,
        progress=True,
        **chosen,
    ).save(out)
    print(f"saved {out}", file=sys.stderr)


@commands.command()
@click.argument("examples")
@flags.model
@flags.source
@click.option(
    "--threads", type=click.IntRange(1, 1024), default=1, help="Parse on this many threads."
)
@flags.options
@flags.reading
def predict(
    examples: str,
    model: str | None,
    source: str | None,
    threads: int,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Write a line of JSON for each of EXAMPLES, in order."""
    parser = _load(model, options)
    shelf = Shelf(parser._kind.asks, source, **reading)
    records = predict_each(parser, stream_examples(examples), shelf, threads)
    failures, first = 0, None
    for record in Progress(not sys.stdout.isatty()).track(records, "predicting"):
        show.json_line(record)
        failures += "error" in record
        first = first or record.get("error")
    if failures:
        raise Error(first if failures == 1 else f"{failures} examples failed; the first: {first}")


@commands.command()
@click.argument("examples")
@flags.model
@flags.source
@flags.as_json
@click.option("--coverage", is_flag=True, help="Also report how often any candidate is right.")
@flags.options
@flags.reading
def evaluate(
    examples: str,
    model: str | None,
    source: str | None,
    as_json: bool,
    coverage: bool,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Report accuracy, effort and time on EXAMPLES."""
    parser = _load(model, options)
    asked = _open(parser._kind.asks, source, reading)
    report = pysemparse.evaluate(
        parser, pysemparse.read_examples(examples), asked, coverage=coverage, progress=True
    )
    (show.json_line if as_json else show.report)(report)


@commands.command()
@flags.model
@click.option("--rules", is_flag=True, help="Show each macro's decomposition too.")
def macros(model: str | None, rules: bool) -> None:
    """List a model's macros, with their frequencies."""
    parser = pysemparse.load(model)
    if parser.name != "macro":
        raise Error(f"a {parser.name} model has no macros")
    for macro in parser.macros():
        print(f"{macro.frequency:6}  {macro.form}")
        for rule in macro.rules if rules else ():
            print(f"{'':10}{rule}")


@commands.command()
@flags.model
@click.option("--names", is_flag=True, help="List the names of entities too.")
def lexicon(model: str | None, names: bool) -> None:
    """List the lexicon of a model that learned from logical forms."""
    parser = pysemparse.load(model)
    if parser._kind.asks != "facts":
        raise Error(f"a {parser.name} model has no lexicon of entries")
    for entry in sorted(
        parser.lexicon(), key=lambda entry: (entry.word, -(entry.probability or 0))
    ):
        if names or entry.probability is not None:
            chance = "name" if entry.probability is None else f"{entry.probability:.3f}"
            print(show.printable(f"{entry.word:20} {chance:>5} {entry.slashes:4} {entry.meaning}"))


@commands.command("options")
@click.argument("parser")
def list_options(parser: str) -> None:
    """List the options of PARSER, with their defaults."""
    defaults = parsers.kind_named(parser).defaults
    for field in dataclasses.fields(defaults):
        default = json.dumps(getattr(defaults, field.name)).strip('"')
        print(f"{f'{field.name}={default}':26} {field.metadata['help']}")
