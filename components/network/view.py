"""A network in Cytoscape, with its legend. assets/network/view.js places and paints it."""

from typing import Any

import dash_cytoscape
from dash import Input, Output, clientside_callback, dcc, html

from components.cards import key
from components.glossary import term
from components.network.colorings import Coloring, Key
from components.network.drawing import Drawing
from components.network.scene_data import Marks, SceneData, scene_data
from components.state import in_browser, widget
from compute.allocation import Allocation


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
        self,
        drawing: Drawing,
        coloring: Coloring,
        allocation: Allocation | None,
        marks: Marks | None = None,
        **extra: Any,
    ) -> list[Any]:
        """Values for `outputs`. `extra` joins the scene, for the page's own script."""
        scene: SceneData = scene_data(drawing, coloring, allocation, marks) | {
            "view": self.name,
            **extra,
        }
        legend = [_legend_entry(Key(**each)) for each in scene["legend"]]
        if drawing.caption:
            advice = "" if drawing.scene.center is None else " Tap or find a node to go there."
            legend.append(html.Span(drawing.caption + advice, className="limit"))
        return [scene, legend]


def _legend_entry(entry: Key) -> html.Span:
    words: list[Any] = [entry.label]
    if entry.term:
        before, _, after = entry.label.partition(entry.term)
        words = [before, term(entry.term), after]
    return key(entry.color, *words, shape=entry.shape) if entry.color else html.Span(words)
