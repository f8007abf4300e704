"""Geo880 with its letters permuted, and from answers alone: python -m benchmarks.geo_variants DATA"""

import random
import re
import string
import sys
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path

import pysemparse
from pysemparse.bench.data import geo880


def permuted(folder: Path) -> None:
    data, letters = geo880(folder), string.ascii_lowercase
    cipher = str.maketrans(letters, "".join(random.Random(0).sample(letters, 26)))
    train, test = (
        [replace(e, question=e.question.translate(cipher)) for e in examples]
        for examples in (data.train, data.tests["test"])
    )
    names = re.sub(
        r"(?m)^.*(?=:-)", lambda name: name[0].translate(cipher), data.given["lexicon"].read_text()
    )
    with tempfile.NamedTemporaryFile("w") as lexicon:
        print(names, file=lexicon, flush=True)
        for name in ("ccg", "typed"):
            parser = pysemparse.train(name, train, **data.given | {"lexicon": lexicon.name})
            print(f"{name}, letters permuted: {pysemparse.evaluate(parser, test)['accuracy']:.1%}")


def fact_base(folder: Path) -> pysemparse.Facts:
    tables = (folder / "geobase").read_text()
    cities = re.findall(r"(?m)^city\('(.*?)','(.*?)','(.*?)'", tables)
    constants = [
        f"constant('{city} {code}', c, c('{city}', '{state}'))." for state, code, city in cities
    ]
    constants += [
        f"constant('{river} river', r, r('{river}'))."
        for river in re.findall(r"(?m)^river\('(.*?)'", tables)
    ]
    rules = Path(__file__).with_name("geo_rules.pl").read_text()
    return pysemparse.Facts("\n".join([tables, rules, *constants]))


def from_answers(folder: Path) -> None:
    data, facts = geo880(folder), fact_base(folder)

    def answered(examples: list[pysemparse.Example]) -> list[pysemparse.Example]:
        """Those whose form gives something under geo_rules.pl."""
        found = []
        for example in examples:
            try:
                if answer := facts.execute(example.logical_forms[0]):
                    found.append(pysemparse.Example(example.question, answer))
            except pysemparse.Error:
                continue
        return found

    test = answered(data.tests["test"])
    for label, train in (("forms", data.train), ("answers alone", answered(data.train))):
        started = time.perf_counter()
        parser = pysemparse.train("ccg", train, facts, **data.given)
        seconds, accuracy = (
            time.perf_counter() - started,
            pysemparse.evaluate(parser, test, facts)["accuracy"],
        )
        print(
            f"ccg from {len(train)} {label}: {accuracy:.1%} of {len(test)} answers, {seconds:.0f} s",
            flush=True,
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    permuted(Path(sys.argv[1], "geo880"))
    from_answers(Path(sys.argv[1], "geo880"))
