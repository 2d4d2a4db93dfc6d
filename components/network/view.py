"""A network in Cytoscape, with its legend. assets/network/view.js places and paints it."""

from typing import Any

import dash_cytoscape
from dash import Input, Output, clientside_callback, dcc, html

from components.cards import key
from components.glossary import term
from components.network.colorings import Coloring
from components.network.drawing import Drawing
from components.plots.palette import NEUTRAL
from components.state import in_browser, widget
from compute.allocation import ALLOCATIONS, Allocation


class NetworkView:
    """`tapped` gives {"node": number or None}; `center` is the node whose surroundings to draw."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.outputs = [Output(f"{name}-scene", "data"), Output(f"{name}-legend", "children")]
        self.tapped = Input(f"{name}-tapped", "data")
        self.center = Input(f"{name}-center", "data")
        clientside_callback(in_browser("loadScene"), Input(f"{name}-scene", "data"))
        clientside_callback(in_browser("repaintScene"), Input(f"{name}-graph", "elements"))

    def layout(self, *overlays: Any) -> html.Div:
        name = self.name
        graph = dash_cytoscape.Cytoscape(
            id=f"{name}-graph",
            elements=[],
            stylesheet=[],
            layout={"name": "preset", "fit": False},
            autoRefreshLayout=False,
            autounselectify=True,
            style={"position": "absolute", "inset": 0},
        )
        canvas = html.Div(
            [graph, html.Div(id=name, **widget("network")), *overlays], className="canvas"
        )
        stores = [dcc.Store(id=f"{name}-{part}") for part in ("scene", "tapped", "center")]
        legend = html.Div(id=f"{name}-legend", className="legend")
        return html.Div([canvas, legend, *stores], className="network-view")

    def show(
        self, drawing: Drawing, coloring: Coloring, allocation: Allocation | None, **extra: Any
    ) -> list[Any]:
        """Values for `outputs`. `extra` joins the scene, for the page's own script."""
        looks = {name: value for name, value in vars(coloring).items() if name != "legend"}
        scene = drawing.structure() | looks | {"view": self.name, **extra}
        legend = [*coloring.legend, html.Span(["size: ", term("degree")])]
        if allocation:
            color = ALLOCATIONS[allocation.name].color
            scene |= {"arrow": color, "flow": drawing.flow(allocation.amounts)}
            legend.insert(0, key(color, "donation", shape="arrow"))
        if drawing.scene.extent != "donations":
            legend.insert(
                0, key(NEUTRAL, "tie, by weight" if scene["heft"] else "tie", shape="line")
            )
        if drawing.caption:
            legend.append(html.Span(drawing.caption, className="limit"))
        return [scene, legend]
