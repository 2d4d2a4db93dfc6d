"""From η to cost and gain: only the diagonal and the edges of Hη are computed."""

import numpy as np

from compute.coalescence.blocks import RowWorkers, blocks
from compute.coalescence.kernels import step_to_neighbors
from compute.coalescence.meter import Meter
from compute.coalescence.residual import Solution
from compute.coalescence.walk import Walk
from compute.coefficients import Coefficients
from compute.errors import SolverError
from compute.network import Network
from compute.types import Floats

LARGEST_ROUNDING_PER_COST = 1e-7


def extract_coefficients(
    network: Network, walk: Walk, solution: Solution, workers: RowWorkers, meter: Meter
) -> Coefficients:
    """A rule whose rivals are two steps apart uses up the solution's drift."""
    donors, recipients = network.donors, network.recipients
    edge_times = solution.times[donors, recipients]
    returns, rises = -solution.drift.diagonal(), -solution.drift[donors, recipients]
    if network.update_rule.reach == 2:
        stays = 1 - walk.rates
        further = _second_step(network, walk, solution, edge_times, workers, meter)
        returns, rises = stays * returns + further[0], stays[donors] * rises + further[1]

    # A star's hub has a cost of exactly 0, which rounding must not turn negative.
    cost = walk.stationary * np.maximum(returns, 0)
    gain = walk.stationary[recipients] * rises[network.reverse_edges]

    # A gain is a difference of times, so it cannot be known better than they are stored.
    largest = ((walk.stationary * walk.rates)[recipients] * edge_times).max()
    if not np.finfo(np.float64).eps * largest <= LARGEST_ROUNDING_PER_COST * cost.sum():
        raise SolverError(
            "The weights differ too much for the thresholds to be computed accurately. "
            "Drop the weakest ties or turn weights off."
        )
    return Coefficients(cost, gain, digest=network.digest, update=network.update_rule.name)


def _second_step(
    network: Network,
    walk: Walk,
    solution: Solution,
    edge_times: Floats,
    workers: RowWorkers,
    meter: Meter,
) -> tuple[Floats, Floats]:
    """What the moves to neighbors add to `P(Pη) − η`, on the diagonal and along the edges."""
    donors, recipients = network.donors, network.recipients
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
    return network.sum_by_donor(walk.steps * one_step[recipients, donors]), rises
