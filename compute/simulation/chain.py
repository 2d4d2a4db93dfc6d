"""Exact fixation probabilities from the Markov chain on all 2^N states."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import bicgstab, gmres
from scipy.special import expit

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.inputs.conversion import Graph
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.simulation.parameters import check_game, check_start, neutral_chance
from largesse.compute.solving.solve import as_allocation
from largesse.compute.support.errors import LimitError, SolverError
from largesse.compute.support.types import Floats

MOST_EXACT_NODES = 15
TOLERANCE = 1e-12


def exact_fixation(
    allocation: Graph, benefit: float, delta: float, *, start: object = None
) -> float:
    """The chance that one cooperator, at `start` or placed at random, takes over, at any allowed δ.

    >>> import networkx as nx
    >>> from largesse import named_allocation
    >>> exact_fixation(named_allocation(nx.star_graph(4), "hub"), benefit=3, delta=0)
    0.2
    >>> exact_fixation(named_allocation(nx.star_graph(4), "hub"), benefit=3, delta=0, start=0)
    0.5
    """
    allocation = as_allocation(allocation)
    size = allocation.network.node_count
    _require_small(size)
    founder = check_start(allocation.network, start)
    neutral = neutral_chance(allocation.network, founder)
    system, drift, _ = _equations(allocation, *check_game(allocation, benefit, delta))
    scale = float(np.abs(drift).max())
    if scale == 0:
        return neutral
    excess = scale * _solve(system, drift / scale)
    founders = np.arange(size) if founder is None else np.array([founder])
    return min(max(neutral + float(excess[1 << founders].mean()), 0.0), 1.0)


def ally_chances(network: Network) -> Floats:
    """Row i, column j: the share of the time that j cooperates, out of the time that i does.

    It is over runs from one random cooperator, without selection, until either side has won.
    """
    size = network.node_count
    _require_small(size)
    system, _, leaving = _equations(named_allocation(network, "everyone"), 0.0, 0.0)
    bits, starts = 1 << np.arange(size), np.zeros(2**size)
    starts[bits] = 1
    times = (_solve(system.T.tocsr(), starts) / leaving)[1:-1]
    cooperates = (np.arange(1, 2**size - 1)[:, None] & bits > 0).astype(np.float64)
    together = cooperates.T @ (times[:, None] * cooperates)
    return together / together.diagonal()[:, None]


def _require_small(size: int) -> None:
    if size > MOST_EXACT_NODES:
        raise LimitError(
            f"The network has {size:,} nodes; the full chain is solved for up to "
            f"{MOST_EXACT_NODES}."
        )


def _equations(
    allocation: Allocation, benefit: float, delta: float
) -> tuple[sparse.csr_array, Floats, Floats]:
    """The system for each state's fixation probability minus its value under neutral drift.

    Solving for that excess keeps its digits however small δ is. Last comes the rate at which
    each state is left.
    """
    network = allocation.network
    size = network.node_count
    states, bits = np.arange(2**size, dtype=np.int32), 1 << np.arange(size, dtype=np.int32)
    cooperates = (states[:, None] & bits > 0).astype(np.float64)
    gains = np.diag(-allocation.paid)
    gains[network.gifts.sources, network.gifts.targets] = benefit * allocation.amounts
    bonus = cooperates @ (delta * gains)
    contest = _among_neighbors if network.update_rule.contest == "neighbors" else _along_ties
    flips, drift = contest(network, cooperates, bonus)
    leaving = flips.sum(axis=1)
    leaving[[0, -1]] = 1
    values = np.column_stack([np.ones(len(states)), flips / -leaving[:, None]])
    columns = np.column_stack([states, states[:, None] ^ bits])
    starts = (size + 1) * np.arange(len(states) + 1, dtype=np.int32)
    return sparse.csr_array((values.ravel(), columns.ravel(), starts)), drift / leaving, leaving


def _among_neighbors(network: Network, cooperates: Floats, bonus: Floats) -> tuple[Floats, Floats]:
    """In each state, each node's rate of flipping, and the drift of the π-weighted share."""
    (steps, rates, stationary), defects = network.copying(), 1 - cooperates
    ties, paces = network.ties, network.paces
    pull = np.diag(1 - rates / paces)
    pull[ties.targets, ties.sources] = steps / paces[ties.sources]
    near_c, near_d = cooperates @ pull, defects @ pull
    bonus_c, bonus_d = (bonus * cooperates) @ pull, (bonus * defects) @ pull
    fitness = 1 + bonus_c + bonus_d
    flips = (defects * (near_c + bonus_c) + cooperates * (near_d + bonus_d)) / fitness
    return paces * flips, ((bonus_c * near_d - bonus_d * near_c) / fitness) @ (paces * stationary)


def _along_ties(network: Network, cooperates: Floats, bonus: Floats) -> tuple[Floats, Floats]:
    """The same where each neighbor is copied at a rate of its own."""
    steps, _, stationary = network.copying()
    flips, drift = np.zeros_like(bonus), np.zeros(len(bonus))
    for node in range(network.node_count):
        own = network.ties.of(node)
        others = network.ties.targets[own]
        change, advantage = cooperates[:, others] - cooperates[:, [node]], bonus[:, others]
        pull = 1 + advantage
        if network.update_rule.contest == "pair":
            lead = advantage - bonus[:, [node]]
            pull, advantage = 2 * expit(lead), np.tanh(lead / 2)
        flips[:, node] = (np.abs(change) * pull) @ steps[own]
        drift += stationary[node] * (change * advantage) @ steps[own]
    return flips, drift


def _solve(system: sparse.csr_array, target: Floats) -> Floats:
    def solves(solution: Floats) -> bool:
        residual = np.linalg.norm(target - system @ solution)
        return bool(residual <= 10 * TOLERANCE * np.linalg.norm(target))

    with np.errstate(all="ignore"):
        solution, _ = bicgstab(system, target, rtol=TOLERANCE, maxiter=1000)
        if solves(solution):
            return solution
    # BiCGSTAB is quick but can break down; GMRES cannot.
    solution, _ = gmres(system, target, rtol=TOLERANCE, restart=200, maxiter=5)
    if not solves(solution):
        raise SolverError(
            "The full chain could not be solved accurately: some of its states are almost never "
            "left. Try a smaller δ or less extreme weights."
        )
    return solution
