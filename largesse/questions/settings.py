"""What a question can be told. Each becomes a keyword, a flag and a control on the page."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar

from largesse.compute.optimization.constraints import Constraints
from largesse.compute.population.network import Network
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import SEED as ANY_SEED
from largesse.compute.support.ranges import Range
from largesse.compute.support.wording import joined

# What a page's menu holds in place of any of several `Texts`.
NO_TEXT = "*"


@dataclass(frozen=True, kw_only=True)
class Setting(ABC):
    """Runs and browsers from earlier releases know some by a `stored` name or a `control` id."""

    help: str = ""
    stored: str | None = None
    control: str | None = None

    @property
    def explanation(self) -> str:
        return self.help

    @abstractmethod
    def checked(self, value: Any) -> Any:
        """As plain JSON. None stands for the default."""


@dataclass(frozen=True)
class Amount(Setting):
    """An `optional` one is None unless it is given. `term` names the glossary's explanation."""

    range: Range
    optional: bool = False
    term: str | None = None

    def checked(self, value: Any) -> float | None:
        if value is None:
            return None if self.optional else self.range.default
        return self.range.check(value)


@dataclass(frozen=True)
class OneOf(Setting):
    """`options` are titles by value, and the first is the default."""

    label: str
    options: dict[str, str]

    @property
    def explanation(self) -> str:
        return f"One of {', '.join(map(repr, self.options))}. {self.help}"

    def checked(self, value: Any) -> str:
        if value is None:
            return next(iter(self.options))
        if not isinstance(value, str) or value not in self.options:
            known = joined([repr(option) for option in self.options])
            raise ParameterError(f"{self.label}: {value!r:.40} is none of {known}.")
        return value


@dataclass(frozen=True)
class SomeOf(Setting):
    """All `options` by default."""

    label: str
    options: dict[str, str]

    def checked(self, value: Any) -> list[str]:
        one = OneOf(self.label, self.options)
        return list(self.options) if value is None else list(map(one.checked, _several(value)))


@dataclass(frozen=True)
class Texts(Setting):
    """Words that only the data gives a meaning. It is a list if there can be `several`."""

    label: str
    metavar: str
    several: bool = False

    def checked(self, value: Any) -> list[str] | str | None:
        if not self.several:
            return None if value is None else str(value)
        if isinstance(value, dict):
            return [f"{name}={each}" for name, some in value.items() for each in _several(some)]
        return [] if value is None else [x for x in map(str, _several(value)) if x != NO_TEXT]


@dataclass(frozen=True)
class TiesFile(Setting):
    """More ties, in whatever form the host takes them."""

    label: str

    def checked(self, value: Any) -> Any:
        return value


@dataclass(frozen=True)
class Limits(Setting):
    """The limits that make sense with one recipient each."""

    FIELDS: ClassVar[tuple[str, ...]] = ("pinned", "banned", "max_received", "by_group")

    def checked(self, value: Any) -> dict[str, Any]:
        limits = Constraints(**value) if isinstance(value, dict) else value or Constraints()
        if not isinstance(limits, Constraints):
            raise ParameterError("Give the limits as Constraints(...).")
        return {name: each for name, each in asdict(limits).items() if each}


@dataclass(frozen=True)
class AllLimits(Limits):
    FIELDS = (*Limits.FIELDS, "most_per_donor", "total")


@dataclass(frozen=True)
class NodePairs(Setting):
    """A page offers the ties of the network `among`."""

    label: str
    among: Network | None = None

    def checked(self, value: Any) -> list[list[str]]:
        pairs = [] if value is None else list(map(_several, _several(value)))
        if any(len(pair) != 2 for pair in pairs):
            raise ParameterError(f"{self.label} are a list of pairs of nodes, not {value!r:.60}.")
        return [list(map(str, pair)) for pair in pairs]


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


SEED = Amount(replace(ANY_SEED, default=0), term="seed", help="Fixes the random numbers.")
RECIPIENTS = OneOf(
    "Recipients",
    {"single": "One each", "multiple": "Several"},
    help="Whether each donor has one recipient, or as many as help.",
)
SCALE = OneOf(
    "Scale",
    {"ratio": "Show C*", "efficiency": "Show B/C = 1/C*"},
    control="scale",
    help="What the plot shows.",
)
