"""λ-DCS over a list of rows. Forms are nested tuples, which `text` writes out."""

import operator
import re
import statistics

COMPARISONS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
AGGREGATES = {
    "min": min,
    "max": max,
    "sum": sum,
    "avg": statistics.fmean,
    "median": statistics.median,
}


def number(cell):
    found = re.search(r"-?\d+(\.\d+)?", cell)
    return float(found[0]) if found else None


def distinct(items):
    return list(dict.fromkeys(items))


def extreme(which, items, keys, first, count):
    """The items whose key ranks from `first` on, with ties."""
    keyed = [
        (item, max(found) if which == "argmax" else -min(found))
        for item in items
        if (found := keys(item)) and item != ""
    ]
    wanted = sorted((key for _, key in keyed), reverse=True)[first - 1 : first - 1 + count]
    return [item for item, key in keyed if key in wanted]


def run(form, rows):
    def numbers(column, indices):
        return [n for i in indices if (n := number(rows[i][column])) is not None]

    def holding(column, cells):
        return [i for i, row in enumerate(rows) if row[column] in cells]

    match form:
        case ("all",):
            return list(range(len(rows)))
        case ("cell", cell):
            return [cell]
        case ("rows", column, cells):
            return holding(column, run(cells, rows))
        case ("other rows", column, cells):
            return [i for i in range(len(rows)) if i not in holding(column, run(cells, rows))]
        case ("equal", column, value):
            return [i for i in range(len(rows)) if numbers(column, [i]) == [value]]
        case ("compare", column, how, values):
            others = run(values, rows)
            return [
                i
                for i in range(len(rows))
                if any(COMPARISONS[how](n, other) for n in numbers(column, [i]) for other in others)
            ]
        case ("number", value):
            return [value]
        case ("step", by, inner):
            return [i + by for i in run(inner, rows) if 0 <= i + by < len(rows)]
        case ("and", left, right):
            return [item for item in distinct(run(left, rows)) if item in run(right, rows)]
        case ("or rows", left, right):
            return sorted({*run(left, rows), *run(right, rows)})
        case ("or", left, right):
            return distinct(run(left, rows) + run(right, rows))
        case ("by index", which, inner):
            return extreme(which, run(inner, rows), lambda i: [i], 1, 1)
        case ("by number", which, first, count, inner, column):
            return extreme(which, run(inner, rows), lambda i: numbers(column, [i]), first, count)
        case ("by count", which, inner, column):
            return extreme(
                which, distinct(run(inner, rows)), lambda c: [len(holding(column, [c]))], 1, 1
            )
        case ("by group", which, inner, column, how, measure):

            def keys(cell):
                return (
                    [AGGREGATES[how](found)]
                    if (found := numbers(measure, holding(column, [cell])))
                    else []
                )

            return extreme(which, distinct(run(inner, rows)), keys, 1, 1)
        case ("cells", column, inner):
            return [rows[i][column] for i in run(inner, rows)]
        case ("numbers", column, inner):
            return numbers(column, run(inner, rows))
        case ("count", inner):
            return [len({item for item in run(inner, rows) if item != ""})]
        case ("aggregate", how, inner):
            return [AGGREGATES[how](found)] if (found := run(inner, rows)) else []
        case ("-", left, right):
            return [a - b for a in run(left, rows) for b in run(right, rows)]


def text(form):
    def key(body):
        return f"(reverse (lambda x {body}))"

    match form:
        case ("all",):
            return "(@type @row)"
        case ("cell", cell):
            return f'c."{cell}"'
        case ("rows", column, cells):
            return f'(r."{column}" {text(cells)})'
        case ("other rows", column, cells):
            return f'(r."{column}" (!= {text(cells)}))'
        case ("equal", column, value):
            return f'(r."{column}" (@p.num {value}))'
        case ("compare", column, how, values):
            return f'(r."{column}" (@p.num ({how} {text(values)})))'
        case ("number", value):
            return str(value)
        case ("step", by, inner):
            return f"({'@!next' if by > 0 else '@next'} {text(inner)})"
        case ("and" | "or" | "or rows" | "-" as how, left, right):
            return f"({how.split()[0]} {text(left)} {text(right)})"
        case ("by index", which, inner):
            return f"({which} 1 1 {text(inner)} @index)"
        case ("by number", which, first, count, inner, column):
            body = f'(@!p.num (!r."{column}" (var x)))'
            return f"({which} {first} {count} {text(inner)} {key(body)})"
        case ("by count", which, inner, column):
            body = f'(count (r."{column}" (var x)))'
            return f"({which} 1 1 {text(inner)} {key(body)})"
        case ("by group", which, inner, column, how, measure):
            body = f'({how} (@!p.num (!r."{measure}" (r."{column}" (var x)))))'
            return f"({which} 1 1 {text(inner)} {key(body)})"
        case ("cells", column, inner):
            return f'(!r."{column}" {text(inner)})'
        case ("numbers", column, inner):
            return f'(@!p.num (!r."{column}" {text(inner)}))'
        case ("count", inner):
            return f"(count {text(inner)})"
        case ("aggregate", how, inner):
            return f"({how} {text(inner)})"
