"""Changes of ties, one at a time: screen all candidates, and solve the leaders exactly."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from largesse.compute.coalescence import exact_coefficients
from largesse.compute.ensembles.engine import Ensemble, Measurement, measurements
from largesse.compute.improving.derivatives import SolvedPopulation
from largesse.compute.improving.screening import ranked_pairs
from largesse.compute.improving.tie_changes import TieRules, changed, limits_on
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.optimum import Optimum, Recipients, find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.threshold import TIED
from largesse.compute.support.errors import InfeasibleError, NetworkError, SolverError
from largesse.compute.support.types import Progress, no_progress

EXHAUSTIVE_NODES = 40
# By the most nodes for which so many are solved.
LEADERS = {100: 256, 300: 48, np.inf: 16}
STAGE = "Solving changed networks"

Pair = tuple[int, int]


def leader_count(network: Network) -> int | None:
    """None where every candidate is solved."""
    size = network.node_count
    if size <= EXHAUSTIVE_NODES:
        return None
    return next(count for most, count in LEADERS.items() if size <= most)


@dataclass(frozen=True)
class Round:
    """The pairs that were `solved` with their B/C, best first, out of so many `candidates`.

    `failed` could not be solved accurately. `optimum` is that after the best change if that helps.
    """

    solved: list[tuple[Pair, float]]
    candidates: int
    is_exhaustive: bool
    failed: int
    optimum: Optimum | None


@dataclass(frozen=True)
class TieSearch:
    network: Network
    rules: TieRules
    recipients: Recipients = "single"
    limits: Constraints = field(default_factory=Constraints)
    progress: Progress = no_progress
    most_memory: float = np.inf

    def optimum_after(self, pairs: list[Pair], progress: Progress = no_progress) -> Optimum:
        network = changed(self.network, self.rules.change, pairs)
        coefficients = exact_coefficients(network, progress=progress)
        return find_optimum(network, coefficients, self.recipients, limits_on(network, self.limits))

    def rounds(self, optimum: Optimum, count: int, leaders: int | None) -> Iterator[Round]:
        """From the network's own `optimum`. It ends early after a round in which nothing helps."""
        made: list[Pair] = []
        for _ in range(count):
            done = self._round(made, optimum, leaders, count)
            yield done
            if done.optimum is None:
                return
            optimum, made = done.optimum, [*made, done.solved[0][0]]

    def _round(self, made: list[Pair], optimum: Optimum, leaders: int | None, count: int) -> Round:
        network = optimum.allocation.network
        rules = replace(self.rules, protected=[*self.rules.protected, *self.limits.pinned])
        pairs = rules.candidates(network)
        if leaders and len(pairs) > leaders:
            solved = SolvedPopulation.of(network, self.progress)
            pairs = ranked_pairs(solved, optimum, rules.change, pairs)
            del solved
        listed = ((int(a), int(b)) for a, b in pairs)
        possible = (pair for pair in listed if self._holds_together(network, pair))
        tried = list(islice(possible, leaders))

        def measure(case: int, progress: Progress) -> Measurement:
            try:
                best = self.optimum_after([*made, tried[case]], progress)
            except (InfeasibleError, SolverError) as error:
                return {"failed": isinstance(error, SolverError)}
            return {"optimum": best}

        level, levels, best = optimum.threshold.efficiency, dict[Pair, float](), None

        def rank(pair: Pair) -> tuple[int, Pair]:
            # Rounding lets label order, and not noise, decide among equals.
            return round((level - levels[pair]) / (TIED * (abs(level) or 1))), pair

        failed, ensemble = 0, Ensemble.like(network, len(tried))
        for done, (case, each) in enumerate(measurements(measure, ensemble, self.most_memory), 1):
            failed += each.get("failed", 0)
            if found := each.get("optimum"):
                levels[tried[case]] = found.threshold.efficiency
                if best is None or rank(tried[case]) < rank(best[0]):
                    best = tried[case], found
            self.progress(STAGE, (len(made) + done / len(tried)) / count)
        return Round(
            [(pair, levels[pair]) for pair in sorted(levels, key=rank)],
            len(pairs),
            next(possible, None) is None,
            failed,
            best[1] if best and rank(best[0])[0] < 0 else None,
        )

    def _holds_together(self, network: Network, pair: Pair) -> bool:
        if self.rules.change == "add":
            return True
        try:
            changed(network, "cut", [pair])
        except NetworkError:
            return False
        return True
