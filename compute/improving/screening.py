"""Which changes of a tie are worth a solve. These guesses only rank, and are never shown."""

import numpy as np

from largesse.compute.improving.derivatives import SolvedPopulation
from largesse.compute.improving.tie_changes import Change, new_weight
from largesse.compute.optimization.optimum import Optimum
from largesse.compute.support.types import Floats, Ints

_TOLERANCE = 1e-4


def ranked_pairs(solved: SolvedPopulation, optimum: Optimum, change: Change, pairs: Ints) -> Ints:
    """The most promising first."""
    return pairs[np.argsort(-_promises(solved, optimum, change, pairs), kind="stable")]


def _promises(solved: SolvedPopulation, optimum: Optimum, change: Change, pairs: Ints) -> Floats:
    """For each pair, a guess at the rise in B/C: through copying, and through the gifts."""
    network, allocation = solved.network, optimum.allocation
    by_weight = solved.derivatives(allocation, _TOLERANCE).by_weight
    is_by_parent = network.update_rule.contest == "population"
    strengths = network.adjacency.sum(axis=0 if is_by_parent else 1)
    copying, giving = np.zeros((2, len(pairs)))
    for one, other in (pairs.T, pairs.T[::-1]):
        places = network.ties.find(one, other) if change == "cut" else None
        step = new_weight(network) if places is None else -network.weights[places]
        # Weights count as shares of a node's total, which a whole tie changes too.
        total = strengths[other if is_by_parent else one]
        copying += by_weight[one, other] * step * total / np.maximum(total + step, 1e-9 * total)
        gift = _new_gifts if change == "add" else _lost_gifts
        giving += gift(solved, optimum, one, other)
    return np.asarray(copying + giving / (optimum.threshold.cost or 1.0))


def _weakest_made(solved: SolvedPopulation, optimum: Optimum) -> Floats:
    """By donor, the gain that another gift has to beat: to replace one, or to be made as well."""
    gifts, coefficients = solved.network.gifts, solved.coefficients
    best = gifts.max_by_source(coefficients.gain)
    level = optimum.threshold.efficiency * coefficients.cost
    return np.where(
        gifts.is_source & (optimum.recipients == "single"), best, np.minimum(best, level)
    )


def _new_gifts(solved: SolvedPopulation, optimum: Optimum, donors: Ints, to: Ints) -> Floats:
    network, rates, times = solved.network, solved.walk.rates, solved.times
    gains = -(solved.contest @ times)[to, donors]
    # The two would now meet sooner, by about the share of their steps that the tie takes.
    taken = rates * (weight := new_weight(network)) / (network.strengths + weight)
    sooner = times[to, donors] * (taken[to] + taken[donors]) / (rates[to] + rates[donors])
    gains += solved.contest.diagonal()[to] * sooner
    return np.maximum(gains - _weakest_made(solved, optimum)[donors], 0)


def _lost_gifts(solved: SolvedPopulation, optimum: Optimum, donors: Ints, to: Ints) -> Floats:
    gifts, gain = solved.network.gifts, solved.coefficients.gain
    edges, is_made = gifts.find(donors, to), optimum.allocation.amounts > 0
    level = optimum.threshold.efficiency * solved.coefficients.cost
    unused = gifts.max_by_source(np.where(is_made, gain.min(), gain))
    instead = np.where(optimum.allocation.paid > 1, level, unused)
    # The derivative counts that the gift loses worth as its tie weakens, but the gift is gone.
    lost = np.minimum(instead[donors] - gain[edges], 0) + _owed_to_tie(solved, donors, to)
    return np.where((edges >= 0) & is_made[edges], lost, 0)


def _owed_to_tie(solved: SolvedPopulation, donors: Ints, to: Ints) -> Floats:
    """About how much of a gift's gain would go with the tie between its two ends."""
    network, rates, times = solved.network, solved.walk.rates, solved.times
    steps, own = network.ties.matrix(solved.walk.steps), solved.contest.diagonal()[to]
    apart = times[to, donors]
    rivals = apart - (solved.contest @ times)[to, donors] / own
    # The two would meet later, and the rivals that the tie brings would give way to the others.
    later = apart * _odds((steps[donors, to] + steps[to, donors]) / (rates[to] + rates[donors]))
    brought = (steps.multiply(times).sum(axis=1) / rates)[donors] * (network.update_rule.reach - 1)
    share = network.adjacency[donors, to] / network.adjacency.sum(axis=0)[to]
    return np.asarray(own * (later + _odds(share) * (brought - rivals)))


def _odds(shares: Floats) -> Floats:
    return shares / np.maximum(1 - shares, 0.1)
