"""How much each donor's choice matters."""

import numpy as np

from largesse.compute.experiments import tradeoffs
from largesse.compute.exports.tables import Columns
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.support.types import Floats
from largesse.plots.figures import axis, figure, markers
from largesse.plots.ratio_scale import ratio_texts
from largesse.questions.finding import Finding, Table
from largesse.questions.phrases import estimate_caveat, ratio_columns
from largesse.questions.question import Effort, Facts, Question, Reports

# Of a larger network, those whose choice matters most.
_MOST_DONORS, _MOST_ROWS = 10_000, 5
_COLUMNS = {"donor": "donors", "best_recipient": "best", "second_best": "second"}


class KeyChoices(Question):
    name, title = "choices", "Key choices"
    asks = "Whose choice matters most?"
    introduction = (
        "Start from the optimum with one recipient each and no limits, and let a single donor "
        "switch to its second best. Nodes that have no second choice are left out.",
    )
    plots = {"choices": "What each donor's second-best choice costs, against its degree"}

    def effort(self) -> Effort:
        return Effort(2e-6 * self.network.tie_count, [self.network])

    def compute(self) -> Reports:
        coefficients, targets = self.host.solved().coefficients, self.network.gifts.targets
        found = tradeoffs.second_best(self.network, coefficients)
        donors = np.flatnonzero(found.second >= 0)
        donors = donors[np.argsort(found.efficiency[donors], kind="stable")][:_MOST_DONORS]
        facts = {
            "donors": donors.tolist(),
            "best": targets[found.best[donors]].tolist(),
            "second": targets[found.second[donors]].tolist(),
            "efficiency": found.efficiency[donors].tolist(),
        }
        yield 1.0, facts | {"optimum": found.optimum, "estimated": coefficients.estimated}

    def _names(self, facts: Facts) -> dict[str, list[str]]:
        labels = self.network.labels
        return {name: [labels[node] for node in facts[key]] for name, key in _COLUMNS.items()}

    def finding(self, facts: Facts, finished: bool) -> Finding:
        optimum, after = facts["optimum"], np.array(facts["efficiency"])
        donors, best, second = self._names(facts).values()
        caveat = estimate_caveat(self.host, facts)
        if not donors:
            return Finding("No donor has a choice here: none has more than one possible recipient.")
        if optimum - after.min() <= 1e-9 * max(abs(optimum), 1e-3):
            same = "every donor's second best is as good as its best"
            return Finding(f"No single choice matters here: {same}.{caveat}")
        if after.min() > 0:
            heights, title = 100 * (optimum / after - 1), "Rise in C* (%)"
        else:
            heights, title = optimum - after, "Fall in B/C = 1/C*"
        degrees = self.network.degrees[facts["donors"]]
        points = markers("Donors", degrees, heights, ALLOCATIONS["optimal"].color)
        points |= {"text": donors, "hovertemplate": "%{text}: %{y:.3g}<extra></extra>"}
        ratios = ratio_texts(*after[:_MOST_ROWS], optimum)[:-1]
        rows = list(zip(donors, best, second, ratios, strict=False))
        return Finding(
            _sentence(donors[0], best[0], second[0], optimum, after) + caveat,
            {"choices": figure([points], axis("Donor's degree"), axis(title))},
            [Table(["Donor", "Best recipient", "Second best", "C* then"], rows)],
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        return {"rows": {**self._names(facts), **ratio_columns(facts["efficiency"])}}


def _sentence(donor: str, best: str, second: str, optimum: float, after: Floats) -> str:
    leaders = int(np.isclose(after, after[0], rtol=1e-8, atol=0).sum())
    before, then = ratio_texts(optimum, after[0])
    opening = (
        f"The choice of “{donor}” matters most: giving"
        if leaders == 1
        else f"The choices of {leaders:,} donors tie for mattering most. For “{donor}”, giving"
    )
    hopeless = "" if optimum > 0 else " Either way, no benefit favors cooperation."
    move = f"moves the optimum's C* from {before} to {then}"
    return f"{opening} to “{second}” instead of “{best}” {move}.{hopeless}"
