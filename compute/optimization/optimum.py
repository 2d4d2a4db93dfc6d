"""The exact optimum. B/C is a ratio of linear functions, so Dinkelbach's iteration finds it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from largesse.compute.optimization.conditions import Conditions
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.feasible import FeasibleSet
from largesse.compute.optimization.feasible import Recipients as Recipients
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation, recipients_in, title_of
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import CLOSED_GAP, Threshold, evaluate
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.errors import SolverError
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import format_number

_MOST_ROUNDS = 100


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Displayed):
    """The best allocation under its `conditions`, with its certificate.

    `slack` is the largest Σ(gain − λ·cost)·I that any feasible allocation reaches at the
    optimum's λ = B/C, as a share of C. Zero, up to rounding, proves that none is better.
    """

    allocation: Allocation
    threshold: Threshold
    slack: float
    rounds: tuple[Allocation, ...]
    constraints: Constraints = field(default_factory=Constraints)
    recipients: Recipients = "single"

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.recipients, self.constraints, self.threshold.update)

    @property
    def kind(self) -> str:
        """Its key in `ALLOCATIONS`."""
        return "constrained" if self.constraints else "optimal"

    @property
    def title(self) -> str:
        return title_of(self.kind, recipients_in(self.allocation))

    def _summary(self) -> tuple[str, Rows]:
        ratio = f"{format_number(self.threshold.critical_ratio)} ({self.threshold.verdict})"
        proof = "yes" if self.certified else f"no, the slack is {self.slack:.1g}"
        if self.threshold.estimated:
            return f"Best found {self.conditions}", [("C*", f"an estimated {ratio}")]
        return f"Optimum {self.conditions}", [("C*", ratio), ("Certified", proof)]

    @property
    def certified(self) -> bool:
        return not self.threshold.estimated and self.slack <= CLOSED_GAP


def find_optimum(
    network: Network,
    coefficients: Coefficients,
    recipients: Recipients,
    constraints: Constraints | None = None,
) -> Optimum:
    feasible = FeasibleSet(network, recipients, constraints)
    rounds = tuple(improving_allocations(feasible, coefficients))
    threshold = evaluate(rounds[-1], coefficients)
    slack = _slack(feasible, coefficients, rounds[-1])
    return Optimum(rounds[-1], threshold, slack, rounds, feasible.constraints, recipients)


def certificate_slack(
    allocation: Allocation,
    coefficients: Coefficients,
    recipients: Recipients,
    constraints: Constraints | None = None,
) -> float:
    """How far the best rival beats `allocation` at its own level; see `Optimum.slack`."""
    feasible = FeasibleSet(allocation.network, recipients, constraints)
    return _slack(feasible, coefficients, allocation)


def improving_allocations(
    feasible: FeasibleSet, coefficients: Coefficients, guess: float | None = None
) -> Iterator[Allocation]:
    """Ever better members of `feasible`, up to the best. A `guess` at its B/C saves rounds."""
    network, coefficients = feasible.network, coefficients.for_choosing
    coefficients.require_for(network)

    def choose(among: FeasibleSet, level: float) -> tuple[Allocation, float]:
        chosen = among.best(_scores(network, coefficients, level), coefficients.tolerance)
        allocation = Allocation.from_edges(network, "optimal", chosen)
        return allocation, evaluate(allocation, coefficients).efficiency

    if guess is None:
        allocation, level = choose(FeasibleSet(network, "single"), 0.0)
        if feasible.constraints:
            allocation, level = choose(feasible, level)
    else:
        allocation, level = choose(feasible, guess)
    for _ in range(_MOST_ROUNDS):
        yield allocation
        # With one recipient each, C is fixed and the level cannot change the choice.
        if feasible.limit == 1:
            return
        allocation, reached = choose(feasible, level)
        if reached <= level + 1e-13 * abs(level):
            return
        level = reached
    raise SolverError(f"The optimum was still improving after {_MOST_ROUNDS} rounds.")


def _slack(feasible: FeasibleSet, coefficients: Coefficients, allocation: Allocation) -> float:
    threshold = evaluate(allocation, coefficients.for_choosing)
    if not coefficients.cost[feasible.is_donor].any():
        # No donor pays anything, so only the sign of B matters, and the rounds have settled that.
        return 0.0
    scores = _scores(feasible.network, coefficients, threshold.efficiency)
    return float(scores[feasible.best(scores)].sum()) / (threshold.cost or 1.0)


def _scores(network: Network, coefficients: Coefficients, level: float) -> Floats:
    return coefficients.gain - level * coefficients.cost[network.gifts.sources]
