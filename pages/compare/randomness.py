"""The spread of C* over random allocations (Fig. 2c)."""

from largesse.components.cards import table
from largesse.components.controls import Number
from largesse.components.experiment import Experiment, Finding, Result
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import call
from largesse.compute.support.wording import counted
from largesse.compute.text.verdicts import UNFAVORED
from largesse.pages.compare.common import estimate_caveat, seed, with_coefficients
from largesse.plots.figures import axis, figure, line
from largesse.plots.palette import ORDERED_COLORS, translucent
from largesse.plots.ratio_scale import (
    EFFICIENCY_TITLE,
    RATIO_TITLE,
    ratio_text,
    ratio_texts,
)
from largesse.server.tasks.comparing import MOST_RECIPIENTS, SAMPLES


def _present(result: Result) -> Finding:
    facts, series = result.facts, result.facts["series"]

    def text(efficiency: float) -> str:
        return ratio_text(efficiency, facts["estimated"])

    traces, rows = [], []
    for each, color in zip(series, ORDERED_COLORS, strict=False):
        name, percents = (
            counted(each["recipients"], "recipient"),
            [100 * share for share in each["shares"]],
        )
        filled = {"fill": "tozeroy", "fillcolor": translucent(color, 0.12)}
        traces.append(line(name, facts["centers"], percents, color, shape="hvh", width=2) | filled)
        best, good, median, poor = map(text, each["quantiles"])
        rows.append(
            [
                name,
                median,
                good if good == poor else f"{good} to {poor}",
                best,
                f"{each['samples']:,}",
            ]
        )
    if facts["rule"] > 0 or not facts["as_ratio"]:
        place = 1 / facts["rule"] if facts["as_ratio"] else facts["rule"]
        top = max(max(trace["y"]) for trace in traces)
        traces.append(
            line("Degree rule", [place] * 2, [0, top], ALLOCATIONS["rule"].color, dash="dot")
        )
    low, *_, high = sorted(float(place) for trace in traces for place in trace["x"])
    span = (low - 0.04 * (high - low), high + 0.04 * (high - low))
    x = axis(RATIO_TITLE if facts["as_ratio"] else EFFICIENCY_TITLE, span=span)
    medians = ", ".join(f"{cells[1]} with {cells[0]}" for cells in rows)
    highest = Threshold.of_efficiency(max(each["quantiles"][0] for each in series))
    best, rule = ratio_texts(highest.efficiency, facts["rule"], estimated=facts["estimated"])
    hedge = ", by our estimate" if facts["estimated"] else ""
    sentence = (
        f"The median C* is {medians}. The best of all these draws is {best}; "
        f"the degree rule gives {rule}."
    )
    if highest.verdict != "favored":
        sentence = (
            f"In none of these draws does any benefit favor cooperation{hedge}: "
            f"at best {UNFAVORED[highest.verdict]}. The degree rule gives {rule}."
        )
    effort = {name: result.params[name] for name in ("samples", "seed")}
    counts = [each["recipients"] for each in series]
    drawing = call(
        "experiments.random_allocations", "network", "coefficients", recipients=counts, **effort
    )
    code = with_coefficients(
        result, f"*_, (_, draws) = {drawing}", "print(1 / draws[1])  # C* of each"
    )
    details = table(["Each gives to", "Median C*", "Middle 95%", "Best", "Draws"], rows)
    return Finding(
        sentence + estimate_caveat(result),
        [figure(traces, x, axis("Share of draws (%)"))],
        code,
        details,
    )


EXPERIMENT = Experiment(
    "random",
    "How good is giving at random?",
    [
        "Every donor picks its recipients by lot, or gives to all it can if it has too few. "
        "This is the spread of C* over many such draws."
    ],
    ["The distribution of C* for each number of recipients"],
    _present,
    {
        "samples": Number("random-samples", SAMPLES),
        "most": Number("random-most", MOST_RECIPIENTS),
        "seed": seed("random"),
    },
)
