"""A horizon as a few polynomials of A, from which Y and the long paths' part of K follow."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.fft import dctn

from largesse.compute.estimation.kernels import RING
from largesse.compute.support.types import Floats

# The first horizons are all that the largest networks need, and there each filter costs seconds.
_FIRST_TOLERANCE, _TOLERANCE = 1e-3, 2e-4


@dataclass(frozen=True, eq=False)
class Filters:
    """Row r of `chebyshev` is the polynomial g_r. With x_r = g_r(A)·probes, and on average,
    Y = Σ squares[r]·x_r·x_rᵀ, and the long paths give Σ mixing[r, s]·x_r·x_sᵀ.

    `stationary` has three more polynomials, for where one of the two modes is the stationary one:
    of Y, and of the long paths with that mode at the recipient and at the donor.
    """

    chebyshev: np.ndarray
    squares: np.ndarray
    mixing: np.ndarray | None
    stationary: Floats

    @property
    def rank(self) -> int:
        return len(self.squares)


def term_count(horizon: int) -> int:
    """What is cut off falls as exp(−terms²/2T), and has to stay small beside 1/T."""
    return RING * math.ceil((math.sqrt(horizon * (8 + 1.5 * math.log(horizon))) + 1) / RING)


@lru_cache
def filters_for(horizon: int, with_paths: bool, reach: int, exact_steps: int = 2) -> Filters:
    """Without the paths they give Y alone, and are fewer. Paths of `exact_steps` are not long."""
    terms = term_count(horizon)
    b = np.cos(np.pi * (np.arange(2 * terms) + 0.5) / (2 * terms))
    a = b[:, None]
    meeting = -np.expm1(-horizon * (2 - a - b)) / (2 - a - b)
    far = reach - 1
    short = (b - a) / 4
    if exact_steps == 2:
        short = short + (b - a) * ((1 + 2 * far) * a + b) / 8
    y, paths = _expanded(meeting), _expanded((1 + far * a) * (b - a) / 2 * meeting - short)
    # Every Chebyshev polynomial is 1 at 1.
    stationary = np.array([y.sum(axis=0), paths.sum(axis=0), paths.sum(axis=1)])[:, :terms]
    y, paths = y[:terms, :terms], paths[:terms, :terms]
    tolerance = _FIRST_TOLERANCE if horizon <= 16 else _TOLERANCE
    basis = _leading_space(np.hstack([y, paths, paths.T]) if with_paths else y, tolerance)
    squares, turn = np.linalg.eigh(basis.T @ y @ basis)
    basis = basis @ turn
    mixing = (basis.T @ paths @ basis).astype(np.float32) if with_paths else None
    return Filters(basis.T.astype(np.float32), squares.astype(np.float32), mixing, stationary)


def _expanded(values: Floats) -> Floats:
    """The Chebyshev coefficients of a function of two eigenvalues, from its values."""
    coefficients = dctn(values) / values.size
    coefficients[0] /= 2
    coefficients[:, 0] /= 2
    return coefficients


def _leading_space(matrix: Floats, tolerance: float) -> Floats:
    """Its rank stays below 20, so a sketch finds it for far less than a whole SVD."""
    sketch = matrix @ np.random.default_rng(0).standard_normal((matrix.shape[1], 32))
    frame = np.linalg.qr(sketch)[0]
    turn, sizes, _ = np.linalg.svd(frame.T @ matrix, full_matrices=False)
    return frame @ turn[:, sizes > tolerance]
