"""The chance that one cooperator takes over, estimated in two ways from the same runs."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx

from largesse.compute.coalescence import fits_exactly
from largesse.compute.improving.starts import start_terms
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.inputs.conversion import Graph, Update, Weight, network_for
from largesse.compute.population.updating import DEATH_BIRTH, UPDATE_RULES
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.simulation import kernels
from largesse.compute.simulation.parameters import (
    BENEFIT,
    DELTA,
    RUNS,
    check_precision,
    check_runs,
    check_start,
)
from largesse.compute.simulation.sampler import Sampler, advance, thread_pool
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.solving.solution import Solution
from largesse.compute.solving.solve import allocation_on, as_allocation, warn_of_other_rule
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.limits import limits
from largesse.compute.support.types import Progress, no_progress

# Much of the variance comes from the one run in N that takes over, so a standard error is
# trusted only once this many of those are expected.
TRUSTED_TAKEOVERS = 50
# A departure from the theory matters once it is this share of the largest predicted effect.
MATERIAL_SHARE = 0.1
SIGNIFICANT_ERRORS = 3
OUT_OF_REACH = "The weak-selection theory does not reach so far"

# The weak-selection chance of taking over, from b and δ.
Theory = Callable[[float, float], float]


@dataclass(frozen=True, repr=False)
class Fixation(Displayed):
    """`fixation` is the low-variance estimate, and `counted` the share of runs that took over.

    `unfinished` runs met the step limit; both estimates let them end by neutral drift.
    `weak_selection` is the first-order theory's value, or None beyond the exact limit and where
    that is no probability. `too_strong` says that it is none, or that the runs depart from it.
    `start` is the first cooperator's label, or None if each run drew its own, and `neutral` its
    chance without selection.
    """

    runs: int
    fixation: float
    stderr: float
    counted: float
    counted_stderr: float
    unfinished: int
    weak_selection: float | None
    update: str = DEATH_BIRTH.name
    too_strong: bool = False
    start: str | None = None
    neutral: float | None = None

    def _summary(self) -> tuple[str, Rows]:
        theory = "unknown" if self.weak_selection is None else f"{self.weak_selection:.6g}"
        if self.too_strong:
            value = "none" if self.weak_selection is None else f"{theory}, unlike the runs"
            theory = f"{value}. {OUT_OF_REACH}."
        rows = [
            ("fixation", f"{self.fixation:.6g} ± {self.stderr:.2g} (standard error)"),
            ("counted", f"{self.counted:.6g} ± {self.counted_stderr:.2g}"),
            ("weak_selection", theory),
            ("update", self.update),
        ]
        if self.start is not None:
            rows += [("start", self.start), ("neutral", f"{self.neutral:.6g}")]
        cut = f", of which {self.unfinished:,} met the step limit" if self.unfinished else ""
        return f"Chance that one cooperator takes over, from {self.runs:,} runs{cut}", rows


def trusted_runs(node_count: int, neutral: float | None = None) -> int:
    """Enough to expect that many of the rarer ending, which for a dominant start is dying out."""
    neutral = 1 / node_count if neutral is None else neutral
    return round(TRUSTED_TAKEOVERS / max(min(neutral, 1 - neutral), 1e-15))


def as_probability(value: float | None) -> float | None:
    """The theory is linear in δ and b, and so leaves 0 to 1 once they are large."""
    return value if value is not None and 0 <= value <= 1 else None


def is_too_strong(
    theory: Theory,
    samplers: Sequence[Sampler],
    points: Sequence[Fixation],
    exact: Sequence[float] | None = None,
) -> bool:
    """Whether the theory fails at any of these points, which share one δ and one start."""
    size, delta, neutral = samplers[0].size, samplers[0].delta, samplers[0].neutral
    values = [theory(each.benefit, delta) for each in samplers]
    if None in map(as_probability, values):
        return True
    if exact:
        gaps = [abs(known - value) for known, value in zip(exact, values, strict=True)]
    else:
        gaps = [
            abs(point.fixation - value) - SIGNIFICANT_ERRORS * point.stderr
            for point, value in zip(points, values, strict=True)
            if point.runs >= trusted_runs(size, neutral) and not point.unfinished
        ]
    # Near C* the benefit cancels the cost, so the cost alone sets a least scale.
    effect = max(abs(theory(0, delta) - neutral) / 2, *(abs(each - neutral) for each in values))
    return max(gaps, default=0.0) > MATERIAL_SHARE * effect + 1e-15


def estimate(sampler: Sampler, theory: Theory | None) -> Fixation:
    network = sampler.allocation.network
    runs, sums = sampler.runs, sampler.sums.tolist()

    def stderr(total: float, squares: float) -> float:
        return math.sqrt(max(squares - total**2 / runs, 0) / (runs * (runs - 1)))

    fixation = sampler.neutral + sums[kernels.TOTAL] / runs
    measured = Fixation(
        runs,
        min(max(fixation, 0.0), 1.0),
        stderr(sums[kernels.TOTAL], sums[kernels.TOTAL_SQUARED]),
        sums[kernels.OUTCOME] / runs,
        # Runs that all ended alike do not make the count exact.
        stderr(sums[kernels.OUTCOME], sums[kernels.OUTCOME_SQUARED]) or 1 / runs,
        int(sums[kernels.UNFINISHED]),
        None,
        network.update_rule.name,
        start=None if sampler.founder is None else network.labels[sampler.founder],
        neutral=sampler.neutral,
    )
    if theory is None:
        return measured
    value = as_probability(theory(sampler.benefit, sampler.delta))
    too_strong = is_too_strong(theory, [sampler], [measured])
    return replace(measured, weak_selection=value, too_strong=too_strong)


def share_done(result: Fixation, node_count: int, runs: int, precision: float | None) -> float:
    """1 once the runs are played or the precision is reached; until then a forecast."""
    needed = float(runs)
    if precision is not None:
        for_precision = result.runs * (result.stderr / precision) ** 2
        needed = min(needed, max(for_precision, trusted_runs(node_count, result.neutral)))
    return min(result.runs / needed, 1.0)


def fixation_batches(
    allocation: Graph,
    benefit: float,
    delta: float,
    *,
    runs: int,
    seed: int,
    precision: float | None = None,
    max_steps: int | None = None,
    start: object = None,
    progress: Progress = no_progress,
) -> Iterator[Fixation]:
    """Ever better estimates, until `runs` are played or `stderr` is at most `precision`.

    Every run begins with one cooperator at the node `start`, or by default at a random one.
    """
    sampler = Sampler(
        as_allocation(allocation), benefit, delta, seed, max_steps=max_steps, start=start
    )
    return _batches(sampler, check_runs(runs), check_precision(precision), progress)


def _theory(sampler: Sampler, progress: Progress) -> Theory | None:
    allocation, founder = sampler.allocation, sampler.founder
    if not fits_exactly(allocation.network):
        return None
    if founder is None:
        return evaluate(allocation, coefficients_of(allocation.network, progress)).fixation
    terms = start_terms(allocation, progress)
    return lambda benefit, delta: float(terms.chances(benefit, delta)[founder])


def _batches(
    sampler: Sampler, runs: int, precision: float | None, progress: Progress
) -> Iterator[Fixation]:
    theory = _theory(sampler, progress)
    done = 0.0
    with thread_pool() as pool:
        while done < 1:
            advance(pool, [sampler], runs)
            result = estimate(sampler, theory)
            done = share_done(result, sampler.size, runs, precision)
            progress("Simulating", done)
            yield result


def simulate(
    graph: Graph,
    allocation: Allocation | Solution | str,
    benefit: float,
    delta: float = 0.01,
    *,
    weight: Weight = None,
    update: Update = None,
    runs: int | None = None,
    seed: int = 0,
    precision: float | None = None,
    max_steps: int | None = None,
    start: object = None,
    progress: Progress = no_progress,
    **selection: Any,
) -> Fixation:
    """Measure the chance that one cooperator takes over.

    For weak selection the theory gives 1/N + δ(bB − cC)/N, with B and C from Eq. 2 of the paper.

    Parameters
    ----------
    graph, weight, **selection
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
    start : label or node, optional
        The first cooperator; by default each run draws one. Its `neutral` chance is its
        stationary share π and not 1/N, and the theory is that of this node.
    progress : callable, optional

    Returns
    -------
    Fixation
        The estimate `fixation` with its `stderr`, and the theory's `weak_selection`. Where δ is
        `too_strong` for the theory to give a probability, that is None.

    Examples
    --------
    >>> import networkx as nx
    >>> result = simulate(nx.cycle_graph(10), "everyone", benefit=4, delta=0.001)
    >>> round(result.fixation, 4), round(result.weak_selection, 4)
    (0.1004, 0.1004)
    """
    network = network_for(graph, weight, update=update, **selection)
    warn_of_other_rule(network, update, allocation)
    if runs is None:
        most = limits().max_runs
        runs = min(int(RUNS.default), most) if precision is None else most
    # Finding the optimum can take minutes, so slips are refused first.
    benefit, delta, runs = BENEFIT.check(benefit), DELTA.check(delta), check_runs(runs)
    check_start(network, start)
    batches = fixation_batches(
        allocation_on(network, allocation, progress),
        benefit,
        delta,
        runs=runs,
        seed=seed,
        precision=precision,
        max_steps=max_steps,
        start=start,
        progress=progress,
    )
    return max(batches, key=lambda result: result.runs)


def warm_up() -> None:
    """Compile the kernels, or load them from Numba's cache."""
    everyone = named_allocation(nx.path_graph(3), "everyone")
    with thread_pool() as pool:
        advance(pool, [Sampler(everyone.under(rule), 1, 0, 0) for rule in UPDATE_RULES], 2)
