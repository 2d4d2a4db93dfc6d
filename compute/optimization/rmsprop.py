"""The RMSprop search of Meng, Cornelius, Liu and Li (Appendix B), at O(E) a step.

docs/model.md says where and why it departs from the printed method.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

import numpy as np

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.optimization.optimum import Recipients
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.support.deferred import Deferred, special
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.limits import limits
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Floats

_kernel = Deferred("largesse.compute.optimization.rmsprop_kernel")
# A state is yielded when the step count has grown by this factor, or after this much work.
_REPORT_GROWTH = 1.12
_EDGE_STEPS_PER_REPORT = 40_000_000
# With several recipients a full κ drives useful extra donations to 0 while σ is still weak,
# and they never come back.
_KAPPA_SHARE = {"single": 1.0, "multiple": 0.3}


@dataclass(frozen=True)
class RmspropParameters:
    """The paper's defaults. σ weighs "give once in all"; γ weighs "give all or nothing"."""

    learning_rate: float = 0.1
    decay: float = 0.9
    sigma_start: float = 1.0
    sigma_max: float = 1e4
    gamma_start: float = 0.01
    gamma_max: float = 100.0
    growth: float = 1.01
    tolerance: float = 1e-5
    patience: int = 100
    max_steps: int = 10_000

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            label = f"RMSprop's {name.replace('_', ' ')}"
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise ParameterError(f"{label} must be a number above 0.")
            if name in ("patience", "max_steps"):
                object.__setattr__(self, name, Range(label, 1, 1, whole=True).check(value))
        if self.decay >= 1:
            raise ParameterError("RMSprop's decay must be below 1.")
        if self.growth < 1:
            raise ParameterError("RMSprop's penalty growth must be at least 1.")
        if self.sigma_start > self.sigma_max or self.gamma_start > self.gamma_max:
            raise ParameterError("A penalty (σ or γ) cannot start above its own maximum.")
        limits().require("max_steps", self.max_steps, f"{self.max_steps:,} steps were asked for")


@dataclass(frozen=True, eq=False)
class RmspropState:
    """The search after `step` steps. `history[s]` is B/C of the fractional weights at step s."""

    step: int
    allocation: Allocation
    history: Floats
    recipients: Recipients
    converged: bool

    def rounded(self) -> Allocation:
        """Each donor's heaviest edge, and with several recipients every edge above one half."""
        network, amounts = self.allocation.network, self.allocation.amounts
        chosen = (amounts > 0.5) & (self.recipients == "multiple")
        chosen[network.gifts.best(amounts, 1e-9)] = True
        return Allocation.from_edges(network, "rmsprop", chosen)


def rmsprop_states(
    network: Network,
    coefficients: Coefficients,
    recipients: Recipients = "single",
    parameters: RmspropParameters | None = None,
) -> Iterator[RmspropState]:
    """Yield the start, states at growing intervals, and the last state."""
    chosen = parameters or RmspropParameters()
    gifts, start = network.gifts, named_allocation(network, "split")
    logits = special.logit(np.clip(start.amounts, special.expit(-_kernel.LOGIT_BOUND), 1 - 1e-12))
    # A donor without a choice starts at the bound, where its weight is 1 and has no slope.
    logits[gifts.counts[gifts.sources] == 1] = _kernel.LOGIT_BOUND
    amounts, mean_squares = start.amounts.copy(), np.zeros_like(logits)
    history = np.empty(chosen.max_steps + 1)
    history[0] = evaluate(start, coefficients.for_choosing).efficiency
    kappa = _pole_free_weight(start, coefficients) * _KAPPA_SHARE[recipients]
    rates = (chosen.learning_rate, chosen.decay, chosen.growth, chosen.tolerance)
    ceilings = (chosen.sigma_max, chosen.gamma_max)
    carried = np.array([chosen.sigma_start, chosen.gamma_start, math.inf, 0.0])
    # Without those who have no one to give to, whom no penalty could move.
    offsets = np.unique(gifts.offsets).astype(np.int64)
    problem = (offsets, coefficients.cost[gifts.is_source], coefficients.gain.copy())
    longest_stride = max(1, _EDGE_STEPS_PER_REPORT // len(logits))

    step = 0
    while True:
        # Where no donor has any cost, no allocation differs from another.
        converged = bool(carried[3] >= chosen.patience or not problem[1].any())
        weights = Allocation(network, "rmsprop", amounts.copy())
        yield RmspropState(step, weights, history[: step + 1], recipients, converged)
        if converged or step == chosen.max_steps:
            return
        stride = min(max(1, int(step * (_REPORT_GROWTH - 1))), longest_stride)
        step += _kernel.descend(
            problem,
            (logits, amounts, mean_squares),
            (*map(float, rates), *map(float, ceilings), kappa),
            (recipients == "multiple", bool(history[0] <= 0), int(chosen.patience)),
            carried,
            history[step + 1 : step + 1 + stride],
        )


def _pole_free_weight(start: Allocation, coefficients: Coefficients) -> float:
    """κ of the objective −κ·B/C, which stands in for (C*)² when the start has B ≤ 0."""
    spread = float(coefficients.gain.std())
    if spread <= 100 * coefficients.tolerance:
        return 0.0
    return evaluate(start, coefficients).cost / spread
