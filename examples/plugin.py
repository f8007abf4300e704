"""Trains a graph parser with the feature of plugin.c: python plugin.py LIBRARY"""

import sys

import pysemparse
from pysemparse.embedding import open_library
from pysemparse.grammars import feature

ffi, _ = open_library()
ffi.cdef("int counts_when_asked(semparse_call *call, void *context);")
library = ffi.dlopen(sys.argv[1])
plugins = [feature(library.counts_when_asked, "counts when asked")]

crews = {"Petrel": "Ana Bo", "Skua": "Cy Di Ed", "Tern": "Flo Gus", "Fulmar": "Hal Ida Jo Kit"}
graph = pysemparse.Graph((ship, "crew", name) for ship in crews for name in crews[ship].split())
examples = []
for ship in ("Petrel", "Skua", "Tern"):
    examples.append({"question": f"who sails on {ship}", "answer": crews[ship].split()})
    examples.append({"question": f"how many sail on {ship}", "answer": [len(crews[ship].split())]})

parser = pysemparse.train("agenda", examples, graph, plugins=plugins)
print(parser.parse("how many sail on Fulmar", graph).answer)
