"""From η to cost and gain: Hη is computed only on its diagonal and along the ties."""

import numpy as np

from largesse.compute.coalescence.blocks import RowWorkers, blocks, kernels
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.residual import SolvedTimes
from largesse.compute.coalescence.walk import Walk
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.support.errors import SolverError
from largesse.compute.support.types import Floats

LARGEST_ROUNDING_PER_COST = 1e-7
# How much of a rule's H follows the walk backward. For two-way copying that makes no difference.
_BACKWARD_SHARE = {"pair": 0.5, "population": 1.0}


def extract_coefficients(
    network: Network, walk: Walk, solution: SolvedTimes, workers: RowWorkers, meter: Meter
) -> Coefficients:
    """A rule whose rivals are two steps apart uses up the solution's drift."""
    sources, targets, rule = network.ties.sources, network.ties.targets, network.update_rule
    tie_times = solution.times[sources, targets]
    returns, rises = -solution.drift.diagonal(), -solution.drift[sources, targets]
    if rule.reach == 2:
        stays = 1 - walk.rates / network.paces
        if len(network.adjacency.data) == walk.size and stays.max() < 1e-12:
            # On a one-way ring no one has a choice of whom to copy, so payoffs have no effect.
            return Coefficients.of(network, np.zeros(walk.size), np.zeros(len(network.gifts)))
        if network.update_rates is not None:
            # A neighbor's rivals are one step from it, however often it takes that step.
            np.divide(solution.drift, network.paces[:, None], out=solution.drift)
        one_step = np.subtract(solution.times, solution.drift, out=solution.drift)
        further = _step_back(network, walk, one_step, tie_times, workers, meter)
        returns, rises = stays * returns + further[0], stays[sources] * rises + further[1]
    elif network.one_way:
        back = _step_back(network, walk, solution.times, tie_times, workers, meter)
        share = _BACKWARD_SHARE[rule.contest]
        returns, rises = returns + share * (back[0] - returns), rises + share * (back[1] - rises)

    # A star's hub has a cost of exactly 0, which rounding must not turn negative.
    cost = walk.stationary * np.maximum(returns, 0)
    gain = walk.stationary[targets] * rises[network.reversed_ties]

    # A gain is a difference of times, so it cannot be known better than they are stored.
    largest = ((walk.stationary * walk.rates)[targets] * tie_times).max()
    if not np.finfo(np.float64).eps * largest <= LARGEST_ROUNDING_PER_COST * cost.sum():
        raise SolverError(
            "The weights differ too much for the thresholds to be computed accurately. "
            "Drop the weakest ties or turn weights off."
        )
    return Coefficients.of(network, cost, network.on_gifts(gain))


def _step_back(
    network: Network,
    walk: Walk,
    matrix: Floats,
    tie_times: Floats,
    workers: RowWorkers,
    meter: Meter,
) -> tuple[Floats, Floats]:
    """`matrix` − η after a step to those who copy the row's node: on the diagonal, and by tie."""
    ties, walk = network.ties, walk.reversed(network)
    rises = np.zeros(len(walk.steps))
    meter.phase(0.9)
    if walk.is_dense:
        for rows in blocks(walk.size):
            own = walk.edges(rows)
            product = walk.dense_product(rows, matrix)[walk.origins(rows), ties.targets[own]]
            rises[own] = product - walk.rates[ties.sources[own]] * tie_times[own]
            meter.reach(rows.stop / walk.size)
    else:
        arrays = walk.offsets, walk.neighbors, walk.steps
        for _ in workers.each(kernels.step_to_neighbors, *arrays, matrix, tie_times, rises):
            meter.reach(0)
    return ties.sum_by_source(walk.steps * matrix[ties.targets, ties.sources]), rises
