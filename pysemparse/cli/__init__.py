"""The command line. Results go to standard output; progress and warnings to standard error."""

from __future__ import annotations

import io
import os
import sys
import warnings
from typing import NoReturn

from pysemparse.errors import Error, ReadingWarning

_WARNINGS_SHOWN = 10


def _stop(message: str, status: int) -> NoReturn:
    print(f"pysemparse: {message}", file=sys.stderr)
    sys.exit(status)


def _show_warnings_briefly() -> None:
    shown = 0

    def show(message: Warning | str, *_: object, **__: object) -> None:
        nonlocal shown
        shown += 1
        if shown <= _WARNINGS_SHOWN + 1:
            text = message if shown <= _WARNINGS_SHOWN else "further warnings are not shown"
            print(f"pysemparse: warning: {text}", file=sys.stderr)

    warnings.simplefilter("always", ReadingWarning)
    warnings.showwarning = show


def main() -> None:
    import click

    from pysemparse.cli.commands import commands

    _show_warnings_briefly()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = commands.main(prog_name="pysemparse", standalone_mode=False)
        sys.stdout.flush()
        sys.exit(status)
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except Error as error:
        _stop(str(error), 2)
    except MemoryError:
        _stop("out of memory", 1)
    except (click.Abort, KeyboardInterrupt):
        _stop("interrupted", 130)
    except OSError as error:  # the output is a closed pipe or a full disk
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        _stop(str(error), 1)
