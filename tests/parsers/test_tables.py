"""`floating` and `macro`, with the worked examples of Zhang, Pasupat and Liang (2017)."""

from functools import partial
from itertools import pairwise

import pytest

import pysemparse
from pysemparse import Example, Table
from pysemparse.grammars import base_grammar

NATIONS = [
    "Norway",
    "Chile",
    "Turkey",
    "Sweden",
    "Ghana",
    "Nepal",
    "Qatar",
    "Benin",
    "Latvia",
    "Uruguay",
    "Samoa",
    "Tonga",
    "Kenya",
    "Italy",
]
GOLD = [100 + 37 * n * n % 211 for n in range(len(NATIONS))]  # no count or rank is one by chance
STANDINGS = Table({"Rank": range(1, len(NATIONS) + 1), "Nation": NATIONS, "Gold": GOLD})
AFTER = [Example(f"Who ranked right after {a}?", [b]) for a, b in pairwise(NATIONS)]
BEFORE = [Example(f"Who ranked right before {b}?", [a]) for a, b in pairwise(NATIONS)]
MEDALS = [
    Example(f"How much gold did {nation} win?", [gold])
    for nation, gold in zip(NATIONS, GOLD, strict=True)
]
LESSONS = AFTER + BEFORE + MEDALS
OTHER = Table(
    {"Rank": [1, 2, 3, 4], "Nation": ["Peru", "Fiji", "Mali", "Laos"], "Gold": [19, 17, 12, 8]}
)
train_as_published = partial(pysemparse.train, preset="paper")


@pytest.mark.parametrize(
    ("parser", "options"),
    [
        ("floating", {}),
        ("floating", {"objective": "likelihood"}),
        ("macro", {}),
        ("macro", {"objective": "likelihood"}),
        ("macro", {"holistic": False}),
        ("macro", {"decompose": False}),
    ],
)
def test_what_is_learned_carries_to_another_table(parser, options):
    trained = train_as_published(parser, LESSONS, STANDINGS, **options)
    assert trained.parse("Who ranked right after Fiji?", OTHER).answer == ["Mali"]
    assert trained.parse("Who ranked right before Fiji?", OTHER).answer == ["Peru"]
    assert trained.parse("How much gold did Mali win?", OTHER).answer in (["12"], [12])


def test_the_questions_of_table_1(shipped, regatta):
    parse = shipped.parse("Who ranked right after Turkey?", regatta)
    assert parse.answer == ["Sweden"]
    assert regatta.execute("(!r.nation (@!next (r.nation c.turkey)))") == ["Sweden"]
    same = "(and (!= c.norway) (!r.nation (r.silver (!r.silver (r.nation c.norway)))))"
    assert regatta.execute(same) == ["Sweden"]
    # Section 4.2: a spurious form can be consistent too.
    candidates = shipped.candidates("Who got the same number of silvers as Norway?", regatta, None)
    assert ["Sweden"] in [parse.answer for parse in candidates]


def names_only():
    return Table({"Nation": NATIONS})


def test_the_macro_of_figure_1():
    (macro,) = train_as_published("macro", AFTER[1:3], names_only()).macros()
    assert macro.form == "((reverse {Column#1}) (@!next ({Column#1} {Entity#2})))"
    assert macro.frequency == 2
    assert macro.rules == (
        "M1 -> {Entity#1}",
        "M2 -> ((reverse {Column#1}) (@!next ({Column#1} {M1#2})))",
        "Root -> {M2#1}",
    )


def test_without_decomposition_a_macro_is_one_rule():
    (macro,) = train_as_published("macro", AFTER[1:3], names_only(), decompose=False).macros()
    assert macro.rules == (f"Root -> {macro.form}",)


def test_decomposition_saves_work_and_changes_no_answer():
    shared = train_as_published("macro", LESSONS, STANDINGS, holistic=False)
    whole = shared.with_options(decompose=False)
    a, b = (
        parser.candidates("Who ranked right after Fiji?", OTHER, None) for parser in (shared, whole)
    )
    assert sorted(str(parse.answer) for parse in a) == sorted(str(parse.answer) for parse in b)
    assert a[0].stats.featurized < b[0].stats.featurized


def test_only_the_neighbours_macros_are_triggered():
    trained = train_as_published("macro", LESSONS, STANDINGS, neighbors=1)
    assert all(
        "next" not in parse.logical_form
        for parse in trained.candidates("How much gold did Mali win?", OTHER, None)
    )


@pytest.mark.parametrize(
    "options", [{"max_fallbacks": 0}, {"fallback_limit": 0}, {"fallback_passes": 0}]
)
def test_without_the_base_grammar_nothing_is_learned(options):
    trained = train_as_published("macro", LESSONS, STANDINGS, **options)
    assert trained.macros() == []
    assert trained.parse("Who ranked right after Fiji?", OTHER).answer is None


@pytest.mark.parametrize(
    ("question", "form"),
    [
        (
            "Which coast appears the most?",
            '(argmax 1 1 (!r."Coast" (@type @row)) (reverse (lambda x (count (r."Coast" (var x))))))',
        ),
        (
            "Who has more bronze, Turkey or Chile?",
            '(argmax 1 1 (or c."Turkey" c."Chile") (reverse (lambda x (@!p.num (!r."Bronze" (r."Nation" (var x)))))))',
        ),
    ],
)
def test_the_forms_of_table_3(shipped, regatta, question, form):
    assert shipped.parse(question, regatta).answer == regatta.execute(form)


def test_a_user_can_add_a_rule(tmp_path):
    grammar = base_grammar().add("Single -> Values", "(* 2 $1)", words="double")
    doubled = [
        Example(f"double the gold of {n}", [2 * g]) for n, g in zip(NATIONS, GOLD, strict=True)
    ]
    train_as_published("floating", doubled + MEDALS, STANDINGS, grammar=grammar).save(
        tmp_path / "m"
    )
    parser = pysemparse.load(tmp_path / "m")
    assert parser.parse("double the gold of Fiji", OTHER).answer == [34]
    assert list(parser.grammar) == list(grammar)


@pytest.mark.parametrize(
    ("production", "template", "message"),
    [
        ("Rows -> Rows", "($1 $2)", "unknown word \\$2"),
        ("Rows = Rows", "$1", "is written"),
        ("Rows -> Rows", "", "needs a template"),
    ],
)
def test_a_bad_rule_is_refused(production, template, message):
    with pytest.raises(pysemparse.Error, match=message):
        base_grammar().add(production, template)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"beam": 0}, "beam must be from 1"),
        ({"beem": 5}, "no option 'beem'"),
        ({"objective": "x"}, "margin likelihood"),
        ({"passes": "many"}, "whole number"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(pysemparse.Error, match=message):
        train_as_published("macro", LESSONS, STANDINGS, **options)
