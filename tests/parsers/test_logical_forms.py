import itertools
import json
import os
import random
import shutil
import subprocess
from collections import Counter

import pytest

import pysemparse
from pysemparse import Error, Example, Facts, TrainingWarning
from pysemparse._core import native
from pysemparse.logic import lexicon, terms
from pysemparse.logic.corpus import Corpus
from pysemparse.logic.notations import same_form
from pysemparse.parsers import KINDS, pal
from pysemparse.progress import Progress
from tests.worlds import harbour

PARSERS = ["ccg", "typed", "shift-reduce"]


def corpus_of(question, form, ontology=()):
    return Corpus([Example(question, None, form)], None, ontology, None, Progress(False))


def model_of(parser, text, settings_of=None):
    kind = KINDS[settings_of or parser]
    return native.Model(None, f"parser={parser}\n" + kind.settings(kind.defaults), text)


def replay(model, question, actions):
    """The stack after each action."""
    readings = model.train("replay", 0, question, None, tuple(actions))[3]
    return [form.partition("\t")[2] for form, *_ in readings]


@pytest.mark.parametrize("name", PARSERS)
def test_learns_and_answers_about_an_unseen_name(name):
    facts, examples = harbour(prolog=name == "shift-reduce")
    parser = pysemparse.train(name, examples[:-3], facts)
    report = pysemparse.evaluate(parser, examples[-3:], facts)
    assert report["accuracy"] == report["answer_accuracy"] == 1
    assert any(entry.word == "ship" or entry.word == "ships" for entry in parser.lexicon())
    assert parser.explain(examples[0].question).derivation is not None
    assert parser.parse("zzz qqq").logical_form is None


def test_ccg_learns_from_sets_of_forms():
    facts, examples = harbour(prolog=False)
    draw = random.Random(0)
    vague = [
        Example(e.question, None, sorted([e.logical_form, draw.choice(examples).logical_form]))
        for e in examples
    ]
    assert pysemparse.evaluate(pysemparse.train("ccg", vague, facts), examples)["accuracy"] > 0.8


def test_ccg_learns_from_answers_alone():
    facts, examples = harbour(prolog=False)
    asked = [e for e in examples if e.question.startswith("which")]
    answered = [Example(e.question, facts.execute(e.logical_form)) for e in asked]
    parser = pysemparse.train("ccg", answered[:-2], facts)
    assert pysemparse.evaluate(parser, answered[-2:], facts)["accuracy"] == 1


def test_figure_1_of_the_type_driven_paper(tmp_path):
    (tmp_path / "types").write_text("((lo e) (st lo) (ct lo) (i e))")
    argmax = "argmax:<<e,t>,<<e,i>,e>>"
    form = f"(capital:<st,ct> ({argmax} (lambda $0:e (state:<st,t> $0)) (lambda $1:e (size:<lo,i> $1))))"
    question = "what is the capital of the largest state by area"
    corpus = corpus_of(question, form, [tmp_path / "types"])
    meanings = {
        "capital": ("(lambda $0:e (capital:<st,ct> $0))", "/"),
        "largest": (
            f"(lambda $0:<e,t> (lambda $1:<e,i> ({argmax} (lambda $2:e ($0 $2)) (lambda $3:e ($1 $3)))))",
            "//",
        ),
        "state": ("(lambda $0:e (state:<st,t> $0))", ""),
        "area": ("(lambda $0:e (size:<lo,i> $0))", ""),
    }
    counts = Counter(
        (word, terms.in_order(corpus.notation.read(text)), slashes)
        for word, (text, slashes) in meanings.items()
    )
    model = model_of("typed", lexicon.build_lexicon(corpus, counts, Counter(), False, False))
    actions = [
        "skip what",
        "skip is",
        "skip the",
        "shift capital",
        "skip of",
        "skip the",
        "shift largest",
        "shift state",
    ]
    actions += ["reduce right", "skip by", "shift area", "reduce right", "reduce right"]
    stacks = [
        [item.rpartition(" : ")[2] for item in stack.split("   ") if item]
        for stack in replay(model, question, actions)
    ]
    assert list(map(len, stacks)) == [0, 0, 0, 1, 1, 1, 2, 3, 2, 2, 3, 2, 1]
    assert "'a" in stacks[6][1] and "'a" not in stacks[8][1]  # the type variable is bound at step 9
    assert stacks[11][1] == "st" and stacks[12] == ["ct"]


def test_table_1_of_geopar():
    question = "what is the capital of the state with the largest population"
    form = "answer(C,(capital(S,C),largest(P,(state(S),population(S,P)))))"
    corpus = corpus_of(question, form)
    patterns = [literal.pattern() for literal in corpus.notation.read_query(form).literals()]
    entries = "".join(lexicon.entry_line(p.partition("(")[0], p, p, "", 1) for p in patterns)
    actions = ["SKIP"] * 3 + ["SHIFT-1-capital(_,_)", "COREF-[1]-[2]", "DROP-[2]", "SKIP", "SKIP"]
    actions += [
        "SHIFT-1-state(_)",
        "COREF-[2,1]-[1]",
        "SKIP",
        "SKIP",
        "SHIFT-1-largest(_,_)",
        "LIFT-[2]",
    ]
    actions += [
        "SHIFT-1-population(_,_)",
        "COREF-[2,1]-[1]",
        "COREF-[1]-[2]",
        "DROP-[2]",
        "DROP-[2]",
        "FINISH",
        "IDLE",
    ]
    stacks = replay(model_of("shift-reduce", corpus.header() + entries), question, actions)
    assert stacks[5] == "answer(A,capital(_,A))"
    assert stacks[13] == "answer(A,capital(B,A))   largest(_,state(B))"
    assert same_form(stacks[-1], form)


