"""The types, predicates and constants of a domain: read from files, and completed from the examples."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

from pysemparse import files
from pysemparse.errors import Error, at_place
from pysemparse.logic import terms, types
from pysemparse.logic.terms import HIDDEN, Term
from pysemparse.logic.types import Signature, Type

_EVERYTHING = 2**32 - 1
_LOGIC = {"and", "or", "not"}


class Ontology:
    def __init__(self, paths: Iterable[files.StrPath] = (), is_prolog: bool = False) -> None:
        self.is_prolog = is_prolog
        self.predicates: dict[str, None] = {}
        self.constants: dict[str, None] = {}
        self.subtypes: defaultdict[str, set[str]] = defaultdict(set)
        self.classes: dict[str, str] = {}  # of the constants whose names give no type
        self._has_hierarchy = False
        self._meetings: dict[tuple[str, str], None] = {}
        self._slots: defaultdict[str, list[Term]] = defaultdict(
            list
        )  # what fills each untyped argument
        self._slot_ids: dict[tuple[str, int, int], str] = {}
        self._sets: dict[str, int] = {}
        self._bits: dict[str, int] = {}
        for path in paths:
            self._read(path)

    def _read(self, path: files.StrPath) -> None:
        """A list in brackets of (subtype supertype) pairs, or of name:type."""
        text = re.sub(r"//.*", "", files.read_text(path))
        if not (items := list(re.finditer(r"\(\s*([^\s():]+)\s+([^\s():]+)\s*\)|[^\s()]+", text))):
            raise Error(f"{path}: the ontology is empty")
        line, counted = 1, 0
        for item in items:
            line, counted = line + text.count("\n", counted, item.start()), item.start()
            with at_place(f"{path}, line {line}"):
                if item[1]:
                    self.subtypes[item[2]].add(item[1])
                    self._has_hierarchy = True
                elif ":" in item[0][1:]:
                    (
                        self.predicates
                        if isinstance(self.signature(item[0]), tuple)
                        else self.constants
                    )[item[0]] = None
                elif item[0] not in ("e", "t"):
                    raise Error(f"expected name:type or (subtype supertype), not {item[0][:40]!r}")

    def signature(self, name: str) -> Signature:
        if HIDDEN in name:
            return types.read_signature(name.partition(HIDDEN)[2])
        return (
            types.read_signature(name[name.index(":", 1) + 1 :])
            if ":<" in name[1:]
            else self.class_of(name)
        )

    def class_of(self, constant: str) -> str:
        """The type in its name, such as s for ohio:s; or a marker's stem, such as ci for ci0; or else
        what is known of where it stands."""
        own = re.fullmatch(r"(?:[^'(]+:(\w+)|([^\W\d]\w*?)\d+|(\w+)\(.*|-?[\d.]+())", constant)
        return self.classes.get(constant) or ((own[own.lastindex or 0] or "number") if own else "e")

    def admit(self, term: Term, is_typed: bool) -> Term:
        """Checks a training form, learns from it, and gives it with every symbol typed."""
        if not is_typed:
            return self._decorate(term, "e")
        for _, name in terms.constants(term):
            if ":" not in name[1:]:
                raise Error(
                    f"{name} has no type"
                    if not name.startswith("$")
                    else f"the variable {name} is not bound"
                )
            if (
                self.predicates
                and ":<" in name
                and name not in self.predicates
                and name.partition(":")[0] not in _LOGIC
            ):
                raise Error(f"unknown predicate {name}: the ontology does not have it")
        seen: list[Type] = []
        types.infer(term, self._type_of, seen)
        self._check_constants(term)
        for node in (node for one in seen for node in one.nodes()):
            self._meetings.update(dict.fromkeys(combinations(sorted(node.names), 2)))
        return term

    def _check_constants(self, term: Term) -> None:
        signature = (
            self.signature(term[1][1])
            if term[0] == "A" and term[1][0] == "c" and self._has_hierarchy
            else None
        )
        for part in terms.parts(term)[term[0] == "A" :]:
            wanted, signature = signature if isinstance(signature, tuple) else (None, None)
            given = self.signature(part[1]) if part[0] == "c" else None
            if (
                isinstance(wanted, str)
                and isinstance(given, str)
                and "e" not in (wanted, given)
                and not self._under(wanted) & self._under(given)
            ):
                raise Error(f"the form is ill-typed: {term[1][1]} cannot take {part[1]}")
            self._check_constants(part)

    def _decorate(self, term: Term, wanted: str) -> Term:
        """Gives each untyped symbol the type that its place calls for."""
        if term[0] == "L":
            return "L", term[1], self._decorate(term[2], "t")
        if term[0] != "A" or not terms.is_constant(term[1]):
            return (term[0], f"{term[1]}{HIDDEN}t") if term[0] == "c" and wanted == "t" else term
        (role, name), arguments = term[1], term[2:]
        if role in "&|":
            return ("A", term[1], *(self._decorate(argument, "t") for argument in arguments))
        signature, decorated = wanted, []
        for place, argument in reversed(list(enumerate(arguments))):
            is_goal = name in ("not", "\\+") or (
                argument[0] == "A" and (argument[1][0] in "&|E" or self.is_prolog)
            )
            kind = "t" if is_goal or (argument[0] == "L" and not place) else "e"
            if argument[0] == "L":
                decorated.append(("L", argument[1], self._decorate(argument[2], kind)))
                signature = f"<<e,{kind}>,{signature}>"
            else:
                decorated.append(self._decorate(argument, kind))
                slot = f"{len(self._slot_ids)}#"
                slot = (
                    "t"
                    if is_goal
                    else self._slot_ids.setdefault((name, len(arguments), place), slot)
                )
                self._slots[slot].append(argument)
                signature = f"<{slot},{signature}>"
        return ("A", (role, f"{name}{HIDDEN}{signature}"), *reversed(decorated))

    def settle(self) -> None:
        """After the last example: classes for plain constants, and the hierarchy that the forms need."""
        for slot, fillers in self._slots.items():
            plain = [
                name for role, name, *_ in fillers if role == "c" and self.class_of(name) == "e"
            ]
            known = [
                self.classes[name]
                for role, name, *_ in fillers
                if role == "c" and name in self.classes
            ]
            self.classes.update(dict.fromkeys(plain, known[0] if known else f"class{slot}"))
        partners = defaultdict(set)
        for a, b in self._meetings:
            partners[a].add(b)
            partners[b].add(a)
        for pair in self._meetings:
            if not self._under(pair[0]) & self._under(pair[1]):
                special, general = sorted(pair, key=lambda name: len(partners[name]))
                self.subtypes[general].add(special)
        for slot, fillers in self._slots.items():
            self.subtypes[slot] = {
                self.class_of(term[1]) if term[0] == "c" else "e" for term in fillers
            }

    def _under(self, name: str) -> set[str]:
        found, pending = set(), [name]
        while pending:
            if (own := pending.pop()) not in found:
                found.add(own)
                pending += self.subtypes.get(own, ())
        return found

    def set_of(self, name: str) -> int:
        """A bit for the type and each under it. Past 32 types, bits are shared and a check may pass wrongly."""
        if name not in self._sets:
            under = sorted(
                own for own in self._under(name) if not own.endswith("#") or own.startswith("class")
            )
            bits = {1 << self._bits.setdefault(own, len(self._bits) % 32) for own in under}
            self._sets[name] = _EVERYTHING if "e" in under else sum(bits)
        return self._sets[name]

    def _type_of(self, constant: Term) -> Type:
        return types.instantiate(self.signature(constant[1]), HIDDEN not in constant[1])

    def flat_type(self, term: Term, named_class: str = "e") -> str | None:
        """The term's type as csrc/logic/types.h reads it; None if it has none."""
        seen: list[Type] = []
        try:
            whole = types.infer(
                term,
                lambda c: types.instantiate(named_class) if c[0] == "#" else self._type_of(c),
                seen,
            )
        except Error:
            return None

        def bound(node: Type) -> int:
            bits = _EVERYTHING
            for name in sorted(node.names):
                bits &= self.set_of(name)
            return bits

        slots = [node for node in whole.nodes() if node.kind in ("e", None)]
        if (
            len(slots) > 8
            or len(whole.shape) > 31
            or not all(bound(node) for one in seen for node in one.nodes())
        ):
            return None
        return " ".join([whole.shape, *(f"{slots.index(node)}:{bound(node)}" for node in slots)])

    def type_names(self) -> str:
        return " ".join(
            f"{name} {bits}"
            for name, bits in self._sets.items()
            if "#" not in name and bits != _EVERYTHING
        )
