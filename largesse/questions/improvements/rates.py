"""Update rates within a ratio, beside equal rates and 1/degree."""

from typing import Any

import numpy as np

from largesse.compute.exports.tables import Columns
from largesse.compute.improving.rate_search import MOST_SOLVES, RATIO, RateSearch
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.threshold import TIED
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import counted, plain_number
from largesse.plots.figures import axis, figure, line
from largesse.plots.ratio_scale import RatioScale, ratio_texts
from largesse.questions.finding import Drawn, Finding, Marking, Table
from largesse.questions.improvements.improvement import SHARED, Improvement
from largesse.questions.phrases import change_phrase, ratio_of
from largesse.questions.question import Facts, Reports
from largesse.questions.settings import Amount

_MOST_SLOW = 5


class Rates(Improvement):
    name, title = "rates_within", "Update rates"
    asks = "Who should update slowly?"
    introduction = ("Find how often each node should update, together with the donations.",)
    stage = "Searching for rates"
    settings = {
        "rates_within": Amount(RATIO, help="Find update rates that differ by at most this factor."),
        **SHARED,
    }
    plots = {"search": "The best C* after each solve"}

    @property
    def solves(self) -> float:
        return MOST_SOLVES

    def improved(self, facts: Facts) -> Network:
        return self.network.with_rates(facts["rates"])

    def _level_with(self, rates: Floats) -> float:
        network = self.network.with_rates(rates)
        asked = self.host.solved(network).coefficients, self.chosen["recipients"], self.limits
        return find_optimum(network, *asked).threshold.efficiency

    def compute(self) -> Reports:
        network, ratio = self.network, self.chosen["rates_within"]
        rivals = {
            "equal": self._level_with(np.ones(network.node_count)),
            "inverse": self._level_with(1 / network.degrees),
        }
        search = RateSearch(network, ratio, self.chosen["recipients"], self.limits)
        for share in search.spells():
            assert search.best
            paces = np.ones(network.node_count) * search.best.allocation.network.paces
            found = {"rates": (paces / paces.min()).clip(1, ratio).tolist()}
            facts = self.outcome(search.best) | rivals | found | {"history": list(search.history)}
            yield min(share, 0.99), facts
        yield 1.0, facts

    def finding(self, facts: Facts, finished: bool) -> Finding:
        rates, degrees = np.array(facts["rates"]), self.network.degrees
        is_slow = rates < np.sqrt(rates.max())
        within = f"rates within a factor of {self.chosen['rates_within']:g}"
        change = change_phrase(facts["before"], facts["after"])
        sentence = f"With the best {within} that we found, C* {change}."
        if facts["after"] < facts["before"] - TIED * abs(facts["before"]):
            own = self.network.paces
            sentence += f" Your own rates do better. They differ by a factor of {_factor(own)}."
        elif is_slow.any() and np.ptp(degrees):
            sentence += (
                f" The slower {counted(int(is_slow.sum()), 'node has', 'nodes have')} a mean "
                f"degree of {degrees[is_slow].mean():.1f}, and the rest "
                f"{degrees[~is_slow].mean():.1f}."
            )
        titles = {"after": "Found", "equal": "Equal", "inverse": "1/degree"}
        spans = _factor(rates), "1", _factor(degrees)
        ratios = ratio_texts(*map(facts.__getitem__, titles))
        rows = list(zip(titles.values(), spans, ratios, strict=True))
        slowest = [
            [self.network.labels[node], f"{degrees[node]:,}", f"{rates[node]:.3g}"]
            for node in np.lexsort((-degrees, rates.round(6)))[:_MOST_SLOW]
            if is_slow[node]
        ]
        tables = [Table(["Rates", RATIO.label, "C*"], rows)]
        tables += [Table(["Node", "Degree", "Rate"], slowest, "The slowest")] if slowest else []
        history = facts["history"]
        scale, solves = RatioScale.of(history), range(1, len(history) + 1)
        curve = line("Best so far", solves, scale.heights(history), ALLOCATIONS["optimal"].color)
        return Finding(
            sentence,
            {"search": figure([curve], axis("Solves"), scale.axis())},
            tables,
            [f"The rates are found, not certified: others may do better. {self.conditions}"],
            drawn=Drawn(self.allocation(facts), Marking(is_slow, "Rates", "slower", "faster")),
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        nodes: Columns = {"node": self.network.labels, "degree": self.network.degrees.tolist()}
        return {"rows": nodes | {"rate": facts["rates"]}} | super().data(facts)

    def values(self, facts: Facts) -> dict[str, Any]:
        return super().values(facts) | {
            "rates": dict(zip(self.network.labels, facts["rates"], strict=True)),
            "equal_rates_ratio": ratio_of(facts["equal"]),
            "inverse_degree_ratio": ratio_of(facts["inverse"]),
        }


def _factor(values: np.ndarray) -> str:
    return plain_number(float(f"{values.max() / values.min():.3g}"))
