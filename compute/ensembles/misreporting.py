"""A network as a faulty survey would have seen it: with ties missed, or with false ones."""

import numpy as np

from largesse.compute.ensembles.tie_list import TieList
from largesse.compute.population.network import Network
from largesse.compute.support.types import Ints


def untied_pair_count(network: Network) -> int:
    return network.node_count * (network.node_count - 1) // 2 - network.tie_count


def with_ties_hidden(network: Network, count: int, draws: np.random.Generator) -> Network:
    """A tie is hidden whole: both ways, for copying and for gifts."""
    ties = TieList.of(network)
    return ties.rows(draws.permutation(len(ties))[count:]).population(network)


def with_false_ties(network: Network, count: int, draws: np.random.Generator) -> Network:
    """Each joins a random untied pair, with the weights and uses of a random true tie."""
    ties = TieList.of(network)
    rows = ties.rows(np.append(np.arange(len(ties)), draws.integers(len(ties), size=count)))
    false = _untied_pairs(network, draws.choice(untied_pair_count(network), count, replace=False))
    rows.ends[len(ties) :] = draws.permuted(false, axis=1)
    return rows.population(network)


def _untied_pairs(network: Network, ranks: Ints) -> Ints:
    """The untied pairs of these ranks, without listing them all. Pairs (i, j < i) go by rows."""
    nodes, ties = np.arange(network.node_count), network.ties
    row_starts, is_below = nodes * (nodes - 1) // 2, ties.targets < ties.sources
    tied = row_starts[ties.sources[is_below]] + ties.targets[is_below]
    places = ranks + np.searchsorted(tied - np.arange(len(tied)), ranks, "right")
    rows = np.searchsorted(row_starts, places, "right") - 1
    return np.column_stack([rows, places - row_starts[rows]])
