"""How much each donor's choice matters."""

import numpy as np

from largesse.components.cards import table
from largesse.components.experiment import Experiment, Finding, Result
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.support.types import Floats
from largesse.pages.compare.common import estimate_caveat, with_coefficients
from largesse.plots.figures import axis, blank, figure, markers
from largesse.plots.ratio_scale import ratio_texts

_MOST_ROWS = 5


def _sentence(donors: list[str], best: str, second: str, optimum: float, after: Floats) -> str:
    leaders = int(np.isclose(after, after[0], rtol=1e-8, atol=0).sum())
    before, then = ratio_texts(optimum, after[0])
    opening = (
        f"The choice of “{donors[0]}” matters most: giving"
        if leaders == 1
        else f"The choices of {leaders:,} donors tie for mattering most. For “{donors[0]}”, giving"
    )
    hopeless = "" if optimum > 0 else " Either way, no benefit favors cooperation."
    move = f"moves the optimum's C* from {before} to {then}"
    return f"{opening} to “{second}” instead of “{best}” {move}.{hopeless}"


def _present(result: Result) -> Finding:
    facts, network = result.facts, result.dataset.network
    optimum, after = facts["optimum"], np.array(facts["efficiency"])
    donors, best, second = (
        [network.labels[node] for node in facts[name]] for name in ("donors", "best", "second")
    )
    code = with_coefficients(
        result,
        "after = largesse.tradeoffs.second_best(network, coefficients).efficiency",
        "print(dict(zip(network.labels, 1 / after)))  # C* if that donor switches",
    )
    if not donors:
        none = "No donor has a choice here: none has more than one possible recipient."
        return Finding(none, [blank("Nothing to plot: no donor can switch.")], code)
    if optimum - after.min() <= 1e-9 * max(abs(optimum), 1e-3):
        same = "No single choice matters here: every donor's second best is as good as its best."
        return Finding(
            same + estimate_caveat(result), [blank("Nothing to plot: no switch changes C*.")], code
        )
    if after.min() > 0:
        heights, title = 100 * (optimum / after - 1), "Rise in C* (%)"
    else:
        heights, title = optimum - after, "Fall in B/C = 1/C*"
    points = markers(
        "Donors", network.degrees[facts["donors"]], heights, ALLOCATIONS["optimal"].color
    )
    points |= {"text": donors, "hovertemplate": "%{text}: %{y:.3g}<extra></extra>"}
    sentence = _sentence(donors, best[0], second[0], optimum, after) + estimate_caveat(result)
    rows = zip(donors, best, second, ratio_texts(*after[:_MOST_ROWS], optimum)[:-1], strict=False)
    details = table(["Donor", "Best recipient", "Second best", "C* then"], rows)
    return Finding(sentence, [figure([points], axis("Donor's degree"), axis(title))], code, details)


EXPERIMENT = Experiment(
    "choices",
    "Whose choice matters most?",
    [
        "Start from the optimum with one recipient each and no limits, and let a single donor "
        "switch to its second best. Nodes that have no second choice are left out."
    ],
    ["What each donor's second-best choice costs, against its degree"],
    _present,
)
