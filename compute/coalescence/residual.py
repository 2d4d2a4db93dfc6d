"""The check that every answer must pass, whichever method produced it.

The pair equations `2η − Pη − ηPᵀ = 1` have a matrix whose inverse has no negative entry. So
if no residual exceeds r, no time is off by more than r times itself.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from largesse.compute.coalescence.blocks import RowWorkers, blocks, kernels, symmetrized_tiles
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.walk import Walk
from largesse.compute.support.types import Floats

LARGEST_RESIDUAL = 1e-6
LARGEST_RESIDUAL_PER_TIME = 1e-10
_MOST_CORRECTIONS = 8


class NotConverged(Exception):
    """One method gave up; the other may still succeed."""


@dataclass(frozen=True, eq=False)
class SolvedTimes:
    """η, and the `(I − P)·η` that its check left behind."""

    times: Floats
    drift: Floats


def update_residual(
    walk: Walk,
    solution: SolvedTimes,
    residual: np.ndarray,
    workers: RowWorkers,
    meter: Meter,
    *,
    precise: bool = False,
) -> None:
    """Recompute the drift and the residual from the times alone.

    `precise` forgoes BLAS on dense networks, whose rounding grows with the times.
    """
    times, drift = solution.times, solution.drift
    if walk.is_dense and not precise:
        for rows in blocks(walk.size):
            np.multiply(times[rows], walk.rates[rows, None], out=drift[rows])
            drift[rows] -= walk.dense_product(rows, times)
            meter.reach(0)
    else:
        arrays = walk.offsets, walk.neighbors, walk.steps, walk.stationary
        for _ in workers.each(kernels.apply_drift, *arrays, times, drift):
            meter.reach(0)
    for rows, columns, tile in symmetrized_tiles(drift):
        residual[rows, columns] = 1 - tile
    np.fill_diagonal(residual, 0)


def is_accurate(times: Floats, residual: np.ndarray) -> bool:
    """Whether every residual is small, both outright and beside its own time. NaN is not."""
    for rows in blocks(len(times)):
        allowed = np.minimum(LARGEST_RESIDUAL_PER_TIME * times[rows], LARGEST_RESIDUAL)
        if not (np.abs(residual[rows]) <= allowed).all():
            return False
    return True


def refined(
    walk: Walk,
    correction: Callable[[np.ndarray], Floats],
    workers: RowWorkers,
    meter: Meter,
    method: str,
) -> SolvedTimes:
    """From zero, add the `correction` for each residual until the times pass the check."""
    size, previous = walk.size, np.inf
    solution = SolvedTimes(np.zeros((size, size)), np.empty((size, size)))
    residual = 1 - np.eye(size, dtype=np.float32)
    for _ in range(_MOST_CORRECTIONS):
        np.add(solution.times, correction(residual), out=solution.times)
        np.fill_diagonal(solution.times, 0)
        update_residual(walk, solution, residual, workers, meter, precise=True)
        if is_accurate(solution.times, residual):
            return solution
        largest = float(np.abs(residual).max())
        if not largest < min(previous, size) / 2:
            break
        previous = largest
        meter.phase(0.4)
        meter.reach(1)
    raise NotConverged(f"{method} stalled")
