"""How C* is spread over many draws, with the values to hold them against."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from largesse.compute.ensembles.statistics import spread_of
from largesse.compute.support.types import Floats
from largesse.plots.figures import Figure, Trace, axis, figure, line
from largesse.plots.palette import translucent
from largesse.plots.ratio_scale import EFFICIENCY_TITLE, RATIO_TITLE

# Odd, so that a constant falls in one bin.
_MOST_BINS = 81
# Nearer to its pole than this share of the median B/C, one C* would flatten all others.
_NEAREST_POLE = 0.05


class Mark(NamedTuple):
    name: str
    efficiency: float
    color: str
    dash: str


def histograms(series: Sequence[Floats], marked: Sequence[float] = ()) -> dict[str, Any]:
    """As plain JSON, from values of B/C. They are of C* if all, and the `marked`, have one."""
    every = np.concatenate([*series, marked])
    as_ratio = bool(every.min() > max(0, _NEAREST_POLE * np.median(every)))
    shown = [1 / values if as_ratio else values for values in series]
    pooled = np.concatenate(shown)
    low, high = np.quantile(pooled, [0.0005, 0.9995], method="nearest")
    margin = 0.0 if high - low > 1e-9 * abs(high) else 0.01 * abs(high) or 0.01
    bins = min(_MOST_BINS, 2 * int(np.sqrt(len(pooled)) / 2) + 9)
    # A last empty bin on each side brings the outline down to the axis.
    edges = np.linspace(low - margin, high + margin, bins + 1)
    step = edges[1] - edges[0]
    return {
        "as_ratio": as_ratio,
        "centers": (edges[0] + step * (np.arange(bins + 2) - 0.5)).tolist(),
        "series": [
            {
                "samples": len(values),
                "shares": np.pad(np.histogram(heights, edges)[0] / len(values), 1).tolist(),
                "quantiles": spread_of(values),
            }
            for values, heights in zip(series, shown, strict=True)
        ],
    }


def distribution_figure(
    binned: Mapping[str, Any], colors: Mapping[str, str], marks: Sequence[Mark]
) -> Figure:
    """`binned` is from `histograms`, and `colors` has the name of each of its series."""
    as_ratio = binned["as_ratio"]
    traces: list[Trace] = []
    for (name, color), each in zip(colors.items(), binned["series"], strict=True):
        percents = [100 * share for share in each["shares"]]
        outline = line(name, binned["centers"], percents, color, shape="hvh", width=2)
        traces.append(outline | {"fill": "tozeroy", "fillcolor": translucent(color, 0.12)})
    top: float = 1.04 * max(max(trace["y"]) for trace in traces)
    for name, efficiency, color, dash in marks:
        if efficiency > 0 or not as_ratio:
            place = 1 / efficiency if as_ratio else efficiency
            traces.append(line(name, [place] * 2, [0, top], color, dash=dash))
    low, *_, high = sorted(float(place) for trace in traces for place in trace["x"])
    span = (low - 0.04 * (high - low), high + 0.04 * (high - low))
    x = axis(RATIO_TITLE if as_ratio else EFFICIENCY_TITLE, span=span)
    return figure(traces, x, axis("Share of draws (%)", span=(0, top)))
