"""The pair equations with any right side, by the methods that find the coalescence times."""

from collections.abc import Callable

import numpy as np

from largesse.compute.coalescence.blocks import RowWorkers, kernels, symmetrized_tiles
from largesse.compute.coalescence.memory import Solver
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.one_way import one_way_correction
from largesse.compute.coalescence.pair import pair_correction
from largesse.compute.coalescence.residual import NotConverged
from largesse.compute.coalescence.schur import schur_correction
from largesse.compute.coalescence.spectral import spectral_correction
from largesse.compute.coalescence.walk import Walk
from largesse.compute.support.types import Floats

_MOST_CORRECTIONS = 8
# A residual that rounding keeps above the tolerance is still accepted below this.
_LOOSEST = 1e-7


def solve_for_source(
    walk: Walk,
    source: Floats,
    tolerance: float,
    solver: Solver,
    max_steps: int,
    workers: RowWorkers,
    meter: Meter,
) -> Floats:
    """The X with a zero diagonal and `(I − P)X + X(I − P)ᵀ = source` off it.

    The residual ends below `tolerance` times the source, both weighted by ππᵀ.
    """
    shares, arrays = walk.stationary, (walk.offsets, walk.neighbors, walk.steps, walk.stationary)

    def size_of(matrix: Floats) -> float:
        return float((np.abs(matrix) @ shares * shares).max())

    found, residual = np.zeros_like(source), source.copy()
    np.fill_diagonal(residual, 0)
    if not (start := size_of(residual)):
        return found
    correction, previous = _correction(walk, solver, max_steps, workers, meter), 1.0
    for _ in range(_MOST_CORRECTIONS):
        largest = float(np.abs(residual).max())
        residual /= largest
        drift = correction(residual)
        drift *= largest
        found += drift
        np.fill_diagonal(found, 0)
        workers.run(kernels.apply_drift, *arrays, found, drift)
        for rows, columns, tile in symmetrized_tiles(drift):
            np.subtract(source[rows, columns], tile, out=residual[rows, columns])
        np.fill_diagonal(residual, 0)
        left = size_of(residual) / start
        if left <= tolerance or previous / 2 < left <= _LOOSEST:
            return found
        if not left < previous / 2 and previous < 1:
            break
        previous = min(left, 0.99)
    raise NotConverged(f"the {solver} method stalled on the derivatives")


def _correction(
    walk: Walk, solver: Solver, max_steps: int, workers: RowWorkers, meter: Meter
) -> Callable[[Floats], Floats]:
    if solver == "spectral":
        return (schur_correction if walk.one_way else spectral_correction)(walk, meter)
    by_pairs = one_way_correction if walk.one_way else pair_correction
    return by_pairs(walk, max_steps, workers, meter)
