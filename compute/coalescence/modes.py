"""The eigenvectors of the walk, and the pair equations' solution in their basis."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from largesse.compute.coalescence.blocks import blocks, triangle_blocks
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.residual import NotConverged
from largesse.compute.coalescence.walk import Walk
from largesse.compute.support.types import Floats

# Paces the progress bar, and nothing else.
EIGH_SECONDS_PER_CUBED_NODE = 1e-10
# `eigh` errs by about 1e-16 outright, which is much for a rate below this.
SLOW_RATE = 1e-6
# Rounding in modes slower than the first rate is cleared along those faster than the second.
ROUGH_RATE, FAST_RATE = 1e-3, 4e-3


@dataclass(frozen=True, eq=False)
class Modes:
    """`I − A = V diag(μ) Vᵀ`: `rates` is μ in rising order, and `vectors` is V.

    `short_vectors` is V in float32, for the products that need few digits.
    """

    rates: Floats
    vectors: Floats
    short_vectors: np.ndarray

    @classmethod
    def of(cls, walk: Walk, meter: Meter) -> Self:
        root = np.sqrt(walk.stationary)
        matrix = walk.symmetric_steps().toarray()
        for rows in blocks(walk.size):
            # Moving the known mode from 0 to −1 keeps it from mixing with very slow ones.
            matrix[rows] = -matrix[rows] - np.outer(root[rows], root)
        matrix.flat[:: walk.size + 1] += 1
        seconds = EIGH_SECONDS_PER_CUBED_NODE * walk.size**3
        rates, vectors = meter.during(lambda: np.linalg.eigh(matrix), seconds)
        rates[0], vectors[:, 0] = 0, root
        _smooth_slow_modes(walk, rates, vectors, meter)
        for mode in np.flatnonzero(rates < SLOW_RATE)[1:]:
            rates[mode] = _rate_from_edges(walk, vectors[:, mode] / root)
        if not rates[1:].min() > 0:
            raise NotConverged("the network is too close to falling apart")
        return cls(rates, vectors, _shortened(vectors, root))

    def half_response(
        self, source_times: Callable[[Floats], Floats], out: Floats, *, short: bool = False
    ) -> Iterator[float]:
        """Fill `out` with a T such that `Y = T Vᵀ + V Tᵀ` solves `(I − A)Y + Y(I − A) = F`.

        `source_times` multiplies by the symmetric F. Only one triangle of `Vᵀ F V` is formed,
        which halves the work. Yields the share done after each block. `short` multiplies in
        float32, which halves the time again.
        """
        size = len(self.rates)
        vectors = self.short_vectors if short else self.vectors
        for columns in triangle_blocks(size):
            leading = vectors[:, : columns.stop]
            sourced = source_times(vectors[:, columns]).astype(vectors.dtype, copy=False)
            coupling = leading.T @ sourced
            sums = self.rates[: columns.stop, None] + self.rates[columns]
            if columns.start == 0:
                sums[0, 0] = np.inf
            sums[columns] *= 2
            coupling /= sums
            out[:, columns] = leading @ coupling
            yield (columns.stop / size) ** 2

    def diagonal(self, half: Floats) -> Floats:
        """The diagonal of `T Vᵀ + V Tᵀ`."""
        return 2 * np.einsum("ij,ij->i", half, self.vectors)


def _smooth_slow_modes(walk: Walk, rates: Floats, vectors: Floats, meter: Meter) -> None:
    """Clear the slow modes of the traces of fast ones that `eigh` leaves in them.

    A slow mode enters the times with weight 1/μ, and so would its rounding.
    """
    slow, first_fast = np.searchsorted(rates, [ROUGH_RATE, FAST_RATE])
    matrix, fast = walk.symmetric_steps(), vectors[:, first_fast:]
    for columns in blocks(slow - 1):
        modes = slice(columns.start + 1, columns.stop + 1)
        defect = (1 - rates[modes]) * vectors[:, modes] - matrix @ vectors[:, modes]
        vectors[:, modes] -= fast @ (fast.T @ defect / (rates[first_fast:, None] - rates[modes]))
        meter.reach(1)


def _shortened(vectors: Floats, root: Floats) -> np.ndarray:
    short = vectors.astype(np.float32)
    for rows in blocks(len(short)):
        # Tails of localized modes would give subnormal products, which many processors crawl on.
        short[rows][np.abs(short[rows]) < 1e-10 * root[rows, None]] = 0
    return short


def _rate_from_edges(walk: Walk, values: Floats) -> float:
    """The Rayleigh quotient as a sum of squares, in which nothing cancels."""
    degrees = np.diff(walk.offsets)
    differences = np.repeat(values, degrees) - values[walk.neighbors]
    return float(np.repeat(walk.stationary, degrees) * walk.steps @ differences**2) / 2
