"""The Network page: choose, generate or bring a network, and see what was made of it."""

from typing import Any

from dash import Output, callback, dcc, get_relative_path, html

from components.cards import card, row
from components.colorings import coloring_of
from components.controls import Choice
from components.drawing import Drawing
from components.network_view import NetworkView
from components.state import CURRENT_INPUT, Values
from compute.allocation import named_allocation
from compute.network import Network
from pages.network import generators, importing, samples
from server.shelf import Selection
from server.visitors import shelf

VIEW = NetworkView("preview")
SOURCE = Choice(
    "source", "Source", {"upload": "Upload", "samples": "Samples", "generate": "Generate"}
)
_PANES = {"upload": importing.layout, "samples": samples.layout, "generate": generators.layout}


def layout(values: Values) -> html.Div:
    chosen = SOURCE.read(values)
    panes = [
        html.Div(pane(values), id=f"source-{name}", hidden=name != chosen)
        for name, pane in _PANES.items()
    ]
    source = card("Get a network", SOURCE.tabs(values), *panes)
    onward = dcc.Link("Optimize it →", get_relative_path("/"), className="button primary")
    summary = html.Div(id="network-summary", role="status")
    shown = card(html.Span(id="network-name"), summary, VIEW.layout(), tools=[onward], kind="tall")
    return row(source, shown, kind="sidebar-page")


@callback([Output(f"source-{name}", "hidden") for name in _PANES], SOURCE.input)
def show_pane(chosen: str) -> list[bool]:
    return [name != chosen for name in _PANES]


@callback(
    Output("network-name", "children"),
    Output("network-summary", "children"),
    *VIEW.outputs,
    CURRENT_INPUT,
    VIEW.center,
)
def draw(current: Selection, center: Any) -> list[Any]:
    dataset = shelf().dataset(current["network"])
    network = dataset.network
    drawing = Drawing.of(dataset, network.weights.nonzero()[0], center)
    coloring = coloring_of("threshold", drawing, named_allocation(network, "everyone"))
    return [network.name, _summary(network), *VIEW.show(drawing, coloring, None)]


def _summary(network: Network) -> list[Any]:
    degrees = network.degrees
    facts = {
        "Nodes": f"{network.node_count:,}",
        "Ties": f"{network.tie_count:,}",
        "Mean degree": f"{degrees.mean():,.1f}",
        "Degrees": f"{degrees.min():,} to {degrees.max():,}",
        "Weights": "on" if network.weighted else "off",
    }
    figures = [html.Div([html.Dt(name), html.Dd(value)]) for name, value in facts.items()]
    notes = html.Ul([html.Li(note) for note in network.notes], className="notes")
    return [html.Dl(figures, className="facts"), notes]
