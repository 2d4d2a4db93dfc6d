"""How slowly a walk mixes: a sketch of the eigenvalues of L = I − A, from Lanczos steps."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import eigh_tridiagonal

from largesse.compute.support.types import Floats

# Rounding makes copies of an eigenvalue that has been found. Closer than this, two are one.
_SAME_RATE = 1e-4


@dataclass(frozen=True, eq=False)
class Spectrum:
    """About `counts[k]` modes decay at `rates[k]`. The lowest rate is at or above the true gap."""

    rates: Floats
    counts: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array, root: Floats, most_steps: int) -> "Spectrum":
        """`root` is the stationary mode, which is left out."""
        size = len(root)
        vector = np.random.default_rng(0).standard_normal(size)
        vector -= (root @ vector) * root
        vector /= np.linalg.norm(vector)
        previous, diagonal, beside = np.zeros(size), [], [0.0]
        pivot, unexplained = 1.0, float(size)
        for _ in range(min(most_steps, size - 1)):
            following = vector - matrix @ vector - beside[-1] * previous
            diagonal.append(float(following @ vector))
            following -= diagonal[-1] * vector
            following -= (root @ following) * root
            pivot = max(diagonal[-1] - beside[-1] ** 2 / pivot, 1e-300)
            beside.append(float(np.linalg.norm(following)))
            # This is the residual of conjugate gradients, in modes: no slower one is left to find.
            unexplained *= min(beside[-1] / pivot, 1e3) ** 2
            if unexplained < 1e-4:
                break
            previous, vector = vector, following / beside[-1]
        rates, modes = eigh_tridiagonal(diagonal, beside[1:-1])
        rates = np.maximum(rates, 1e-15)
        firsts = np.flatnonzero(np.diff(np.log(rates), prepend=-np.inf) > _SAME_RATE)
        # One random start can all but miss a mode, yet each rate that is found has one.
        return cls(rates[firsts], np.maximum(np.add.reduceat(size * modes[0] ** 2, firsts), 1))

    def share_after(self, time: float) -> float:
        """The share of the walk's memory of its start that is left after `time`."""
        weights = self.counts / self.rates
        return float(weights @ np.exp(-time * self.rates) / weights.sum())
