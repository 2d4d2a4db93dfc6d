"""The allocations that meet some constraints on one network, and the best of them by a score."""

from collections.abc import Sequence

import numpy as np

from largesse.compute.optimization.constraints import Constraints, GroupLimit
from largesse.compute.optimization.transport import best_transport, most_donations
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Recipients as Recipients
from largesse.compute.support.errors import InfeasibleError, ParameterError
from largesse.compute.support.types import Floats, Ints, Mask
from largesse.compute.support.wording import counted, joined, listed

_MOST_NAMED = 6


def group_codes(network: Network) -> Ints:
    """A number for each node's group, or 0 for none."""
    if network.groups is None:
        known = f"Name one of {listed(list(network.attributes), 20)} as the group"
        advice = known if network.attributes else "A node table gives them"
        raise ParameterError(f"A limit by group needs groups, and this network has none. {advice}.")
    return np.unique(["", *network.groups], return_inverse=True)[1][1:]


def allowed_by_group(network: Network, limit: GroupLimit | None) -> Mask:
    """By edge. A node without a group is neither within nor outside anyone's."""
    gifts = network.gifts
    if limit is None:
        return np.ones(len(gifts), bool)
    codes = group_codes(network)
    own, other = codes[gifts.sources], codes[gifts.targets]
    return (own > 0) & (other > 0) & ((own == other) if limit == "within" else (own != other))


