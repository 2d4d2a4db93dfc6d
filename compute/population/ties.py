"""What every reader hands on: the ties as they were written, before anything is merged."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from largesse.compute.support.types import Floats, Ints, Mask

# What a reader knows a column to be. A "relation" also stands for a wave or a layer, and
# an "alias" is another column under a second name. An "answer" is one of several columns that each
# say whether a relation holds, and a "rank" tells the choices of one question apart.
Role = Literal["end", "weight", "time", "relation", "alias", "answer", "rank"]
Holder = Literal["file", "graph", "matrix", "list"]
# By name, a value for each node, or None where it has none.
Attributes = Mapping[str, Sequence[object]]


def as_text(value: object) -> str:
    """
    >>> [as_text(value) for value in (None, math.nan, 3.0, 0.5, True, "a")]
    ['', '', '3', '0.5', 'True', 'a']
    """
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else str(value)


@dataclass(frozen=True)
class Weights:
    """One value for each row, NaN where it is no number. A 0 means no tie, on or off."""

    values: Floats
    notes: tuple[str, ...] = ()
    fault: str | None = None

    def noting(self, *sentences: str) -> "Weights":
        return replace(self, notes=(*self.notes, *sentences))


@dataclass(frozen=True, eq=False)
class Column:
    """Something that is known of each row of ties, such as its relation or its time.

    `name` is its heading, if it has one, and `number` its place in a table, from 1. Most columns
    are never asked for, so `load` gathers their values only then. A gap is None or "".
    """

    name: str
    load: Callable[[], Sequence[object]]
    number: int | None = None
    role: Role | None = None

    @cached_property
    def values(self) -> Sequence[object]:
        return self.load()

    @cached_property
    def coded(self) -> tuple[list[str], Ints]:
        """Its distinct values as text, and the place of each row's among them."""
        places: dict[str, int] = {}
        texts = (each if type(each) is str else as_text(each) for each in self.values)
        codes = np.fromiter((places.setdefault(text, len(places)) for text in texts), np.int32)
        return list(places), codes

    @property
    def title(self) -> str:
        return self.name or f"column {self.number}"


@dataclass(frozen=True)
class Extras:
    """What our own exports hold besides ties.

    `groups` and the rows of `positions` follow the labels. `donations` has a row for each pair:
    what its source gives to its target, and what its target gives back. `population` is the
    `Network` of a workspace whose ties alone do not make it. `settings` are the keywords that a
    workspace's rows were selected with.
    """

    groups: Sequence[str] | None = None
    positions: Floats | None = None
    donations: Floats | None = None
    population: Any = None
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Ties:
    """Row r runs from `labels[sources[r]]` to `labels[targets[r]]`.

    `directed` is set where the input says or shows that its rows have a direction. `mutual` marks
    the rows, or all of them, that it says hold both ways. A plain list of pairs says neither.
    `left_out` names large parts of a file that the rows do not cover: "12 of its 40 rows".
    `originals` are the caller's own objects behind the labels. `attribute_numbers` are the
    attributes' columns in a node table.
    """

    labels: Sequence[str]
    sources: Ints
    targets: Ints
    weights: Weights | None = None
    directed: bool = False
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    extras: Extras = Extras()
    mutual: Mask | bool = False
    columns: tuple[Column, ...] = ()
    attributes: Attributes = field(default_factory=dict)
    originals: Sequence[Hashable] | None = None
    holder: Holder = "file"
    attribute_numbers: Mapping[str, int] = field(default_factory=dict)

    def noting(self, *sentences: str) -> "Ties":
        return replace(self, notes=(*self.notes, *sentences))
