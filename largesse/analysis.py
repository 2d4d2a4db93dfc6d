"""The best donations, their threshold, a simulation of them, and the most robust ones."""

import warnings
from collections.abc import Iterable

import compute
from compute import (
    Allocation,
    Constraints,
    Fixation,
    Network,
    RmspropParameters,
    Robustness,
    Solution,
    Threshold,
)
from compute.errors import LargesseWarning
from compute.experiments.robustness import SECONDS
from compute.optimization.optimum import Recipients
from compute.solution import Method
from compute.types import Progress, no_progress
from largesse.inputs import Graph, Weight, as_network, network_for


def solve(
    graph: Graph,
    recipients: Recipients = "single",
    method: Method = "exact",
    *,
    weight: Weight = None,
    update: str | None = None,
    parameters: RmspropParameters | None = None,
    constraints: Constraints | None = None,
    estimate: bool = False,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Solution:
    """Find the donations with the lowest critical benefit-to-cost ratio C*.

    It maximizes B/C = 1/C* (Eq. 2 of the paper) over the allocations in which every node gives.

    Parameters
    ----------
    graph, weight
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
        `notes`, and the methods `to_networkx` and `to_pandas`.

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
    return compute.solve(
        as_network(graph, weight).under(update),
        recipients,
        method,
        parameters=parameters,
        constraints=constraints,
        estimate=estimate,
        seed=seed,
        progress=progress,
    )


def threshold_of(
    graph: Graph,
    allocation: Allocation | Solution | str = "everyone",
    *,
    weight: Weight = None,
    update: str | None = None,
    estimate: bool = False,
    seed: int = 0,
) -> Threshold:
    """Compute C* = C/B for given donations (Eq. 2 of the paper).

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.
    update : str, optional
        One of `UPDATE_RULES`. By default "death-birth", or the rule that a Network is `under`.
    allocation : Allocation, Solution or str
        A name is one of `NAMED_ALLOCATIONS`, or "optimal" for the optimum with one recipient each.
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
    return compute.threshold_of(
        _under(network_for(graph, weight), update, allocation),
        allocation,
        estimate=estimate,
        seed=seed,
    )


def simulate(
    graph: Graph,
    allocation: Allocation | Solution | str,
    benefit: float,
    delta: float = 0.01,
    *,
    weight: Weight = None,
    update: str | None = None,
    runs: int | None = None,
    seed: int = 0,
    precision: float | None = None,
    max_steps: int | None = None,
    progress: Progress = no_progress,
) -> Fixation:
    """Measure the chance that one cooperator takes over.

    For weak selection the theory gives 1/N + δ(bB − cC)/N, with B and C from Eq. 2 of the paper.

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.
    update : str, optional
        One of `UPDATE_RULES`. By default "death-birth", or the rule that a Network is `under`.
    allocation : Allocation, Solution or str
        As for `threshold_of`.
    benefit : float
        b, at a cost c of 1.
    delta : float
        The strength of selection: fitness is 1 + δ × payoff, and a pair compares δ × payoff.
    runs : int, optional
        By default 100,000, or as many as `precision` takes.
    seed : int
    precision : float, optional
        Stop once the standard error is this small.
    max_steps : int, optional
        Cut a run off after this many updates.
    progress : callable, optional

    Returns
    -------
    Fixation
        The estimate `fixation` with its `stderr`, and the theory's `weak_selection`.

    Examples
    --------
    >>> import networkx as nx
    >>> result = simulate(nx.cycle_graph(10), "everyone", benefit=4, delta=0.001)
    >>> round(result.fixation, 4), round(result.weak_selection, 4)
    (0.1004, 0.1004)
    """
    return compute.simulate(
        _under(network_for(graph, weight), update, allocation),
        allocation,
        benefit,
        delta,
        runs=runs,
        seed=seed,
        precision=precision,
        max_steps=max_steps,
        progress=progress,
    )


def robust_allocation(
    graph: Graph,
    updates: Iterable[str] | None = None,
    *,
    weight: Weight = None,
    seconds: float = SECONDS.default,
    estimate: bool = False,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Robustness:
    """Find the donations, with one recipient each, whose worst B/C over several rules is highest.

    B and C are those of Eq. 2 in the paper, carried over to each update rule.

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.
    updates : strings, optional
        Two or more of `UPDATE_RULES`; all by default.
    seconds : float
        About how long to search, once the costs and gains are known.
    estimate, seed, progress
        As for `solve`.

    Returns
    -------
    Robustness
        With the `allocation`, its `thresholds` by rule, and the `bound` and `gap` of the search.
        `scores[a][b]` is the threshold of rule a's optimum under rule b.

    Examples
    --------
    >>> import networkx as nx
    >>> found = robust_allocation(nx.karate_club_graph())
    >>> found.worst, found.certified
    (<Threshold: C* = 34.8461, favored under birth-death updating>, True)
    """
    network = network_for(graph, weight)
    return compute.robust_allocation(
        network, updates, seconds=seconds, estimate=estimate, seed=seed, progress=progress
    )


def _under(network: Network, update: str | None, given: object) -> Network:
    """Donations from another rule are scored under this one, which should not go unsaid."""
    allocation = given.allocation if isinstance(given, Solution) else given
    if update is None and network.update_rule.is_default and isinstance(allocation, Allocation):
        own = allocation.network.update_rule
        if not own.is_default:
            message = (
                f"These donations come from {own}, but this result is for {network.update_rule}. "
                "Pass `update` to choose."
            )
            warnings.warn(message, LargesseWarning, stacklevel=3)
    return network.under(update)
