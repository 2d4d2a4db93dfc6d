"""What a sample of a table shows, and the points that a reading earns from it.

A point is roughly a doubling of the odds. Readings within `weighing.MARGIN` of the best contend.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from largesse.compute.reading.cells import (
    MISSING,
    as_id,
    is_answer,
    is_grouped,
    is_moment,
    is_number,
    is_value,
    is_whole,
    is_zero,
)
from largesse.compute.reading.tables.frames import split_header
from largesse.compute.reading.tables.names import Roster
from largesse.compute.reading.tables.reading import Fixed, Span, TableReading
from largesse.compute.reading.tables.table import Row, Table
from largesse.compute.support.types import Ints

SAMPLE_ROWS = 3000
MOST_COLUMNS = 60

_UNIX_TIMES = (3e8, 5e12)  # From 1979 in seconds to well past today in milliseconds.
_PLAUSIBLE = 6

Points = dict[str, float]


@dataclass(frozen=True)
class Candidate:
    """A reading with its evidence.

    A `doubt` is a reason to ask even if nothing else contends. `notes` and `left_out` go to the
    network if it is taken, and `two_kinds` has its projections offered beside it.
    """

    reading: TableReading
    points: Mapping[str, float] = field(default_factory=dict)
    doubt: str | None = None
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    two_kinds: bool = False

    @property
    def score(self) -> float:
        return sum(self.points.values())

    @property
    def chosen_by_headings(self) -> bool:
        """Whether the headings explain why it takes some columns of names and not others."""
        return bool(self.points.keys() & {"the headings name the ends", "it is one question"})

    @property
    def plausible(self) -> bool:
        return self.score >= _PLAUSIBLE

    def plus(self, points: Mapping[str, float], **changes: Any) -> "Candidate":
        """With more evidence, and `changes` to its reading."""
        reading = replace(self.reading, **changes)
        return replace(self, reading=reading, points={**self.points, **points})


class SampledColumn:
    """The sampled cells of one column, or of several pooled. `load` gives those of all rows."""

    def __init__(
        self, cells: Sequence[str], heading: str = "", load: Callable[[], list[str]] | None = None
    ) -> None:
        self.heading, self._load = heading, load
        self.cells = ["" if cell in MISSING else as_id(cell) for cell in cells]
        self.counts = Counter(filter(None, self.cells))
        self.distinct = self.counts.keys()
        self.filled = self.counts.total()
        self._some = list(self.distinct)[:: len(self.distinct) // 300 + 1]

    @staticmethod
    def _mostly(verdicts: list[bool]) -> bool:
        # One mistyped weight must not hide a weight column, or it would never be reported.
        return sum(verdicts) > 0.6 * len(verdicts)

    @cached_property
    def numeric(self) -> bool:
        return self._mostly(list(map(is_number, self._some)))

    @cached_property
    def fractional(self) -> bool:
        return self.numeric and not self._mostly([is_whole(c) or is_grouped(c) for c in self._some])

    @cached_property
    def dated(self) -> bool:
        return self._mostly(list(map(is_moment, self._some)))

    @cached_property
    def valued(self) -> bool:
        return sum(n for cell, n in self.counts.items() if is_value(cell)) > 0.6 * self.filled

    @cached_property
    def yes_no(self) -> bool:
        return bool(self._some) and all(map(is_answer, self._some))

    @cached_property
    def binary(self) -> bool:
        return self.yes_no or (bool(self._some) and self.distinct <= {"0", "1"})

    @cached_property
    def zeros(self) -> int:
        return sum(times for cell, times in self.counts.items() if is_zero(cell))

    @cached_property
    def unique(self) -> bool:
        """Whether next to no value comes twice."""
        if len(self.distinct) < 0.9 * self.filled:
            return False
        if self._load is None:
            return True
        cells = self._load()
        return len(self.names) >= 0.9 * (len(cells) - sum(map(MISSING.__contains__, cells)))

    @cached_property
    def names(self) -> Collection[str]:
        """Its values in all rows. A sample that repeats them often has seen nearly all."""
        if self._load is None or len(self.distinct) < 0.2 * self.filled:
            return self.distinct
        return set(map(as_id, set(self._load()) - MISSING))

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.names)

    @cached_property
    def whole(self) -> list[int]:
        values = {c: int(float(c)) for c in self.distinct if self.numeric and is_whole(c)}
        return [values[cell] for cell in self.cells if cell in values]

    @cached_property
    def numbers(self) -> list[int]:
        """The different whole numbers, in order."""
        return sorted(set(self.whole))

    @cached_property
    def _steps(self) -> set[int]:
        return {later - earlier for earlier, later in pairwise(self.whole)}

    @cached_property
    def rising(self) -> bool:
        return len(self.distinct) > 2 and min(self._steps, default=-1) >= 0

    @cached_property
    def counting(self) -> bool:
        return self.rising and len(self._steps) == 1 and self.whole[0] in (0, 1)

    @cached_property
    def unix(self) -> bool:
        low, high = _UNIX_TIMES
        return bool(self.whole) and low < min(self.whole) <= max(self.whole) < high

    @cached_property
    def clocklike(self) -> bool:
        return self.rising and (self.unix or math.gcd(*self._steps) >= 10)

    def shared_with(self, other: "SampledColumn") -> float:
        return len(self.distinct & other.distinct) / max(len(self.distinct | other.distinct), 1)

    def loops_with(self, other: "SampledColumn") -> int:
        if self.distinct.isdisjoint(other.distinct):
            return 0
        return sum(a == b != "" for a, b in zip(self.cells, other.cells, strict=True))

    def loops_by_chance(self, other: "SampledColumn") -> float:
        """In how many rows the two would agree if they had nothing to do with each other."""
        common = self.distinct & other.distinct
        return sum(self.counts[c] * other.counts[c] for c in common) / max(len(self.cells), 1)

    def is_scale_beside(self, ids: "SampledColumn") -> bool:
        """Whether its numbers are a rating or an age that only happens to fall among the ids."""
        if not (self.numbers and ids.numbers) or self.filled < 8:
            return False
        low, high = ids.numbers[0], ids.numbers[-1]
        known = self.numbers[bisect_left(self.numbers, low) : bisect_right(self.numbers, high)]
        drawn = len(ids.distinct) * -math.expm1(-self.filled / len(ids.distinct))
        return (
            bool(known) and known[-1] - known[0] < 0.5 * (high - low) and len(known) < 0.6 * drawn
        )


class View:
    """A table within one span, with or without a header, and what the user has fixed."""

    def __init__(self, table: Table, span: Span, has_header: bool, fixed: Fixed) -> None:
        self.table, self.span, self.has_header, self.fixed = table, span, has_header, fixed
        self.header, self.body = split_header(table, has_header)
        self.rows: Sequence[Row] = [r for r in self.body.sample(SAMPLE_ROWS) if r != self.header]
        self._values: dict[int, set[str]] = {}
        self.whole = len(self.body.rows) < SAMPLE_ROWS
        self.width = max(table.width if not has_header else self.body.width, len(self.header))

    @cached_property
    def columns(self) -> list[SampledColumn]:
        """The first `MOST_COLUMNS`."""
        return [
            SampledColumn(
                [row[index] if index < len(row) else "" for row in self.rows],
                self.heading(index),
                None if self.whole else partial(self.body.column, index),
            )
            for index in range(min(self.width, MOST_COLUMNS))
        ]

    def every_value(self, index: int) -> set[str]:
        """Those of all rows, not only of the sample."""
        if index not in self._values:
            self._values[index] = set(self.body.column(index))
        return self._values[index]

    def heading(self, index: int) -> str:
        return self.header[index] if index < len(self.header) else ""

    def reading(self, shape: str, roles: Mapping[int, str]) -> TableReading:
        every = tuple(
            roles.get(index, "ignored") for index in range(max(self.width, max(roles) + 1))
        )
        return TableReading(shape, self.span, self.has_header, every)


def ends_points(one: SampledColumn, other: SampledColumn, view: View) -> Points:
    """The two ends of ties draw on the same names, yet seldom agree within a row."""
    rows = max(min(one.filled, other.filled), 1)
    common = one.distinct & other.distinct
    shared, loops = one.shared_with(other), one.loops_with(other)
    # A sample of a large table shows few of its names twice.
    enough = 0.15 * max(len(view.rows) / max(len(view.body.rows), 1), 0.03)
    kinship = 3 * min(shared / enough, 1) + 2 * shared + min(math.log2(1 + len(common)) / 2, 2.5)
    if one.is_scale_beside(other) or other.is_scale_beside(one):
        kinship /= 3
    elif one.numeric:
        kinship *= min(rows / 16, 1) ** 0.5  # A few small numbers overlap by chance.
    by_chance = one.loops_by_chance(other)
    return {
        "the ends share their names": kinship,
        "a row's ends differ": -1 - 20 * min(loops / rows, 0.4) if loops else min(by_chance, 4),
        "both ends are numbers, or neither": -3.0 * (one.numeric != other.numeric),
    }


def components(sources: Sequence[str], targets: Sequence[str]) -> tuple[Ints, Ints, Ints]:
    """Each pair's ends as numbers, and each node's component."""
    nodes = {name: node for node, name in enumerate(dict.fromkeys([*sources, *targets]))}
    first, second = (np.array([nodes[n] for n in ends], np.int64) for ends in (sources, targets))
    graph = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(len(nodes),) * 2)
    return first, second, connected_components(graph, directed=False)[1]


def outcome_points(one: SampledColumn, other: SampledColumn, view: View) -> Points:
    """A wrong reading tends to give crumbs, a star, or a few nodes that are all tied."""
    pairs = {(a, b) for a, b in zip(one.cells, other.cells, strict=True) if a and b and a != b}
    if len(pairs) < 2:
        return {"it gives a network": -8.0}
    sources, targets = zip(*pairs, strict=True)
    first, second, component = components(sources, targets)
    size, ties = len(component), len({frozenset(pair) for pair in pairs})
    largest = int(np.bincount(component).max())
    hub = int(np.bincount(np.concatenate([first, second])).max())
    return {
        "it is not in crumbs": -2 * (1 - largest / size) * view.whole,
        "it is not a star": -1.5 * (size > 4 and hub >= len(pairs)),
        "it is not complete": -3.0 * (2 * ties == size * (size - 1) and len(one.cells) > 4 * ties),
    }
