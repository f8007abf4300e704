"""The commands that take a file of examples: train, predict, evaluate and bench."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

import pysemparse
from pysemparse import files, parsers
from pysemparse.cli import flags, show
from pysemparse.errors import Error
from pysemparse.examples import stream_examples
from pysemparse.progress import Progress


@click.command()
@click.argument("parser")
@click.argument("examples", nargs=-1, required=True)
@click.option("--out", metavar="MODEL", required=True, help="Where to save the model.")
@flags.source
@click.option("--ontology", metavar="FILE", multiple=True, help="Types, predicates or constants.")
@click.option("--lexicon", metavar="FILE", help="The names of entities.")
@click.option("--from", "start", metavar="MODEL", help="Go on from this model, or from `shipped`.")
@click.option("--checkpoint", metavar="FILE", help="Save here after each pass, and resume from it.")
@click.option("--seed", default=0, help="Seeds the order of the examples.")
@flags.threads
@flags.scheduler
@flags.options
@flags.reading
def train(
    parser: str,
    examples: tuple[str, ...],
    out: str,
    ontology: tuple[str, ...],
    lexicon: str | None,
    source: str | None,
    start: str | None,
    checkpoint: str | None,
    seed: int,
    threads: int,
    scheduler: str | None,
    options: dict[str, Any],
    **reading: Any,
) -> None:
    """Train PARSER on EXAMPLES."""
    kind = parsers.kind_named(parser)
    kind.options(options)  # a bad one shows before any long reading
    files.check_writable(out)
    if checkpoint and Path(checkpoint).resolve() == Path(out).resolve():
        raise Error("the checkpoint and the model need different files")
    pysemparse.train(
        parser,
        [example for path in examples for example in pysemparse.read_examples(path)],
        flags.open_source(kind.asks, source, reading),
        ontology=ontology,
        lexicon=lexicon,
        start_from=pysemparse.load(None if start == "shipped" else start) if start else None,
        checkpoint=checkpoint,
        seed=seed,
        threads=threads,
        client=scheduler,
        progress=True,
        **options,
    ).save(out)
    print(f"saved {out}", file=sys.stderr)


@click.command()
@click.argument("examples")
@flags.model
@flags.source
@flags.threads
@flags.scheduler
@flags.options
@flags.reading
def predict(
    examples: str,
    model: str | None,
    source: str | None,
    threads: int,
    scheduler: str | None,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Write a line of JSON for each of EXAMPLES, in order."""
    parser = flags.load_model(model, options)
    records = pysemparse.predict(
        parser, stream_examples(examples), source, threads=threads, client=scheduler, **reading
    )
    failures, first = 0, None
    for record in Progress(not sys.stdout.isatty()).track(records, "predicting"):
        show.json_line(record)
        failures += "error" in record
        first = first or record.get("error")
    if failures:
        raise Error(first if failures == 1 else f"{failures} examples failed; the first: {first}")


@click.command()
@click.argument("examples")
@flags.model
@flags.source
@flags.as_json
@click.option("--coverage", is_flag=True, help="Also report how often any candidate is right.")
@flags.scheduler
@flags.options
@flags.reading
def evaluate(
    examples: str,
    model: str | None,
    source: str | None,
    as_json: bool,
    coverage: bool,
    scheduler: str | None,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Report accuracy, effort and time on EXAMPLES."""
    parser = flags.load_model(model, options)
    asked = flags.open_source(parser._kind.asks, source, reading)
    report = pysemparse.evaluate(
        parser,
        pysemparse.read_examples(examples),
        asked,
        coverage=coverage,
        client=scheduler,
        progress=True,
    )
    (show.json_line if as_json else show.report)(report)


@click.command()
@click.argument("suite")
@click.option("--data", metavar="DIR", help="The folder of the data sets, or of this one.")
@click.option("--parser", "names", multiple=True, help="Run only this row of the suite.")
@click.option("--model", metavar="MODEL", help="Measure this model, and train none.")
@flags.source
@click.option("--limit", type=click.IntRange(1), help="Use at most so many examples of each set.")
@click.option("--plot", metavar="FILE", help="Draw the results, as PNG, SVG or PDF.")
@flags.as_json
def bench(
    suite: str,
    data: str | None,
    names: tuple[str, ...],
    model: str | None,
    source: str | None,
    limit: int | None,
    plot: str | None,
    as_json: bool,
) -> None:
    """Train and measure the parsers on SUITE.

    SUITE is a data set (wtq, webquestions, metaqa, geo880, jobs640, atis), a paper's experiments
    (agenda-tables, agenda-figure8, macro-ablations, macro-coverage, macro-curves, pal-models), or
    a file of your own examples.
    """
    from pysemparse.bench import plotting, running, showing

    if plot:
        plotting.check(plot)
    results = running.run_suite(suite, data, names, model, source, limit)
    if as_json:
        show.json_line(results)
    else:
        print(showing.as_table(results))
    if plot:
        plotting.plot(results, plot)
