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
@flags.options
@flags.reading
def ask(
    question: str,
    source: str | None,
    model: str | None,
    as_json: bool,
    explain: bool,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Answer QUESTION about SOURCE, or about a sample table."""
    parser = _load(model, options)
    asked = _open(
        parser._kind.asks, str(DATA / "sample.csv") if source is None else source, reading
    )
    parse = parser.parse(question, asked)
    explanation = parser.explain(question, asked) if explain else None
    if as_json:
        extra = {"explanation": explanation.to_json()} if explanation else {}
        show.json_line({"id": None, **parse.to_json(), **extra})
    else:
        show.answer(parse)
        if explanation:
            print(f"\n{show.printable(str(explanation))}")


@commands.command()
@click.argument("parser")
@click.argument("examples")
@click.option("--out", metavar="MODEL", required=True, help="Where to save the model.")
@flags.source
@click.option("--seed", default=0, help="Seeds the order of the examples.")
@flags.options
@flags.reading
def train(
    parser: str,
    examples: str,
    out: str,
    source: str | None,
    seed: int,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Train PARSER on EXAMPLES."""
    kind = parsers.kind_named(parser)
    chosen = vars(kind.options(options))
    files.check_writable(out)
    lessons = pysemparse.read_examples(examples)
    pysemparse.train(
        parser, lessons, _open(kind.asks, source, reading), seed=seed, progress=True, **chosen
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


@commands.command("options")
@click.argument("parser")
def list_options(parser: str) -> None:
    """List the options of PARSER, with their defaults."""
    defaults = parsers.kind_named(parser).defaults
    for field in dataclasses.fields(defaults):
        default = json.dumps(getattr(defaults, field.name)).strip('"')
        print(f"{f'{field.name}={default}':26} {field.metadata['help']}")
