"""C* against the steps of a search, with the degree rule and the optimum to hold it against."""

from collections.abc import Sequence

import numpy as np

from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.scoring.allocation import ALLOCATIONS, Recipients, title_of
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.types import Floats, Ints
from largesse.compute.text.verdicts import format_ratio, format_ratios
from largesse.plots.figures import Figure, Trace, axis, figure, line
from largesse.plots.palette import translucent
from largesse.plots.ratio_scale import RatioScale

# Steps, and B/C at each.
Curve = tuple[Ints, Floats]

# Where step 0 stands on a logarithmic axis.
_START = 0.5
_WHY_IT_PASSES = {
    "text": "RMSprop passes the optimum only with<br>fractional donations that break its rules.",
    "showarrow": False,
    "align": "right",
    "font": {"size": 11},
}


def convergence_figure(
    name: str,
    whole: Curve,
    fractional: Curve | None,
    references: dict[str, Threshold],
    recipients: Recipients = "single",
    spread: Sequence[Sequence[float]] = (),
) -> Figure:
    """`name` is the allocation sought. Only RMSprop has `fractional` weights, and many steps.

    `recipients` are those of the optimum among the `references`. Where the curves are medians of
    several searches, `spread` has steps with the ends of their intervals.
    """
    references = _worth_showing(references)
    curves = [whole] if fractional is None else [whole, fractional]
    levels = [threshold.efficiency for threshold in references.values()]
    best = references.get("optimal") or references.get("constrained")
    bounds = best.bounds if best and best.bounds else ()
    scale = RatioScale.of(levels, bounds, *(values for _, values in curves))
    heights = scale.heights
    color, last = ALLOCATIONS[name].color, max(int(whole[0][-1]), 1)
    if fractional is None:
        span = (-0.03 * last, 1.03 * last)
        steps = axis("Step", span=span, dtick=1)
        traces = [line("This search", whole[0], heights(whole[1]), color)]
        traces[0]["mode"] = "lines+markers"
    else:
        span = (_START, 1.15 * max(last, 10))
        ticks = [10**power for power in range(7)]
        names = ["0", *(f"{tick:,}" for tick in ticks)]
        steps = axis("Step", log=True, span=span, tickvals=[_START, *ticks], ticktext=names)
        faint = translucent(color, 0.45)
        traces = [
            line("Rounded", np.maximum(whole[0], _START), heights(whole[1]), faint, width=4),
            line(
                "RMSprop", np.maximum(fractional[0], _START), heights(fractional[1]), color, width=2
            ),
        ]
    for trace, (numbers, _) in zip(traces, curves, strict=True):
        hover = "Step %{customdata:,}: %{y:.4g}<extra></extra>"
        trace |= {"meta": "grows", "customdata": numbers.tolist(), "hovertemplate": hover}
    ratios = format_ratios(list(references.values()))
    traces += [
        _reference(other, ratio, span, heights(np.full(2, level)), recipients)
        for other, ratio, level in zip(references, ratios, levels, strict=True)
    ]
    traces += scale.bands("95% interval", [(x, *bounds) for x in span if bounds], color)
    spread = [(max(step, _START), *ends) for step, *ends in spread]
    traces += [band | {"showlegend": False} for band in scale.bands("Interval", spread, color)]
    if (
        fractional is None
        or not best
        or fractional[1].max() <= max([best.efficiency, *bounds]) + 1e-9
    ):
        return figure(traces, steps, scale.axis())
    # The curve starts at the poor end, and so leaves that end's far corner empty.
    corner = {"y": 1, "yanchor": "top"} if scale.as_ratio else {"y": 0, "yanchor": "bottom"}
    note = _WHY_IT_PASSES | corner | {"xref": "paper", "yref": "paper", "x": 1, "xanchor": "right"}
    return figure(traces, steps, scale.axis(), annotations=[note])


def estimate_figure(name: str, rounds: Sequence[Threshold], rule: Threshold) -> Figure:
    """The best C* at each round of an estimate, in the band of its interval."""
    color, numbers = ALLOCATIONS[name].color, np.arange(1, len(rounds) + 1)
    values = [each.efficiency for each in rounds]
    levels = [each.efficiency for each in _worth_showing({"rule": rule}).values()]
    lows, highs = np.array([each.bounds for each in rounds]).T
    # An early band can be far wider than anything worth seeing.
    reach = 3 * (np.ptp([*values, *levels]) + highs[-1] - lows[-1])
    ends = [lows[-1], highs[-1]]
    if lows[-1] > 0:
        lows = np.maximum(lows, min(values) / 100)
        ends += [max(lows.min(), min(values) - reach, min(values) / 1.5)]
        ends += [min(highs.max(), max(values) + reach, 2 * max(values))]
    scale, span = RatioScale.of(values, ends, levels), (0.7, max(len(rounds), 3) + 0.3)
    curve = line("Estimate", numbers, scale.heights(values), color) | {"mode": "lines+markers"}
    across = numbers if len(rounds) > 1 else (0.9, 1.1)
    edges = (np.resize(each, len(across)) for each in (across, lows, highs))
    bands = scale.bands("95% interval", list(zip(*edges, strict=True)), color)
    lines = [_reference("rule", format_ratio(rule), span, scale.heights([x] * 2)) for x in levels]
    steps = axis("Round of the estimate", span=span, dtick=1)
    return figure([curve, *bands, *lines], steps, scale.axis())


def _worth_showing(references: dict[str, Threshold]) -> dict[str, Threshold]:
    """Under another update rule, the degree rule is no more of a yardstick than any allocation."""
    return {
        name: each
        for name, each in references.items()
        if name != "rule" or each.update == DEATH_BIRTH.name
    }


def _reference(
    name: str, ratio: str, span: tuple[float, float], y: Floats, recipients: Recipients = "single"
) -> Trace:
    label = f"{title_of(name, recipients)}: {ratio}"
    dash = "dot" if name == "rule" else "dash"
    trace = line(label, span, y, ALLOCATIONS[name].color, dash=dash, width=2)
    return trace | {"hoverinfo": "skip"}
