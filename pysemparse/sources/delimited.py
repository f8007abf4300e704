"""Text with separators, in whatever dialect it was saved."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from pysemparse.errors import Error

SEPARATORS = "\t;|,"  # a tie goes to the one that is rarest inside a cell
_SAMPLE_ROWS = 100
_SEP_LINE = re.compile(r'"?sep=(.)"?[ ,;\t]*\n', re.IGNORECASE)
_BLOCK = 1 << 20

# The core states its own limit on a cell, with a better message than the csv module's.
csv.field_size_limit(max(csv.field_size_limit(), 1 << 22))


@dataclass(frozen=True)
class Delimited:
    """Rows of cells, which can be read more than once."""

    text: str
    separator: str
    quoting: str = "doubled"  # or "backslash", "loose", "none"
    lines_skipped: int = 0

    def _reader(self) -> Iterator[list[str]]:
        return csv.reader(
            _lines(self.text),
            delimiter=self.separator,
            skipinitialspace=True,
            strict=self.quoting != "loose",
            escapechar="\\" if self.quoting == "backslash" else None,
            quoting=csv.QUOTE_NONE if self.quoting == "none" else csv.QUOTE_MINIMAL,
        )

    def __iter__(self) -> Iterator[list[str]]:
        return self._reader()

    def fault(self) -> str | None:
        """Why the text does not follow this dialect, if it does not."""
        if '"' not in self.text and len(self.text) < csv.field_size_limit():
            return None
        reader, line = self._reader(), 1
        try:
            for _ in reader:
                line, start = reader.line_num + 1, line  # type: ignore[attr-defined]
                if self.quoting == "loose" and line > start + 1:
                    raise csv.Error  # a stray quote has swallowed rows
        except csv.Error as error:
            cause = "a cell is too large" if "limit" in str(error) else "a quote is out of place"
            return f"line {line + self.lines_skipped}: {cause}"
        return None


def _lines(text: str) -> Iterator[str]:
    """Without a second copy of the whole text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield from [line + "\n" for line in text[start:end].removesuffix("\n").split("\n")]
        start = end


def _fitness(sample: str, separator: str) -> tuple[float, int]:
    """How many rows agree on a width of two or more, and that width."""
    quoting = "backslash" if '\\"' in sample else "loose"
    widths: list[int] = []
    with suppress(csv.Error):  # the sample may end inside a cell
        rows = islice(Delimited(sample, separator, quoting), _SAMPLE_ROWS)
        widths.extend(len(row) for row in rows if row)
    common = Counter(width for width in widths if width > 1).most_common(1)
    if not common or (
        2 * sum(width > 1 for width in widths) <= len(widths) and widths[0] == 1 and widths[-1] == 1
    ):
        return 0, 0
    width, count = common[0]
    return (count + (widths[0] == width) / 2) / len(widths), width


def detect_separator(text: str) -> str:
    sample = text[: 1 << 18]
    fitness = {
        separator: _fitness(sample, separator) for separator in SEPARATORS if separator in sample
    }
    best = max(fitness, key=fitness.__getitem__, default=",")
    head, _, body = sample.partition("\n")
    only_numbers = best == "," and "," not in head and not re.search(r"[^\W\d]{4}", body)
    # One column, whose commas belong to its cells.
    return "\x1f" if fitness and (only_numbers or not fitness[best][1]) else best


def declared_separator(text: str, given: str | None) -> tuple[str | None, int]:
    """The separator that the caller gives, or else Excel's `sep=` line; and where that line ends."""
    line = _SEP_LINE.match(text)
    separator = {"tab": "\t", "\\t": "\t"}.get(given or "", given) or (line[1] if line else None)
    if separator and (len(separator) != 1 or separator in '"\n\r'):
        raise Error(f"the separator must be one character, not {separator!r}")
    return separator, line.end() if line else 0


def split(text: str, separator: str | None = None) -> Delimited:
    """Finds the text's dialect. Errors name the line."""
    separator, start = declared_separator(text, separator)
    text, skipped = text[start:], int(start > 0)
    separator = separator or detect_separator(text)
    usual = Delimited(text, separator, "doubled", skipped)
    if not (fault := usual.fault()):
        return usual
    tight = re.sub(rf'" +(?=[{re.escape(separator)}\n]|\Z)', '"', text)
    others = [(text, "backslash")] * ('\\"' in text) + [(tight, "doubled")]
    for body, quoting in [*others, (text, "none" if separator == "\t" else "loose")]:
        if not (rows := Delimited(body, separator, quoting, skipped)).fault():
            return rows
    raise Error(fault)
