"""The public entry points: choose a method, run it, and fall back on the other."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any, Literal

import numpy as np

from largesse.compute.coalescence.blocks import RowWorkers, kernels, row_workers
from largesse.compute.coalescence.choice import break_even_steps, prefers_pairs
from largesse.compute.coalescence.extraction import extract_coefficients
from largesse.compute.coalescence.memory import SOLVERS, Solver, solvers_that_fit
from largesse.compute.coalescence.meter import Meter, Result
from largesse.compute.coalescence.one_way import solve_one_way
from largesse.compute.coalescence.pair import solve_pairs
from largesse.compute.coalescence.residual import NotConverged, SolvedTimes
from largesse.compute.coalescence.schur import solve_by_schur
from largesse.compute.coalescence.sources import solve_for_source
from largesse.compute.coalescence.spectral import forget_modes, solve_spectrally
from largesse.compute.coalescence.walk import Walk
from largesse.compute.inputs.conversion import Graph, Update, Weight, given_once, network_for
from largesse.compute.population.merging import build_network
from largesse.compute.population.network import Network
from largesse.compute.population.updating import UPDATE_RULES
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.support.errors import ParameterError, SolverError
from largesse.compute.support.threads import thread_count
from largesse.compute.support.types import Floats, Progress, no_progress

Method = Literal["auto", "spectral", "pair"]


def exact_coefficients(
    network: Network, *, method: Method = "auto", progress: Progress = no_progress
) -> Coefficients:
    """The cost of each donor and the gain of each edge (Eq. 2 of Meng, Cornelius, Liu and Li).

    `method` and the errors are those of `coalescence_times`.
    """
    return exact_by_rule(network, method=method, progress=progress)[network.update_rule.name]


def exact_by_rule(
    network: Network, *, method: Method = "auto", progress: Progress = no_progress
) -> dict[str, Coefficients]:
    """Those of the network's rule, and of each other rule that has the same walk."""
    solvers, own = _candidates(network, method), network.update_rule
    meter, walk = Meter(progress), Walk.on(network)
    alike = {name: rule for name, rule in UPDATE_RULES.items() if rule.walk is own.walk}
    rules = (alike | {own.name: own}).values()
    found: dict[str, Coefficients] = {}
    with row_workers(walk.size) as workers:
        solution = _solve(walk, solvers, workers, meter)
        # A reach of 2 uses up the solution, so it comes last.
        for rule in sorted(rules, key=lambda rule: (rule.reach, rule != own)):
            with nullcontext() if rule == own else suppress(SolverError):
                under = network.under(rule)
                found[rule.name] = extract_coefficients(under, walk, solution, workers, meter)
            if rule.reach == 2:
                break
    meter.finish()
    return found


def coalescence_times(
    network: Graph = None,
    *,
    graph: Graph = None,
    weight: Weight = None,
    update: Update = None,
    method: Method = "auto",
    progress: Progress = no_progress,
    **selection: Any,
) -> Floats:
    """Compute η in Eq. 2 of the paper: how long random walks from two nodes take to meet.

    Parameters
    ----------
    network, weight, **selection
        See `as_network`. `graph` is another name for `network`.
    update : str, optional
        One of `UPDATE_RULES`. By default "death-birth", or the rule that a Network is `under`.
    method : "auto", "spectral" or "pair"
        "auto" starts with the solver that should be faster, and turns to the other if that fails.
    progress : callable, optional

    Returns
    -------
    numpy.ndarray
        N × N, in the order of `as_network(graph).nodes`.

    Raises
    ------
    LimitError
        Beyond the exact limit or the available memory.
    SolverError
        Rather than return times that fail their check.

    Examples
    --------
    >>> coalescence_times([(0, 1), (1, 2), (2, 0)]).round(6)[0]
    array([0., 1., 1.])
    """
    network = network_for(given_once(network, graph), weight, update=update, **selection)
    solvers = _candidates(network, method)
    meter, walk = Meter(progress), Walk.on(network)
    with row_workers(walk.size) as workers:
        times = _solve(walk, solvers, workers, meter).times
    meter.finish()
    times /= walk.pace
    return times


def times_and_coefficients(
    network: Network, walk: Walk, progress: Progress
) -> tuple[Floats, Coefficients]:
    """The times are those of `walk`."""
    meter = Meter(progress)
    with row_workers(walk.size) as workers:
        solution = _solve(walk, _candidates(network, "auto"), workers, meter)
        return solution.times, extract_coefficients(network, walk, solution, workers, meter)


def adjoint_times(
    network: Network, walk: Walk, source: Floats, tolerance: float, progress: Progress
) -> Floats:
    """The pair equations of the reversed walk, for this right side."""
    meter, backward = Meter(progress), walk.reversed(network)
    with row_workers(walk.size) as workers:

        def attempt(solver: Solver, max_steps: int) -> Floats:
            return solve_for_source(backward, source, tolerance, solver, max_steps, workers, meter)

        return _first_to_converge(backward, _candidates(network, "auto"), attempt)


def warm_up() -> None:
    """Compile or load every kernel. Starts no thread, so the process can fork afterwards."""
    walk = Walk.on(build_network("abc", [0, 1], [1, 2]))
    workers = RowWorkers(walk.size, None)
    times = solve_pairs(walk, 100, workers, Meter(no_progress)).times
    # A network this small counts as dense, so the kernels for sparse ones are called by hand.
    arrays = walk.offsets, walk.neighbors, walk.steps
    workers.run(kernels.apply_drift, *arrays, walk.stationary, times, np.empty_like(times))
    workers.run(kernels.step_to_neighbors, *arrays, times, walk.steps, np.zeros_like(walk.steps))
    thread_count()


def _candidates(network: Network, method: Method) -> list[Solver]:
    if method not in ("auto", *SOLVERS):
        raise ParameterError(f"The method must be auto, spectral or pair, not {method!r}.")
    return solvers_that_fit(network, SOLVERS if method == "auto" else (method,))


def _solve(walk: Walk, solvers: list[Solver], workers: RowWorkers, meter: Meter) -> SolvedTimes:
    def attempt(solver: Solver, max_steps: int) -> SolvedTimes:
        if solver == "spectral":
            return (solve_by_schur if walk.one_way else solve_spectrally)(walk, workers, meter)
        return (solve_one_way if walk.one_way else solve_pairs)(walk, max_steps, workers, meter)

    return _first_to_converge(walk, solvers, attempt)


def _first_to_converge(
    walk: Walk, solvers: list[Solver], attempt: Callable[[Solver, int], Result]
) -> Result:
    if len(solvers) > 1 and (walk.one_way or prefers_pairs(walk)):
        solvers = ["pair", "spectral"]
    reasons = []
    for solver in solvers:
        try:
            # An overflow ends in a failed check, which says more than a warning would.
            with np.errstate(all="ignore"):
                return attempt(solver, _step_budget(walk, solvers))
        except NotConverged as failure:
            forget_modes(walk)
            reasons.append(str(failure))
    raise SolverError(
        f"The coalescence times could not be computed accurately: {' and '.join(reasons)}. "
        "If the weights differ enormously, drop the weakest ties or turn weights off."
    )


def _step_budget(walk: Walk, solvers: list[Solver]) -> int:
    if solvers == ["pair"]:
        # A path, the slowest shape without weights, takes a few steps per node.
        return 2000 + 40 * walk.size
    # A Schur form and its steps take several times as long as a symmetric one's.
    return max(200, (8 if walk.one_way else 2) * break_even_steps(walk))
