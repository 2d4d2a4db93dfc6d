"""What the user's own changes of ties would do."""

from functools import cached_property
from typing import Any

from largesse.compute.exports.tables import Columns
from largesse.compute.improving.tie_changes import Change, changed, limits_on
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.population.network import Network
from largesse.compute.support.errors import NetworkError, ParameterError
from largesse.compute.support.wording import quoted, shortened
from largesse.questions.finding import Finding
from largesse.questions.improvements.changes_drawn import drawn_changes
from largesse.questions.improvements.improvement import SHARED, Improvement
from largesse.questions.improvements.ties import AddTies, CutTies
from largesse.questions.phrases import change_phrase, ratio_columns
from largesse.questions.question import Facts, Reports
from largesse.questions.settings import NodePairs


class OwnTies(Improvement):
    name, title = "tie", "Your own tie"
    asks = "What would this tie do?"
    introduction = ("Solve one change of your own, with the donations chosen anew.",)
    settings = {
        "tie": NodePairs("Ties to try", help="Try cutting this tie, or adding it if it is none."),
        **SHARED,
    }

    @cached_property
    def _pairs(self) -> dict[Change, list[list[int]]]:
        found: dict[Change, list[list[int]]] = {"add": [], "cut": []}
        for names in self.chosen["tie"]:
            one, other = pair = sorted(map(self.network.position_of, names))
            if one == other:
                raise NetworkError(f"{quoted(names[0])} cannot be tied to itself.")
            alike = found["cut" if self.network.ties.find(one, other) >= 0 else "add"]
            if pair not in alike:
                alike.append(pair)
        if not any(found.values()):
            raise ParameterError("Name the two nodes of a tie to try.")
        return found

    @cached_property
    def _changed(self) -> Network:
        network = self.network
        for change, pairs in self._pairs.items():
            network = changed(network, change, pairs) if pairs else network
        return network

    def _named(self, change: Change) -> list[tuple[str, str]]:
        labels = self.network.labels
        return [(labels[one], labels[other]) for one, other in self._pairs[change]]

    @property
    def solves(self) -> float:
        # Making the changes also refuses those that are impossible.
        pinned = {frozenset(map(str, pair)) for pair in self.limits.pinned}
        if pinned & set(map(frozenset, self._named("cut"))):
            raise NetworkError("That tie carries a pinned donation, so it cannot be cut.")
        return float(bool(self._changed))

    def improved(self, facts: Facts) -> Network:
        return self._changed

    def compute(self) -> Reports:
        network = self._changed
        asked = self.chosen["recipients"], limits_on(network, self.limits)
        after = find_optimum(network, self.host.solved(network).coefficients, *asked)
        yield 1.0, self.outcome(after)

    def finding(self, facts: Facts, finished: bool) -> Finding:
        advice = ". ".join(
            lever.advice.format(", and ".join(" and ".join(map(shortened, x)) for x in named))
            for lever in (AddTies, CutTies)
            if (named := self._named(lever.change))
        )
        return Finding(
            f"{advice}: C* {change_phrase(facts['before'], facts['after'])}.",
            remarks=[self.conditions],
            drawn=drawn_changes(self.network, self.allocation(facts)),
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        rows: Columns = {"network": ["as it is", "changed"]}
        levels = [facts["before"], facts["after"]]
        return {"rows": rows | ratio_columns(levels)} | super().data(facts)

    def values(self, facts: Facts) -> dict[str, Any]:
        return super().values(facts) | {"changes": [*self._named("add"), *self._named("cut")]}
