"""The commands that show what is in a source, a model or the installation."""

from __future__ import annotations

import dataclasses
import json
from typing import Any

import click

import pysemparse
from pysemparse import files, parsers
from pysemparse.cli import flags, show
from pysemparse.errors import Error

_GRAPH_SUFFIXES = (".ttl", ".nt", ".rdf", ".owl", ".graph")


@click.command()
@click.argument("source")
@click.option(
    "--as",
    "asks",
    type=click.Choice(["table", "graph", "facts"]),
    help="What it is. [default: by the model, else its name]",
)
@flags.model
@flags.as_json
@flags.reading
def inspect(
    source: str, asks: str | None, model: str | None, as_json: bool, **reading: Any
) -> None:
    """Show how SOURCE is read: encoding, separator, header row and each column's type."""
    suffix = files.suffix_of(source)
    by_name = "graph" if suffix in _GRAPH_SUFFIXES else "facts" if suffix == ".pl" else "table"
    asks = asks or (pysemparse.load(model)._kind.asks if model else by_name)
    facts = flags.open_source(asks, source, reading).describe()
    if as_json:
        print(json.dumps(facts, default=dataclasses.asdict))
        return
    columns = facts.pop("columns", [])
    for name, value in facts.items():
        print(
            show.printable(f"{name:12} {value!r}" if name == "separator" else f"{name:12} {value}")
        )
    width = max((len(column.name) for column in columns), default=0)
    for column in columns:
        how = {"number": f"decimal mark {column.decimal!r}", "date": column.dates}.get(
            column.type, ""
        )
        print(
            show.printable(
                f"  {column.name:{width}}  {column.type:6} {column.filled:7,} filled {column.distinct:7,} distinct  {how}".rstrip()
            )
        )


@click.command()
@click.option("--cflags", is_flag=True, help="The compiler's flags.")
@click.option("--libs", is_flag=True, help="The linker's flags.")
@click.option("--model", is_flag=True, help="The path of the shipped model.")
def config(cflags: bool, libs: bool, model: bool) -> None:
    """Print what a C program needs to build against the library."""
    from pysemparse.embedding import get_include, get_model

    folder, both = get_include(), not (cflags or libs or model)
    wanted = {
        f"-I{folder}": cflags or both,
        f"-L{folder} -Wl,-rpath,{folder} -lsemparse": libs or both,
        get_model(): model,
    }
    print(*(text for text, is_wanted in wanted.items() if is_wanted))


@click.command()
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


@click.command()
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


@click.command("options")
@click.argument("parser")
def list_options(parser: str) -> None:
    """List the options of PARSER, with their defaults."""
    defaults = parsers.kind_named(parser).defaults
    for field in dataclasses.fields(defaults):
        default = json.dumps(getattr(defaults, field.name)).strip('"')
        print(f"{f'{field.name}={default}':26} {field.metadata['help']}")
