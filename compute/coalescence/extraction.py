"""From η to cost and gain: only the diagonal and the edges of `Q = P(Pη)` are computed."""

import numpy as np

from compute.coalescence.blocks import RowWorkers, blocks
from compute.coalescence.kernels import step_to_neighbors
from compute.coalescence.meter import Meter
from compute.coalescence.residual import Solution
from compute.coalescence.walk import Walk
from compute.coefficients import Coefficients
from compute.errors import SolverError
from compute.network import Network

LARGEST_ROUNDING_PER_COST = 1e-7


def extract_coefficients(
    network: Network, walk: Walk, solution: Solution, workers: RowWorkers, meter: Meter
) -> Coefficients:
    """Uses up the solution's drift, whose memory it needs for Pη."""
    times, donors, recipients = solution.times, network.donors, network.recipients
    one_step = np.subtract(times, solution.drift, out=solution.drift)
    edge_times, rises = times[donors, recipients], np.zeros(len(walk.steps))
    meter.phase(0.9)
    if walk.is_dense:
        for rows in blocks(walk.size):
            edges = walk.edges(rows)
            product = walk.dense_product(rows, one_step)
            rises[edges] = product[walk.origins(rows), recipients[edges]] - edge_times[edges]
            meter.reach(rows.stop / walk.size)
    else:
        arrays = walk.offsets, walk.neighbors, walk.steps
        for _ in workers.each(step_to_neighbors, *arrays, one_step, edge_times, rises):
            meter.reach(0)

    # A star's hub has a cost of exactly 0, which rounding must not turn negative.
    returns = np.maximum(network.sum_by_donor(walk.steps * one_step[recipients, donors]), 0)
    cost = walk.stationary * returns
    shares = walk.stationary[recipients]
    gain = shares * rises[network.reverse_edges]

    # A gain is a difference of times, so it cannot be known better than they are stored.
    rounding = np.finfo(np.float64).eps * (shares * edge_times).max()
    if not rounding <= LARGEST_ROUNDING_PER_COST * cost.sum():
        raise SolverError(
            "The weights differ too much for the thresholds to be computed accurately. "
            "Drop the weakest ties or turn weights off."
        )
    return Coefficients(cost, gain, digest=network.digest)
