"""The main job from end to end, shared by the library, the command and the dashboard."""

from collections import OrderedDict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from threading import Lock
from typing import Literal, get_args

import networkx as nx
import numpy as np

from compute.allocation import NAMED_ALLOCATIONS, Allocation, named_allocation
from compute.cleaning import as_network
from compute.coalescence import exact_coefficients, fits_exactly
from compute.coefficients import Coefficients, approximate_coefficients
from compute.errors import ParameterError
from compute.limits import limits
from compute.network import Network
from compute.optimization.constraints import Constraints
from compute.optimization.feasible import FeasibleSet
from compute.optimization.optimum import Optimum, Recipients, find_optimum
from compute.optimization.rmsprop import RmspropParameters, rmsprop_states
from compute.threshold import Threshold, evaluate
from compute.types import Floats, Progress, no_progress

Method = Literal["exact", "rmsprop", "rule"]

_REMEMBERED_NETWORKS = 16
_remembered: OrderedDict[str, Coefficients] = OrderedDict()
_remembered_lock = Lock()


def coefficients_of(graph: Network | nx.Graph, progress: Progress = no_progress) -> Coefficients:
    """Exact costs and gains, kept for the last few networks; estimates beyond the exact limit."""
    network = as_network(graph)
    with _remembered_lock:
        known = _remembered.get(network.digest)
    if known is not None and network.node_count <= limits().max_exact_nodes:
        return known
    if not fits_exactly(network):
        return approximate_coefficients(network)
    known = exact_coefficients(network, progress=progress)
    with _remembered_lock:
        _remembered[network.digest] = known
        if len(_remembered) > _REMEMBERED_NETWORKS:
            _remembered.popitem(last=False)
    return known


def threshold_of(graph: Network | nx.Graph, allocation: Allocation | str = "everyone") -> Threshold:
    """C* and its verdict for an allocation, or for one of `NAMED_ALLOCATIONS`.

    >>> round(threshold_of(nx.cycle_graph(10)).critical_ratio, 6)  # (N − 2)/(N/k − 2)
    2.666667
    >>> threshold_of(nx.complete_graph(5)).verdict, threshold_of(nx.star_graph(5)).verdict
    ('spite', 'never')
    """
    network = as_network(graph)
    if isinstance(allocation, str):
        allocation = named_allocation(network, allocation)
    elif allocation.network.digest != network.digest:
        raise ParameterError("That allocation was made for a different network.")
    return evaluate(allocation, coefficients_of(network))


def baselines_of(network: Network, coefficients: Coefficients) -> dict[str, Threshold]:
    """The threshold of each of `NAMED_ALLOCATIONS`."""
    return {
        name: evaluate(named_allocation(network, name), coefficients) for name in NAMED_ALLOCATIONS
    }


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


@dataclass(frozen=True, eq=False)
class Solution:
    """What `solve` found. `optimum` is None where C* is only estimated."""

    allocation: Allocation
    threshold: Threshold
    optimum: Optimum | None
    baselines: dict[str, Threshold]
    notes: tuple[str, ...]

    @property
    def critical_ratio(self) -> float:
        return self.threshold.critical_ratio

    @property
    def verdict(self) -> str:
        return self.threshold.verdict

    @property
    def donations(self) -> list[tuple[str, str]]:
        return self.allocation.donations


def check_request(
    network: Network,
    recipients: Recipients,
    method: Method,
    constraints: Constraints | None,
    estimated: bool,
) -> None:
    """Refuse what cannot be done. This needs no coefficients, so it can come before the wait."""
    for value, kind in ((recipients, Recipients), (method, Method)):
        if value not in get_args(kind):
            raise ParameterError(f"{value!r} is not one of {', '.join(get_args(kind))}.")
    if not constraints:
        return
    if method != "exact":
        raise ParameterError(f"Constraints need the exact method, not {method!r}.")
    if estimated:
        raise ParameterError(
            f"Constraints need the exact method, but this network has {_why_estimated(network)}."
        )
    FeasibleSet(network, recipients, constraints)


def _why_estimated(network: Network) -> str:
    most = limits().max_exact_nodes
    if network.node_count > most:
        return f"more nodes than the exact limit of {most:,} (LARGESSE_MAX_EXACT_NODES)"
    return "too many nodes for an exact solution in this machine's memory"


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
        check_request(network, recipients, method, constraints, coefficients.estimated)
        self.constraints = constraints or Constraints()
        self.network, self.coefficients, self.recipients = network, coefficients, recipients
        self.method: Method = "rule" if coefficients.estimated else method
        self.parameters = parameters or RmspropParameters()
        self.baselines = baselines_of(network, coefficients)
        self.optimum = (
            None
            if coefficients.estimated
            else find_optimum(network, coefficients, recipients, constraints)
        )

    def __iter__(self) -> Iterator[Step]:
        if self.method == "rmsprop":
            return self._descent()
        if self.method == "exact" and self.optimum:
            return self._rounds(self.optimum.rounds)
        return self._rounds((named_allocation(self.network, "rule"),))

    def solution(self, last: Step) -> Solution:
        notes = (*self._caveats(), *last.notes)
        threshold = evaluate(last.whole, self.coefficients)
        return Solution(last.whole, threshold, self.optimum, self.baselines, notes)

    def _caveats(self) -> Iterator[str]:
        if self.coefficients.estimated:
            reason = _why_estimated(self.network)
            yield (
                f"This network has {reason}, so the donations follow the degree rule and every "
                "C* is an estimate from degrees alone."
            )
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
    progress: Progress = no_progress,
) -> Solution:
    """The donations with the lowest critical benefit-to-cost ratio that meet `constraints`.

    >>> best = solve(nx.karate_club_graph())
    >>> round(best.critical_ratio, 3), round(best.baselines["everyone"].critical_ratio, 3)
    (1.837, 7.639)
    """
    network = as_network(graph)
    check_request(network, recipients, method, constraints, estimated=False)
    coefficients = coefficients_of(network, progress)
    search = Search(network, coefficients, recipients, method, parameters, constraints)

    def reported() -> Iterator[Step]:
        for step in search:
            progress("Optimizing", step.fraction)
            yield step

    return search.solution(deque(reported(), maxlen=1)[0])
