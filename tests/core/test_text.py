import math
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pysemparse
from pysemparse import Table
from pysemparse._core import native
from tests.reference import text


def words(question):
    return native.Kernels().words(question)


def cell(value, **options):
    return Table({"x": [value]}, **options)._native.cell(0, 0)


def test_tokens():
    assert [token for token, *_ in words("What’s  Zoë's 1,200.50 (3rd) A-17?")] == [
        "what", "'s", "zoe", "'s", "1,200.50", "(", "3rd", ")", "a", "-", "17", "?",
    ]  # fmt: skip


def test_accents_fold_as_unicode_decomposes_them():
    for point in [*range(0xC0, 0x250), *range(0x1E00, 0x1F00)]:
        plain = unicodedata.normalize("NFD", chr(point))
        if plain[0].isascii():
            assert words(chr(point))[0][0] == words(plain)[0][0] == plain[0].lower()


@pytest.mark.parametrize(
    "forms",
    [
        "win wins won winning",
        "score scores scored scoring",
        "city cities",
        "stop stopped",
        "be is were",
        "match matches",
        "movie movies",
        "play played",
    ],
)
def test_inflections_share_a_lemma(forms):
    assert len({lemma for _, lemma, _ in words(forms)}) == 1


def test_word_classes():
    noun, verb, superlative, numeral, determiner, question_word, mark = 0, 1, 4, 6, 7, 8, 13
    assert [kind for *_, kind in words("which team scored the highest 3 ?")] == [
        question_word, noun, verb, determiner, superlative, numeral, mark,
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("-5", -5), ("−5", -5), ("$1,200.50", 1200.5), ("-$3", -3), ("$-3", -3), ("12.5%", 12.5), ("3rd", 3), (".250", 0.25),
        ("A-17", 17), ("2.5 million", 2.5e6), ("150k", 150e3), ("100m", 100), ("$3m", 3e6), ("1,20,000", 120000), ("16’157", 16157),
        ("1.5e-3", 0.0015), ("W 21–7", 21),
    ],
)  # fmt: skip
def test_numbers(written, value):
    assert cell(written)[0] == value


@given(st.floats(allow_nan=False, allow_infinity=False, min_value=-1e30, max_value=1e30))
def test_numbers_read_as_python_reads_them(number):
    assert cell(repr(number), decimal=".")[0] == number


def test_second_numbers_and_parts():
    assert cell("21–7")[:2] == (21, 7)
    assert cell("Oslo, Norway / EU\n1,200")[4] == ["Oslo", "Norway", "EU", "1,200"]


@pytest.mark.parametrize(
    ("spelled", "value"),
    [
        ("zero", 0),
        ("twenty-one", 21),
        ("third", 3),
        ("two hundred and five", 205),
        ("three million two thousand", 3002000),
        ("one two", 1),
        ("forty second", 42),
    ],
)
def test_number_words(spelled, value):
    assert native.spelled_number(spelled) == value


@pytest.mark.parametrize(
    ("written", "date"),
    [
        ("2023-03-07", 20230307), ("March 7th, 2023", 20230307), ("7 Mar 2023", 20230307), ("07-Mar-23", 20230307),
        ("25/03/2023", 20230325), ("3/25/23", 20230325), ("07.03.2023", 20230307), ("Sept. 2023", 20230900), ("March 7", 307),
        ("1999", 19990000), ("2023-03-07T12:00:00", 20230307.5), ("3/25/2023 6:00 PM", 20230325.75),
    ],
)  # fmt: skip
def test_dates(written, date):
    assert cell(written)[2] == date


@pytest.mark.parametrize("written", ["10-2-11", "Brian May", "1/2", "31/02/23"])
def test_not_dates(written):
    assert math.isnan(cell(written)[2])


word = st.sampled_from(
    ["oak", "oaken", "ford", "fjord", "northampton", "nortampton", "northamptonn", "of", "oakford"]
)
name = st.lists(word, min_size=1, max_size=3).map(" ".join)


@given(
    st.lists(word, min_size=1, max_size=7).map(" ".join),
    st.lists(name, min_size=1, max_size=5, unique=True),
)
def test_matching_agrees_with_its_twin(question, cells):
    found = native.Kernels().matches(question, Table({"x": cells})._native)
    assert set(found) == text.matches(question, cells)


def matched(question, cells):
    return {
        cell for _, _, cell, _ in native.Kernels().matches(question, Table({"x": cells})._native)
    }


def test_the_papers_approximate_matches():
    assert matched("greenville", ["Greenville Ohio", "Greensville", "Granville"]) == {
        "Greenville Ohio",
        "Greensville",
    }


def test_matching_sees_through_decoration_but_not_digits():
    assert matched("the lamps of peru", ['"Lamp"', "Peru (PER)[3]*"]) == {
        '"Lamp"',
        "Peru (PER)[3]*",
    }
    assert matched("10 or 15 or invoice 1000017", ["1-0", "1.5", "Invoice 1000018"]) == {
        "Invoice 1000018"
    }
    assert matched("invoice1000017", ["Invoice1000018"]) == set()


def test_a_word_in_many_cells_matches_none_of_them():
    assert matched("lake", [f"Lake {name}" for name in "ABCDEF"]) == set()


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (" \n", "empty"),
        ("x " * 300, "too long"),
        ("\ud800", "not valid Unicode"),
        (None, "expected text"),
    ],
)
def test_a_bad_question_is_refused(shipped, regatta, question, message):
    with pytest.raises(pysemparse.Error, match=message):
        shipped.parse(question, regatta)


@given(
    st.text(min_size=1, max_size=60).map("x {}".format),
    st.lists(st.text(max_size=20), min_size=1, max_size=6),
)
def test_any_text_parses_or_does_not(shipped, question, cells):
    parse = shipped.parse(question, Table({"a": cells, "b": cells[::-1]}))
    assert 0 <= parse.confidence <= 1
