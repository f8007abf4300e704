"""Where each parser's time goes: python -m benchmarks.hot_spots DATA

Needs Linux's perf, binutils, and a build with line numbers: CFLAGS=-g pip install .
"""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pysemparse
from pysemparse._core import native
from pysemparse.bench.suites import SHIPPED, SUITES, Row
from pysemparse.sources.shelf import Shelf

SECONDS = 5
# A sample goes to the first part that matches its function or file.
PARTS = {
    "Python": r"native\.c|/api/",
    "Neighbours": r"neighbors|triggers",
    "Question": r"/text/|question\.c|anchors\.c|lexicon\.c",
    "Features": r"fire_|features\.|/model/(weights|memo|vectors)|structure\.c|floating/meanings|choices\.c|confidence\.c",
    "Forms": r"/logic/(?!types)|/prolog/|/source/|report\.c|result\.c|transition/queries",
    "Search": r"",
}
OUTSIDE = "C library"


def output_of(*command: str, given: str = "") -> str:
    return subprocess.run(command, input=given, text=True, capture_output=True, check=True).stdout


def workload(row: Row, folder: Path) -> tuple[pysemparse.Parser, list[tuple[str, Any]]]:
    data = row.load(folder)
    parser = pysemparse.load() if row.parser == SHIPPED else row.train(data)
    shelf = Shelf(parser._kind.asks, data.source)
    return parser, [(e.question, shelf.get(e.source)) for e in data.tests["test"]]


def sample(parser: pysemparse.Parser, questions: list[tuple[str, Any]]) -> list[str]:
    """Each sample's symbol, offset and library."""
    with tempfile.TemporaryDirectory() as folder:
        perf = subprocess.Popen(
            ["perf", "record", "-q", "-o", f"{folder}/p", "-p", str(os.getpid())]
        )
        end = time.perf_counter() + SECONDS
        while time.perf_counter() < end:
            for question, source in questions:
                parser.parse(question, source)
        perf.send_signal(signal.SIGINT)
        perf.wait()
        return output_of(
            "perf", "script", "-i", f"{folder}/p", "-F", "ip,sym,symoff,dso"
        ).splitlines()


def parts_of(samples: list[str]) -> Iterator[str]:
    core, addresses = native.__file__, []
    symbols = re.findall(r"^(\w+) \w (\S+)$", output_of("nm", core), re.M)
    starts = {name: int(start, 16) for start, name in symbols}
    for line in samples:
        if core in line and (place := re.search(r"(\S+)\+0x(\w+)", line)) and place[1] in starts:
            addresses.append(hex(starts[place[1]] + int(place[2], 16)))
        else:
            yield "Python" if "python" in line.rpartition("/")[2] else OUTSIDE
    stacks = output_of("addr2line", "-aifp", "-e", core, given="\n".join(addresses))
    if "csrc/" not in stacks:
        sys.exit("the core has no line numbers: install it with CFLAGS=-g")
    for stack in re.split(r"^0x\w+: ", stacks, flags=re.M)[1:]:
        # An inlined hash or allocation counts for its caller.
        frame = next((f for f in stack.splitlines() if not re.search("csrc/base/|/usr/", f)), None)
        yield next(p for p in PARTS if re.search(PARTS[p], frame)) if frame else OUTSIDE


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for suite in (SUITES[name] for name in ("wtq", "webquestions", "geo880")):
        for row in suite.rows:
            counts = Counter(parts_of(sample(*workload(row, Path(sys.argv[1], suite.folder)))))
            shares = (f"{part} {counts[part] / counts.total():.0%}" for part in (*PARTS, OUTSIDE))
            print(f"{row.name}: {', '.join(shares)}", flush=True)
