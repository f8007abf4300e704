"""The grammar for questions about any graph."""

from pysemparse.grammars.grammar import Grammar


def graph_grammar() -> Grammar:
    """Chains of up to three joins, intersections, types and counts (Berant and Liang 2015, section 3)."""
    grammar = Grammar()
    add = grammar.add

    add("Entity", function="entities")
    add("Binary", function="binaries")
    add("Type", function="types")

    def hop(result: str, start: str) -> None:
        add(f"{result} -> {start}", function="bridge")
        add(f"{result} -> Binary {start}", function="join")
        add(f"{result} -> {start} Binary", function="join")

    def intersect(result: str, first: str, second: str) -> None:
        add(f"{result} -> {first} {second}", function="intersect")
        add(f"{result} -> {second} {first}", function="intersect")

    hop("OneHop", "Entity")
    hop("TwoHops", "OneHop")
    add("Others -> TwoHops", function="others")  # without the topic entity, where the path returns
    hop("ThreeHops", "TwoHops")
    hop("ThreeHops", "Others")
    add("Set -> ThreeHops", function="others")

    intersect("Both", "OneHop", "OneHop")
    intersect("Set", "OneHop", "TwoHops")
    hop("Set", "Both")
    intersect("Set", "Type", "OneHop")
    intersect("Set", "Type", "TwoHops")

    for category in ("OneHop", "TwoHops", "Others", "ThreeHops", "Both", "Set", "Type"):
        add(f"Root -> {category}", "$1")
        add(f"Root -> {category}", "(count $1)", words="many number count")
    return grammar
