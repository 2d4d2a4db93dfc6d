"""Which rows and nodes count, which way the rows run, and how often nodes update."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, Self, get_args

from largesse.compute.population.conditions import in_words, parts_of
from largesse.compute.population.ties import as_text
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range
from largesse.compute.support.wording import joined, plain_number

Direction = Literal["either", "forward", "backward"]
DIRECTIONS = get_args(Direction)
NAMED_RATES = {
    "equal": "equal rates",
    "degree": "rates by degree",
    "inverse-degree": "rates by 1/degree",
}
REVERSE_WEIGHT = Range("The reverse weight", 0.1, 0, 1)
_CONDITIONS = ("where", "copy_where", "give_where", "nodes_where")


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Each field is a keyword of the library and a flag of the command. See docs/population.md.

    >>> print(Selection(copy_where={"kind": "Course"}, give_where="kind=Personal", rates="degree"))
    copy on Course; give on Personal; rates by degree
    """

    where: tuple[str, ...] = ()
    copy_where: tuple[str, ...] = ()
    give_where: tuple[str, ...] = ()
    copying: Direction = "either"
    giving: Direction = "either"
    reverse_weight: float = 0
    nodes_where: tuple[str, ...] = ()
    group: str | None = None
    rates: str = "equal"

    def __post_init__(self) -> None:
        for name in _CONDITIONS:
            object.__setattr__(self, name, _conditions(name, getattr(self, name)))
        for name in ("copying", "giving"):
            if (value := getattr(self, name)) not in DIRECTIONS:
                raise ParameterError(f"The {name} is one of {joined(DIRECTIONS)}, not {value!r}.")
        object.__setattr__(self, "reverse_weight", REVERSE_WEIGHT.check(self.reverse_weight))
        if not isinstance(self.rates, str) or not isinstance(self.group, str | None):
            raise ParameterError(
                "The group and the rates are given by name. For rates of your own, use a node "
                "attribute or network.with_rates(...)."
            )

    @classmethod
    def taken_from(cls, keywords: dict[str, Any]) -> Self:
        """Remove its own from `keywords`. None stands for the default."""
        given = {field.name: keywords.pop(field.name, None) for field in fields(Selection)}
        return cls(**{name: value for name, value in given.items() if value is not None})

    def keywords(self) -> dict[str, Any]:
        """Those that are set, as plain JSON."""
        values = ((field, getattr(self, field.name)) for field in fields(Selection))
        return {
            field.name: list(value) if isinstance(value, tuple) else value
            for field, value in values
            if value != field.default
        }

    @property
    def changes_ties(self) -> bool:
        return bool(Selection.keywords(self).keys() - {"group", "rates"})

    @property
    def tie_conditions(self) -> tuple[str, ...]:
        return *self.where, *self.copy_where, *self.give_where

    def __str__(self) -> str:
        """In a few words, for a heading. It is empty where all counts."""
        phrases = [in_words(self.where)]
        uses = ("copy", self.copy_where, self.copying), ("give", self.give_where, self.giving)
        for verb, conditions, direction in uses:
            how: list[str] = [] if direction == "either" else [direction]
            how += [f"on {in_words(conditions)}"] if conditions else []
            if verb == "copy" and self.reverse_weight and direction != "either":
                how.append(f"(reverse weight {plain_number(self.reverse_weight)})")
            phrases.append(" ".join([verb, *how]) if how else "")
        if self.nodes_where:
            phrases.append(f"nodes with {in_words(self.nodes_where, bare=False)}")
        if self.rates != "equal":
            phrases.append(NAMED_RATES.get(self.rates, f"rates by {self.rates}"))
        return "; ".join(filter(None, phrases))


def _conditions(keyword: str, given: object) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        given = [text for pair in given.items() for text in _equalities(keyword, *pair)]
    conditions = (
        list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    )
    for condition in conditions:
        if not isinstance(condition, str) or not parts_of(condition):
            raise ParameterError(
                f"{condition!r:.60} is no condition for {keyword.replace('_', '-')}. Write "
                "COLUMN=VALUE, or use !=, >= or <=."
            )
    return tuple(dict.fromkeys(map(str, conditions)))


def _equalities(keyword: str, column: object, values: object) -> list[str]:
    several = (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
    if not several:
        raise ParameterError(f"Nothing is left: {keyword} lists no value for {column!r}.")
    return [f"{column}={as_text(value)}" for value in several]


EVERYTHING = Selection()
