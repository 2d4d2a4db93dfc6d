"""From one recipient each to all (Fig. 6e-f), with the exact floor under every order."""

from typing import Any

import numpy as np

from largesse.components.cards import aside
from largesse.components.experiment import Experiment, Finding, Result
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import call
from largesse.compute.text.verdicts import UNFAVORED
from largesse.pages.compare.common import SCALE, estimate_caveat, gap_note, seed, with_coefficients
from largesse.plots.figures import axis, figure, line
from largesse.plots.palette import ORDERED_COLORS, translucent
from largesse.plots.ratio_scale import RatioScale, ratio_texts

_RULE_OF_THUMB = (
    "The paper's order starts from the degree rule and follows it. For this population that is "
    "only a rule of thumb."
)


def _sentence(facts: dict[str, Any], finished: bool) -> str:
    totals, paper, (floor_totals, floor) = facts["totals"], facts["paper"], facts["floor"]
    best = Threshold.of_efficiency(max(paper + floor))
    if best.verdict != "favored":
        # Only the whole floor speaks for every allocation.
        where = "Whatever the number of donations" if floor and finished else "In the paper's order"
        hedge = ", by our estimate" if facts["estimated"] else ""
        return f"{where}, no benefit favors cooperation{hedge}: at best {UNFAVORED[best.verdict]}."
    marks = (paper[0], paper[-1], max(paper), max(floor or paper))
    first, last, lowest, possible = ratio_texts(*marks, estimated=facts["estimated"])
    if Threshold.of_efficiency(min(paper)).ties(best):
        return (
            f"The number of donations makes no difference: in the paper's order C* stays {first}."
        )
    sentence = (
        f"In the paper's order C* goes from {first} with one donation each to {last} with all "
        f"{totals[-1]:,}."
    )
    if max(paper) > 0:
        sentence += f" Its best on the way is {lowest}, at {totals[np.argmax(paper)]:,} donations."
    if floor and finished:
        sentence += f" The best possible is {possible}, at {floor_totals[np.argmax(floor)]:,}."
    return sentence


def _present(result: Result) -> Finding:
    facts = result.facts
    totals, (floor_totals, floor) = facts["totals"], facts["floor"]
    scale = RatioScale.of(facts["paper"], facts["reverse"], floor, view=result.views[0])
    faint = translucent(ALLOCATIONS["random"].color, 0.45)
    traces = [
        line(
            f"Random order {number}" if number > 1 else "Random orders",
            totals,
            scale.heights(order),
            faint,
            width=1,
        )
        | {"showlegend": number == 1}
        for number, order in enumerate(facts["random"], 1)
    ]
    traces += [
        line("The paper's order", totals, scale.heights(facts["paper"]), ORDERED_COLORS[0]),
        line(
            "Its reverse", totals, scale.heights(facts["reverse"]), ORDERED_COLORS[2], dash="dash"
        ),
    ]

    if floor:
        traces.append(
            line("Best possible", floor_totals, scale.heights(floor), ALLOCATIONS["optimal"].color)
        )
    walking = call(
        "experiments.paths_to_all", "network", "coefficients", seed=result.params["seed"]
    )
    code = with_coefficients(
        result,
        f"paths = {walking}",
        "*_, (_, totals, floor) = largesse.tradeoffs.best_by_total(network, coefficients)",
        "print(paths.paper, floor)  # as B/C",
    )
    return Finding(
        _sentence(facts, result.finished) + estimate_caveat(result),
        [figure(traces, axis("Donations in all"), scale.axis())],
        code,
        [gap_note(scale), None if result.dataset.network.is_simple else aside(_RULE_OF_THUMB)],
    )


EXPERIMENT = Experiment(
    "paths",
    "Do more donations help?",
    [
        "Start with one donation each and add one at a time until every possible one is made. "
        "The order matters. No order can beat the best for each total."
    ],
    ["C* against the total number of donations"],
    _present,
    {"seed": seed("paths")},
    [SCALE],
)
