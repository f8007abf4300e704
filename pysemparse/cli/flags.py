"""Flags that several commands share, and what they open."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import click

from pysemparse.errors import Error
from pysemparse.parser import Parser, load
from pysemparse.sources.shelf import Shelf

F = TypeVar("F", bound=Callable[..., Any])

model = click.option("--model", metavar="MODEL", help="A trained model. [default: the shipped one]")
source = click.option("--source", metavar="SOURCE", help="Serves the examples that name no source.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


threads = click.option(
    "--threads", type=click.IntRange(1, 1024), default=1, help="Work on this many threads."
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster.")


def load_model(model: str | None, options: dict[str, str]) -> Parser:
    parser = load(model)
    return parser.with_options(**options) if options else parser


def open_source(asks: str, source: str | None, reading: dict[str, Any]) -> Any:
    return None if source is None else Shelf(asks, None, **reading).get(source)


def _assignments(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for assignment in given:
        if "=" not in assignment:
            raise Error(f"an option is given as NAME=VALUE, not as {assignment!r}")
    return {name.replace("-", "_"): value for name, value in (a.split("=", 1) for a in given)}


options = click.option(
    "-o",
    "--option",
    "options",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_assignments,
    help="Set an option of the parser; `pysemparse options PARSER` lists them.",
)


def _by_column(
    _: click.Context, __: click.Parameter, given: tuple[str, ...]
) -> str | dict[str, str] | None:
    if all("=" in choice for choice in given):
        return dict(choice.rsplit("=", 1) for choice in given) or None
    if len(given) > 1:
        raise Error("give one choice for all columns, or COLUMN=CHOICE for each")
    return given[0]


def reading(command: F) -> F:
    """How a source is read. These reach the command as keyword arguments."""
    flags = [
        click.option("--encoding", help="The source's encoding. [default: detected]"),
        click.option("--separator", help="Its separator, such as ';' or tab. [default: detected]"),
        click.option("--header", type=int, help="The row of column names, from 1; 0 if none."),
        click.option("--sheet", help="A workbook's sheet, by name or number. [default: the first]"),
        click.option(
            "--decimal",
            metavar="[COLUMN=].|,",
            multiple=True,
            callback=_by_column,
            help="The decimal mark.",
        ),
        click.option(
            "--dates",
            metavar="[COLUMN=]ORDER",
            multiple=True,
            callback=_by_column,
            help="day-first or month-first.",
        ),
    ]
    for flag in reversed(flags):
        command = flag(command)
    return command
