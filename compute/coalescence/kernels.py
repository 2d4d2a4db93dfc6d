"""Compiled loops over the rows `first` to `end` of N×N matrices.

Inner loops run from 0 over one-dimensional views, which is what lets them vectorize.
"""

import numpy as np
from numba import njit

from largesse.compute.support.types import Floats, Ints

TILE = 16


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def apply_drift(
    first: int,
    end: int,
    offsets: Ints,
    neighbors: Ints,
    steps: np.ndarray,
    stationary: Floats,
    matrix: np.ndarray,
    drift: np.ndarray,
) -> float:
    """Set `drift = (I − P)·matrix`, and return the ππᵀ-weighted product of the two."""
    size = len(stationary)
    product = 0.0
    for row in range(first, end):
        own, out = matrix[row], drift[row]
        for column in range(size):
            out[column] = 0
        for edge in range(offsets[row], offsets[row + 1]):
            step, other = steps[edge], matrix[neighbors[edge]]
            for column in range(size):
                # Subtracting first keeps the digits that large, nearly equal entries would lose.
                out[column] += step * (own[column] - other[column])
        total = 0.0
        for column in range(size):
            total += stationary[column] * own[column] * out[column]
        product += stationary[row] * total
    return product


@njit(cache=True, nogil=True, error_model="numpy")
def _set_scales(rates: np.ndarray, row: int, scales: np.ndarray) -> None:
    """The inverse of the equations' diagonal, doubled. Without `rates`, it stays as it is."""
    for column in range(len(rates)):
        scales[column] = np.float32(2) / (rates[row] + rates[column])


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def reduce_residual(
    first: int,
    end: int,
    stationary: Floats,
    rates: np.ndarray,
    length: np.float32,
    drift: np.ndarray,
    residual: np.ndarray,
) -> tuple[float, float, float]:
    """Take `length·(drift + driftᵀ)` from the residual, off the diagonal.

    Returns its ππᵀ-weighted sum and scaled sum of squares, and the largest sum of squares in a row.
    """
    size = len(stationary)
    mirrored, scales = np.empty((TILE, size), np.float32), np.ones(size, np.float32)
    mean = square = largest = 0.0
    for top in range(first, end, TILE):
        height = min(TILE, end - top)
        for column in range(size):
            source = drift[column, top : top + height]
            for line in range(height):
                mirrored[line, column] = source[line]
        for line in range(height):
            row = top + line
            out, own, other = residual[row], drift[row], mirrored[line]
            for column in range(size):
                out[column] -= length * (own[column] + other[column])
            out[row] = 0
            _set_scales(rates, row, scales)
            row_mean = row_square = plain_square = 0.0
            for column in range(size):
                value = np.float64(out[column])
                row_mean += stationary[column] * value
                row_square += stationary[column] * value * (out[column] * scales[column])
                plain_square += value * value
            mean += stationary[row] * row_mean
            square += stationary[row] * row_square
            largest = max(largest, plain_square)
    return mean, square, largest


@njit(cache=True, nogil=True)
def advance(
    first: int,
    end: int,
    length: float,
    carry: np.float32,
    shift: np.float32,
    rates: np.ndarray,
    residual: np.ndarray,
    direction: np.ndarray,
    times: Floats,
) -> None:
    """Move the times along the direction, and turn it to the scaled residual, shift and carry."""
    scales = np.ones(len(times), np.float32)
    for row in range(first, end):
        _set_scales(rates, row, scales)
        out, heading, remaining = times[row], direction[row], residual[row]
        for column in range(len(out)):
            out[column] += length * heading[column]
            heading[column] = scales[column] * remaining[column] + shift + carry * heading[column]
        heading[row] = 0


@njit(cache=True, nogil=True)
def step_to_neighbors(
    first: int,
    end: int,
    offsets: Ints,
    neighbors: Ints,
    steps: Floats,
    matrix: Floats,
    baseline: Floats,
    out: Floats,
) -> None:
    """The entries of `P·matrix − baseline` that lie on edges, where `baseline` is by edge."""
    for row in range(first, end):
        begin, stop = offsets[row], offsets[row + 1]
        columns, base, totals = neighbors[begin:stop], baseline[begin:stop], out[begin:stop]
        for edge in range(begin, stop):
            step, other = steps[edge], matrix[neighbors[edge]]
            for place in range(len(columns)):
                # Subtracting first stops rounding from piling up over a hub's many neighbors.
                totals[place] += step * (other[columns[place]] - base[place])
