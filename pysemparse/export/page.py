"""An explanation as HTML, with no script and nothing to fetch. All text in it is escaped."""

from __future__ import annotations

import math
from html import escape
from typing import TYPE_CHECKING

from pysemparse.sources.table import Table

if TYPE_CHECKING:
    from pysemparse.export.explanation import Derivation, Explanation

_ROWS_SHOWN = 60
_VALUES_SHOWN = 50
_STYLE = """<style>
.semparse { font: 14px/1.45 system-ui, sans-serif; color: #1c2330; background: #fff; padding: 12px }
.semparse table { border-collapse: collapse }
.semparse td, .semparse th { border: 1px solid #d5d9e0; padding: 2px 8px; text-align: left }
.semparse .used { background: #ffe9a8 }
.semparse pre { white-space: pre-wrap; background: #f3f5f8; padding: 8px }
.semparse .node { display: flex; flex-direction: column; gap: 4px; flex: 1 1 auto; min-width: 0 }
.semparse .node > p { margin: 0; padding: 4px 8px; border-top: 3px solid #3b6fd4; background: #eef3fd;
  text-align: center; overflow-wrap: anywhere }
.semparse .node > div { display: flex; gap: 4px; align-items: start }
</style>"""


def _text(tag: str, content: object, attributes: str = "") -> str:
    return f"<{tag}{attributes}>{escape(str(content))}</{tag}>"


def _grid(header: list[object], rows: list[str]) -> str:
    heads = "".join(_text("th", name) for name in header)
    return f"<table><tr>{heads}</tr>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _table(table: Table, cells: list[tuple[int, str]]) -> str:
    used, columns = set(cells), table.columns
    first_rows = range(1, min(len(table), _ROWS_SHOWN) + 1)
    shown = sorted(list(dict.fromkeys([*(row for row, _ in cells), *first_rows]))[:_ROWS_SHOWN])
    rows = [
        _text("th", row)
        + "".join(
            _text("td", cell, ' class="used"' * ((row, column) in used))
            for column, cell in zip(columns, table._native.row(row - 1), strict=True)
        )
        for row in shown
    ]
    return _grid(["", *columns], rows) + _text("p", f"{len(shown):,} of {len(table):,} rows")


def _tree(node: Derivation) -> str:
    label = f"{_text('b', node.category)} {node.score:.1f}<br>{_text('code', node.form)}"
    return f'<div class="node"><p>{label}</p><div>{"".join(map(_tree, node.children))}</div></div>'


def _chart(counts: dict[tuple[str, int], int]) -> str:
    def cell(count: int) -> str:
        shade = math.log1p(count) / math.log1p(max(counts.values())) * 0.6
        return _text("td", count or "", f' style="background: rgba(59, 111, 212, {shade:.2f})"')

    sizes = sorted({size for _, size in counts})
    rows = [
        _text("th", category) + "".join(cell(counts.get((category, size), 0)) for size in sizes)
        for category in dict.fromkeys(category for category, _ in counts)
    ]
    return _grid(["size", *sizes], rows)


def _answer(values: list[str | int | float] | None) -> str:
    shown = ", ".join(map(str, (values or [])[:_VALUES_SHOWN]))
    return shown + ", …" * (len(values or ()) > _VALUES_SHOWN) or "No answer"


def to_html(explanation: Explanation) -> str:
    parse, table = explanation.parse, explanation._table
    others = [
        _text("td", f"{other.confidence:.2f}")
        + _text("td", _answer(other.answer))
        + _text("td", other.english or other.logical_form)
        for other in explanation.alternatives
    ]
    sections = {
        "Read as": parse.english and _text("p", parse.english),
        "Logical form": parse.logical_form and _text("pre", parse.logical_form),
        "SQL": explanation.sql and _text("pre", explanation.sql),
        "Next-best readings": others and _grid(["Confidence", "Answer", "Reading"], others),
        "Derivation, with scores": explanation.derivation and _tree(explanation.derivation),
        "Chart: derivations by category and size": explanation.chart and _chart(explanation.chart),
        "Cells used": table is not None and _table(table, explanation.cells),
    }
    top = (
        _text("h2", parse.question)
        + f"<p>{_text('b', _answer(parse.answer))} (confidence {parse.confidence:.2f})</p>"
    )
    body = "".join(f"<h3>{title}</h3>{content}" for title, content in sections.items() if content)
    return f'{_STYLE}<div class="semparse">{top}{body}</div>'
