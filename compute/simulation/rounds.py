"""Death-birth updating in rounds from any start, to set beside a class that plays the game."""

import numpy as np

from largesse.compute.scoring.allocation import Allocation
from largesse.compute.simulation.parameters import check_game
from largesse.compute.support.types import Floats, Mask


def payoffs_in(allocation: Allocation, cooperates: Mask, benefit: float) -> Floats:
    """Each node's, with c = 1. `cooperates` may have a row for each of several states."""
    given = allocation.network.gifts.matrix(allocation.amounts)
    return np.asarray(benefit * (cooperates @ given) - cooperates * allocation.paid)


def copied_by(
    allocation: Allocation, node: int, fitness: Floats, draws: np.random.Generator
) -> int:
    """The neighbor whose strategy it takes, by the tie's weight times that neighbor's fitness."""
    network = allocation.network
    neighbors = network.ties.targets[ties := network.ties.of(node)]
    pulls = network.weights[ties] * fitness[neighbors]
    return int(draws.choice(neighbors, p=pulls / pulls.sum()))


def shares_by_round(
    allocation: Allocation, start: Mask, benefit: float, delta: float, rounds: int, runs: int
) -> Floats:
    """The share of cooperators: a row for the start and each later round, a column for each run.

    A round has as many updates as there are nodes. The same arguments give the same runs.
    """
    check_game(allocation, benefit, delta)
    network, draws, every = allocation.network, np.random.default_rng(0), np.arange(runs)
    size, weights = network.node_count, network.adjacency.toarray()
    # Row i is what i's cooperation adds to everyone's fitness.
    effects = delta * payoffs_in(allocation, np.eye(size, dtype=bool), benefit)
    states = np.tile(np.asarray(start, float), (runs, 1))
    fitness, shares = 1 + states @ effects, [states.mean(axis=1)]
    for _ in range(rounds - 1):
        for nodes in draws.integers(size, size=(size, runs)):
            pulls = weights[nodes] * fitness
            chances = np.einsum("ij,ij->i", pulls, states) / pulls.sum(axis=1)
            changes = (draws.random(runs) < chances) - states[every, nodes]
            states[every, nodes] += changes
            moved = np.flatnonzero(changes)
            fitness[moved] += changes[moved, None] * effects[nodes[moved]]
        shares.append(states.mean(axis=1))
    return np.array(shares)
