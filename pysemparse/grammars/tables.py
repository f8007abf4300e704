"""Grammars for questions about tables."""

from pysemparse.grammars.grammar import Grammar


def base_grammar() -> Grammar:
    """The base grammar of Zhang, Pasupat and Liang (2017), which extends Pasupat and Liang's."""
    grammar = Grammar()
    add = grammar.add

    for function in ("cells", "numbers", "dates"):
        add("Entity", function=function)
    add("Column", function="columns")
    for cell_property in ("@p.num", "@p.date"):
        add("Property", cell_property)
    for comparison in ("<", ">", "<=", ">="):
        add("Compare", comparison)

    add("Rows", "(@type @row)")
    add("Rows -> Column Values", "($1 $2)")
    add("Rows -> Column Property Values", "($1 ($2 $3))")
    add("Rows -> Column Property Compare Entity", "($1 ($2 ($3 $4)))")
    add("Rows -> Rows", "(@next $1)")
    add("Rows -> Rows", "(@!next $1)")
    add("Rows -> Rows Rows", "(and $1 $2)")

    add("Values -> Entity", "$1")
    add("Values -> Entity Entity", "(or $1 $2)")
    add("Values -> Column Rows", "((reverse $1) $2)")
    add("Values -> Column Property Rows", "((reverse $2) ((reverse $1) $3))")

    add("RowKey -> Column Property", _key("((reverse $2) ((reverse $1) (var x)))"))
    add("ValueKey -> Column Property Column", _key("((reverse $2) ((reverse $1) ($3 (var x))))"))
    add("ValueKey -> Column", _key("(count ($1 (var x)))"))
    add("ValueKey -> Column Property", _key("(count ($1 ($2 (var x))))"))
    for superlative in ("argmax", "argmin"):
        add("Rows -> Rows", f"({superlative} 1 1 $1 @index)")
        add("Rows -> Rows RowKey", f"({superlative} 1 1 $1 $2)")
        add("Values -> Values ValueKey", f"({superlative} 1 1 $1 $2)")

    add("Single -> Rows", "(count $1)")
    for aggregate in ("min", "max", "sum", "avg"):
        add("Single -> Values", f"({aggregate} $1)")
    add("Single -> ValueKey Entity Entity", "(- ((reverse $1) $2) ((reverse $1) $3))")

    add("Root -> Values", "$1")
    add("Root -> Single", "$1")
    return grammar


def _key(body: str) -> str:
    return f"(reverse (lambda x {body}))"
