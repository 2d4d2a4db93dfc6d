"""The main job from end to end, shared by the library, the command and the dashboard."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from threading import Lock
from typing import get_args

import networkx as nx
import numpy as np

from compute.allocation import NAMED_ALLOCATIONS, Allocation, named_allocation
from compute.cleaning import as_network
from compute.coalescence import exact_by_rule, fits_exactly
from compute.coefficients import Coefficients
from compute.errors import ParameterError
from compute.estimation import estimates
from compute.limits import limits
from compute.network import Network
from compute.optimization.constraints import Constraints
from compute.optimization.feasible import FeasibleSet
from compute.optimization.optimum import Recipients, find_optimum
from compute.optimization.rmsprop import RmspropParameters, rmsprop_states
from compute.ranges import SEED
from compute.solution import Course, Method, Solution
from compute.threshold import Threshold, evaluate
from compute.types import Floats, Progress, no_progress

_CURVE_POINTS = 300
_REMEMBERED_EXACT = 32
# By whether they are estimates, and then by network, seed and update rule.
_remembered: dict[bool, dict[tuple[str, float, str], Coefficients]] = {False: {}, True: {}}
_remembered_lock = Lock()


def coefficients_of(
    graph: Network | nx.Graph,
    progress: Progress = no_progress,
    *,
    estimate: bool = False,
    seed: int = 0,
) -> Coefficients:
    """Exact costs and gains, or the large-network estimate: on request, or beyond the exact limit.

    The last few exact ones are remembered, and the last estimate, which is far larger.
    """
    network = as_network(graph)
    is_estimate = estimate or not fits_exactly(network)
    kept, key = _remembered[is_estimate], (network.digest, SEED.check(seed) * is_estimate)
    rule = network.update_rule.name
    with _remembered_lock:
        if (known := kept.get((*key, rule))) is not None:
            return known
        while len(kept) >= (1 if is_estimate else _REMEMBERED_EXACT):
            del kept[next(iter(kept))]
    if is_estimate:
        (last,) = estimates(network, seed, progress, only_last=True)
        found = {rule: last}
    else:
        found = exact_by_rule(network, progress=progress)
    with _remembered_lock:
        kept |= {(*key, name): each for name, each in found.items()}
    return found[rule]


def threshold_of(
    graph: Network | nx.Graph,
    allocation: Allocation | Solution | str = "everyone",
    *,
    estimate: bool = False,
    seed: int = 0,
) -> Threshold:
    """C* and its verdict for an allocation, one of `NAMED_ALLOCATIONS`, or "optimal".

    >>> round(threshold_of(nx.cycle_graph(10)).critical_ratio, 6)  # (N − 2)/(N/k − 2)
    2.666667
    >>> threshold_of(nx.complete_graph(5)).verdict, threshold_of(nx.star_graph(5)).verdict
    ('spite', 'never')
    """
    network = as_network(graph)
    if allocation == "optimal":
        return solve(network, estimate=estimate, seed=seed).threshold
    given = allocation_on(network, allocation)
    return evaluate(given, coefficients_of(network, estimate=estimate, seed=seed))


def allocation_on(
    network: Network, allocation: Allocation | Solution | str, progress: Progress = no_progress
) -> Allocation:
    """What a caller means by an allocation. "optimal" is what `solve` finds by default."""
    if allocation == "optimal":
        allocation = solve(network, progress=progress)
    if isinstance(allocation, str):
        return named_allocation(network, allocation)
    # A Solution, or any other result that holds one.
    allocation = getattr(allocation, "allocation", allocation)
    if not isinstance(allocation, Allocation):
        raise ParameterError(
            f"An allocation is a name, a Solution or an Allocation, not a "
            f"{type(allocation).__name__}. custom_allocation makes one from pairs."
        )
    if allocation.network.digest != network.digest:
        raise ParameterError("That allocation was made for a different network.")
    return allocation.under(network.update_rule)


def baselines_of(network: Network, coefficients: Coefficients) -> dict[str, Threshold]:
    """The threshold of each of `NAMED_ALLOCATIONS`."""
    return {
        name: evaluate(named_allocation(network, name), coefficients) for name in NAMED_ALLOCATIONS
    }


def recipients_in(allocation: Allocation) -> Recipients:
    """The optimum to hold it against."""
    return "multiple" if allocation.paid.max() > 1.001 else "single"


def solution_for(allocation: Allocation) -> Solution:
    """Given donations, with all that a search would set beside them."""
    network, recipients = allocation.network, recipients_in(allocation)
    search = Search(network, coefficients_of(network), recipients)
    known = allocation, evaluate(allocation, search.coefficients), search.optimum, search.baselines
    return Solution(*known, network.notes, search.optimum.conditions, search.coefficients)


@dataclass(frozen=True, eq=False)
class Step:
    """A moment of the search. `history[s]` is B/C of the weights after s steps.

    `whole` rounds the weights to whole donations; the last step's is the result.
    """

    number: int
    weights: Allocation
    whole: Allocation
    history: Floats
    fraction: float
    notes: tuple[str, ...] = ()


def check_choices(recipients: Recipients, method: Method, constraints: Constraints | None) -> None:
    """Refuse what can be done on no network."""
    for value, kind in ((recipients, Recipients), (method, Method)):
        if value not in get_args(kind):
            raise ParameterError(f"{value!r} is not one of {', '.join(get_args(kind))}.")
    if not isinstance(constraints, Constraints | None):
        raise ParameterError("Give the limits as Constraints(...).")
    if constraints and method != "exact":
        raise ParameterError(f"Limits need the exact method, not {method!r}.")


def check_request(
    network: Network, recipients: Recipients, method: Method, constraints: Constraints | None
) -> None:
    """Refuse what cannot be done. This needs no coefficients, so it can come before the wait."""
    check_choices(recipients, method, constraints)
    if constraints:
        FeasibleSet(network, recipients, constraints)


def _why_estimated(network: Network) -> str:
    most = limits().max_exact_nodes
    reason = "too many nodes for an exact solution in this machine's memory"
    if network.node_count > most:
        reason = f"more nodes than the exact limit of {most:,} (LARGESSE_MAX_EXACT_NODES)"
    return f"This network has {reason}, so every C* is an estimate."


class Search:
    """One optimization: baselines and optimum, known at once, and an iterator over its steps."""

    def __init__(
        self,
        network: Network,
        coefficients: Coefficients,
        recipients: Recipients = "single",
        method: Method = "exact",
        parameters: RmspropParameters | None = None,
        constraints: Constraints | None = None,
    ) -> None:
        check_request(network, recipients, method, constraints)
        self.constraints = constraints or Constraints()
        self.network, self.coefficients, self.recipients = network, coefficients, recipients
        self.method: Method = method
        self.parameters = parameters or RmspropParameters()
        self.baselines = baselines_of(network, coefficients)
        self._efficiencies: dict[int, float] = {}
        self.optimum = find_optimum(network, coefficients, recipients, constraints)

    def __iter__(self) -> Iterator[Step]:
        for step in self._steps():
            is_whole = step.whole is step.weights
            self._efficiencies[step.number] = (
                step.history[-1] if is_whole else evaluate(step.whole, self.coefficients).efficiency
            )
            yield step

    def _steps(self) -> Iterator[Step]:
        if self.method == "rmsprop":
            return self._descent()
        if self.method == "exact":
            return self._rounds(self.optimum.rounds)
        return self._rounds((named_allocation(self.network, "rule"),))

    def solution(self, last: Step) -> Solution:
        return Solution(
            last.whole,
            evaluate(last.whole, self.coefficients),
            self.optimum,
            self.baselines,
            (*self.network.notes, *self._caveats(), *last.notes),
            self.optimum.conditions,
            self.coefficients,
            self.course(last),
        )

    def course(self, last: Step) -> Course:
        whole = {step: each for step, each in self._efficiencies.items() if step <= last.number}
        fine = np.unique(np.geomspace(1, last.number + 1, _CURVE_POINTS).round().astype(int)) - 1
        steps, values = np.array(list(whole)), np.array(list(whole.values()))
        return Course(self.method, steps, values, fine, last.history[fine], self.parameters)

    def _caveats(self) -> Iterator[str]:
        if (repeats := self.coefficients.repeats) and repeats.caveat:
            yield repeats.caveat
        if self.method == "rule" and self.recipients == "multiple":
            yield "The degree rule always picks one recipient per donor."

    def _rounds(self, rounds: tuple[Allocation, ...]) -> Iterator[Step]:
        path = (named_allocation(self.network, "split"), *rounds)
        history = np.array([evaluate(each, self.coefficients).efficiency for each in path])
        for number, allocation in enumerate(path):
            yield Step(number, allocation, allocation, history[: number + 1], number / len(rounds))

    def _descent(self) -> Iterator[Step]:
        most = self.parameters.max_steps
        states = rmsprop_states(self.network, self.coefficients, self.recipients, self.parameters)
        for state in states:
            last = state.converged or state.step == most
            capped = (f"RMSprop stopped at its cap of {most:,} steps.",)
            yield Step(
                state.step,
                state.allocation,
                state.rounded(),
                state.history,
                1.0 if last else state.step / most,
                capped if last and not state.converged else (),
            )


def solve(
    graph: Network | nx.Graph,
    recipients: Recipients = "single",
    method: Method = "exact",
    *,
    parameters: RmspropParameters | None = None,
    constraints: Constraints | None = None,
    estimate: bool = False,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Solution:
    """The donations with the lowest critical benefit-to-cost ratio that meet `constraints`.

    >>> best = solve(nx.karate_club_graph())
    >>> round(best.critical_ratio, 3), round(best.baselines["everyone"].critical_ratio, 3)
    (1.837, 7.639)
    """
    network = as_network(graph)
    check_request(network, recipients, method, constraints)
    coefficients = coefficients_of(network, progress, estimate=estimate, seed=seed)
    search = Search(network, coefficients, recipients, method, parameters, constraints)

    def reported() -> Iterator[Step]:
        for step in search:
            progress("Optimizing", step.fraction)
            yield step

    solution = search.solution(deque(reported(), maxlen=1)[0])
    if coefficients.estimated and not estimate:
        return replace(solution, notes=(*solution.notes, _why_estimated(network)))
    return solution
