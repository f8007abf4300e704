"""The grammar API, and the built-in grammars that are written with it."""

from pysemparse.grammars.grammar import Grammar, Rule
from pysemparse.grammars.graphs import graph_grammar
from pysemparse.grammars.plugins import Plugin, feature, semantic_function
from pysemparse.grammars.tables import base_grammar, wide_grammar

__all__ = [
    "Grammar",
    "Plugin",
    "Rule",
    "base_grammar",
    "feature",
    "graph_grammar",
    "semantic_function",
    "wide_grammar",
]
