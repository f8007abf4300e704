"""A λ-DCS form, read aloud."""

from __future__ import annotations

from pysemparse.export.forms import Form, Name, applied, is_rows, read_form, write_form

_COMPARISONS = {"<": "under", ">": "over", "<=": "at most", ">=": "at least", "!=": "not"}
_DATE_COMPARISONS = {"<": "before", ">": "after", "<=": "no later than", ">=": "no earlier than"}
_AGGREGATES = {
    "min": "lowest",
    "max": "highest",
    "sum": "sum",
    "avg": "average",
    "median": "median",
}
_ARITHMETIC = {"-": "minus", "+": "plus", "*": "times", "/": "divided by"}
_PROPERTIES = {
    "year": "the year of ",
    "month": "the month of ",
    "num2": "the second number in ",
    "part": "the parts of ",
}


def _test(form: Form, comparisons: dict[str, str] = _COMPARISONS) -> str:
    """What follows "is"."""
    match form:
        case ("@p.truth", value):
            return "yes" if value == "1" else "no"
        case ("@p.date", value):
            return _test(value, _COMPARISONS | _DATE_COMPARISONS)
        case (str(link), value) if link.startswith("@p."):
            return _test(value)
        case (str(sign), value) if sign in comparisons:
            return f"{comparisons[sign]} {_phrase(value)}"
        case ("and" | "or" as word, a, b):
            return f"{_test(a, comparisons)} {word} {_test(b, comparisons)}"
    return _phrase(form)


def _clause(form: Form) -> str | None:
    """What follows "where"."""
    match form:
        case (Name("r", column), value):
            return f"{column} is {_test(value)}"
        case ("and" | "or" as word, a, b) if (first := _clause(a)) and (second := _clause(b)):
            return f"{first} {word} {second}"
    return None


def _key(key: Form) -> str:
    match key:
        case ("reverse", ("lambda", _, body)):
            return _phrase(body).removeprefix("the ").removesuffix(" of it")
    return "position" if key == "@index" else write_form(key)


def _phrase(form: Form) -> str:
    if clause := _clause(form):
        return f"the rows where {clause}"
    match form:
        case Name(_, text):
            return f"“{text}”" if text else "empty"
        case ("@type", "@row"):
            return "all rows"
        case ("var", _):
            return "it"
        case ("date", *fields):
            widths = zip(fields, (4, 2, 2), strict=True)
            return (
                "-".join("x" * n if field == "-1" else str(field).zfill(n) for field, n in widths)
                .removesuffix("-xx")
                .removesuffix("-xx")
            )
        case (Name(prefix, name), value):
            return (
                f"the {name} of {_phrase(value)}"
                if "!" in prefix
                else f"whatever has {name} {_test(value)}"
            )
        case (str(link), value) if link.startswith("@!p."):
            return _PROPERTIES.get(link[4:], "") + _phrase(value)
        case ("@next" | "@!next" as link, rows):
            return f"the row just {'before' if link == '@next' else 'after'} {_phrase(rows)}"
        case ("@index", ("<" | ">" as sign, ("@!index", rows))):
            return f"the rows {'above' if sign == '<' else 'below'} {_phrase(rows)}"
        case ("count", things):
            return (
                f"the number of {_phrase(things).removeprefix('the ')}"
                if is_rows(things)
                else f"the number of different values of {_phrase(things)}"
            )
        case ("exists", things):
            return f"whether there are any of {_phrase(things)}"
        case (str(name), values) if name in _AGGREGATES:
            return f"the {_AGGREGATES[name]} of {_phrase(values)}"
        case (str(sign), a, b) if sign in _ARITHMETIC:
            return f"({_phrase(a)}) {_ARITHMETIC[sign]} ({_phrase(b)})"
        case ("and", a, ("!=", b)):
            return f"{_phrase(a)}, except {_phrase(b)}"
        case ("and" | "or" as word, a, b):
            return f"{_phrase(a)} {'or' if word == 'or' else 'that are also'} {_phrase(b)}"
        case ("argmax" | "argmin" as best, first, count, things, key):
            which = ("the one" if count == "1" else f"the {_phrase(count)}") + (
                "" if first == "1" else f" ranked {_phrase(first)}"
            )
            return f"{which} with the {'highest' if best == 'argmax' else 'lowest'} {_key(key)}, among {_phrase(things)}"
    return write_form(form)


def to_english(logical_form: str) -> str:
    return _phrase(applied(read_form(logical_form)))
