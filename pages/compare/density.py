"""C* against mean degree, over several generated networks a point (Fig. 5a)."""

from typing import Any

import numpy as np

from largesse.components.cards import aside
from largesse.components.controls import Choice, Number
from largesse.components.experiment import Experiment, Finding, Result
from largesse.components.glossary import term
from largesse.compute.experiments import SWEEP_FAMILIES
from largesse.compute.inputs.catalog import GENERATORS
from largesse.compute.scoring.allocation import ALLOCATIONS, NAMED_ALLOCATIONS
from largesse.compute.sharing.scripts import call
from largesse.pages.compare.common import SCALE, gap_note, seed
from largesse.plots.figures import Trace, axis, blank, figure, line
from largesse.plots.palette import ABOVE_THRESHOLD, NEUTRAL, translucent
from largesse.plots.ratio_scale import RatioScale
from largesse.server.tasks.generated_networks import RANGES

FAMILY = Choice("density-family", "Kind", {name: GENERATORS[name].title for name in SWEEP_FAMILIES})


def _traces(sweep: dict[str, Any], name: str, scale: RatioScale) -> list[Trace]:
    title, color, degrees = (
        ALLOCATIONS[name].title,
        ALLOCATIONS[name].color,
        np.array(sweep["mean_degrees"]),
    )
    low, high = (scale.heights(sweep[end][name]) for end in ("low", "high"))
    whole = np.isfinite(low + high)
    x, y = np.r_[degrees[whole], degrees[whole][::-1]], np.r_[low[whole], high[whole][::-1]]
    band = line(f"{title}, range", x, y, color, width=0)
    band |= {
        "fill": "toself",
        "fillcolor": translucent(color, 0.16),
        "showlegend": False,
        "hoverinfo": "skip",
    }
    dash = "dot" if name == "rule" else "solid"
    return [
        band,
        line(title, degrees, scale.heights(sweep["median"][name]), color, width=2, dash=dash),
    ]


def _present(result: Result) -> Finding:
    sweep, params = result.facts, dict(result.params)
    degrees, shares, crossing = sweep["mean_degrees"], sweep["share_above"], sweep["crossing"]
    scale = RatioScale.of(*sweep["median"].values(), view=result.views[0])
    names = [name for name in ("optimal", *reversed(NAMED_ALLOCATIONS)) if name in sweep["median"]]
    x = axis("Mean degree", span=(0, 1.03 * degrees[-1]))
    stroke = {"color": NEUTRAL, "dash": "dash", "width": 1.5}
    marker = {
        "type": "line",
        "x0": crossing,
        "x1": crossing,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": stroke,
    }
    shapes = [] if crossing is None else [marker]
    traces = [trace for name in names for trace in _traces(sweep, name, scale)]
    # One margin for both plots, so that their axes line up.
    margin = {"l": 70, "r": 34, "t": 8, "b": 38}
    thresholds = figure(traces, x, scale.axis(), shapes=shapes, margin=margin)
    above = line("Share of nodes", degrees, shares, ABOVE_THRESHOLD) | {"mode": "lines+markers"}
    y = axis("At or above N/4ξ", span=(-0.03, 1.03), tickformat=".0%")
    overtaking = (
        "By the medians, giving to leaves does not overtake giving to hubs in this range."
        if crossing is None
        else "By the median B/C, giving to leaves overtakes giving to hubs near a mean degree of "
        f"{crossing:.1f}."
    )
    sentence = (
        f"{overtaking} The share of nodes at or above the degree threshold goes from "
        f"{shares[0]:.0%} at mean degree {degrees[0]:.1f} to {shares[-1]:.0%} at {degrees[-1]:.1f}."
    )
    passing = figure([above], x, y, shapes=shapes, margin=margin)
    if "update" in params:
        sentence, passing = overtaking, blank("The degree threshold holds for death-birth only.")
    sweeping = call("experiments.degree_sweep", repr(params.pop("family")), **params)
    key = f"Lines are medians and bands are ranges, over {sweep['networks']:,} networks in all."
    details = [aside(key, " The dashed line is the crossing." if shapes else ""), gap_note(scale)]
    figures = [thresholds, passing]
    return Finding(sentence, figures, f"import largesse\n\nprint({sweeping})", details)


EXPERIMENT = Experiment(
    "density",
    "What changes as a network gets denser?",
    [
        "As ties are added, the best way of giving can change. Under death-birth updating, more "
        "nodes then pass the degree threshold ",
        term("N/4ξ"),
        ". These are generated networks, not the current one.",
    ],
    ["C* of each allocation against mean degree", "The share of nodes above the degree threshold"],
    _present,
    {
        "family": FAMILY,
        **{
            name: Number(f"density-{name}", RANGES[name]) for name in ("nodes", "points", "repeats")
        },
        "seed": seed("density"),
    },
    [SCALE],
    uses=(),
)
