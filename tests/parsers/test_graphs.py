import pytest

import pysemparse
from pysemparse import Error, Graph
from pysemparse.grammars import graph_grammar, semantic_function
from tests.worlds import library

FACTS, EXAMPLES = library(150)
GRAPH, TAUGHT, UNSEEN = Graph(FACTS), EXAMPLES[:120], EXAMPLES[360:]


@pytest.fixture(scope="module")
def agenda():
    return pysemparse.train("agenda", TAUGHT, GRAPH)


@pytest.mark.parametrize(
    ("parser", "options"),
    [
        ("agenda", {}),
        ("agenda", {"lazy": False}),
        ("agenda", {"training": "best-first"}),
        ("agenda", {"training": "fixed-order"}),
        ("beam", {}),
        ("beam", {"alpha": 1000}),
    ],
)
def test_learns_hops_and_conjunctions(parser, options):
    trained = pysemparse.train(parser, TAUGHT, GRAPH, **options)
    assert pysemparse.evaluate(trained, UNSEEN, GRAPH)["f1"] > 0.9


def test_the_default_stop_takes_fewer_actions_than_the_paper_s(agenda):
    to_k = pysemparse.train("agenda", TAUGHT, GRAPH, roots=0)
    few, all_k = (pysemparse.evaluate(parser, UNSEEN, GRAPH) for parser in (agenda, to_k))
    assert few["actions"] < all_k["actions"] and few["f1"] >= all_k["f1"] - 0.01


def test_alpha_saves_actions():
    pruned, whole = (
        pysemparse.evaluate(
            pysemparse.train("beam", TAUGHT[:30], GRAPH, alpha=alpha), UNSEEN, GRAPH
        )
        for alpha in (10, 0)
    )
    assert pruned["actions"] < whole["actions"]


def test_no_known_entity_gives_no_answer(agenda):
    assert agenda.parse("zzz qqq", GRAPH).answer is None


def test_a_hub_stays_within_the_budget(agenda):
    hub = Graph([*FACTS, *((f"x{n}", "genre", "poetry") for n in range(200_000))])
    assert (
        agenda.parse("which poetry books did Writer 3 write", hub, max_actions=20).stats.actions
        <= 20
    )
    assert agenda.parse("who wrote Book 7", hub).answer == ["Writer 7"]


def test_a_function_in_python(tmp_path):
    def favourite(phrase):
        return 'e."Book 7"' if phrase == "favourite" else None

    grammar = graph_grammar().add("Entity", function=favourite)
    pysemparse.train("agenda", TAUGHT, GRAPH, grammar=grammar).save(tmp_path / "m")
    again = pysemparse.load(tmp_path / "m", plugins=[favourite])
    assert again.parse("who wrote favourite", GRAPH).answer == ["Writer 7"]
    with pytest.raises(Error):
        pysemparse.load(tmp_path / "m").parse("who wrote favourite", GRAPH)
    broken = pysemparse.load(
        tmp_path / "m", plugins=[semantic_function(lambda _: 1 / 0, "favourite")]
    )
    with pytest.raises(ZeroDivisionError):
        broken.parse("who wrote favourite", GRAPH)


@pytest.mark.parametrize("separator", "\t,|")
def test_reads_triples_and_its_own_file(tmp_path, separator):
    (tmp_path / "g.txt").write_text("".join(separator.join(fact) + "\n" for fact in FACTS))
    Graph.read(tmp_path / "g.txt").save(tmp_path / "g.graph")
    graph = Graph.read(tmp_path / "g.graph")
    assert len(graph) == len(FACTS)
    assert graph.execute('(!p."author" e."Book 7")') == ["Writer 7"]


def test_a_malformed_triple_is_named(tmp_path):
    (tmp_path / "g.tsv").write_text("a\tb\tc\nd\te\tf\ng\th\ni\tj\tk\n")
    with pytest.raises(Error, match=r"g\.tsv.*line 3"):
        Graph.read(tmp_path / "g.tsv")
