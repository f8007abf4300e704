"""The commands that take questions one at a time: ask and shell."""

from __future__ import annotations

import dataclasses
import sys
from contextlib import suppress
from typing import Any

import click

from pysemparse.cli import flags, show
from pysemparse.errors import Error
from pysemparse.parser import DATA, Parser


def _open_or_sample(parser: Parser, source: str | None, reading: dict[str, Any]) -> Any:
    asks = parser._kind.asks
    if source is None and asks == "graph":
        raise Error("this model answers questions about a graph: name one")
    return flags.open_source(
        asks, str(DATA / "sample.csv") if source is None and asks == "table" else source, reading
    )


@click.command()
@click.argument("question")
@click.argument("source", required=False)
@flags.model
@flags.as_json
@click.option("--explain", is_flag=True, help="Show SQL, cells, derivation and next-best readings.")
@click.option("--html", metavar="FILE", help="Write all of that as a page.")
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
    html: str | None,
    max_actions: int | None,
    max_ms: float | None,
    sparql: bool,
    endpoint: str | None,
    options: dict[str, str],
    **reading: Any,
) -> None:
    """Answer QUESTION about SOURCE, or about a sample table."""
    parser = flags.load_model(model, options)
    asked = _open_or_sample(parser, source, reading)
    parse = parser.parse(question, asked, max_actions=max_actions, max_ms=max_ms)
    if (sparql or endpoint) and parser._kind.asks != "graph":
        raise Error("SPARQL is for models of graphs")
    if endpoint:
        from pysemparse.endpoint import Endpoint

        parse = dataclasses.replace(parse, answer=Endpoint(endpoint).answer(parse))
    explanation = parser.explain(question, asked) if html or explain else None
    if html and explanation:
        explanation.save_html(html)
    if sparql and not as_json:
        print(parse.sparql or "# The question could not be parsed.")
        return
    if as_json:
        extra: dict[str, Any] = {"sparql": parse.sparql} if sparql else {}
        extra |= {"explanation": explanation.to_json()} if explain and explanation else {}
        show.json_line({"id": None, **parse.to_json(), **extra})
    else:
        show.answer(parse, in_english=parser._kind.asks == "table")
        if explain:
            print(f"\n{show.printable(str(explanation))}")


@click.command()
@click.argument("source", required=False)
@flags.model
@flags.options
@flags.reading
def shell(source: str | None, model: str | None, options: dict[str, str], **reading: Any) -> None:
    """Load SOURCE once, and answer question after question."""
    parser = flags.load_model(model, options)
    asked, last = _open_or_sample(parser, source, reading), ""
    if is_terminal := sys.stdin.isatty():
        with suppress(ImportError):
            import readline  # noqa: F401  # gives input() its history and editing

        print(
            show.printable(f"{asked or parser!r}\n:why explains the last answer, and :quit ends.")
        )
    while True:
        try:
            line = input("? " * is_terminal).strip()
            if line in (":quit", "quit", "exit"):
                return
            if line == ":why":
                print(show.printable(str(parser.explain(last, asked))))
            elif line:
                show.answer(
                    parser.parse(last := line, asked), in_english=parser._kind.asks == "table"
                )
            sys.stdout.flush()
        except EOFError:
            return
        except (Error, UnicodeError) as error:
            print(f"pysemparse: {error}", file=sys.stderr)
