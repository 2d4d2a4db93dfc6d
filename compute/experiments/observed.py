"""Gifts that people really made, held against chance and the best with each donor's count kept.

Those counts fix C, and make B a sum of independent draws from each donor's possible gifts.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from largesse.compute.population.building import ends_of, selected
from largesse.compute.population.contents import is_relation, is_tie, pair_counts, value_counts
from largesse.compute.population.merging import label_order
from largesse.compute.population.network import Network
from largesse.compute.population.pairs import Pairs
from largesse.compute.population.selection import Direction, Selection
from largesse.compute.population.ties import Ties
from largesse.compute.reading.node_names import NodeNames
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.support.errors import NetworkError
from largesse.compute.support.types import Floats, Ints, Mask
from largesse.compute.support.wording import counted, listed


@dataclass(frozen=True, eq=False)
class ObservedGifts:
    """`allocation` is on the population with these gifts possible too; `beyond` were not before.

    `unmatched` gifts were dropped, since the population lacks their `unknown` names.
    `is_unordered` says that the rows look like an undirected list of the population's own ties.
    """

    allocation: Allocation
    beyond: int
    unknown: list[str]
    unmatched: int
    notes: list[str]
    is_unordered: bool

    @classmethod
    def of(cls, network: Network, ties: Ties, where: list[str], direction: Direction) -> Self:
        """Each ordered pair among the rows of `ties` that meet `where` is one gift."""
        rows = selected(ties, Selection(where=tuple(where)))[1] & is_tie(ties)
        if not rows.any():
            raise NetworkError("The gifts have no row that joins two different nodes.")
        if direction == "either":
            ties, direction = replace(ties, mutual=True), "forward"
        *ends, used = ends_of(ties, rows, direction)
        written = Pairs.between(len(ties.labels), *ends)
        names = NodeNames(network.labels)
        places = np.array([-1 if (x := names.find(name)) is None else x for name in ties.labels])
        named = np.union1d(written.sources, written.targets)
        unknown = sorted((ties.labels[x] for x in named[places[named] < 0]), key=label_order)
        donors, recipients = places[written.sources], places[written.targets]
        is_known = (donors >= 0) & (recipients >= 0) & (donors != recipients)
        if not is_known.any():
            raise NetworkError(
                f"No gift joins two nodes of the population. The gifts name {listed(unknown)}, "
                f"and the population has {listed(network.labels)}."
            )
        donors, recipients, gifts = donors[is_known], recipients[is_known], network.gifts
        possible = Pairs.between(
            network.node_count,
            np.append(gifts.sources, donors),
            np.append(gifts.targets, recipients),
        )
        widened = replace(network, own_gifts=possible)
        allocation = Allocation.from_edges(widened, "custom", possible.find(donors, recipients))
        notes = _notes(ties, rows, len(used) - len(written))
        is_unordered = len(donors) == network.tie_count and network.has_plain_ties
        is_unordered &= not ties.directed and not pair_counts(ties, rows)[1]
        lost = unknown, int((~is_known).sum())
        return cls(allocation, len(possible) - len(gifts), *lost, notes, is_unordered)

    @cached_property
    def counts(self) -> Ints:
        return self.allocation.paid.round().astype(np.int64)

    @property
    def has_choice(self) -> bool:
        """Whether any donor could have made as many gifts in another way."""
        return bool(((self.counts > 0) & (self.counts < self._gifts.counts)).any())

    @property
    def _gifts(self) -> Pairs:
        return self.allocation.network.gifts

    @property
    def chance(self) -> Allocation:
        """The average of all draws."""
        shares = self.counts / np.maximum(self._gifts.counts, 1)
        return Allocation(self.allocation.network, "random", shares[self._gifts.sources])

    def best(self, coefficients: Coefficients) -> Allocation:
        gifts = self._gifts
        order = np.lexsort((-coefficients.gain, gifts.sources))
        ranks = np.arange(len(gifts)) - gifts.offsets[gifts.sources]
        chosen = order[ranks < self.counts[gifts.sources]]
        return Allocation.from_edges(self.allocation.network, "custom", chosen)

    def excess(self, coefficients: Coefficients) -> Floats:
        """By edge: its gain over that of its donor's average possible gift."""
        gifts, gain = self._gifts, coefficients.gain
        excess = gain - (gifts.sum_by_source(gain) / np.maximum(gifts.counts, 1))[gifts.sources]
        return np.where(np.abs(excess) > coefficients.tolerance, excess, 0.0)

    def z_score(self, coefficients: Coefficients) -> float | None:
        """How many standard deviations B is above chance. None if all draws are alike."""
        excess, options, made = self.excess(coefficients), self._gifts.counts, self.counts
        variances = self._gifts.sum_by_source(excess**2) / np.maximum(options, 1)
        variance = float(variances @ (made * (options - made) / np.maximum(options - 1, 1)))
        return float(excess @ self.allocation.amounts) / math.sqrt(variance) if variance else None


def _notes(ties: Ties, rows: Mask, repeats: int) -> list[str]:
    notes = [
        f"Gifts of {len(kinds):,} kinds in {column.title} were merged: {listed(list(kinds), 8)}."
        for column in filter(is_relation, ties.columns)
        if len(kinds := value_counts(column, rows)) > 1
    ]
    if own := int((ties.sources == ties.targets).sum()):
        notes.append(f"Left out {counted(own, 'row')} from a node to itself.")
    if empty := int((~is_tie(ties)).sum()) - own:
        notes.append(f"Left out {counted(empty, 'row')} with an amount of 0.")
    if repeats > 0:
        notes.append(
            f"Each pair counts as one gift, so {counted(repeats, 'repeat')} did not count."
        )
    if ties.weights is not None and np.ptp(ties.weights.values[rows]) > 0:
        notes.append("A gift counts the same whatever its amount.")
    return notes
