"""One optimization, step by step, with what its result is held against."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

import numpy as np

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.feasible import FeasibleSet
from largesse.compute.optimization.optimum import Recipients, find_optimum
from largesse.compute.optimization.rmsprop import RmspropParameters, rmsprop_states
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import (
    NAMED_ALLOCATIONS,
    Allocation,
    expected_random_allocation,
)
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import Threshold, evaluate
from largesse.compute.solving.solution import Convergence, Method, Solution
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import counted, listed
from largesse.compute.text.population import NO_DEGREE_THRESHOLD

_CURVE_POINTS = 300


def baselines_of(network: Network, coefficients: Coefficients) -> dict[str, Threshold]:
    """The threshold of each of `NAMED_ALLOCATIONS`. "random" is the expectation, not a draw."""

    def made(name: str) -> Allocation:
        if name == "random":
            return expected_random_allocation(network)
        return named_allocation(network, name)

    return {name: evaluate(made(name), coefficients) for name in NAMED_ALLOCATIONS}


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
    network.require_one_way_limit()
    if constraints:
        FeasibleSet(network, recipients, constraints)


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

    def course(self, last: Step) -> Convergence:
        whole = {step: each for step, each in self._efficiencies.items() if step <= last.number}
        fine = np.unique(np.geomspace(1, last.number + 1, _CURVE_POINTS).round().astype(int)) - 1
        steps, values = np.array(list(whole)), np.array(list(whole.values()))
        return Convergence(self.method, steps, values, fine, last.history[fine], self.parameters)

    def _caveats(self) -> Iterator[str]:
        if (repeats := self.coefficients.repeats) and repeats.caveat:
            yield repeats.caveat
        if limit := self.constraints.by_group:
            network = self.network
            is_idle = network.gifts.is_source & (self.optimum.allocation.paid == 0)
            if idle := [network.labels[node] for node in np.flatnonzero(is_idle).tolist()]:
                yield (
                    f"Giving only {limit} groups leaves {counted(len(idle), 'node')} with no one "
                    f"to give to: {listed(idle)}."
                )
        if self.method == "rule" and not self.network.is_simple:
            yield f"{NO_DEGREE_THRESHOLD} The degree rule is just one more allocation."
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
