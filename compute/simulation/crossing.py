"""Where a curve known from noisy, independent points crosses zero."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from largesse.compute.support.types import Floats

Z_95 = 1.959964
GRID = 4001


@dataclass(frozen=True)
class Crossing:
    """The b/c at which fixation is 1/N. An end of its 95% interval is None if the runs set none."""

    ratio: float
    low: float | None
    high: float | None


def find_crossing(
    ratios: Sequence[float], excess: Sequence[float], stderrs: Sequence[float]
) -> Crossing | None:
    """Fit a cubic; the interval is where the fit is within 1.96 of its own errors of zero.

    Where a cubic does not fit, the points farthest from the crossing are left out.
    """
    x, y, errors = np.array([ratios, excess, stderrs], dtype=np.float64)
    if len(np.unique(x)) < 2 or errors.min() <= 0:
        return None
    while True:
        distinct = len(np.unique(x))
        grid = np.linspace(x.min(), x.max(), GRID)
        fit, band, fits = _fit(x, y, errors, min(3, distinct - 1), grid)
        if fits:
            break
        order = np.argsort(x)
        roots = _roots(x[order], y[order])
        if not len(roots):
            return None
        kept = x != x[np.abs(x - roots[0]).argmax()]
        x, y, errors = x[kept], y[kept], errors[kept]
    roots = _roots(grid, fit)
    if not len(roots):
        return None
    ends = np.concatenate([_roots(grid, fit - band), _roots(grid, fit + band)])
    return Crossing(
        float(roots[0]),
        float(ends.min()) if abs(fit[0]) > band[0] else None,
        float(ends.max()) if abs(fit[-1]) > band[-1] else None,
    )


def _fit(
    x: Floats, y: Floats, errors: Floats, degree: int, grid: Floats
) -> tuple[Floats, Floats, bool]:
    """A weighted polynomial on the grid, its 95% band, and whether it passes a χ² test."""

    def powers(values: Floats) -> Floats:
        return np.vander((values - x.mean()) / np.ptp(x), degree + 1)

    design = powers(x) / errors[:, None]
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ (y / errors)
    misfit = np.square(design @ coefficients - y / errors).sum()
    freedom = len(x) - degree - 1
    band = Z_95 * np.linalg.norm(powers(grid) @ inverse, axis=1)
    return powers(grid) @ coefficients, band, freedom == 0 or chdtrc(freedom, misfit) > 0.05


def _roots(x: Floats, y: Floats) -> Floats:
    at = np.flatnonzero((y[:-1] > 0) != (y[1:] > 0))
    return x[at] - y[at] * (x[at + 1] - x[at]) / (y[at + 1] - y[at])
