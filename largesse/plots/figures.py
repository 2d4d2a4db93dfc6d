"""The one way figures are made. They are plain dicts, which cost little to build."""

import html as markup
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from largesse.compute.population.updating import UpdateRule
from largesse.compute.support.wording import printable
from largesse.plots.palette import NEUTRAL, translucent

Figure = dict[str, Any]
Trace = dict[str, Any]

# The fields of a trace that can hold users' text, which Plotly would read as markup.
_TEXT_FIELDS = ("name", "text", "hovertext", "customdata", "x", "y")
_GRID = translucent(NEUTRAL, 0.18)


def axis(title: str, *, log: bool = False, span: Sequence[float] = (), **rest: Any) -> Figure:
    """`span` is in the data's units, on a logarithmic axis too."""
    settings: Figure = {
        "title": {"text": title, "standoff": 6},
        "type": "log" if log else "linear",
        "gridcolor": _GRID,
        "linecolor": translucent(NEUTRAL, 0.6),
        "zeroline": False,
        "zerolinecolor": NEUTRAL,
        "automargin": True,
        "fixedrange": True,
        "exponentformat": "none",
    }
    if span:
        settings["range"] = numbers(np.log10(span) if log else span)
    if log and span:
        settings["tickvals"] = _log_ticks(*span)
    return settings | rest


def _log_ticks(low: float, high: float) -> list[float]:
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    return numbers([step * 10.0**power for power in powers for step in steps])


def figure(traces: Iterable[Trace], x: Figure, y: Figure, **layout: Any) -> Figure:
    data = [_escaped_trace(trace) for trace in traces]
    base = {
        "xaxis": x,
        "yaxis": y,
        "margin": {"l": 50, "r": 34, "t": 8, "b": 38},
        "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": "#39424E"},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hovermode": "closest",
        "dragmode": False,
        "showlegend": sum(trace.get("showlegend", True) for trace in data) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
    }
    return {"data": data, "layout": base | layout}


def blank(message: str) -> Figure:
    """Stands in for a plot that has nothing to show yet, and says why."""
    words = {"text": message, "showarrow": False, "x": 0.5, "y": 0.5, "font": {"size": 13}}
    hidden = {"visible": False}
    return figure([], hidden, hidden, annotations=[words | {"xref": "paper", "yref": "paper"}])


def line(name: str, x: Any, y: Any, color: str, **style: Any) -> Trace:
    """`style` holds Plotly's line settings, such as `dash` and `width`."""
    return {
        "name": name,
        "x": numbers(x),
        "y": numbers(y),
        "mode": "lines",
        "line": {"color": color, "width": 2.5, **style},
    }


def markers(name: str, x: Any, y: Any, color: Any, **style: Any) -> Trace:
    """`style` holds Plotly's marker settings, such as `symbol` and `size`."""
    marker = {"color": color, "size": 7, **style}
    return {"name": name, "x": numbers(x), "y": numbers(y), "mode": "markers", "marker": marker}


def numbers(values: Any, digits: int = 7) -> list[Any]:
    """Short JSON numbers, with a gap where one is not finite."""
    array = np.asarray(values, dtype=float)
    finite = np.isfinite(array)
    sizes = np.abs(array, out=np.ones_like(array), where=finite & (array != 0))
    scales = 10.0 ** np.clip(digits - 1 - np.floor(np.log10(sizes)), 0, 22)
    rounded = np.round(array * scales) / scales
    return (
        rounded if finite.all() else np.where(finite, rounded.astype(object), np.array(None))
    ).tolist()


def tick_text(text: str, most: int = 24) -> str:
    """Users' text for an axis. Long names often differ only at the end, as in "Department 12"."""
    short = text if len(text) <= most else f"{text[: most - 6]}…{text[-5:]}"
    return markup.escape(printable(short), quote=False)


def _escaped_trace(trace: Trace) -> Trace:
    return trace | {name: _escaped(trace[name]) for name in _TEXT_FIELDS if name in trace}


def _escaped(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_escaped(item) for item in value]
    return markup.escape(value, quote=False) if isinstance(value, str) else value


def stamped(shown: Figure, rule: UpdateRule) -> Figure:
    """A page names its update rule in the header. A saved plot takes it from this stamp."""
    return shown if rule.is_default else shown | {"layout": shown["layout"] | {"meta": str(rule)}}


def saved_title(shown: Figure) -> str:
    """Its own title, and then its stamp."""
    layout = shown["layout"]
    return ", ".join(filter(None, [layout.get("title", {}).get("text"), layout.get("meta")]))
