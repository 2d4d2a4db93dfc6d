"""From one recipient each to all (Fig. 6e-f), with the exact floor under every order."""

import numpy as np

from components.experiment import Experiment, Finding, Result
from components.plots.figures import axis, figure, line
from components.plots.palette import ORDERED_COLORS, translucent
from components.plots.ratio_scale import RatioScale, ratio_text
from components.snippets import call
from compute.allocation import ALLOCATIONS
from pages.compare.common import SCALE, gap_note, seed, with_coefficients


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

    def lowest(counts: list[int], values: list[float]) -> str:
        best = int(np.argmax(values))
        return f"{ratio_text(values[best], facts['estimated'])}, at {counts[best]:,} gifts"

    ends = [ratio_text(facts["paper"][end], facts["estimated"]) for end in (0, -1)]
    sentence = (
        f"In the paper's order C* goes from {ends[0]} with one gift each to {ends[1]} with all "
        f"{totals[-1]:,}. Its best on the way is {lowest(totals, facts['paper'])}."
    )
    if floor:
        traces.append(
            line("Best possible", floor_totals, scale.heights(floor), ALLOCATIONS["optimal"].color)
        )
        sentence += f" The best possible is {lowest(floor_totals, floor)}."
    if max(facts["paper"] + floor) <= 0:
        sentence = "No: with any number of gifts, no benefit favors cooperation here."
    walking = call(
        "experiments.paths_to_all", "network", "coefficients", seed=result.params["seed"]
    )
    code = with_coefficients(
        result,
        f"paths = {walking}",
        "*_, (_, totals, floor) = compute.tradeoffs.best_by_total(network, coefficients)",
        "print(paths.paper, floor)  # as B/C",
    )
    return Finding(
        sentence, [figure(traces, axis("Gifts in all"), scale.axis())], code, gap_note(scale)
    )


EXPERIMENT = Experiment(
    "paths",
    "Do more gifts help?",
    [
        "Start with one gift each and add one at a time until everyone gives to all neighbors. "
        "The order matters. No order can beat the exact best for each total."
    ],
    ["C* against the total number of gifts"],
    _present,
    {"seed": seed("paths")},
    [SCALE],
)
