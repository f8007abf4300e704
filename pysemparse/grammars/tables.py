"""Grammars for questions about tables."""

from pysemparse.grammars.grammar import Grammar

SHARED = (
    "Item,Condition,Relative,Both,Filter"  # the wide grammar's categories that macros take as slots
)

_NEGATIONS = (
    "not no t non never without except excluding exclude besides other outside apart neither"
)


def _key(body: str) -> str:
    return f"(reverse (lambda x {body}))"


def _leaves() -> Grammar:
    grammar = Grammar()
    for function in ("cells", "numbers", "dates"):
        grammar.add("Entity", function=function)
    grammar.add("Column", function="columns")
    for cell_property in ("@p.num", "@p.date"):
        grammar.add("Property", cell_property)
    for comparison in ("<", ">", "<=", ">="):
        grammar.add("Compare", comparison)
    return grammar


def base_grammar() -> Grammar:
    """The base grammar of Zhang, Pasupat and Liang (2017), which extends Pasupat and Liang's."""
    grammar = _leaves()
    add = grammar.add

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


def _add_filters(grammar: Grammar) -> None:
    add = grammar.add
    add("Item -> Entity", "$1")
    add("Item -> Entity Entity", "(or $1 $2)", words="or and either both nor")

    add("Condition -> Column Item", "($1 $2)")
    add("Condition -> Column Item", "($1 (!= $2))", words=_NEGATIONS)
    add("Condition -> Column Property Item", "($1 ($2 $3))")
    add("Condition -> Column Property Compare Entity", "($1 ($2 ($3 $4)))")
    add(
        "Condition -> Column Property Entity Entity",
        "($1 ($2 (and (>= $3) (<= $4))))",
        words="between from range through",
    )
    add("Condition -> Column", "($1 (@p.truth 1))")
    add("Condition -> Column", "($1 (@p.truth 0))")
    add("Condition -> Column", '($1 c."")', words="no not t without missing empty blank lack")
    add("Condition -> Column", "($1 (@p.num (< 0)))", words="negative")
    add(
        "Condition -> Column Compare",
        "($1 (@p.num ($2 (avg (@!p.num ((reverse $1) (@type @row)))))))",
        words="average mean",
    )

    add(
        "Relative -> Column Property Compare Condition",
        "($1 ($2 ($3 ((reverse $2) ((reverse $1) $4)))))",
        words="than before after as",
    )
    add("Both -> Condition Condition", "(and $1 $2)")
    add("Both -> Condition Relative", "(and $1 $2)")
    add("Filter -> Condition", "$1")
    add("Filter -> Both", "$1")
    add("Filter -> Both Condition", "(and $1 $2)")
    add("Filter -> Condition Condition", "(or $1 $2)", words="or either")
    add("Filter -> Relative", "$1")


def wide_grammar() -> Grammar:
    """The base grammar, and what everyday questions need beyond it. docs/tables.md lists that."""
    grammar = _leaves()
    add = grammar.add
    _add_filters(grammar)
    add("Number", function="numbers")
    add("Period", "@p.year", words="year")
    add("Period", "@p.month", words="month")

    add("Rows", "(@type @row)")
    add("Rows -> Filter", "$1")
    add("Rows -> Column Values", "($1 $2)")
    add(
        "Rows -> Column Condition",
        "(and ($1 ((reverse $1) $2)) (!= $2))",
        words="same also other tie equal share as",
    )
    add("Rows -> Rows", "(@next $1)")
    add("Rows -> Rows", "(@!next $1)")
    for side in "<>":
        add(
            "Rows -> Condition",
            f"(@index ({side} (@!index $1)))",
            words="before after above below ahead behind prior follow precede",
        )

    add("Values -> Column Rows", "((reverse $1) $2)")
    add("Values -> Column Property Rows", "((reverse $2) ((reverse $1) $3))")
    add("Values -> Column Period Rows", "((reverse $2) ((reverse $1) $3))")
    add("Values -> Values Entity", "(and $1 (!= $2))", words=f"{_NEGATIONS} also else another")

    add("RowKey -> Column Property", _key("((reverse $2) ((reverse $1) (var x)))"))
    add("ValueKey -> Column Property Column", _key("((reverse $2) ((reverse $1) ($3 (var x))))"))
    add("GroupKey -> Column", _key("(count ($1 (var x)))"))
    add("GroupKey -> Column Period", _key("(count ($1 ($2 (var x))))"))
    add(
        "GroupKey -> Column Column Period", _key("(sum (@!p.num ((reverse $1) ($2 ($3 (var x))))))")
    )
    add("GroupKey -> Column Column", _key("(sum (@!p.num ((reverse $1) ($2 (var x)))))"))
    add(
        "GroupKey -> Column Column",
        _key("(avg (@!p.num ((reverse $1) ($2 (var x)))))"),
        words="average mean avg",
    )
    for best in ("argmax", "argmin"):
        add("Rows -> Rows", f"({best} 1 1 $1 @index)")
        add("Rows -> Rows RowKey", f"({best} 1 1 $1 $2)")
        add("Rows -> Rows RowKey Number", f"({best} 1 $3 $1 $2)")
        add("Rows -> Rows RowKey Number", f"({best} $3 1 $1 $2)")
        add("Rows -> Rows Number", f"({best} 1 $2 $1 @index)", words="first last top bottom")
        add("Values -> Item ValueKey", f"({best} 1 1 $1 $2)")
        add("Values -> Item GroupKey", f"({best} 1 1 $1 $2)")
        add("Values -> Values GroupKey", f"({best} 1 1 $1 $2)")
        add("Values -> Values GroupKey Number", f"({best} 1 $3 $1 $2)")
        in_group = "(and ($1 (var x)) $2)"
        add(
            "Values -> Column Filter",
            f"({best} 1 1 ((reverse $1) $2) {_key(f'(count {in_group})')})",
        )
        total = _key(f"(sum (@!p.num ((reverse $3) {in_group})))")
        add("Values -> Column Filter Column", f"({best} 1 1 ((reverse $1) $2) {total})")

    add("Single -> Rows", "(count $1)")
    add("Single -> Values", "(count $1)")
    for aggregate in ("min", "max", "sum"):
        add("Single -> Values", f"({aggregate} $1)")
    add("Single -> Values", "(avg $1)", words="average mean avg typical typically per")
    add("Single -> Values", "(median $1)", words="median middle")
    add("Single -> Values", "(- (max $1) (min $1))", words="range spread difference gap between")
    for key in ("ValueKey", "GroupKey"):
        add(f"Single -> {key} Entity Entity", "(- ((reverse $1) $2) ((reverse $1) $3))")
    add(
        "Single -> Filter",
        "(/ (* 100 (count $1)) (count (@type @row)))",
        words="percent percentage share proportion",
    )
    add("Single -> Filter", "(exists $1)", words="is do has any can")

    add("Root -> Values", "$1")
    add("Root -> Single", "$1")
    return grammar
