"""The best donations on a network, the threshold of any, and what a caller means by either."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.inputs.conversion import Graph, Update, Weight, as_network, network_for
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.optimum import Recipients
from largesse.compute.optimization.rmsprop import RmspropParameters
from largesse.compute.population.network import Network
from largesse.compute.population.notes import Note
from largesse.compute.scoring.allocation import Allocation, held_allocation, recipients_in
from largesse.compute.scoring.carrying import carried_to
from largesse.compute.scoring.threshold import Threshold, evaluate
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.solving.search import Search, Step, check_request
from largesse.compute.solving.solution import Method, Solution
from largesse.compute.support.deferred import nx
from largesse.compute.support.display import Displayed
from largesse.compute.support.errors import ParameterError, warn
from largesse.compute.support.limits import limits
from largesse.compute.support.types import Progress, no_progress


class LeftOut(str):
    """A default that can be told from the same word given on purpose."""


_EVERYONE = LeftOut("everyone")


def solve(
    graph: Graph,
    recipients: Recipients = "single",
    method: Method = "exact",
    *,
    weight: Weight = None,
    update: Update = None,
    parameters: RmspropParameters | None = None,
    constraints: Constraints | None = None,
    estimate: bool = False,
    seed: int = 0,
    progress: Progress = no_progress,
    **selection: Any,
) -> Solution:
    """Find the donations with the lowest critical benefit-to-cost ratio C*.

    It maximizes B/C = 1/C* (Eq. 2 of the paper) over the allocations in which every node gives
    that has someone to give to.

    Parameters
    ----------
    graph, weight, **selection
        The network; see `as_network`.
    update : str, optional
        One of `UPDATE_RULES`. By default "death-birth", or the rule that a Network is `under`.
    recipients : "single" or "multiple"
        Whether each node gives to exactly one neighbor, or to one or more.
    method : "exact", "rmsprop" or "rule"
        The certified optimum, the paper's gradient search, or its degree rule.
    parameters : RmspropParameters, optional
    constraints : Constraints, optional
        Limits: pinned and banned donations, and caps. They need the exact method.
    estimate : bool
        Use the large-network estimate at any size, and not only beyond the exact limit.
    seed : int
        Of the estimate's probes.
    progress : callable, optional
        Called with the stage and the share of it that is done.

    Returns
    -------
    Solution
        With `critical_ratio`, an estimate's `interval`, `verdict`, `donations`, `baselines` and
        `notes`, and the methods `to_pairs`, `to_networkx` and `to_pandas`.

    Raises
    ------
    InfeasibleError
        If no allocation is within the limits.

    Examples
    --------
    >>> import networkx as nx
    >>> club = nx.karate_club_graph()
    >>> [round(solve(club, kind).critical_ratio, 2) for kind in ("single", "multiple")]
    [1.84, 1.62]
    """
    network = as_network(graph, weight, update=update, **selection)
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


def threshold_of(
    graph: Graph,
    allocation: Allocation | Solution | str = _EVERYONE,
    *,
    weight: Weight = None,
    update: Update = None,
    estimate: bool = False,
    seed: int = 0,
    **selection: Any,
) -> Threshold:
    """Compute C* = C/B for given donations (Eq. 2 of the paper).

    Parameters
    ----------
    graph, weight, **selection
        The network; see `as_network`.
    update : str, optional
        One of `UPDATE_RULES`. By default "death-birth", or the rule that a Network is `under`.
    allocation : Allocation, Solution or str
        A name is one of `NAMED_ALLOCATIONS`, or "optimal" for the optimum with one recipient each.
        By default it is "everyone", or the donations of a result that stands for the network.
        Those of another network are matched by name, with a warning of what `carry_over` drops.
    estimate : bool
        Use the large-network estimate at any size, and not only beyond the exact limit.
    seed : int
        Of the estimate's probes.

    Returns
    -------
    Threshold
        Its `verdict` is "favored" (for b/c above C*), "spite" (C* is negative) or "never" (C* is
        infinite). Rank thresholds by `efficiency`, which is B/C.

    Examples
    --------
    >>> ring = [(node, (node + 1) % 10) for node in range(10)]
    >>> threshold_of(ring)
    <Threshold: C* = 2.66667, favored>
    """
    network = network_for(graph, weight, update=update, **selection)
    if allocation is _EVERYONE:
        allocation = held_allocation(graph) or allocation
    if allocation == "optimal":
        return solve(network, estimate=estimate, seed=seed).threshold
    warn_of_other_rule(network, update, allocation)
    if (held := held_allocation(allocation)) and held.network.digest != network.digest:
        allocation = _carried(network, held)
    given = allocation_on(network, allocation)
    return evaluate(given, coefficients_of(network, estimate=estimate, seed=seed))


def _carried(network: Network, allocation: Allocation) -> Allocation:
    carried = carried_to(network, allocation)
    if not carried.allocation.amounts.any():
        raise ParameterError(
            "That allocation was made for a different network, and none of its donations is "
            "possible in this one."
        )
    if carried.sentence:
        warn(carried.sentence)
    return carried.allocation


def allocation_on(
    network: Network, allocation: Allocation | Solution | str, progress: Progress = no_progress
) -> Allocation:
    """What a caller means by an allocation. "optimal" is what `solve` finds by default."""
    if allocation == "optimal":
        allocation = solve(network, progress=progress)
    if isinstance(allocation, str):
        return named_allocation(network, allocation)
    if (held := held_allocation(allocation)) is None:
        raise ParameterError(
            f"An allocation is a name, a Solution or an Allocation, not a "
            f"{type(allocation).__name__}. custom_allocation makes one from pairs."
        )
    if held.network.digest != network.digest:
        raise ParameterError(
            "That allocation was made for a different network. carry_over moves it by name."
        )
    return held.under(network.update_rule)


def warn_of_other_rule(network: Network, update: Update, given: object) -> None:
    """Donations from another rule are scored under the default one, which should not go unsaid."""
    held = held_allocation(given)
    if update is None and network.update_rule.is_default and held:
        own = held.network.update_rule
        if not own.is_default:
            warn(
                f"These donations come from {own}, but this result is for {network.update_rule}. "
                "Pass `update` to choose."
            )


def as_allocation(result: Graph) -> Allocation:
    """The donations of a result. A network stands for its optimum with one recipient each."""
    return held_allocation(result) or solve(network_for(result)).allocation


def as_allocations(results: Sequence[Graph] | Graph) -> list[Allocation]:
    return list(map(as_allocation, several(results)))


def several(results: Sequence[Graph] | Graph) -> Sequence[Graph]:
    """Where a list of results is asked for, one may stand alone."""
    if isinstance(results, Displayed | nx.Graph | str | os.PathLike) or hasattr(results, "ndim"):
        return [results]
    items = list(results)
    # A tuple that starts with a name or a number is a tie, and no network.
    is_tie = items and isinstance(items[0], tuple | list) and np.isscalar(items[0][0])
    return [items] if is_tie else items


def as_solution(result: Graph) -> Solution:
    """Likewise, with all that a search would set beside the donations."""
    if isinstance(result, Solution):
        return result
    held = held_allocation(result)
    return solution_for(held) if held else solve(network_for(result))


def solution_for(allocation: Allocation) -> Solution:
    network, recipients = allocation.network, recipients_in(allocation)
    search = Search(network, coefficients_of(network), recipients)
    known = allocation, evaluate(allocation, search.coefficients), search.optimum, search.baselines
    return Solution(*known, network.notes, search.optimum.conditions, search.coefficients)


def _why_estimated(network: Network) -> Note:
    most = limits().max_exact_nodes
    reason = "too many nodes for an exact solution in this machine's memory"
    if network.node_count > most:
        reason = f"more nodes than the exact limit of {most:,} (LARGESSE_MAX_EXACT_NODES)"
    return Note(f"This network has {reason}, so every C* is an estimate.", "estimated")
