"""Update rates within a ratio, with the donations chosen anew for each. The best is only found."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from largesse.compute.improving.derivatives import SolvedPopulation
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.optimum import Optimum, Recipients, find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.threshold import TIED
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Floats, Progress, no_progress

# Without a bound, the search runs to ratios at which doubles lose all accuracy.
RATIO = Range("Fastest over slowest", 2, 1, 1000)
MOST_SOLVES = 80
# L-BFGS-B cannot be paused, so it runs in spells. Nearly all rates end at a bound, where its
# memory of the curvature matters little.
_STEPS_PER_SPELL, _SETTLED, _TOLERANCE = 4, 1e-6, 1e-7


class _Point(NamedTuple):
    """B/C at some logarithms of the rates, and its derivatives by them."""

    logarithms: Floats
    level: float
    slope: Floats


@dataclass
class RateSearch:
    """`history` is the best B/C after each solve, and `best` the optimum that has it."""

    network: Network
    ratio: float
    recipients: Recipients = "single"
    limits: Constraints | None = None
    progress: Progress = no_progress
    history: list[float] = field(default_factory=list)
    best: Optimum | None = None

    def spells(self) -> Iterator[float]:
        """Yields the share of its most solves that are used, whenever there is news."""
        span = math.log(self.ratio)
        for start in self._starts(span):
            here = self._try(start)
            yield len(self.history) / MOST_SOLVES
            budget = len(self.history) + (MOST_SOLVES - len(self.history)) * 2 // 3
            while span and here.slope.any() and len(self.history) < budget:
                last, here = here, self._spell(here, span)
                yield len(self.history) / MOST_SOLVES
                if here.level - last.level <= _SETTLED * abs(last.level):
                    break

    def _spell(self, start: _Point, span: float) -> _Point:
        # Importing the optimizers takes longer than most commands run.
        from scipy.optimize import minimize

        # So that the first step can take a typical rate from one bound to the other.
        scale, known = span / np.abs(start.slope).mean(), {start.logarithms.tobytes(): start}

        def downhill(logarithms: Floats) -> tuple[float, Floats]:
            if (key := logarithms.tobytes()) not in known:
                known[key] = self._try(logarithms.copy())
            return -scale * known[key].level, -scale * known[key].slope

        options = {"maxiter": _STEPS_PER_SPELL, "maxfun": 2 * _STEPS_PER_SPELL, "maxls": 4}
        bounds = [(0, span)] * len(start.slope)
        minimize(
            downhill, start.logarithms, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        return max(known.values(), key=lambda point: point.level)

    def _starts(self, span: float) -> list[Floats]:
        """Equal rates, and the network's own or else 1/degree, squeezed into the bounds."""
        network = self.network
        other = np.log(1 / network.degrees if network.update_rates is None else network.paces)
        equal, width = np.full(network.node_count, span / 2), float(np.ptp(other))
        if not (width and span):
            return [equal]
        return [equal, (other - other.min()) * min(1, span / width)]

    def _try(self, logarithms: Floats) -> _Point:
        network = self.network.with_rates(np.exp(logarithms - logarithms.min()).clip(1, self.ratio))
        solved = SolvedPopulation.of(network, self.progress)
        optimum = find_optimum(network, solved.coefficients, self.recipients, self.limits)
        level = optimum.threshold.efficiency
        if self.best is None or level > self.best.threshold.efficiency + TIED * abs(level):
            self.best = optimum
        self.history.append(self.best.threshold.efficiency)
        return _Point(logarithms, level, solved.derivatives(optimum.allocation, _TOLERANCE).by_rate)
