"""The three questions: the best donations, their threshold, and whether a simulation agrees."""

import compute
from compute import Allocation, Constraints, Fixation, RmspropParameters, Solution, Threshold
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
        as_network(graph, weight),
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
    estimate: bool = False,
    seed: int = 0,
) -> Threshold:
    """Compute C* = C/B for given donations (Eq. 2 of the paper).

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.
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
        network_for(graph, weight), allocation, estimate=estimate, seed=seed
    )


def simulate(
    graph: Graph,
    allocation: Allocation | Solution | str,
    benefit: float,
    delta: float = 0.01,
    *,
    weight: Weight = None,
    runs: int | None = None,
    seed: int = 0,
    precision: float | None = None,
    max_steps: int | None = None,
    progress: Progress = no_progress,
) -> Fixation:
    """Measure the chance that one cooperator takes over, under death-birth updating.

    For weak selection the theory gives 1/N + δ(bB − cC)/N, with B and C from Eq. 2 of the paper.

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.
    allocation : Allocation, Solution or str
        As for `threshold_of`.
    benefit : float
        b, at a cost c of 1.
    delta : float
        The strength of selection: fitness is 1 + δ × payoff.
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
        network_for(graph, weight),
        allocation,
        benefit,
        delta,
        runs=runs,
        seed=seed,
        precision=precision,
        max_steps=max_steps,
        progress=progress,
    )
