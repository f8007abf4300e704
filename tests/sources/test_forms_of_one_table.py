"""One table, saved in many ways, gives the same cells and answers."""

import csv
import datetime
import gzip
import io
import json
import pickle
import unicodedata
import zipfile

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pysemparse import Error, ReadingWarning, Table

DATA = {
    "Name": ["Zoë, jr", 'The "Bell"', "Renée", "Ivo"],
    "Amount": [1200.5, -300.0, None, 1.125],
    "Day": [
        datetime.date(2024, 3, 25),
        datetime.date(2023, 1, 2),
        datetime.date(2024, 12, 1),
        None,
    ],
}
NUMBERS = [
    str,
    "{:,}".format,
    lambda n: f"{n:,}".translate(str.maketrans(",.", ".,")),
    lambda n: f"{n:,}".replace(",", "’"),
    lambda n: f"{n:,}".replace(",", " ").replace("-", "−"),
    lambda n: f"${n:,}" if n > 0 else f"(${-n:,})",
]
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y-%m-%d 08:30:00",
]


def check(table):
    assert table.columns == list(DATA)
    assert [row[0] for row in table] == DATA["Name"]
    assert table.execute('(@!p.num (!r."Amount" (@type @row)))') == [1200.5, -300, 1.125]
    assert table.execute('(@!p.date (!r."Day" (@type @row)))') == [
        "2024-03-25",
        "2023-01-02",
        "2024-12-01",
    ]


@pytest.mark.filterwarnings("ignore::pysemparse.ReadingWarning")
@given(
    separator=st.sampled_from(",;\t|"),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "windows-1252"]),
    number=st.sampled_from(NUMBERS),
    date=st.sampled_from(DATES),
    missing=st.sampled_from(["", "N/A", "-"]),
    extras=st.sets(st.sampled_from(["title", "sep", "gzip", "decomposed", "totals", "gaps"])),
)
def test_delimited_text(
    tmp_path_factory, separator, ending, encoding, number, date, missing, extras
):
    rows = [
        [
            name,
            missing if amount is None else number(amount),
            day.strftime(date) if day else missing,
        ]
        for name, amount, day in zip(*DATA.values(), strict=True)
    ]
    rows = [["Yearly report"], []] * ("title" in extras) + [list(DATA), *rows]
    rows += [["", "", ""]] * ("gaps" in extras) + [["Total", number(901.625), ""]] * (
        "totals" in extras
    )
    csv.writer(out := io.StringIO(), delimiter=separator, lineterminator=ending).writerows(rows)
    text = f"sep={separator}{ending}" * ("sep" in extras) + out.getvalue()
    if encoding == "windows-1252":
        text = text.replace("−", "-")
    elif "decomposed" in extras:
        text = unicodedata.normalize("NFD", text)
    path = tmp_path_factory.getbasetemp() / "table.csv"
    path.write_bytes((gzip.compress if "gzip" in extras else bytes)(text.encode(encoding)))
    check(Table.read(path))


RECORDS = [dict(zip(DATA, row, strict=True)) for row in zip(*DATA.values(), strict=True)]
WRITERS = {
    "a.xlsx": lambda path: pd.DataFrame(DATA).to_excel(path, index=False, startrow=2, startcol=1),
    "a.ods": lambda path: pd.DataFrame(DATA).to_excel(path, index=False),
    "a.parquet": lambda path: pl.DataFrame(DATA).write_parquet(path),
    "records.json": lambda path: path.write_text(
        json.dumps({"rows": RECORDS}, default=str, indent=1)
    ),
    "columns.json": lambda path: path.write_text(json.dumps(DATA, default=str), "utf-16"),
    "a.jsonl": lambda path: path.write_text(
        "\r\n".join(json.dumps(r, default=str) for r in RECORDS)
    ),
}


@pytest.mark.parametrize("name", WRITERS)
def test_other_formats(tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    check(Table.read(path))
    path.write_bytes(path.read_bytes()[:-10])
    with pytest.raises(Error, match=name):
        Table.read(path)


@pytest.mark.parametrize(
    "frame",
    [
        lambda: pd.DataFrame(DATA).astype({"Day": "datetime64[ns]", "Name": "category"}),
        lambda: pd.DataFrame(DATA).set_index("Name"),
        lambda: pl.DataFrame(DATA),
        lambda: pa.concat_tables([pa.table(DATA)] * 2).slice(4),
        lambda: duckdb.from_arrow(pa.table(DATA)),
    ],
)
@pytest.mark.parametrize("has_arrow", [True, False])
def test_data_frames(frame, has_arrow, monkeypatch):
    data = frame()
    if not has_arrow and not isinstance(data, pa.Table):
        monkeypatch.setattr("pysemparse.sources.frames._has_arrow", lambda: False)
    check(table := Table(data))
    check(pickle.loads(pickle.dumps(table)))


def test_a_choice_of_sheet(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        pd.DataFrame({"Note": ["see the next"]}).to_excel(book, sheet_name="Notes", index=False)
        pd.DataFrame(DATA).to_excel(book, sheet_name="Sales", index=False)
    check(Table.read(path, sheet="sales"))
    check(Table.read(path, sheet=2))
    with pytest.warns(ReadingWarning, match="Notes.*Sales"):
        Table.read(path)
    with pytest.raises(Error, match="no sheet"):
        Table.read(path, sheet="Costs")


def test_bombs_are_refused(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"0" * (80 << 20)))
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as book:
        book.writestr(
            "xl/worksheets/sheet1.xml", '<c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c>'
        )
    for name in ("a.gz", "a.xlsx"):
        with pytest.raises(Error, match="limit"):
            Table.read(tmp_path / name)


def test_what_ledgers_and_spreadsheets_leave_in_cells():
    table = Table({"A": ["40-", "#DIV/0!", "1990-", "7"]})
    assert table.execute('(@!p.num (!r."A" (@type @row)))') == [-40, 1990, 7]


def test_a_row_of_units_is_said_aloud(tmp_path):
    (tmp_path / "a.csv").write_text("```csv\nName,Mass\n,kg\na,1\nb,2\nc,4\n```\n")
    with pytest.warns(ReadingWarning, match="units"):
        assert len(Table.read(tmp_path / "a.csv")) == 4


def test_a_stray_byte_in_utf_8_is_named(tmp_path):
    (tmp_path / "a.csv").write_bytes("Name\nZoë\nRenée\nÅsa\nJörg\n".encode() + b"x\xffy\n")
    with pytest.raises(Error, match="line 6"):
        Table.read(tmp_path / "a.csv")
