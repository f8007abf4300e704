"""A suite's results as a Markdown table."""

from __future__ import annotations

from typing import Any

COLUMNS = {
    "name": ("Row", ""),
    "set": ("Set", ""),
    "score": ("Score", ".1f"),
    "published": ("Paper", ".1f"),
    "coverage": ("Coverage", ".1%"),
    "macros": ("Macros", "d"),
    "macros_for_90": ("For 90%", "d"),
    "actions": ("Actions", ",.0f"),
    "featurized": ("Featurised", ",.0f"),
    "ms": ("Mean ms", ".3f"),
    "ms_median": ("Median", ".3f"),
    "ms_p99": ("p99", ".2f"),
    "ns_per_derivation": ("ns a derivation", ",.0f"),
    "train_ms": ("Train ms a step", ".2f"),
    "train_s": ("Train s", ".0f"),
    "peak_mb": ("Peak MB", ".0f"),
}
_ONLY_BESIDE_A_PAPER = ("macros", "macros_for_90", "train_ms")


def _cell(result: dict[str, Any], key: str) -> str:
    style, theirs = COLUMNS[key][1], result["paper"].get(key)
    ours = "" if result.get(key) is None else format(result[key], style)
    return ours if theirs is None else f"{ours} ({theirs:{style if key == 'coverage' else ','}})"


def _is_shown(suite: dict[str, Any], key: str) -> bool:
    if key in _ONLY_BESIDE_A_PAPER and key not in suite["curves"]:
        return any(key in result["paper"] for result in suite["results"])
    return any(result.get(key) is not None for result in suite["results"])


def as_table(suite: dict[str, Any]) -> str:
    results, machine = suite["results"], suite["machine"]
    columns = [
        [title, *(_cell(result, key) for result in results)]
        for key, (title, _) in COLUMNS.items()
        if _is_shown(suite, key)
    ]
    widths = [max(map(len, column)) for column in columns]
    lines = [
        [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        for row in zip(*columns, strict=True)
    ]
    lines.insert(1, ["-" * width for width in widths])
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    brackets = "The paper's figures are in brackets. " * any(result["paper"] for result in results)
    footer = f"{machine['cpu']}, one core, SIMD path {machine['simd']}. {brackets}{suite['note']}"
    return f"{table}\n\n{footer.strip()}"
