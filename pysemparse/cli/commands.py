"""The group of all the commands."""

import click

import pysemparse
from pysemparse.cli.batches import bench, evaluate, predict, train
from pysemparse.cli.listings import config, inspect, lexicon, list_options, macros
from pysemparse.cli.questions import ask, shell


@click.group(
    commands=[
        ask,
        shell,
        train,
        predict,
        evaluate,
        bench,
        inspect,
        macros,
        lexicon,
        list_options,
        config,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(pysemparse.__version__)
def commands() -> None:
    """Turn questions into logical forms, and run them on your own data."""
