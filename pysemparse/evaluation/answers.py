"""Whether an answer is right, by the official rules of WikiTableQuestions.

Two items match if their texts do, once normalised, or if they stand for the same number or date.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from pysemparse.parse import Value

_MARKS = {**dict.fromkeys("‘’´`", "'"), **dict.fromkeys("“”", '"'), **dict.fromkeys("‐‑‒–—−", "-")}
_FOOTNOTE_MARKS = "•♦†‡*#+"
_WRITTEN_NUMBER = re.compile(r"(-?)[$€£¥]?\s*(-?(?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d+)?)(\D*)")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]

Date = tuple[int, int, int]  # -1 for an unknown field


def _strip_once(text: str) -> str:
    text = text.strip()
    if text.endswith(tuple(_FOOTNOTE_MARKS)):
        return text[:-1]
    if found := re.search(r"\[\d+\]\Z|(?!\A)\[[^\]]*\]\Z|(?!\A) \([^)]*\)\Z", text):
        return text[: found.start()]
    return quoted[1] if (quoted := re.fullmatch(r'"([^"]*)"', text)) else text


def normalize(text: str) -> str:
    """Without case, accents, footnotes, a closing remark, outer quotes or a full stop."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) != "Mn")
    text = "".join(_MARKS.get(c, c) for c in letters)
    while (shorter := _strip_once(text)) != text:
        text = shorter
    return " ".join(text.removesuffix(".").lower().split())


def _plain_value(text: str) -> float | Date | None:
    """The value of 12.5 or 2023-03-xx."""
    if re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", text):
        return float(text) if math.isfinite(float(text)) else None
    if not (found := re.fullmatch(r"(\d{1,9}|xx|xxxx)-(\d{1,9}|xx)-(\d{1,9}|xx)", text.lower())):
        return None
    year, month, day = (-1 if "x" in field else int(field) for field in found.groups())
    if month == day == -1:
        return None if year == -1 else float(year)
    return (year, month, day) if 0 != month <= 12 and 0 != day <= 31 else None


def _written_value(text: str) -> float | Date | None:
    """The value of "$1,200", "17 years" or "March 6, 1999"."""
    text = normalize(text)
    named = re.fullmatch(r"(?:(\d\d?) )?([a-z]{3})[a-z]*\.?(?: (\d\d?)\b)?,?(?: (\d{4}))?", text)
    if named and named[2] in _MONTHS and any(named.group(1, 3, 4)):
        return int(named[4] or -1), _MONTHS.index(named[2]) + 1, int(named[1] or named[3] or -1)
    number = _WRITTEN_NUMBER.fullmatch(text)
    return _plain_value(number[1] + number[2].replace(",", "")) if number else None


@dataclass(frozen=True)
class _Item:
    text: str
    value: float | Date | None

    def matches(self, other: _Item) -> bool:
        if (
            isinstance(self.value, float)
            and isinstance(other.value, float)
            and abs(self.value - other.value) < 1e-6
        ):
            return True
        return self.text == other.text or (self.value is not None and self.value == other.value)


def _distinct(
    values: Sequence[Value], canonical: Sequence[str] | None, as_written: bool
) -> list[_Item]:
    items: dict[object, _Item] = {}
    for index, text in enumerate(map(str, values)):
        value = _plain_value(
            canonical[index] if canonical and index < len(canonical) and canonical[index] else text
        )
        if value is None and as_written:
            value = _written_value(text)
        item = _Item(normalize(text), value)
        items.setdefault(item.text if value is None else value, item)
    return list(items.values())


def _compare(
    gold: Sequence[Value], answer: Sequence[Value], canonical: Sequence[str] | None
) -> tuple[int, int, int]:
    """How many gold items are found, how many there are, and how many were given."""
    # A gold answer given as a number is met by a cell that writes it, such as "$1,200".
    wanted = _distinct(gold, canonical, as_written=canonical is None)
    given = _distinct(answer, None, as_written=not all(isinstance(item, str) for item in gold))
    texts = {item.text for item in given}
    found = sum(
        item.text in texts or (item.value is not None and any(map(item.matches, given)))
        for item in wanted
    )
    return found, len(wanted), len(given)


def is_correct(
    gold: Sequence[Value], answer: Sequence[Value] | None, canonical: Sequence[str] | None = None
) -> bool:
    found, wanted, given = _compare(gold, answer or (), canonical)
    return found == wanted == given


def compare_names(gold: Sequence[Value], answer: Sequence[Value] | None) -> float:
    """The F1 score of an answer from a graph, where a name must be whole, if in any case."""

    def names(values: Sequence[Value]) -> set[object]:
        texts = (
            unicodedata.normalize("NFC", str(value)).replace("_", " ").casefold()
            for value in values
        )
        return {text.strip() if (value := _plain_value(text)) is None else value for text in texts}

    wanted, given = names(gold), names(answer or ())
    return 2 * len(wanted & given) / (len(wanted) + len(given)) if wanted or given else 1.0
