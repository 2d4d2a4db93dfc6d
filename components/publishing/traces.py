"""Our figures' traces and shapes in Matplotlib. Plotly's sizes are pixels, and these points."""

import html
import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.path import Path

from largesse.plots.figures import Figure, Trace

POINTS_PER_PIXEL = 0.75

_DASHES = {"dash": (0, (4, 2)), "dot": (0, (1, 1.5))}
_STEPS = {"hv": "steps-post", "hvh": "steps-mid"}
_SYMBOLS: dict[str, Any] = {
    "square": "s",
    "diamond": "D",
    "triangle-up-open": "^",
    "triangle-right": ">",
    "triangle-right-open": ">",
    "y-right-open": Path([(-0.6, 0.8), (0.5, 0), (-0.6, -0.8)]),
}


def plain(text: object) -> str:
    return html.unescape(str(text).replace("<br>", "\n"))


def color_of(text: str) -> Any:
    if found := re.fullmatch(r"rgba\((.*)\)", text):
        *channels, opacity = map(float, found[1].split(","))
        return (*(channel / 255 for channel in channels), opacity)
    return text


def _line_style(line: dict[str, Any]) -> dict[str, Any]:
    return {
        "color": color_of(line["color"]),
        "linewidth": POINTS_PER_PIXEL * line.get("width", 2),
        "linestyle": _DASHES.get(line.get("dash", ""), "solid"),
        "drawstyle": _STEPS.get(line.get("shape", ""), "default"),
        "solid_capstyle": "butt",
    }


def _marker_of(trace: Trace) -> dict[str, Any]:
    return {"color": trace.get("line", {}).get("color"), "size": 6} | trace.get("marker", {})


def draw_trace(axes: Axes, trace: Trace, layer: float) -> None:
    x, y = (np.array(trace[name], dtype=float) for name in "xy")
    if not np.isfinite(x + y).any():
        return
    if fill := trace.get("fill"):
        look = {"facecolor": color_of(trace["fillcolor"]), "linewidth": 0, "zorder": layer}
        if fill == "tozeroy":
            axes.fill_between(x, y, step="mid", **look)
        else:
            parts = np.split(np.column_stack([x, y]), np.flatnonzero(np.isnan(x)))
            axes.add_collection(PolyCollection([p[~np.isnan(p[:, 0])] for p in parts], **look))
    if "lines" in trace["mode"]:
        axes.plot(x, y, zorder=layer, **_line_style(trace["line"]))
    if bars := trace.get("error_y"):
        errors, color = np.array(bars["array"], dtype=float), color_of(bars["color"])
        axes.errorbar(x, y, errors, fmt="none", ecolor=color, lw=1, capsize=2, zorder=layer)
    if "markers" in trace["mode"]:
        _draw_markers(axes, x, y, _marker_of(trace), layer)
    if trace["mode"] == "text":
        size = POINTS_PER_PIXEL * trace["textfont"]["size"]
        for across, up, text in zip(x, y, trace["text"], strict=True):
            axes.text(across, up, plain(text), size=size, ha="center", va="center", zorder=layer)


def _draw_markers(
    axes: Axes, x: np.ndarray, y: np.ndarray, marker: dict[str, Any], layer: float
) -> None:
    areas = np.broadcast_to(np.square(POINTS_PER_PIXEL * np.array(marker["size"])), x.shape)
    outline = marker.get("line", {})
    look = {"zorder": layer, "linewidths": POINTS_PER_PIXEL * outline.get("width", 0)}
    look |= {"edgecolors": outline.get("color", "#444444"), "alpha": marker.get("opacity")}
    if "colorscale" in marker:
        scale = LinearSegmentedColormap.from_list("", list(map(tuple, marker["colorscale"])))
        ends = {"vmin": marker["cmin"], "vmax": marker["cmax"]}
        dots = axes.scatter(x, y, areas, marker["color"], cmap=scale, **ends, **look)
        bar = axes.figure.colorbar(
            dots, label=plain(marker["colorbar"]["title"]["text"]), aspect=30
        )
        bar.outline.set_visible(False)
        bar.solids.set(rasterized=False, alpha=1, edgecolor="face")  # type: ignore[union-attr]
        return
    symbols, colors = (
        np.broadcast_to(each, x.shape) for each in (marker.get("symbol", ""), marker["color"])
    )
    for symbol in np.unique(symbols).tolist():
        chosen = symbols == symbol
        fills = list(map(color_of, colors[chosen].tolist()))
        paint: dict[str, Any] = look | {"facecolors": fills, "marker": _SYMBOLS.get(symbol, "o")}
        if symbol.endswith("-open"):
            paint |= {"facecolors": "none", "edgecolors": fills, "linewidths": 1}
        axes.scatter(x[chosen], y[chosen], areas[chosen], **paint)


def legend_handle(trace: Trace) -> Line2D:
    if trace.get("fill") == "toself":
        return Line2D([], [], color=color_of(trace["fillcolor"]), linewidth=6)
    style = _line_style(trace["line"]) if "lines" in trace["mode"] else {"linestyle": "none"}
    if "markers" in trace["mode"]:
        marker = _marker_of(trace)
        symbol, color = marker.get("symbol", ""), color_of(marker["color"])
        style |= {"marker": _SYMBOLS.get(symbol, "o"), "markeredgecolor": color}
        style |= {"markerfacecolor": "none" if symbol.endswith("-open") else color}
        style |= {"markersize": min(POINTS_PER_PIXEL * marker["size"], 6.5)}
    return Line2D([], [], **style | {"drawstyle": "default"})


def draw_overlays(axes: Axes, layout: Figure) -> None:
    """Our shapes span the plot's height, and our annotations are placed on its frame."""
    for shape in layout.get("shapes", ()):
        if shape.get("type") == "line":
            axes.axvline(shape["x0"], zorder=1, **_line_style(shape["line"]))
        else:
            axes.axvspan(
                shape["x0"], shape["x1"], color=color_of(shape["fillcolor"]), lw=0, zorder=0
            )
    for note in layout.get("annotations", ()):
        sides = {"ha": note.get("xanchor", "center"), "va": note.get("yanchor", "center")}
        place: dict[str, Any] = {
            "xy": (note["x"], note["y"]),
            "xycoords": "axes fraction",
            "zorder": 5,
        }
        axes.annotate(plain(note["text"]), size="small", **place, **sides)
