"""Does the update rule matter? Each rule's optimum under every rule, and the robust allocation."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from largesse.compute.inputs.conversion import Graph, Weight, network_for
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.feasible import FeasibleSet
from largesse.compute.optimization.maximin import choosable, maximin_choices
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.population.network import Network
from largesse.compute.population.updating import UPDATE_RULES, UpdateRule, update_rule
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import CLOSED_GAP, Threshold, evaluate
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.solving.search import check_request
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Progress, no_progress
from largesse.compute.text.rule_claims import robust_purpose, robust_sentence
from largesse.compute.text.verdicts import format_with_interval

SECONDS = Range("Seconds to search", 10, 0, 3600)

# By update rule.
Thresholds = dict[str, Threshold]


@dataclass(frozen=True, eq=False, repr=False)
class Robustness(Displayed):
    """The `allocation` with one recipient each whose lowest B/C over some rules is highest.

    No such allocation has a lowest B/C above `bound`, which is `gap` above this one's. For an
    estimate, both belong to the values that it was chosen by. `scores[a][b]` is the threshold of
    `optima[a]` under the rule b. `agreed` has the donations that are best under every rule.
    `arbitrary` counts the donors with choices that are equally good under one rule but not another.

    All of these keep to the `constraints`. Under a cap a donor's best choice depends on the others,
    so `agreed` has only the donations that all `optima` share, and `arbitrary` is 0.
    """

    allocation: Allocation
    thresholds: Thresholds
    bound: float
    gap: float
    optima: dict[str, Allocation]
    scores: dict[str, Thresholds]
    agreed: Allocation
    arbitrary: int
    constraints: Constraints = field(default_factory=Constraints)

    @property
    def worst(self) -> Threshold:
        return min(self.thresholds.values(), key=lambda threshold: threshold.efficiency)

    @property
    def certified(self) -> bool:
        return not self.worst.estimated and self.gap <= CLOSED_GAP

    @property
    def standing(self) -> str:
        return robust_sentence(self.thresholds, self.bound, self.gap, self.constraints)

    def _summary(self) -> tuple[str, Rows]:
        rows = [(f"C*, {rule}", format_with_interval(x)) for rule, x in self.thresholds.items()]
        heading = f"Robust allocation on {self.allocation.network.description}"
        return heading, [*rows, ("Standing", self.standing)]


def checked_rules(updates: Iterable[str] | None) -> list[str]:
    """All by default."""
    return [rule.name for rule in _distinct_rules(updates)]


def _distinct_rules(updates: Iterable[str | UpdateRule] | None) -> list[UpdateRule]:
    given = UPDATE_RULES if updates is None else [updates] if isinstance(updates, str) else updates
    rules = list(dict.fromkeys(map(update_rule, given)))
    if len(rules) < 2:
        raise ParameterError("Choose at least two update rules to compare.")
    if len({rule.name for rule in rules}) < len(rules):
        raise ParameterError("Two different update rules have the same name. Rename one.")
    return rules


def robust_rounds(
    network: Network,
    coefficients: Mapping[Any, Coefficients],
    seconds: float,
    constraints: Constraints | None = None,
) -> Iterator[Robustness]:
    """Ever better results, from the coefficients by rule, or by its name."""

    def scored(allocation: Allocation) -> Thresholds:
        return {each.update: evaluate(allocation, each) for each in coefficients.values()}

    feasible, optima = FeasibleSet(network, "single", constraints), {}
    for rule, each in coefficients.items():
        own = find_optimum(network.under(rule), each, "single", constraints)
        optima[each.update] = replace(own.allocation, name=own.kind)
    scores = {rule: scored(allocation) for rule, allocation in optima.items()}
    if feasible.constraints.max_received:
        shared = np.all([each.amounts for each in optima.values()], axis=0)
        agreement = Allocation.from_edges(network, "custom", shared), 0
    else:
        agreement = _agreement(feasible, list(coefficients.values()))
    # With one recipient each, C is the same for all allocations.
    costs = [each.cost[feasible.is_donor].sum() for each in coefficients.values()]
    # Where no donor pays, any positive B is better than all finite B/C.
    values = np.array(
        [x.gain / (cost or 1e-6) for x, cost in zip(coefficients.values(), costs, strict=True)]
    )
    limits = feasible.constraints
    purpose = robust_purpose(list(optima), limits)
    for found in maximin_choices(feasible, values, SECONDS.check(seconds)):
        allocation = replace(
            Allocation.from_edges(network, "robust", found.edges), chosen_for=purpose
        )
        ends = found.bound, found.bound - found.lowest
        yield Robustness(allocation, scored(allocation), *ends, optima, scores, *agreement, limits)


def _agreement(feasible: FeasibleSet, coefficients: list[Coefficients]) -> tuple[Allocation, int]:
    """Where a rule has equally good choices, any of them counts as its own."""
    network, allowed = feasible.network, choosable(feasible)
    highest = network.gifts.max_by_source
    is_best, is_arbitrary = allowed.copy(), np.zeros(network.node_count, bool)
    for own in coefficients:
        best = highest(np.where(allowed, own.gain, -np.inf))
        leading = allowed & (own.gain >= best[network.gifts.sources] - own.tolerance)
        is_best &= leading
        for other in coefficients:
            top, bottom = (
                highest(np.where(leading, x, -np.inf)) for x in (other.gain, -other.gain)
            )
            is_arbitrary |= top + bottom > 2 * other.tolerance
    first = network.gifts.best(is_best.astype(float))
    return Allocation.from_edges(network, "custom", first[is_best[first]]), int(is_arbitrary.sum())


def robust_allocation(
    graph: Graph,
    updates: Iterable[str | UpdateRule] | None = None,
    *,
    weight: Weight = None,
    constraints: Constraints | None = None,
    seconds: float = SECONDS.default,
    estimate: bool = False,
    seed: int = 0,
    progress: Progress = no_progress,
    **selection: Any,
) -> Robustness:
    """Find the donations, with one recipient each, whose worst B/C over several rules is highest.

    B and C are those of Eq. 2 in the paper, carried over to each update rule.

    Parameters
    ----------
    graph, weight, **selection
        The network; see `as_network`.
    updates : strings, optional
        Two or more of `UPDATE_RULES`; all by default.
    seconds : float
        About how long to search, once the costs and gains are known.
    constraints, estimate, seed, progress
        As for `solve`.

    Returns
    -------
    Robustness
        With the `allocation`, its `thresholds` by rule, and the `bound` and `gap` of the search.
        `scores[a][b]` is the threshold of rule a's optimum under rule b.

    Raises
    ------
    InfeasibleError
        If no allocation is within the limits.

    Examples
    --------
    >>> import networkx as nx
    >>> found = robust_allocation(nx.karate_club_graph())
    >>> found.worst, found.certified
    (<Threshold: C* = 34.8461, favored under birth-death updating>, True)
    """
    rules, seconds = _distinct_rules(updates), SECONDS.check(seconds)
    network = network_for(graph, weight, **selection)
    check_request(network.under(rules[0]), "single", "exact", constraints)
    coefficients = {
        rule: coefficients_of(network.under(rule), progress, estimate=estimate, seed=seed)
        for rule in rules
    }
    for found in robust_rounds(network, coefficients, seconds, constraints):
        progress("Optimizing", float(found.gap <= CLOSED_GAP))
    return found
