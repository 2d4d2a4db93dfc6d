"""Which ties may be added or cut, and the population that comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from largesse.compute.ensembles.tie_list import TieList
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.feasible import group_codes
from largesse.compute.population.network import Network
from largesse.compute.population.selection import Selection
from largesse.compute.support.errors import NetworkError
from largesse.compute.support.types import Ints
from largesse.compute.support.wording import listed

Change = Literal["add", "cut"]
Among = Literal["anyone", "within", "across", "friends-of-friends"]


@dataclass(frozen=True)
class TieRules:
    """New ties join nodes `among` some. A cut spares the `protected` ties, as pairs of labels, and
    leaves each end at least `least_degree` neighbors."""

    change: Change
    among: Among = "anyone"
    protected: Sequence[Sequence[object]] = ()
    least_degree: int = 1

    def candidates(self, network: Network) -> Ints:
        """A row for each pair, the lower number first. A cut may still prove to disconnect."""
        return self._untied(network) if self.change == "add" else self._cuttable(network)

    def _untied(self, network: Network) -> Ints:
        tied = network.ties.matrix(np.ones(len(network.ties), bool))
        allowed = np.triu(~tied.toarray(), 1)
        if self.among == "friends-of-friends":
            allowed &= (tied @ tied).toarray()
        elif self.among != "anyone":
            if not any(network.groups or ()):
                raise NetworkError(f"New ties {self.among} groups need groups, and there are none.")
            codes = group_codes(network)
            allowed &= (codes > 0) & (codes[:, None] > 0)
            allowed &= (codes == codes[:, None]) == (self.among == "within")
        return np.argwhere(allowed)

    def _cuttable(self, network: Network) -> Ints:
        ties, tie_list = network.ties, TieList.of(network)
        is_free = np.ones(len(ties), bool)
        for pair in self.protected:
            ends = [network.position_of(node) for node in pair]
            if (places := ties.find(ends, ends[::-1])).min() < 0:
                raise NetworkError(f"{pair[0]!r} and {pair[1]!r} have no tie to protect.")
            is_free[places] = False
        is_copied = tie_list.weights.any(axis=1, keepdims=True)
        keeps_degree = network.degrees[tie_list.ends] - is_copied >= self.least_degree
        # Silencing a donor changes C, which is no improvement of the network.
        keeps_gift = ~tie_list.gives | (network.gifts.counts[tie_list.ends] > 1)
        return tie_list.ends[
            is_free[network.forward_ties] & (keeps_degree & keeps_gift).all(axis=1)
        ]


def new_weight(network: Network) -> float:
    """That of its median tie."""
    heavier = TieList.of(network).weights.max(axis=1)
    return float(np.median(heavier[heavier > 0]))


def changed(network: Network, change: Change, pairs: Sequence[Sequence[int]]) -> Network:
    """A new tie runs both ways, for copying and for gifts. Every node keeps its update rate."""
    ties, ends = TieList.of(network), np.sort(np.array(pairs, np.int64).reshape(-1, 2))
    if change == "add":
        ties = TieList(
            np.vstack([ties.ends, ends]),
            np.vstack([ties.weights, np.full(ends.shape, new_weight(network))]),
            np.vstack([ties.gives, np.ones(ends.shape, bool)]),
        )
    else:
        ties = ties.rows(~np.isin(network.forward_ties, network.ties.find(*ends.T)))
    made = ties.population(network)
    if made.node_count < network.node_count:
        lost = [label for label in network.labels if label not in made.positions_by_label]
        raise NetworkError(f"That would cut {listed(lost, 3)} off from the rest.")
    # What is left of reverse weights may no longer be told by one-way ties.
    weighted = network.weighted or (not made.one_way and bool(np.ptp(made.adjacency.data)))
    known = {"adjacency": made.adjacency, "own_gifts": made.own_gifts, "one_way": made.one_way}
    selection = Selection(group=network.selection.group)
    return replace(network, **known, weighted=weighted, selection=selection, notes=())


def ties_lacking(network: Network, other: Network) -> Ints:
    """Its ties that are none in the `other`, which has the same nodes."""
    ends = TieList.of(network).ends
    return ends[other.ties.find(*ends.T) < 0]


def limits_on(network: Network, limits: Constraints) -> Constraints:
    """Without the bans of gifts that a cut has made impossible anyway."""
    ends = [network.positions_of(map(str, pair)) for pair in limits.banned]
    kept = [x for x, at in zip(limits.banned, ends, strict=True) if network.gifts.find(*at) >= 0]
    return replace(limits, banned=kept)