class FeasibleSet:
    """Never empty: constraints that nothing meets raise an `InfeasibleError` that says why.

    Pinned donations are set aside at once. The rest are chosen among the `open` edges: between
    `fewest` and `most` by each donor, and up to `room` to each recipient. A node that has no one
    to give to is no donor.
    """

    def __init__(
        self, network: Network, recipients: Recipients, constraints: Constraints | None = None
    ) -> None:
        self.network, self.constraints = network, constraints or Constraints()
        size, total = network.node_count, self.constraints.total
        allowed = allowed_by_group(network, self.constraints.by_group)
        self.is_donor = self._count(network.gifts.sources, allowed) > 0
        if recipients == "single" and total not in (None, donors := int(self.is_donor.sum())):
            raise ParameterError(
                f"With one recipient each, {donors:,} donors make exactly {donors:,} donations. "
                f"Allow multiple recipients for a total of {total:,}."
            )
        self.limit = 1 if recipients == "single" else self.constraints.most_per_donor
        self.pinned = self._edges(self.constraints.pinned)
        banned = self._edges(self.constraints.banned)
        self.open = allowed & ~(self.pinned | banned)
        pins = self._count(network.gifts.sources, self.pinned)
        self.fewest = ((pins == 0) & self.is_donor).astype(np.int64)
        self.most = np.minimum(
            min(self.limit or size, size) - pins, self._count(network.gifts.sources, self.open)
        )
        cap = min(self.constraints.max_received or size, size)
        self.room = cap - self._count(network.gifts.targets, self.pinned)
        self.open_total = None if total is None else total - int(pins.sum())
        self._check_groups(allowed)
        self._check_donors(banned)
        self._check_cap()
        self._check_total()

    def best(self, scores: Floats, tolerance: float = 0.0) -> Mask:
        """The member with the largest sum of scores; those within `tolerance` count as equal."""
        chosen = self._best_without_cap(scores, tolerance)
        if (self._count(self.network.gifts.targets, chosen) > self.room).any():
            edges = self.open & (self.most > 0)[self.network.gifts.sources]
            if self.open_total is None:
                # A donation that loses is made only as its donor's one and only.
                edges &= (scores > 0) | (self.fewest > 0)[self.network.gifts.sources]
            given = self.fewest, self.most
            chosen = best_transport(self.network, scores, edges, given, self.room, self.open_total)
        return chosen | self.pinned

    def _best_without_cap(self, scores: Floats, tolerance: float) -> Mask:
        network, chosen = self.network, np.zeros(len(scores), dtype=bool)
        first = network.gifts.best(np.where(self.open, scores, -np.inf), tolerance)
        chosen[first[self.fewest[network.gifts.is_source] > 0]] = True
        spare = self.most - self.fewest
        wanted = self.open & ~chosen & (spare > 0)[network.gifts.sources]
        extras = np.flatnonzero(
            wanted & (scores > tolerance) if self.open_total is None else wanted
        )
        # Rounding lets label order, not noise, decide among equals.
        ranks = -np.round(scores / tolerance) if tolerance else -scores
        if self.limit:
            extras = extras[np.lexsort((ranks[extras], network.gifts.sources[extras]))]
            donors = network.gifts.sources[extras]
            place = np.arange(len(extras)) - np.searchsorted(donors, donors)
            extras = extras[place < spare[donors]]
        if self.open_total is not None:
            order = np.argsort(ranks[extras], kind="stable")
            extras = extras[order[: self.open_total - chosen.sum()]]
        chosen[extras] = True
        return chosen

    def _check_groups(self, allowed: Mask) -> None:
        gifts, limit = self.network.gifts, self.constraints.by_group
        if not allowed.any():
            raise InfeasibleError(f"No gift is possible {limit} groups.")
        if len(outside := np.flatnonzero(self.pinned & ~allowed)[:1]):
            raise InfeasibleError(
                f"The donation from {self._names(gifts.sources[outside])} to "
                f"{self._names(gifts.targets[outside])} is pinned, but it is not {limit} groups."
            )

    def _check_donors(self, banned: Mask) -> None:
        network = self.network
        if len(both := np.flatnonzero(self.pinned & banned)):
            raise InfeasibleError(
                f"The donation from {self._names(network.gifts.sources[both[:1]])} to "
                f"{self._names(network.gifts.targets[both[:1]])} is both pinned and banned."
            )
        if len(over := np.flatnonzero(self.most < 0)[:1]):
            pins = network.gifts.targets[self.pinned & (network.gifts.sources == over[0])]
            raise InfeasibleError(
                f"{self._names(over)} is pinned to give to {self._names(pins)}, "
                f"but each donor may have only {counted(self.limit or 0, 'recipient')}."
            )
        if len(silenced := np.flatnonzero(self.most < self.fewest)):
            raise InfeasibleError(
                f"Everyone must give, but every donation from {self._names(silenced)} is banned."
            )

    def _check_cap(self) -> None:
        network, cap = self.network, self.constraints.max_received
        if cap is None:
            return
        if len(over := np.flatnonzero(self.room < 0)[:1]):
            pins = network.gifts.sources[self.pinned & (network.gifts.targets == over[0])]
            raise InfeasibleError(
                f"{self._names(pins)} are pinned to give to {self._names(over)}, "
                f"above the cap of {cap:,} received."
            )
        _, rivals = most_donations(network, self.open, self.fewest, self.room)
        if not len(rivals):
            return
        theirs = np.isin(network.gifts.sources, rivals)
        targets = np.unique(network.gifts.targets[theirs & self.open])
        room = int(self.room[targets].sum())
        bans = " with the other limits" if self.constraints.by_group else " with the bans"
        bans = bans if (theirs & ~self.open).any() else ""
        pins_too = " after the pinned donations" if room < cap * len(targets) else ""
        raise InfeasibleError(
            f"A cap of {cap:,} received is impossible{bans}: {counted(len(rivals), 'donor')} "
            f"({self._names(rivals)}) can give only to {self._names(targets)}, "
            f"with room for {counted(room, 'donation')}{pins_too}."
        )

    def _check_total(self) -> None:
        total, cap = self.constraints.total, self.constraints.max_received
        if total is None:
            return
        pins, opening = int(self.pinned.sum()), f"A total of {total:,} is impossible"
        if total < (least := pins + int(self.fewest.sum())):
            is_pinned = least > self.is_donor.sum()
            pins_too = ", and with the pinned donations" if is_pinned else ", and"
            raise InfeasibleError(
                f"{opening}: everyone must give{pins_too} that takes {least:,} donations."
            )
        most, reasons = int(self.most.sum()), [counted(self.network.tie_count, "tie")]
        if self.network.own_gifts is not None:
            reasons = [counted(len(self.network.gifts), "possible gift")]
        if self.constraints.banned:
            reasons.append(counted(len(self.constraints.banned), "ban"))
        if self.constraints.by_group:
            reasons.append(f"gifts only {self.constraints.by_group} groups")
        if self.limit:
            reasons.append(f"at most {counted(self.limit, 'recipient')} each")
        if cap:
            most, _ = most_donations(self.network, self.open, self.most, self.room)
            reasons.append(f"a cap of {cap:,} received")
        if total > pins + most:
            raise InfeasibleError(
                f"{opening}: with {joined(reasons)}, at most {pins + most:,} donations fit."
            )

    def _edges(self, pairs: Sequence[Sequence[object]]) -> Mask:
        edges = np.zeros(len(self.network.gifts), dtype=bool)
        for donor, recipient in pairs:
            edges[self.network.edge_between(str(donor), str(recipient))] = True
        return edges

    def _count(self, ends: Ints, edges: Mask) -> Ints:
        return np.bincount(ends[edges], minlength=self.network.node_count)

    def _names(self, nodes: Ints) -> str:
        names = [repr(self.network.labels[node]) for node in nodes[:_MOST_NAMED]]
        if len(nodes) > _MOST_NAMED:
            names.append(counted(len(nodes) - _MOST_NAMED, "other"))
        return joined(names)
