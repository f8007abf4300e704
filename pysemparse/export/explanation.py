"""Why a parser read a question as it did."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from pysemparse.parse import Parse


@dataclass(frozen=True)
class Derivation:
    """A node of a derivation tree."""

    category: str
    form: str
    score: float
    children: list[Derivation] = field(default_factory=list)

    @classmethod
    def _from_text(cls, text: str) -> Derivation:
        """As csrc/chart/report.h describes it."""
        path = [cls("", "", 0)]
        for line in text.removesuffix("\n").split("\n"):
            label, _, rest = line.partition("\t")
            form, _, score = rest.rpartition("\t")
            del path[len(label) - len(label.lstrip(" ")) + 1 :]
            path.append(cls(label.strip(), form, float(score)))
            path[-2].children.append(path[-1])
        return path[0].children[0]

    def _lines(self, depth: int = 0) -> Iterator[str]:
        yield f"{self.score:8.2f}  {'  ' * depth}{self.category}: {self.form}"
        for child in self.children:
            yield from child._lines(depth + 1)

    def __str__(self) -> str:
        return "\n".join(self._lines())


@dataclass(frozen=True)
class Explanation:
    parse: Parse
    derivation: Derivation | None
    alternatives: list[Parse]  # the next-best readings, each with another answer

    def to_json(self) -> dict[str, Any]:
        return {
            "derivation": asdict(self.derivation) if self.derivation else None,
            "alternatives": [parse.to_json() for parse in self.alternatives],
        }

    def __str__(self) -> str:
        lines = ["Derivation, with scores:", str(self.derivation or "  none")]
        if self.alternatives:
            lines += ["", "Next-best readings:"]
        for other in self.alternatives:
            lines.append(f"{other.confidence:8.2f}  {other.answer}  {other.logical_form}")
        return "\n".join(lines)