def pal_grammar(question, form):
    """For each nonterminal: its term, its expected count at each word, all trees' weight, and its rules."""
    corpus = corpus_of(question, form)
    readings = model_of("pal", corpus.header(), "ccg").train(
        "show", 0, question, None, (terms.to_wire(corpus.forms[0][0]),)
    )[3]
    return [
        (term, counts, total, [tuple(map(int, rule.split())) for rule in rules.splitlines()])
        for term, counts, _, total, rules in readings
    ]


def test_figure_2_of_pal():
    grammar = pal_grammar(
        "what is the predator of bass", "(lambda $0:e (eats:<e,<e,t>> $0 bass:e))"
    )
    assert any(
        "bass" in grammar[second][0]
        and "eats" not in grammar[second][0]
        and "bass" not in grammar[first][0]
        for first, second in grammar[0][3]
    )


@pytest.mark.parametrize("length", [3, 4, 6])
def test_inside_outside_agrees_with_enumeration(length):
    grammar = pal_grammar(
        " ".join("uvwxyz"[:length]),
        "(lambda $0:e (and:<t*,t> (red:<e,t> $0) (big:<e,t> $0) (old:<e,t> $0)))",
    )

    def leaves_of_each_tree(f):
        yield from [(f,)] * any(grammar[f][1])
        for rule in grammar[f][3]:
            for left, right in (rule, rule[::-1]):
                yield from (
                    a + b for a in leaves_of_each_tree(left) for b in leaves_of_each_tree(right)
                )

    trees = [
        list(zip(leaves, words, strict=True))
        for leaves in leaves_of_each_tree(0)
        for words in itertools.combinations(range(length), len(leaves))
    ]
    uses = Counter(leaf for tree in trees for leaf in tree)
    assert grammar[0][2] == len(trees) > length
    for f, (_, counts, _, _) in enumerate(grammar):
        assert counts == pytest.approx([uses[f, word] / len(trees) for word in range(length)])


@pytest.mark.parametrize("model", ["independent", "coupled"])
def test_em_never_lowers_the_likelihood(monkeypatch, model):
    seen, run_em = [], pal.run_em
    monkeypatch.setattr(
        pal, "run_em", lambda aligner, name: seen.append((name, run_em(aligner, name)))
    )
    facts, examples = harbour(prolog=False)
    pysemparse.train("ccg", examples, facts, alignment=model, smoothing=0, association=0)
    likelihoods = [likelihood for name, likelihood in seen if name == model][1:]
    assert likelihoods[-1] > likelihoods[0]
    assert all(after >= before - 1e-3 for before, after in itertools.pairwise(likelihoods))


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ("(lambda $0:e (ship:<s,t> $0)", "bracket"),
        ("(lambda $0:e (boat:<s,t> $0))", "boat"),
        ("(ship:<s,t> oslo:p)", "type"),
        ("(ship:<s,t> " * 5000 + "skua:s" + ")" * 5000, "nest"),
    ],
    ids=["unbalanced", "unknown", "ill-typed", "deep"],
)
def test_a_bad_form_is_named_by_file_and_line(tmp_path, form, message):
    (tmp_path / "ontology").write_text("((s e) (p e) ship:<s,t> skua:s oslo:p)")
    lines = [
        {"question": "ships", "logical_form": text}
        for text in ("(lambda $0:e (ship:<s,t> $0))", form)
    ]
    (tmp_path / "qa.jsonl").write_text("\n".join(map(json.dumps, lines)))
    with pytest.raises(Error, match=rf"qa\.jsonl, line 2.*{message}"):
        pysemparse.train(
            "typed", pysemparse.read_examples(tmp_path / "qa.jsonl"), ontology=tmp_path / "ontology"
        )


def test_an_underivable_example_is_reported():
    facts, examples = harbour(prolog=True)
    with pytest.warns(TrainingWarning, match="1 of 19"):
        pysemparse.train(
            "shift-reduce", [*examples, Example("x", None, examples[2].logical_form)], facts
        )


PROGRAM = """
edge(a, b). edge(b, c). edge(a, d). edge(d, c). edge(c, 'e f').
weight(a, 3). weight(b, 1.5). weight(c, 4). weight(d, 4).
path(X, Y) :- edge(X, Y).
path(X, Y) :- edge(X, Z), path(Z, Y).
first(X) :- edge(a, X), !.
"""


@pytest.mark.parametrize(
    "goal",
    [
        "path(a, A)",
        "first(A)",
        "(weight(A, W), W > 2, \\+ edge(a, A))",
        "(edge(A, c) ; edge(c, A))",
        "(findall(X, path(a, X), L), length(L, A))",
        "(findall(W, weight(_, W), L), sort(L, S), sum_list(S, A))",
        "(weight(X, W), (edge(a, X) -> A is W * 3 + 1 ; A = X))",
    ],
)
def test_prolog_agrees_with_swi(tmp_path, goal):
    if not shutil.which("swipl"):
        (pytest.fail if os.environ.get("PYSEMPARSE_REQUIRE_TOOLS") else pytest.skip)(
            "needs SWI-Prolog"
        )
    (tmp_path / "p.pl").write_text(PROGRAM)
    theirs = subprocess.run(
        ["swipl", "-q", "-g", f"forall({goal}, writeln(A))", "-t", "halt", tmp_path / "p.pl"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert set(map(str, Facts(PROGRAM).execute(f"answer(A, {goal})"))) == set(
        theirs.stdout.splitlines()
    )
