"""How much each donor's choice matters."""

import numpy as np

from components.cards import table
from components.experiment import Experiment, Finding, Result
from components.plots.figures import axis, blank, figure, markers
from components.plots.ratio_scale import ratio_text
from compute.allocation import ALLOCATIONS
from pages.compare.common import with_coefficients

_MOST_ROWS = 5


def _present(result: Result) -> Finding:
    facts, network = result.facts, result.dataset.network
    optimum, after = facts["optimum"], np.array(facts["efficiency"])
    donors, best, second = (
        [network.labels[node] for node in facts[name]] for name in ("donors", "best", "second")
    )
    code = with_coefficients(
        result,
        "after = compute.tradeoffs.second_best(network, coefficients).efficiency",
        "print(dict(zip(network.labels, 1 / after)))  # C* if that donor switches",
    )
    if optimum - after.min() <= 1e-9 * max(abs(optimum), 1e-3):
        same = "No single choice matters here: every donor's second best is as good as its best."
        return Finding(same, [blank("Nothing to plot: no switch changes C*.")], code)
    if after.min() > 0:
        heights, title = 100 * (optimum / after - 1), "Rise in C* (%)"
    else:
        heights, title = optimum - after, "Fall in B/C = 1/C*"
    points = markers(
        "Donors", network.degrees[facts["donors"]], heights, ALLOCATIONS["optimal"].color
    )
    points |= {"text": donors, "hovertemplate": "%{text}: %{y:.3g}<extra></extra>"}
    sentence = (
        f"The choice of “{donors[0]}” matters most: giving to “{second[0]}” instead of "
        f"“{best[0]}” moves C* from {ratio_text(optimum)} to {ratio_text(after[0])}."
    )
    rows = zip(donors, best, second, map(ratio_text, after[:_MOST_ROWS]), strict=False)
    details = table(["Donor", "Best recipient", "Second best", "C* then"], rows)
    return Finding(sentence, [figure([points], axis("Donor's degree"), axis(title))], code, details)


EXPERIMENT = Experiment(
    "choices",
    "Whose choice matters most?",
    [
        "Start from the optimum with one recipient each, and let a single donor switch to its "
        "second best. Donors with one neighbor have no choice, and are left out."
    ],
    ["What each donor's second-best choice costs, against its degree"],
    _present,
)
