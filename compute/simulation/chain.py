"""Exact fixation probabilities from the Markov chain on all 2^N states."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import bicgstab, gmres

from compute.allocation import Allocation
from compute.errors import LimitError, SolverError
from compute.simulation.parameters import check_game
from compute.types import Floats

MOST_EXACT_NODES = 15
TOLERANCE = 1e-12


def exact_fixation(allocation: Allocation, benefit: float, delta: float) -> float:
    """The chance that one cooperator, placed at random, takes over, at any allowed δ.

    >>> import networkx as nx
    >>> from compute import named_allocation
    >>> exact_fixation(named_allocation(nx.star_graph(4), "hub"), benefit=3, delta=0)
    0.2
    """
    size = allocation.network.node_count
    if size > MOST_EXACT_NODES:
        raise LimitError(
            f"The network has {size:,} nodes; the full chain is solved for up to "
            f"{MOST_EXACT_NODES}."
        )
    system, drift = _equations(allocation, *check_game(allocation, benefit, delta))
    scale = float(np.abs(drift).max())
    if scale == 0:
        return 1 / size
    excess = scale * _solve(system, drift / scale)
    return min(max(1 / size + float(excess[1 << np.arange(size)].mean()), 0.0), 1.0)


def _equations(
    allocation: Allocation, benefit: float, delta: float
) -> tuple[sparse.csr_array, Floats]:
    """The system for each state's fixation probability minus its value under neutral drift.

    Solving for that excess keeps its digits however small δ is.
    """
    network = allocation.network
    size, strengths = network.node_count, network.strengths
    states, bits = np.arange(2**size, dtype=np.int32), 1 << np.arange(size, dtype=np.int32)
    cooperates = (states[:, None] & bits > 0).astype(np.float64)
    defects = 1 - cooperates
    gains = np.diag(-allocation.paid)
    gains[network.donors, network.recipients] = benefit * allocation.amounts
    bonus = cooperates @ (delta * gains)
    pull = network.adjacency.toarray() / strengths
    near_c, near_d = cooperates @ pull, defects @ pull
    bonus_c, bonus_d = (bonus * cooperates) @ pull, (bonus * defects) @ pull
    fitness = 1 + bonus_c + bonus_d
    flips = (defects * (near_c + bonus_c) + cooperates * (near_d + bonus_d)) / fitness
    drift = ((bonus_c * near_d - bonus_d * near_c) / fitness) @ (strengths / strengths.sum())
    leaving = flips.sum(axis=1)
    leaving[[0, -1]] = 1
    values = np.column_stack([np.ones(len(states)), flips / -leaving[:, None]])
    columns = np.column_stack([states, states[:, None] ^ bits])
    starts = (size + 1) * np.arange(len(states) + 1, dtype=np.int32)
    return sparse.csr_array((values.ravel(), columns.ravel(), starts)), drift / leaving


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
