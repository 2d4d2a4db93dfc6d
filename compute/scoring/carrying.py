"""Donations that were chosen for one network, moved to another by the names of their nodes."""

from dataclasses import dataclass, replace

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation, expected_random_allocation
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.wording import counted, listed

Pair = tuple[str, str]


@dataclass(frozen=True, eq=False, repr=False)
class Carried(Displayed):
    """`allocation` has the donations that the other network allows.

    Of the `absent` ones it lacks the donor or the recipient. The `impossible` ones join two of its
    nodes, but are not among its possible gifts.
    """

    allocation: Allocation
    absent: list[Pair]
    impossible: list[Pair]

    @property
    def completed(self) -> Allocation:
        """The same, where every donor who is left without a donation gives at random."""
        return completed(self.allocation)

    @property
    def sentence(self) -> str:
        """What was lost on the way, or nothing."""
        reasons = {"a node is missing": self.absent, "the gift is not possible": self.impossible}
        lost = [
            f"for {len(pairs):,} {reason} ({listed([' → '.join(each) for each in pairs], 3)})"
            for reason, pairs in reasons.items()
            if pairs
        ]
        kept = len(self.allocation.edges)
        total = counted(kept + len(self.absent) + len(self.impossible), "donation")
        said = [f"Carried over {kept:,} of {total}: {', and '.join(lost)}."] if lost else []
        if idle := int((self.allocation.network.gifts.is_source & ~_gives(self.allocation)).sum()):
            said.append(f"That leaves {counted(idle, 'donor')} giving nothing.")
        return " ".join(said)

    def _summary(self) -> tuple[str, Rows]:
        heading, rows = self.allocation._summary()
        return heading, [*rows, ("Note", self.sentence or "Every donation was carried over.")]


def carried_to(network: Network, allocation: Allocation) -> Carried:
    own, edges = allocation.network, allocation.edges
    donors, recipients = own.gifts.sources[edges], own.gifts.targets[edges]
    places = network.positions_of(own.labels)
    is_absent = (places[donors] < 0) | (places[recipients] < 0)
    found = np.where(is_absent, -1, network.gifts.find(places[donors], places[recipients]))
    amounts = np.zeros(len(network.gifts))
    amounts[found[found >= 0]] = allocation.amounts[edges[found >= 0]]

    def pairs(lost: np.ndarray) -> list[Pair]:
        ends = zip(donors[lost].tolist(), recipients[lost].tolist(), strict=True)
        return [(own.labels[donor], own.labels[recipient]) for donor, recipient in ends]

    moved = Allocation(network, "custom", amounts, allocation.flat_cost)
    return Carried(moved, pairs(is_absent), pairs((found < 0) & ~is_absent))


def completed(allocation: Allocation) -> Allocation:
    """Leaving donors out changes C, and could beat an optimum in which all have to give."""
    network = allocation.network
    is_idle = ~_gives(allocation)[network.gifts.sources]
    chance = expected_random_allocation(network).amounts
    return replace(allocation, amounts=np.where(is_idle, chance, allocation.amounts))


def _gives(allocation: Allocation) -> np.ndarray:
    return allocation.network.gifts.sum_by_source(allocation.amounts) > 0
