import pytest

import pysemparse
from pysemparse import Table


@pytest.mark.parametrize(
    "table",
    [
        Table({"a": ["x", "y"], "n": [1.5, None]}),
        Table([{"a": "x", "n": 1.5}, {"a": "y"}]),
        Table([("x", 1.5), ("y", float("nan"))], columns=["a", "n"]),
    ],
)
def test_tables_from_python_values(table):
    assert (table.columns, list(table)) == (["a", "n"], [["x", "1.5"], ["y", ""]])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a.csv", "Table.read"),
        ({"a": [1], "b": []}, "differ in length"),
        ([[1]], "columns"),
        ({}, "no columns"),
        ({"a": 1}, "must be a list"),
    ],
)
def test_bad_values_are_refused(data, message):
    with pytest.raises(pysemparse.Error, match=message):
        Table(data)


def test_spellings_of_one_value_count_once_and_keep_their_text():
    table = Table({"Region": ["West", "west ", "East"], "n": [1, 2, 4]})
    assert table.execute("(count (!r.region (@type @row)))") == [2]
    assert table.execute("(sum (@!p.num (!r.n (r.region c.west))))") == [3]
    assert table.execute("(!r.region (r.n c.2))") == ["west"]
