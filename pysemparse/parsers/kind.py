"""What every parser declares."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from pysemparse.errors import Error

if TYPE_CHECKING:
    from pysemparse.trainer import Course, Trainer

T = TypeVar("T")


def option(default: T, help: str, formerly: T | None = None) -> T:
    """Declares an option: its name, default and help stand here alone. The core checks its range.

    `formerly` is its value in a file that was saved before the option existed.
    """
    return dataclasses.field(default=default, metadata={"help": help, "formerly": formerly})


@dataclass(frozen=True)
class Options:
    passes: int = option(3, "passes over the examples")
    rate: float = option(1.0, "AdaGrad's first step size")
    l1: float = option(3e-5, "strength of the L1 penalty")
    averaged: bool = option(False, "keep the mean of the weights over all updates")
    least_weight: float = option(0.0, "drop weights no larger than this from the saved model")


@dataclass(frozen=True)
class Kind:
    """One of the parsers."""

    name: str
    asks: Literal["table", "graph", "facts"]
    defaults: Options
    schedule: Callable[[Course, Any], Trainer]
    presets: Mapping[str, Mapping[str, Any]] = dataclasses.field(default_factory=dict)

    def options(self, given: Mapping[str, Any]) -> Options:
        """The defaults with some replaced. A value may be given as text."""
        defaults = vars(self.defaults)
        if self.presets and (preset := given.get("preset", defaults["preset"])) is not None:
            if preset not in self.presets:
                raise Error(f"the option preset is {' or '.join(self.presets)}, not {preset!r}")
            given = {**self.presets[preset], **given}
        for name in given.keys() - defaults.keys():
            raise Error(
                f"{self.name} has no option {name!r}; its options are {', '.join(defaults)}"
            )
        converted = {
            name: _convert(name, value, type(defaults[name])) for name, value in given.items()
        }
        return dataclasses.replace(self.defaults, **converted)

    def settings(self, options: Options) -> str:
        """As the core reads them."""
        values = {"parser": self.name, **vars(options)}
        return "".join(f"{k}={int(v) if isinstance(v, bool) else v}\n" for k, v in values.items())


def split_settings(text: str) -> dict[str, str]:
    """The names and values in what `Kind.settings` wrote."""
    return dict(line.partition("=")[::2] for line in text.splitlines())


def _convert(name: str, value: Any, wanted: type) -> Any:
    text = str(value)
    truths = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
    try:
        converted = truths[text.lower()] if wanted is bool else wanted(text)
        if "\n" not in text and not (wanted is int and converted < 0):
            return converted
    except (KeyError, ValueError):
        pass
    expected = {
        bool: "true or false",
        int: "a whole number from 0",
        float: "a number",
        str: "a word",
    }
    raise Error(f"the option {name} must be {expected[wanted]}, not {value!r}")
