"""Right answers by brute force, from the rules of the game alone. Imports nothing of Largesse.

Networks are dense matrices of the weight with which the row copies the column. `gifts[i, j]` is
the share of b that a cooperating `i` hands to `j`, and `paid[i]` the multiple of c that this costs
it. A node that is due to update does so with the chance in `paces`.
"""

from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab


def _flip_chances(weights, cooperates, scaled_payoffs, update):
    """For each state and node, the chance that the next update makes that node a cooperator, and
    the chance that it makes it a defector."""
    size, fitness = len(weights), 1 + scaled_payoffs
    meets = weights / weights.sum(axis=1, keepdims=True)
    if update == "imitation":
        weights = weights + np.diag(weights.sum(axis=1) / (weights > 0).sum(axis=1))
    if update == "link":
        # Not one of Largesse's: a random tie, and then a random end of it, compares payoffs.
        meets = size * weights / weights.sum()
    # [state, j, i]: node j copies node i.
    if update in ("death-birth", "imitation"):
        pulls = weights * fitness[:, None, :]
        copies = pulls / pulls.sum(axis=2, keepdims=True) / size
    elif update == "birth-death":
        copies = (
            weights
            / weights.sum(axis=0)
            * (fitness / fitness.sum(axis=1, keepdims=True))[:, None, :]
        )
    else:
        leads = scaled_payoffs[:, None, :] - scaled_payoffs[:, :, None]
        copies = meets / (1 + np.exp(-leads)) / size
    return [(copies * kind[:, None, :]).sum(axis=2) for kind in (cooperates, 1 - cooperates)]


def moves_of(weights, gifts, paid, benefit, cost, delta, update="death-birth", paces=1):
    """The chance of going from each of the 2^N states to each other in one update."""
    size = len(weights)
    states, bits = np.arange(2**size), 1 << np.arange(size)
    cooperates = (states[:, None] & bits > 0).astype(float)
    scaled = delta * (benefit * cooperates @ gifts - cost * cooperates * paid)
    joins, leaves = (paces * each for each in _flip_chances(weights, cooperates, scaled, update))
    moves = np.zeros((2**size, 2**size), dtype=scaled.dtype)
    for node, bit in enumerate(bits):
        moves[states, states | bit] += joins[:, node]
        moves[states, states & ~bit] += leaves[:, node]
    moves[states, states] += 1 - moves.sum(axis=1)
    return moves


def fixation(weights, gifts, paid, benefit, cost, delta, update="death-birth", paces=1, start=None):
    """The chance that one cooperator, at `start` or anywhere, takes over: all 2^N states solved."""
    moves = moves_of(weights, gifts, paid, benefit, cost, delta, update, paces)
    chances = np.linalg.solve(np.eye(len(moves) - 2) - moves[1:-1, 1:-1], moves[1:-1, -1])
    by_start = chances[(1 << np.arange(len(weights))) - 1]
    return by_start.mean() if start is None else by_start[start]


def cost_and_benefit(weights, gifts, paid, update="death-birth", paces=1):
    """C and B in ρ = 1/N + δ·(b·B − c·C)/N, read off the chain's slope at δ = 0."""
    # An imaginary step differentiates without the cancellation of a difference quotient.
    step = 1e-30

    def slope(benefit, cost):
        chance = fixation(weights, gifts, paid, benefit, cost, step * 1j, update, paces)
        return len(weights) * chance.imag / step

    return -slope(0, 1), slope(1, 0)


def large_cost_and_benefit(weights, gifts, paid):
    """The same slope, up to some 16 nodes: the chain is applied to vectors and never stored."""
    size = len(weights)
    states, bits = np.arange(2**size), 1 << np.arange(size)
    cooperates = (states[:, None] & bits > 0).astype(float)
    gained, lost = states[:, None] | bits, states[:, None] & ~bits

    def copying(fitness):
        return ((fitness * cooperates) @ weights) / (fitness @ weights)

    drift = copying(np.ones_like(cooperates))

    def less_one_step(values):
        after = (drift * values[gained] + (1 - drift) * values[lost]).mean(axis=1)
        after[[0, -1]] = 0
        return values - after

    # Without selection, each node's line takes over in proportion to its strength.
    neutral = cooperates @ weights.sum(axis=1) / weights.sum()

    def slope(payoffs):
        pull = copying(1 + 1e-30j * payoffs).imag / 1e-30
        push = (pull * (neutral[gained] - neutral[lost])).mean(axis=1)
        return size * _solved(less_one_step, push)[bits].mean()

    return -slope(-cooperates * paid), slope(cooperates @ gifts)


def averaged_efficiency(weights):
    """B/C of averaged giving, from all N² meeting times of two walks that step in turn."""
    size, strengths = len(weights), weights.sum(axis=1)
    step, stay = sparse.csr_array(weights / strengths[:, None]), sparse.eye_array(size)
    apart = 1 - np.eye(size).ravel()
    either = sparse.diags_array(apart) @ (sparse.kron(step, stay) + sparse.kron(stay, step)) / 2
    times = _solved(lambda values: values - either @ values, apart).reshape(size, size)
    # The mean meeting time from the two ends of a walk of one, two and three steps.
    one, two, three = (
        strengths @ (np.linalg.matrix_power(step.toarray(), steps) * times).sum(axis=1)
        for steps in (1, 2, 3)
    )
    return (three - one) / two


def _solved(apply, right):
    solution, failure = bicgstab(
        LinearOperator((len(right),) * 2, apply, dtype=float), right, rtol=1e-12
    )
    assert not failure
    return solution


def named_gifts(weights, name):
    """`gifts` and `paid` of a named allocation. Equal degrees go to the lower node number."""
    size, tied = len(weights), weights > 0
    degrees, strengths = tied.sum(axis=1), weights.sum(axis=1)
    if name == "averaged":
        return weights / strengths[None, :], np.ones(size)
    hub = np.where(tied, degrees, -1).argmax(axis=1)
    leaf = np.where(tied, degrees, size).argmin(axis=1)
    switch = size / (4 * np.mean(degrees**2) / np.mean(degrees) ** 2)
    gifts = {
        "everyone": tied.astype(float),
        "split": weights / strengths[:, None],
        "hub": np.eye(size)[hub],
        "leaf": np.eye(size)[leaf],
        "rule": np.eye(size)[np.where(degrees < switch, hub, leaf)],
    }[name]
    return gifts, gifts.sum(axis=1)


def best_efficiency(weights, several):
    """The largest B/C among all allocations of whole donations in which everyone gives."""
    size = len(weights)
    # A slope is linear in the payoffs, so an allocation's (C, B) is the sum over its donations.
    totals = np.zeros((1, 2))
    for donor, alone in enumerate(np.eye(size)):
        donations = [
            cost_and_benefit(weights, np.outer(alone, np.eye(size)[recipient]), alone)
            for recipient in np.flatnonzero(weights[donor])
        ]
        counts = range(1, len(donations) + 1) if several else [1]
        choices = [np.sum(some, axis=0) for n in counts for some in combinations(donations, n)]
        totals = (totals[:, None] + np.array(choices)).reshape(-1, 2)
    return (totals[:, 1] / totals[:, 0]).max()
