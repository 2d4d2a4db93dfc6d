"""Does the update rule matter? Each rule's optimum under every rule, and the robust allocation."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import networkx as nx
import numpy as np

from compute.allocation import Allocation
from compute.cleaning import as_network
from compute.coefficients import Coefficients
from compute.display import Displayed, Rows
from compute.errors import ParameterError
from compute.network import Network
from compute.optimization.maximin import maximin_choices
from compute.optimization.optimum import find_optimum
from compute.ranges import Range
from compute.solving import coefficients_of
from compute.text.rule_claims import robust_sentence
from compute.text.verdicts import format_with_interval
from compute.threshold import CLOSED_GAP, Threshold, evaluate
from compute.types import Progress, no_progress
from compute.updating import UPDATE_RULES, update_rule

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
    """

    allocation: Allocation
    thresholds: Thresholds
    bound: float
    gap: float
    optima: dict[str, Allocation]
    scores: dict[str, Thresholds]
    agreed: Allocation
    arbitrary: int

    @property
    def worst(self) -> Threshold:
        return min(self.thresholds.values(), key=lambda threshold: threshold.efficiency)

    @property
    def certified(self) -> bool:
        return not self.worst.estimated and self.gap <= CLOSED_GAP

    @property
    def standing(self) -> str:
        return robust_sentence(self.thresholds, self.bound, self.gap)

    def _summary(self) -> tuple[str, Rows]:
        rows = [(f"C*, {rule}", format_with_interval(x)) for rule, x in self.thresholds.items()]
        heading = f"Robust allocation on {self.allocation.network.description}"
        return heading, [*rows, ("Standing", self.standing)]


def checked_rules(updates: Iterable[str] | None) -> list[str]:
    """All by default."""
    given = UPDATE_RULES if updates is None else [updates] if isinstance(updates, str) else updates
    rules = list(dict.fromkeys(update_rule(each).name for each in given))
    if len(rules) < 2:
        raise ParameterError("Choose at least two update rules to compare.")
    return rules


def robust_rounds(
    network: Network, coefficients: Mapping[str, Coefficients], seconds: float
) -> Iterator[Robustness]:
    """Ever better results, from the coefficients of each rule."""

    def scored(allocation: Allocation) -> Thresholds:
        return {rule: evaluate(allocation, each) for rule, each in coefficients.items()}

    optima = {
        rule: find_optimum(network.under(rule), each, "single").allocation
        for rule, each in coefficients.items()
    }
    scores = {rule: scored(allocation) for rule, allocation in optima.items()}
    agreement = _agreement(network, list(coefficients.values()))
    # With one recipient each, C is the same for all allocations.
    values = np.array([each.gain / each.cost.sum() for each in coefficients.values()])
    for found in maximin_choices(network, values, SECONDS.check(seconds)):
        allocation = Allocation.from_edges(network, "robust", found.edges)
        ends = found.bound, found.bound - found.lowest
        yield Robustness(allocation, scored(allocation), *ends, optima, scores, *agreement)


def _agreement(network: Network, coefficients: list[Coefficients]) -> tuple[Allocation, int]:
    """Where a rule has equally good choices, any of them counts as its own."""
    highest = network.max_by_donor
    is_best, is_arbitrary = np.ones(2 * network.tie_count, bool), np.zeros(network.node_count, bool)
    for own in coefficients:
        leading = own.gain >= highest(own.gain)[network.donors] - own.tolerance
        is_best &= leading
        for other in coefficients:
            top, bottom = (
                highest(np.where(leading, x, -np.inf)) for x in (other.gain, -other.gain)
            )
            is_arbitrary |= top + bottom > 2 * other.tolerance
    first = network.best_edges(is_best.astype(float))
    return Allocation.from_edges(network, "custom", first[is_best[first]]), int(is_arbitrary.sum())


def robust_allocation(
    graph: Network | nx.Graph,
    updates: Iterable[str] | None = None,
    *,
    seconds: float = SECONDS.default,
    estimate: bool = False,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Robustness:
    network, rules, seconds = as_network(graph), checked_rules(updates), SECONDS.check(seconds)
    coefficients = {
        rule: coefficients_of(network.under(rule), progress, estimate=estimate, seed=seed)
        for rule in rules
    }
    for found in robust_rounds(network, coefficients, seconds):
        progress("Optimizing", float(found.gap <= CLOSED_GAP))
    return found
