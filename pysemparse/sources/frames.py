"""Data frames and Parquet, in and out. Whole columns are converted at once, by Arrow's kernels."""

from __future__ import annotations

import importlib.util
from collections.abc import Sequence
from typing import Any

from pysemparse import files
from pysemparse._core import native
from pysemparse.errors import Error, import_extra
from pysemparse.sources.grids import Grid, cell_text, from_values


def _library_of(data: Any) -> str:
    return type(data).__module__.partition(".")[0].strip("_")


def _has_arrow() -> bool:
    return importlib.util.find_spec("pyarrow") is not None


def is_frame(data: Any) -> bool:
    return hasattr(data, "__arrow_c_stream__") or _library_of(data) in ("pandas", "duckdb")


def _texts(arrow: Any, column: Any) -> Any:
    """The column as its cells are shown. A table keeps that, and the core reads it exactly."""
    compute, types = importlib.import_module("pyarrow.compute"), arrow.types
    if types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if types.is_floating(column.type):
        column = compute.if_else(compute.is_finite(column), column, None)
    elif types.is_timestamp(column.type):
        column = compute.local_timestamp(column) if column.type.tz else column
        days = column.cast(arrow.date32(), safe=False)
        is_midnight = compute.all(compute.equal(days.cast(column.type), column)).as_py()
        column = days if is_midnight else column.cast(arrow.timestamp("s"), safe=False)
    elif types.is_nested(column.type) or types.is_duration(column.type):
        column = arrow.chunked_array([list(map(cell_text, column.to_pylist()))], arrow.string())
    return column.cast(arrow.large_string()).fill_null("").combine_chunks()


def _from_arrow(arrow: Any, table: Any) -> Grid:
    packed, typed = [], set()
    for place, column in enumerate(table.columns):
        texts = _texts(arrow, column)
        _, offsets, data = texts.buffers()
        packed.append(
            (
                memoryview(offsets).cast("B")[8 * texts.offset :][: 8 * len(texts) + 8].cast("q"),
                memoryview(data or b"\0").cast("B"),
            )
        )
        if "string" not in str(column.type):
            typed.add(place)
    return Grid(native.PackedColumns(packed, table.num_rows), table.column_names, typed)


def _without_arrow(data: Any) -> Grid:
    if _library_of(data) == "pandas":
        return from_values(
            data.astype(object).where(data.notna(), None).itertuples(index=False),
            list(data.columns),
        )
    return from_values(
        data.fetchall() if _library_of(data) == "duckdb" else data.rows(), data.columns
    )


def from_frame(data: Any, columns: Sequence[str] | None) -> Grid:
    if columns is not None:
        raise Error("a data frame names its own columns")
    if is_pandas := _library_of(data) == "pandas":
        data = data.to_frame() if data.ndim == 1 else data
        if any(data.index.names) or data.index.dtype.kind not in "iu":
            data = data.reset_index(allow_duplicates=True)
    if not _has_arrow():
        return _without_arrow(data)
    arrow = importlib.import_module("pyarrow")
    try:
        if is_pandas:
            return _from_arrow(arrow, arrow.Table.from_pandas(data, preserve_index=False))
        return _from_arrow(arrow, arrow.table(data))
    except (arrow.ArrowException, TypeError, ValueError) as error:
        if is_pandas:  # its columns may mix types, or share a name
            return _without_arrow(data)
        raise Error(f"the data frame cannot be read: {error}") from None


def from_parquet(data: bytes, path: files.StrPath) -> Grid:
    arrow = import_extra("pyarrow", "frames", "reading Parquet")
    try:
        file = importlib.import_module("pyarrow.parquet").ParquetFile(arrow.BufferReader(data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        cells = file.metadata.num_rows * file.metadata.num_columns
        files.check_expansion(
            path, len(data), max(4 * cells, sum(group.total_byte_size for group in groups))
        )
        table = file.read()
        grid = _from_arrow(
            arrow,
            table.select(
                [
                    place
                    for place, name in enumerate(table.column_names)
                    if not name.startswith("__index_level_")
                ]
            ),
        )
    except (arrow.ArrowException, OSError, UnicodeError) as error:
        raise Error(f"the Parquet data cannot be read: {error}") from None
    grid.facts = {"format": "Parquet"}
    return grid


def to_frame(columns: dict[str, list[Any]], library: str) -> Any:
    """An answer may mix text and numbers, which only pandas can hold; the others get text."""
    if library not in ("pandas", "polars", "arrow"):
        raise Error(f"a frame is of pandas, polars or arrow, not {library!r}")
    module = import_extra("pyarrow" if library == "arrow" else library, "frames", "making a frame")
    if library != "pandas":
        columns["answer"] = [answer and list(map(str, answer)) for answer in columns["answer"]]
    return module.table(columns) if library == "arrow" else module.DataFrame(columns)
