"""A close copy of the spectral method's matrix M, in O(N³) where M itself takes O(N⁴).

Since `1/x = ∫ exp(−t·x) dt`, M is the integral over t of the heat kernel `V exp(−tμ) Vᵀ` with
each entry squared. The trapezoid rule in log t needs few terms for three or four digits.
"""

import math

import numpy as np
from scipy.linalg import solve_triangular

from largesse.compute.coalescence.blocks import triangle_blocks
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.modes import Modes
from largesse.compute.support.types import Floats

LOG_SPACING = 1.0
FIRST_TIME = 0.15
# A mode is left out of a term once it has decayed by this many factors of e.
DECAYED = 12.0
# Later terms carry weights so large that float32 rounding would swamp the earlier ones.
LAST_FLOAT32_TIME = 1000.0
CHOLESKY_SECONDS_PER_CUBED_NODE = 1e-11


class Preconditioner:
    def __init__(self, modes: Modes, meter: Meter) -> None:
        meter.phase(0.2)
        matrix = _lower_triangle(modes, meter)
        meter.phase(0.05)
        seconds = CHOLESKY_SECONDS_PER_CUBED_NODE * len(matrix) ** 3
        self._factor = meter.during(lambda: np.linalg.cholesky(matrix), seconds)

    def solve(self, vector: Floats) -> Floats:
        halfway = solve_triangular(self._factor, vector, lower=True, check_finite=False)
        return solve_triangular(self._factor, halfway, lower=True, trans="T", check_finite=False)


def quadrature(slowest_rate: float) -> list[tuple[float, float]]:
    """Times t and weights w with `Σ w·exp(−t·x) ≈ 1/x` for x from `slowest_rate` to 4."""
    growth = math.exp(LOG_SPACING)
    count = math.ceil(math.log(DECAYED / slowest_rate / FIRST_TIME) / LOG_SPACING)
    times = [FIRST_TIME * growth**power for power in range(count)]
    # One term stands for all those before the first, with their total weight and mean time.
    earlier = FIRST_TIME / (growth + 1), LOG_SPACING * FIRST_TIME / (growth - 1)
    return [earlier, *((time, LOG_SPACING * time) for time in times)]


def _lower_triangle(modes: Modes, meter: Meter) -> Floats:
    size = len(modes.rates)
    terms = []
    for time, weight in quadrature(modes.rates[1:].min()):
        count = np.flatnonzero(time * modes.rates <= DECAYED)[-1] + 1
        vectors = modes.short_vectors if time <= LAST_FLOAT32_TIME else modes.vectors
        decay = math.sqrt(weight) * np.exp(-time * modes.rates[:count])
        terms.append((vectors[:, :count], decay.astype(vectors.dtype)))

    matrix = np.zeros((size, size))
    for rows in triangle_blocks(size):
        short_sum = np.zeros((rows.stop - rows.start, rows.stop), np.float32)
        long_sum = matrix[rows, : rows.stop]
        for vectors, decay in terms:
            heat = (vectors[rows] * decay) @ vectors[: rows.stop].T
            total = short_sum if heat.dtype == np.float32 else long_sum
            total += np.square(heat, out=heat)
            meter.reach((rows.start / size) ** 2)
        long_sum += short_sum
    meter.reach(1)
    return matrix
