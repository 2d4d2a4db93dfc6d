"""BiCGSTAB on the N² pair equations, for copying that is not the same both ways.

It works in float32, and each round starts from the true residual of the float64 times.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, bicgstab

from largesse.compute.coalescence.blocks import RowWorkers, blocks, kernels
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.residual import NotConverged, SolvedTimes, refined
from largesse.compute.coalescence.walk import Walk
from largesse.compute.support.threads import one_thread
from largesse.compute.support.types import Floats

# About as far as float32 can follow the true residual.
_SHRINK_PER_ROUND = 2e-6


def solve_one_way(walk: Walk, max_steps: int, workers: RowWorkers, meter: Meter) -> SolvedTimes:
    """Raises `NotConverged` if it breaks down, as it can on a long ring."""
    correction = one_way_correction(walk, max_steps, workers, meter)
    return refined(walk, correction, workers, meter, "the pair method")


def one_way_correction(
    walk: Walk, max_steps: int, workers: RowWorkers, meter: Meter
) -> Callable[[Floats], Floats]:
    return _Equations(walk, max_steps, workers, meter).correction


class _Equations:
    """The unknown y stands for the times y·scales + (πᵀyπ)·constant, off the diagonal.

    The scales are the inverse of the equations' diagonal. The constant is their slowest mode, which
    is so much larger than the rest that in float32 it would drown them.
    """

    def __init__(self, walk: Walk, max_steps: int, workers: RowWorkers, meter: Meter) -> None:
        self._walk, self._workers, self._meter = walk, workers, meter
        self._steps_left = max_steps
        self._steps, rates = walk.steps.astype(np.float32), walk.rates.astype(np.float32)
        self._scales = 1 / (rates[:, None] + rates)
        np.fill_diagonal(self._scales, 0)
        self._shares = walk.stationary.astype(np.float32)
        self._origins = walk.origins(slice(0, walk.size))
        meeting = walk.stationary[self._origins] * walk.steps @ walk.stationary[walk.neighbors]
        self._constant = 1 / (2 * float(meeting))
        self._scaled, self._drift = np.empty((2, walk.size, walk.size), np.float32)

    def correction(self, residual: np.ndarray) -> Floats:
        size, largest = self._walk.size, float(np.abs(residual).max())
        operator = LinearOperator((size**2, size**2), self._apply, dtype=np.float32)
        target = (residual / largest).astype(np.float32).ravel()
        # After each small product BLAS's threads would spin on the cores that the workers need.
        with one_thread():
            found, _ = bicgstab(operator, target, rtol=_SHRINK_PER_ROUND, maxiter=self._steps_left)
        unknown = found.reshape(size, size)
        times = np.multiply(unknown, self._scales, dtype=np.float64)
        times += self._level(unknown)
        return largest * times

    def _level(self, unknown: np.ndarray) -> float:
        return self._constant * float(self._shares @ unknown @ self._shares)

    def _apply(self, flat: np.ndarray) -> np.ndarray:
        walk, drift = self._walk, self._drift
        unknown = flat.reshape(walk.size, walk.size)
        level = self._level(unknown)
        self._steps_left -= 1
        if self._steps_left < 0 or not math.isfinite(level):
            raise NotConverged("the pair method did not converge")
        np.multiply(unknown, self._scales, out=self._scaled)
        arrays = walk.offsets, walk.neighbors, self._steps, walk.stationary
        self._workers.run(kernels.apply_drift, *arrays, self._scaled, drift)
        # A constant drifts only where one step makes the pair meet.
        drift[self._origins, walk.neighbors] += level * self._steps
        result = np.empty_like(drift)
        self._workers.run(_add_transpose, drift, result)
        np.fill_diagonal(result, 0)
        self._meter.reach(0)
        return result.ravel()


def _add_transpose(first: int, end: int, matrix: np.ndarray, out: np.ndarray) -> None:
    rows = slice(first, end)
    for columns in blocks(len(matrix)):
        np.add(matrix[rows, columns], matrix[columns, rows].T, out=out[rows, columns])
