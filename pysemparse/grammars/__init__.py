"""The grammar API, and the built-in grammars that are written with it."""

from pysemparse.grammars.grammar import Grammar, Rule
from pysemparse.grammars.tables import base_grammar

__all__ = ["Grammar", "Rule", "base_grammar"]
