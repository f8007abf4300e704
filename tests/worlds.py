"""Small made-up worlds, each with questions to learn from and others to be asked."""

import random
from pathlib import Path

import pysemparse
from pysemparse import Example

FIXTURES = Path(__file__).with_name("fixtures")
PORTS = ["oslo", "bergen", "leith", "cadiz", "brest", "turku"]
SHIPS = ["skua", "tern", "petrel", "fulmar", "gannet", "puffin"]


def rentals():
    table = pysemparse.Table.read(FIXTURES / "rentals.csv")
    examples = []
    for _, guest, cabin, region, *_ in table:
        examples.append(Example(f"which cabin did {guest} book?", [cabin]))
        examples.append(Example(f"what region is {guest} in?", [region]))
    return table, examples


def library(books=60, seed=0):
    """Facts, and questions of one hop, two hops, a conjunction and a count."""
    draw, writers = random.Random(seed), books // 3
    towns = {f"Writer {n}": f"Town {draw.randrange(writers // 2)}" for n in range(writers)}
    shelf = {
        f"Book {n}": (f"Writer {n % writers}", draw.choice(["poetry", "crime", "travel"]))
        for n in range(books)
    }
    facts = [(writer, "birthplace", town) for writer, town in towns.items()]
    examples = []
    for book, (writer, genre) in shelf.items():
        facts += [(book, "author", writer), (book, "genre", genre)]
        same = [other for other, its in shelf.items() if its == (writer, genre)]
        examples += [
            Example(f"who wrote {book}", [writer]),
            Example(f"where was the person who wrote {book} born", [towns[writer]]),
            Example(f"which {genre} books did {writer} write", same),
        ]
    return facts, examples


def harbour(prolog):
    """Facts, and sentences with their Prolog queries or lambda terms."""
    facts = "".join(
        f"ship({ship}). port({port}). visits({ship}, {port}).\n"
        for ship, port in zip(SHIPS, PORTS, strict=True)
    )
    if prolog:
        shapes = {
            "which ships visit {port}": "answer(A,(ship(A),visits(A,B),const(B,{port})))",
            "which ports does {ship} visit": "answer(A,(port(A),const(B,{ship}),visits(B,A)))",
            "how many ships visit {port}": "answer(A,count(B,(ship(B),visits(B,C),const(C,{port})),A))",
        }
    else:
        ships = "(lambda $0:e (and:<t*,t> (ship:<s,t> $0) (visits:<s,<p,t>> $0 {port}:p)))"
        shapes = {
            "which ships visit {port}": ships,
            "which ports does {ship} visit": "(lambda $0:e (and:<t*,t> (port:<p,t> $0) (visits:<s,<p,t>> {ship}:s $0)))",
            "how many ships visit {port}": f"(count:<<e,t>,i> {ships})",
        }
    examples = [
        Example(sentence.format(ship=ship, port=port), None, form.format(ship=ship, port=port))
        for ship, port in zip(SHIPS, PORTS, strict=True)
        for sentence, form in shapes.items()
    ]
    return pysemparse.Facts(facts), examples


def world_for(parser):
    if parser in ("macro", "floating"):
        return rentals()
    if parser in ("agenda", "beam"):
        facts, examples = library()
        return pysemparse.Graph(facts), examples
    return harbour(prolog=parser == "shift-reduce")
