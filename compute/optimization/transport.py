"""Donors who compete for capped recipients: what fits (a flow), and what is best (an LP)."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from largesse.compute.population.network import Network
from largesse.compute.support.errors import SolverError
from largesse.compute.support.types import Floats, Ints, Mask

# HiGHS's tolerances are absolute (1e-7), and gains can differ by less than that.
_LARGEST_SCORE = 1e5


def most_donations(network: Network, edges: Mask, supply: Ints, room: Ints) -> tuple[int, Ints]:
    """How many of `edges` fit within each donor's `supply` and each recipient's `room`.

    Also returns one group of donors who cannot all use their supply, if there is one.
    """
    size = network.node_count
    nodes, source, sink = np.arange(size), 2 * size, 2 * size + 1
    tails = np.concatenate([np.full(size, source), network.gifts.sources[edges], size + nodes])
    heads = np.concatenate([nodes, size + network.gifts.targets[edges], np.full(size, sink)])
    widths = np.concatenate([supply, np.ones(edges.sum()), room]).astype(np.int32)
    capacity = sparse.csr_array(
        (widths, (tails.astype(np.int32), heads.astype(np.int32))), shape=(sink + 1, sink + 1)
    )
    result = maximum_flow(capacity, source, sink)
    unused = sparse.csr_array(capacity - result.flow > 0)
    left_out = unused[[source]].indices
    if not len(left_out):
        return int(result.flow_value), left_out
    # Whoever a left-out donor could displace is competing for the same full recipients.
    reached = breadth_first_order(unused[:source, :source], left_out.min())[0]
    return int(result.flow_value), np.sort(reached[reached < size])


def best_transport(
    network: Network,
    scores: Floats,
    edges: Mask,
    given: tuple[Ints, Ints],
    room: Ints,
    total: int | None,
) -> Mask:
    """The subset of `edges` of highest score with each donor's count in the range `given`.

    The constraints are those of a flow, so the vertex that the simplex method ends on is whole.
    """
    # Importing the optimizers takes longer than most commands run.
    from scipy.optimize import LinearConstraint, milp

    size, candidates = network.node_count, np.flatnonzero(edges)
    count = len(candidates)
    rows = [network.gifts.sources[candidates], size + network.gifts.targets[candidates]]
    lower, upper = [given[0], np.zeros(size)], [given[1], room]
    if total is not None:
        rows.append(np.full(count, 2 * size))
        lower.append(np.array([total]))
        upper.append(np.array([total]))
    places = np.concatenate(rows), np.tile(np.arange(count), len(rows))
    shape = 2 * size + (total is not None), count
    matrix = sparse.csc_array((np.ones(len(rows) * count), places), shape=shape)
    scale = _LARGEST_SCORE / (np.abs(scores[candidates]).max() or 1.0)
    result = milp(
        -scale * scores[candidates],
        bounds=(0, 1),
        constraints=LinearConstraint(matrix, np.concatenate(lower), np.concatenate(upper)),
        options={"presolve": False},
    )
    if not result.success or np.abs(result.x - result.x.round()).max() > 1e-6:
        raise SolverError(f"No whole donations were found under the cap: {result.message}")
    chosen = np.zeros(len(edges), dtype=bool)
    chosen[candidates[result.x > 0.5]] = True
    return chosen
