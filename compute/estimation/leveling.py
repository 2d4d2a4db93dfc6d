"""Finding w, the source that makes the diagonal of Y proportional to π."""

from collections import deque
from collections.abc import Callable

import numpy as np
from scipy import sparse

from largesse.compute.coalescence.walk import Walk
from largesse.compute.support.types import Floats

_MOST_SWEEPS = 8


class Leveler:
    def __init__(self, walk: Walk, horizon: int) -> None:
        self._shares = walk.stationary
        # A node that is hardly ever left within the horizon acts as if it were left this often.
        self._rates = np.maximum(walk.rates, 0.5 / horizon)
        self._steps = sparse.csr_array((walk.steps, walk.neighbors, walk.offsets), (walk.size,) * 2)
        self._leaving = walk.rates

    def start(self) -> Floats:
        return self._normalized(self._shares * self._rates)

    def corrected(self, source: Floats, diagonal: Floats) -> Floats:
        """One linear step, which noise in `diagonal` does not bias. It may leave w negative."""
        return self._normalized(source * (1 - self._excess(source, diagonal)))

    def improved(self, source: Floats, diagonal: Floats) -> Floats:
        """The same, but positive, so that it can be probed."""
        return self._normalized(np.maximum(self.corrected(source, diagonal), source / 8))

    def fit(self, source: Floats, diagonal_of: Callable[[Floats], Floats], within: float) -> Floats:
        """Repeat the step on log w with Anderson's acceleration, until it moves by `within`."""
        logs, excesses = deque[Floats](maxlen=5), deque[Floats](maxlen=5)
        roots = np.sqrt(self._shares)
        for _ in range(_MOST_SWEEPS):
            step = np.tanh(self._excess(source, diagonal_of(source)))
            step -= (self._shares * source) @ step
            logs.append(np.log(source))
            excesses.append(step)
            if len(logs) > 1:
                moves, changes = (
                    np.diff(np.array(logs), axis=0),
                    np.diff(np.array(excesses), axis=0),
                )
                weighted = changes * self._shares
                mix = np.linalg.lstsq(weighted @ changes.T, weighted @ step, rcond=1e-10)[0]
                step = np.clip(step + mix @ (moves - changes), -2, 2)
            source = self._normalized(source * np.exp(-step))
            if np.linalg.norm(roots * step) < within:
                break
        return source

    def _excess(self, source: Floats, diagonal: Floats) -> Floats:
        """By about what share each w is too large.

        A smooth change of w moves Y in proportion. A rough one moves it by only half of itself,
        which is far less where walks mix slowly, so the rough part gets a longer step.
        """
        levels, times = diagonal / self._shares, source / (self._shares * self._rates)
        mean = float(self._shares @ levels)
        levels -= mean
        smooth = np.minimum(times / max(mean, 0.2 * abs(mean) - levels.min()), 2)
        rough = (self._leaving * levels - self._steps @ levels) / self._rates
        return (smooth * levels + 0.9 * (2 - smooth) * rough) / times

    def _normalized(self, source: Floats) -> Floats:
        return source / (self._shares @ source)
