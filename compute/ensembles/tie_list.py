"""A population as a list of its ties, each with all that it is used for, to make variants of."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from largesse.compute.population.merging import build_network
from largesse.compute.population.network import Network
from largesse.compute.population.pairs import Pairs
from largesse.compute.support.errors import NetworkError
from largesse.compute.support.types import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class TieList:
    """A row for each tie, and a column for each of its two `ends`.

    That end copies the other with its entry in `weights`, and may give to it if `gives` says so.
    """

    ends: Ints
    weights: Floats
    gives: Mask

    @classmethod
    def of(cls, network: Network) -> Self:
        forward = network.forward_ties
        ways = np.column_stack([forward, network.reversed_ties[forward]])
        gives = network.on_ties(np.ones(len(network.gifts), bool))
        return cls(network.ties.sources[ways].astype(np.int64), network.weights[ways], gives[ways])

    def __len__(self) -> int:
        return len(self.ends)

    def rows(self, chosen: np.ndarray | tuple[Ints, Ints]) -> "TieList":
        return TieList(self.ends[chosen], self.weights[chosen], self.gives[chosen])

    def population(self, like: Network) -> Network:
        """Its largest strongly connected part, with the names, rates and rule of `like`."""
        sources, targets, copies = self.ends, self.ends[:, ::-1], self.weights > 0
        copying = sources[copies], targets[copies], self.weights[copies]
        network = build_network(like.labels, *copying, name=like.name, directed=True)
        places = network.positions_of(like.labels)
        gives = self.gives & (places[self.ends] >= 0).all(axis=1, keepdims=True)
        if not gives.any():
            raise NetworkError("No gift is possible among the nodes that hold together.")
        gifts = Pairs.between(network.node_count, places[sources[gives]], places[targets[gives]])
        rates = None if like.update_rates is None else like.update_rates[places >= 0]
        return replace(network, own_gifts=gifts, update_rates=rates, update_rule=like.update_rule)
