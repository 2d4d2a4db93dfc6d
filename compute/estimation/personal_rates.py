"""Costs and gains where rivals are two steps apart and nodes update at rates of their own.

The second step is then no polynomial in A. It is a sparse matrix S, applied to each term of the
one-step values. Of their paths, only those of one step are exact.
"""

import numpy as np
from scipy import sparse

from largesse.compute.coalescence.walk import Walk
from largesse.compute.estimation.short_paths import ShortPaths
from largesse.compute.support.types import Floats


class SecondStep:
    def __init__(self, walk: Walk, paces: Floats, values: np.ndarray, paths: ShortPaths) -> None:
        """`values` are the entries of A along the ties."""
        self._walk, self._paces, self._values, self._paths = walk, paces, values, paths
        self._own = 2 - walk.rates / paces
        entries = values / paces[walk.neighbors], walk.neighbors, walk.offsets
        others = sparse.csr_array(entries, (walk.size, walk.size))
        self._matrix = (others + sparse.diags_array(self._own)).astype(np.float32)
        roots = np.sqrt(walk.stationary)
        # What takes the place of π in the terms of a gain.
        self.shares = roots * (self._matrix @ roots) / 2

    def applied(self, lines: np.ndarray) -> np.ndarray:
        """To vectors whose lines are stored node by node."""
        return (self._matrix @ lines.reshape(self._walk.size, -1)).reshape(lines.shape)

    def complete(
        self, source: Floats, giving: np.ndarray, taking: np.ndarray, own: Floats, along: np.ndarray
    ) -> None:
        """As `ShortPaths.complete`, for long paths that S has been applied to."""
        walk, paces, values = self._walk, self._paces, self._values
        here, there = walk.origins(slice(0, walk.size)), walk.neighbors
        roots = np.sqrt(walk.stationary)
        stepped_roots, taking, giving = (
            self._matrix @ roots,
            self._matrix @ taking,
            giving - roots / 2,
        )
        rises = values * (source[there] - source[here]) / 4
        own += self._own * source / 2 + stepped_roots * giving + taking * roots
        own += np.bincount(here, values / paces[there] * rises, walk.size)
        plain, weighted = self._paths.triangle_sums(1 / paces, source / paces)
        along += (weighted - source[here] * plain) / 4 + self._own[there] * rises
        along += values * (source / paces)[here] / 2
        along += stepped_roots[there] * giving[here] + taking[there] * roots[here]
        along *= roots[there] / roots[here]
