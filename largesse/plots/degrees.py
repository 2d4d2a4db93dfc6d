"""Who gives to whom by degree. A figure is made once; each frame only patches its points."""

from functools import lru_cache
from typing import Any

import numpy as np

from largesse.compute.drawing.degree_scatter import (
    Binning,
    Cloud,
    degree_correlation,
    random_correlation,
    relative_degrees,
)
from largesse.compute.population.network import Network
from largesse.compute.support.types import Floats
from largesse.compute.text.verdicts import format_degree_threshold
from largesse.plots.figures import Figure, Trace, axis, figure
from largesse.plots.palette import (
    ABOVE_THRESHOLD,
    BELOW_THRESHOLD,
    FREQUENCY_SCALE,
    NEUTRAL,
    translucent,
)


def scatter_points(network: Network, amounts: Floats, normalized: bool) -> Trace:
    return _points(_binning(network, normalized).cloud(amounts, least=0.05))


def scatter_figure(network: Network, amounts: Floats, normalized: bool) -> Figure:
    if normalized:
        ticks: Figure = {"tickvals": [0, 0.5, 1], "ticktext": ["smallest", "middle", "largest"]}
        among = "neighbors" if network.own_gifts is None else "choices"
        y = axis(f"Recipient among {among}", span=(-0.1, 1.1), **ticks)
    else:
        y = _degree_axis("Recipient's degree", network)
    return _cloud_figure(network, scatter_points(network, amounts, normalized), y, "Donations")


def count_points(network: Network, amounts: Floats) -> Trace:
    donors, counts = network.gifts.is_source, network.gifts.sum_by_source(amounts).round()
    return _points(Binning(network.degrees[donors], counts[donors]).cloud())


def count_figure(network: Network, amounts: Floats, most: float) -> Figure:
    whole_ticks: Figure = {"dtick": 1} if most < 6 else {}
    y = axis("Recipients", span=(-0.04 * most, 1.1 * most + 0.3), **whole_ticks)
    return _cloud_figure(network, count_points(network, amounts), y, "Donors")


def correlation_text(network: Network, amounts: Floats) -> str:
    def shown(value: float | None) -> str:
        return "n/a" if value is None else f"{value:z.2f}".replace("-", "−")

    found = shown(degree_correlation(network, amounts))
    return f" = {found} (random giving: {shown(_random_correlation(network))})"


_random_correlation = lru_cache(maxsize=8)(random_correlation)


@lru_cache(maxsize=8)
def _binning(network: Network, normalized: bool) -> Binning:
    degrees = network.degrees
    y = relative_degrees(network) if normalized else degrees[network.gifts.targets]
    return Binning(degrees[network.gifts.sources], y)


def _points(cloud: Cloud) -> Trace:
    sizes = 3 + 5 * np.sqrt(np.minimum(cloud.weight, 1))
    # All are finite, and a replay makes hundreds of these lists: `numbers` would be its main cost.
    marker = {
        "color": cloud.weight.round(2).tolist(),
        "size": sizes.round(1).tolist(),
        "cmax": max(2.0, float(cloud.weight.max(initial=0))),
    }
    return {"x": cloud.x.round(3).tolist(), "y": cloud.y.round(3).tolist(), "marker": marker}


def _degree_span(network: Network) -> tuple[bool, float, float]:
    """Whether the axis is logarithmic, and its ends."""
    low, high = int(network.degrees.min()), int(network.degrees.max())
    if high > 60 and high > 8 * low:
        return True, low / 1.25, high * 1.25
    margin = max(1.0, 0.05 * (high - low))
    return False, max(0.0, low - margin), high + margin


def _degree_axis(title: str, network: Network) -> Figure:
    log, *span = _degree_span(network)
    return axis(title, log=log, span=span, **({"dtick": 1} if span[1] - span[0] < 7 else {}))


def _cloud_figure(network: Network, points: Trace, y: Figure, unit: str) -> Figure:
    bar = {"title": {"text": unit, "side": "right"}, "thickness": 8, "outlinewidth": 0, "xpad": 4}
    bar |= {"len": 0.85, "y": 0, "yanchor": "bottom", "ypad": 0}
    marker = points["marker"] | {"colorscale": FREQUENCY_SCALE, "cmin": 0, "colorbar": bar}
    hover = f"Donor's degree %{{x}}<br>{y['title']['text']} %{{y}}<br>{unit} %{{marker.color}}"
    trace = points | {
        "name": unit,
        "mode": "markers",
        "marker": marker | {"line": {"width": 0}, "opacity": 0.9},
        "hovertemplate": hover + "<extra></extra>",
    }
    margin = {"l": 50, "r": 8, "t": 20, "b": 38}
    x = _degree_axis("Donor's degree", network)
    return figure([trace], x, y, margin=margin, **_regions(network))


def _regions(network: Network) -> dict[str, Any]:
    if not network.has_degree_threshold:
        return {}
    log, low, high = _degree_span(network)
    threshold = network.degree_threshold
    border = min(max(threshold, low), high)
    tall = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [
        tall | {"x0": x0, "x1": x1, "fillcolor": translucent(color, 0.16), "line": {"width": 0}}
        for x0, x1, color in ((low, border, BELOW_THRESHOLD), (border, high, ABOVE_THRESHOLD))
    ]
    text = f"N/4ξ = {format_degree_threshold(network)}"
    if border == threshold:
        stroke = {"color": NEUTRAL, "dash": "dash", "width": 1.5}
        shapes.append(tall | {"type": "line", "x0": border, "x1": border, "line": stroke})
    else:
        text = f"{text} →" if threshold > high else f"← {text}"
    share = np.log(border / low) / np.log(high / low) if log else (border - low) / (high - low)
    place = {"xref": "paper", "x": float(share), "yref": "paper", "y": 1, "yanchor": "bottom"}
    place["xanchor"] = "left" if share < 0.15 else "right" if share > 0.85 else "center"
    return {"shapes": shapes, "annotations": [place | {"text": text, "showarrow": False}]}
