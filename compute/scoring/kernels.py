"""Compiled sums over the repeats of an estimate."""

import numpy as np
from numba import njit

from largesse.compute.support.types import Floats, Ints

_kernel = njit(cache=True, nogil=True, fastmath=True)


@_kernel
def products(rows: np.ndarray, weights: Floats) -> Floats:
    """rows @ weights in float64, without a float64 copy of the rows."""
    products, piece = np.zeros(len(rows)), 4096
    for start in range(0, len(weights), piece):
        some = weights[start : start + piece]
        for row in range(len(rows)):
            values, total = rows[row, start : start + piece], 0.0
            for place in range(len(some)):
                total += values[place] * some[place]
            products[row] += total
    return products


@_kernel
def gathered(values: Floats, places: Ints, weights: Floats) -> float:
    total = 0.0
    for at in range(len(places)):
        if weights[at]:
            total += values[places[at]] * weights[at]
    return total
