"""A logical form about a graph as SPARQL 1.1, and the graph as the RDF that the query is about.

Every identifier becomes a checked RDF term or a percent-encoded IRI, so no name can add to a query.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from urllib.parse import quote

from pysemparse._core import native
from pysemparse.errors import Error
from pysemparse.export.forms import Form, Name, read_form

LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"
_VALUE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#value>"
_XSD = "http://www.w3.org/2001/XMLSchema#"
_IRI = r'[A-Za-z][\w+.-]*:[^\x00-\x20<>"{}|^`\\]*'
_LITERAL = re.compile(
    rf'"((?:[^"\\\n\r]|\\[tbnrf"\\]|\\u00[01][0-9A-F]|\\u007F)*)"(@[A-Za-z][A-Za-z0-9-]*|\^\^<{_IRI}>)?'
)
_AGGREGATES = {
    "count": "COUNT(DISTINCT",
    "min": "MIN(",
    "max": "MAX(",
    "sum": "SUM(",
    "avg": "AVG(",
}


def _guard(escaped: str) -> str:
    """SPARQL expands \\u before it parses, so a backslash and a u must not meet in a name."""
    return re.sub(r"\\\\([uU])|\\.", lambda m: f"\\\\\\u{ord(m[1]):04X}" if m[1] else m[0], escaped)


def term(identifier: str) -> str:
    if literal := _LITERAL.fullmatch(identifier):
        return f'"{_guard(literal[1])}"{literal[2] or ""}'
    if re.fullmatch(f"<{_IRI}>", identifier):
        return identifier
    if identifier.startswith(("http://", "https://")) and re.fullmatch(_IRI, identifier):
        return f"<{identifier}>"
    return f"<urn:pysemparse:{quote(identifier, safe='/')}>"


def _string(text: str) -> str:
    return (
        '"'
        + text.translate({ord("\\"): "\\\\", ord('"'): '\\"', ord("\n"): "\\n", ord("\r"): "\\r"})
        + '"'
    )


def to_ntriples(graph: native.Graph) -> Iterator[str]:
    properties = list(map(term, graph.properties()))
    for node in range(graph.node_count):
        identifier, name, kind, facts = graph.node(node)
        subject = term(identifier)
        if subject.startswith("<"):
            yield f"{subject} {LABEL} {_string(name)} .\n"
            if kind == 1:
                yield f"{subject} {_VALUE} {_string(name)}^^<{_XSD}double> .\n"
            yield from (f"{subject} {properties[p]} {term(target)} .\n" for p, target in facts)


class _Translator:
    def __init__(self) -> None:
        self._variables = (f"?v{number}" for number in itertools.count(1))

    def patterns(self, form: Form, x: str, bound: str | None = None) -> list[str]:
        """Lines that hold where `x` is in the form's denotation. `bound` stands for (var x)."""
        y = next(self._variables)
        match form:
            case Name("e", identifier):
                return [f"VALUES {x} {{ {term(identifier)} }}"]
            case (Name("p" | "!p" as direction, identifier), inner):
                far = (
                    term(inner.text)
                    if isinstance(inner, Name)
                    else bound
                    if inner == ("var", "x") and bound
                    else y
                )
                subject, target = (x, far) if direction == "p" else (far, x)
                return [
                    *(self.patterns(inner, y, bound) if far == y else ()),
                    f"{subject} {term(identifier)} {target} .",
                ]
            case ("@type", Name("p" | "!p" as direction, identifier)):
                triple = (
                    f"{x} {term(identifier)} {y}"
                    if direction == "p"
                    else f"{y} {term(identifier)} {x}"
                )
                return [f"{triple} ."]
            case ("and", left, right):
                return [*self.patterns(left, x, bound), *self.patterns(right, x, bound)]
            case ("or", left, right):
                return [
                    "{",
                    *self.patterns(left, x, bound),
                    "} UNION {",
                    *self.patterns(right, x, bound),
                    "}",
                ]
            case ("!=", Name("e", identifier)):
                return [f"FILTER (!sameTerm({x}, {term(identifier)}))"]
            case ("<" | ">" | "<=" | ">=" as comparison, str(number)):
                return [f"FILTER ({x} {comparison} {float(number)!r})"]
            case ("@p.num", str(number)):
                return [*self._number(x, y), f"FILTER ({y} = {float(number)!r})"]
            case ("@p.num", inner):
                return [*self._number(x, y), *self.patterns(inner, y, bound)]
            case ("@!p.num", inner):
                return [*self.patterns(inner, y, bound), *self._number(y, x)]
            case ("sum" | "avg" as name, ("@!p.num", inner)):  # over distinct nodes, as ours is
                z = next(self._variables)
                nodes = [f"{{ SELECT DISTINCT {z} WHERE {{", *self.patterns(inner, z), "} }"]
                return [
                    f"{{ SELECT ({_AGGREGATES[name]}{y}) AS {x}) WHERE {{",
                    *nodes,
                    *self._number(z, y),
                    "} }",
                ]
            case ("count" | "min" | "max" as name, inner) if not bound:
                return [
                    f"{{ SELECT ({_AGGREGATES[name]} {y}) AS {x}) WHERE {{",
                    *self.patterns(inner, y),
                    "} }",
                ]
            case ("argmax" | "argmin" as name, "1", "1", items, ("reverse", ("lambda", "x", key))):
                best, other, its_key, own = (next(self._variables) for _ in range(4))
                return [
                    f"{{ SELECT ({name[3:].upper()}({its_key}) AS {best}) WHERE {{",
                    *self.patterns(items, other), *self.patterns(key, its_key, other), "} }",
                    f"{{ SELECT {x} ({name[3:].upper()}({y}) AS {own}) WHERE {{",
                    *self.patterns(items, x), *self.patterns(key, y, x), f"}} GROUP BY {x} }}",
                    f"FILTER ({own} {'>=' if name == 'argmax' else '<='} {best})",  # Virtuoso fails on =
                ]  # fmt: skip
        raise Error(
            "SPARQL is written for joins, and, or, types, counts, and numbers' comparisons, aggregates and superlatives on a graph; this form has more"
        )

    def _number(self, node: str, number: str) -> list[str]:
        value = next(self._variables)
        return [
            f"OPTIONAL {{ {node} {_VALUE} {value} }}",
            f"BIND (<{_XSD}double>(COALESCE({value}, {node})) AS {number})",
            f"FILTER (BOUND({number}))",
        ]


def to_sparql(logical_form: str) -> str:
    """Selects each ?answer, with any ?label that it has."""
    form = read_form(logical_form)
    lines = _Translator().patterns(form, "?answer")
    is_computed = isinstance(form, tuple) and form[0] in (*_AGGREGATES, "@!p.num")
    lines += [] if is_computed else [f"OPTIONAL {{ ?answer {LABEL} ?label }}"]
    body = "".join(f"  {line}\n" for line in lines)
    return f"SELECT DISTINCT ?answer{'' if is_computed else ' ?label'} WHERE {{\n{body}}}"
