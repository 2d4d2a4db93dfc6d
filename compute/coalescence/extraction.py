"""From η to cost and gain: Hη is computed only on its diagonal and along the ties."""

import numpy as np

from largesse.compute.coalescence.blocks import RowWorkers, blocks
from largesse.compute.coalescence.kernels import step_to_neighbors
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.residual import SolvedTimes
from largesse.compute.coalescence.walk import Walk
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.support.errors import SolverError
from largesse.compute.support.types import Floats

LARGEST_ROUNDING_PER_COST = 1e-7


def extract_coefficients(
    network: Network, walk: Walk, solution: SolvedTimes, workers: RowWorkers, meter: Meter
) -> Coefficients:
    """A rule whose rivals are two steps apart uses up the solution's drift."""
    donors, recipients = network.ties.sources, network.ties.targets
    edge_times = solution.times[donors, recipients]
    returns, rises = -solution.drift.diagonal(), -solution.drift[donors, recipients]
    if network.update_rule.reach == 2:
        stays = 1 - walk.rates / network.paces
        further = _second_step(network, walk, solution, edge_times, workers, meter)
        returns, rises = stays * returns + further[0], stays[donors] * rises + further[1]

    # A star's hub has a cost of exactly 0, which rounding must not turn negative.
    cost = walk.stationary * np.maximum(returns, 0)
    gain = walk.stationary[recipients] * rises[network.reversed_ties]

    # A gain is a difference of times, so it cannot be known better than they are stored.
    largest = ((walk.stationary * walk.rates)[recipients] * edge_times).max()
    if not np.finfo(np.float64).eps * largest <= LARGEST_ROUNDING_PER_COST * cost.sum():
        raise SolverError(
            "The weights differ too much for the thresholds to be computed accurately. "
            "Drop the weakest ties or turn weights off."
        )
    return Coefficients.of(network, cost, network.on_gifts(gain))


def _second_step(
    network: Network,
    walk: Walk,
    solution: SolvedTimes,
    edge_times: Floats,
    workers: RowWorkers,
    meter: Meter,
) -> tuple[Floats, Floats]:
    """What the moves to neighbors add to `P(Pη) − η`, on the diagonal and along the edges."""
    donors, recipients = network.ties.sources, network.ties.targets
    if network.update_rates is not None:
        # A neighbor's rivals are one step from it, however often it takes that step.
        np.divide(solution.drift, network.paces[:, None], out=solution.drift)
    one_step = np.subtract(solution.times, solution.drift, out=solution.drift)
    rises = np.zeros(len(walk.steps))
    meter.phase(0.9)
    if walk.is_dense:
        for rows in blocks(walk.size):
            edges = walk.edges(rows)
            product = walk.dense_product(rows, one_step)[walk.origins(rows), recipients[edges]]
            rises[edges] = product - walk.rates[donors[edges]] * edge_times[edges]
            meter.reach(rows.stop / walk.size)
    else:
        arrays = walk.offsets, walk.neighbors, walk.steps
        for _ in workers.each(step_to_neighbors, *arrays, one_step, edge_times, rises):
            meter.reach(0)
    return network.ties.sum_by_source(walk.steps * one_step[recipients, donors]), rises
