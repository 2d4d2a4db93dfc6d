"""What all improvements share: the user's limits, and the optimum that they start from."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Any

from largesse.compute.coalescence.choice import expected_seconds
from largesse.compute.exports.tables import Columns, donation_columns
from largesse.compute.improving.derivatives import derivative_memory, require_derivable
from largesse.compute.optimization.conditions import Conditions
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.optimum import Optimum, find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.solving.search import check_request
from largesse.questions.phrases import ratio_of
from largesse.questions.question import Effort, Facts, Question
from largesse.questions.settings import RECIPIENTS, AllLimits, Setting

SHARED: dict[str, Setting] = {
    "recipients": replace(RECIPIENTS, control="recipients"),
    "constraints": AllLimits(help="The limits on the donations, as for `solve`."),
}
MOST_SHOWN = 8


class Improvement(Question):
    """Its first setting has its name, and asks for it. Its facts hold what `outcome` gives."""

    draws_network = adapts = True

    @property
    @abstractmethod
    def solves(self) -> float:
        """About how many exact solves it takes."""

    def improved(self, facts: Facts) -> Network:
        return self.network

    def changes_it(self, facts: Facts) -> bool:
        return self.improved(facts).digest != self.network.digest

    @property
    def limits(self) -> Constraints:
        return Constraints(**self.chosen["constraints"])

    @cached_property
    def before(self) -> Optimum:
        coefficients = self.host.solved().coefficients
        return find_optimum(self.network, coefficients, self.chosen["recipients"], self.limits)

    def effort(self) -> Effort:
        network = self.network
        require_derivable(network)
        check_request(network, self.chosen["recipients"], "exact", self.limits)
        return Effort(
            self.solves * expected_seconds(network), [network], derivative_memory(network)
        )

    def outcome(self, after: Optimum) -> Facts:
        return {
            "before": self.before.threshold.efficiency,
            "after": after.threshold.efficiency,
            "name": after.allocation.name,
            "edges": after.allocation.edges.tolist(),
        }

    def allocation(self, facts: Facts) -> Allocation:
        return Allocation.from_edges(self.improved(facts), facts["name"], facts["edges"])

    @property
    def conditions(self) -> str:
        rule = self.network.update_rule.name
        held = Conditions(self.chosen["recipients"], self.limits, rule)
        return f"These are the model's predictions for the best donations, {held}."

    def data(self, facts: Facts) -> dict[str, Columns]:
        return {"donations": donation_columns(self.allocation(facts), self.network.labels)}

    def values(self, facts: Facts) -> dict[str, Any]:
        return {
            "critical_ratio": ratio_of(facts["after"]),
            "critical_ratio_before": ratio_of(facts["before"]),
            "donations": self.allocation(facts).donations,
        }
