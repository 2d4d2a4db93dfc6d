"""A network in Cytoscape, with its legend. assets/network/view.js places and paints it."""

from typing import Any

import dash_cytoscape
import dash_mantine_components as dmc
import orjson
from dash import Input, Output, State, callback, clientside_callback, dcc, html

from largesse.components.cards import key
from largesse.components.glossary import term
from largesse.components.job_panel import JobPanel, Request
from largesse.components.network.colorings import Coloring, Key
from largesse.components.network.drawing import Drawing, has_overview
from largesse.components.network.finding import best_match
from largesse.components.network.placing import is_placed
from largesse.components.network.scene_data import Marks, SceneData, scene_data
from largesse.components.state import CURRENT_STATE, in_browser, widget
from largesse.compute.scoring.allocation import Allocation
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current


class NetworkView:
    """`tapped` gives {"node": number or None}; `center` is the node whose surroundings to draw."""

    def __init__(self, name: str, *, can_find: bool = False) -> None:
        self.name = name
        self.outputs = [Output(f"{name}-scene", "data"), Output(f"{name}-legend", "children")]
        self.tapped = Input(f"{name}-tapped", "data")
        self.center = Input(f"{name}-center", "data")
        clientside_callback(in_browser("loadScene"), Input(f"{name}-scene", "data"))
        clientside_callback(in_browser("repaintScene"), Input(f"{name}-graph", "elements"))
        if can_find:
            typed = Input(f"{name}-find", "n_submit"), State(f"{name}-find", "value"), CURRENT_STATE
            callback(Output(f"{name}-tapped", "data"), *typed, prevent_initial_call=True)(
                self._find
            )
            clientside_callback(in_browser("selectNode"), self.tapped)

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
        if not is_placed(drawing):
            return [orjson.dumps({"view": self.name, "unplaced": True}).decode(), []]
        scene: SceneData = scene_data(drawing, coloring, allocation, marks) | extra
        is_part = drawing.scene.center is not None
        scene |= {
            "view": self.name,
            "hasOverview": is_part and has_overview(drawing.dataset.network),
        }
        legend = [_legend_entry(Key(**each)) for each in scene["legend"]]
        if drawing.caption:
            advice = " Tap a circle to open one of its nodes." if scene.get("overview") else ""
            legend.append(html.Span(drawing.caption + advice, className="limit"))
        # As one string, or Dash would walk through every number on both sides of the wire.
        return [orjson.dumps(scene, option=orjson.OPT_SERIALIZE_NUMPY).decode(), legend]

    def nothing(self) -> list[Any]:
        """Values for `outputs` that empty the view."""
        return [orjson.dumps({"view": self.name, "empty": True}).decode(), []]

    def finder(self) -> dmc.TextInput:
        """Needs `can_find`."""
        label: dict[str, Any] = {"aria-label": "Find a node by name"}
        return dmc.TextInput(
            id=f"{self.name}-find",
            placeholder="Find a node",
            size="xs",
            w=120,
            debounce=True,
            **label,
        )

    def _find(self, _: int, typed: str | None, current: Current) -> dict[str, Any]:
        network, wanted = visitor_data().network(current["network"]), (typed or "").strip()
        node = best_match(network, wanted) if wanted else None
        return {"view": self.name, "node": node, "found": True}


def layout_request() -> dcc.Store:
    """In the shell. A view that waits for its positions writes to it."""
    return dcc.Store(id="layout-wanted")


@JobPanel("layout").starts(Input("layout-wanted", "data"), CURRENT_STATE)
def lay_out(_: object, current: Current) -> Request:
    return "layout", {"network": current["network"]}


def _legend_entry(entry: Key) -> html.Span:
    words: list[Any] = [entry.label]
    if entry.term:
        before, _, after = entry.label.partition(entry.term)
        words = [before, term(entry.term), after]
    return key(entry.color, *words, shape=entry.shape) if entry.color else html.Span(words)
