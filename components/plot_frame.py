"""The place on a page for a figure, with its menu of exports."""

from typing import Any

from dash import dcc, html

from largesse.components.state import widget
from largesse.plots.figures import Figure, blank

_CONFIG: Any = {
    "displayModeBar": False,
    "displaylogo": False,
    "showSendToCloud": False,
    "showTips": False,
}


def plot(identifier: str, description: str, shown: Figure | None = None) -> html.Div:
    graph = dcc.Graph(
        id=identifier,
        figure=shown or blank("Loading…"),
        config=_CONFIG,
        responsive=True,
        style={"position": "absolute", "inset": 0},
    )
    label: dict[str, Any] = {"aria-label": description}
    exports = html.Div(id=f"{identifier}-exports", **widget("plot-exports", plot=identifier))
    parts = [html.Div(graph, role="img", **label), exports]
    return html.Div(parts, id=f"{identifier}-frame", className="plot")
