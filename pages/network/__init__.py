"""The Network page: choose, generate or bring a network, and see what was made of it."""

from typing import Any

import numpy as np
from dash import Output, callback, dcc, get_relative_path, html

from largesse.components.cards import card, row
from largesse.components.controls import Choice
from largesse.components.network.colorings import by_degree, by_group
from largesse.components.network.placing import drawing_of
from largesse.components.network.view import NetworkView
from largesse.components.state import CURRENT_INPUT, Values, widget
from largesse.compute.population.network import Network
from largesse.compute.population.notes import other_than
from largesse.compute.reading import caution_of
from largesse.pages.network import editor, generators, importing, offers, samples, selecting
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current

VIEW = NetworkView("preview", can_find=True)
SOURCE = Choice(
    "source",
    "Source",
    {name: name.title() for name in ("upload", "paste", "samples", "generate", "draw")},
)
_PANES = {
    "upload": importing.upload_pane,
    "paste": importing.paste_pane,
    "samples": samples.layout,
    "generate": generators.layout,
    "draw": editor.tools,
}


def layout(values: Values, part: str) -> html.Div:
    hidden = _hidden(SOURCE.read(values))

    def piece(name: str, content: Any) -> html.Div:
        return html.Div(content, id=f"source-{name}", hidden=hidden[name])

    panes = [piece(name, pane(values)) for name, pane in _PANES.items()]
    source = card(
        "Get a network", SOURCE.tabs(values), *panes, piece("read", importing.layout(values))
    )
    onward = dcc.Link("Optimize it →", get_relative_path("/"), className="button primary")
    summary = html.Div(id="network-summary", role="status")
    shown = card(
        html.Span(id="network-name"),
        row(selecting.layout(), row(summary, VIEW.layout(), kind="shown"), kind="beside-panel"),
        tools=[VIEW.finder(), onward],
        kind="tall",
    )
    left = row(source, kind="stack")
    right = row(piece("offers", offers.layout(values)), piece("current", shown), kind="outcome")
    label: dict[str, Any] = {"aria-label": "Recent networks"}
    recent = [html.Span("Recent", className="caption"), html.Div(**widget("recent"))]
    page = row(left, right, piece("canvas", editor.canvas()), kind="sidebar-page")
    return html.Div([html.Section(recent, className="recent", **label), page], id="network-page")


def _hidden(chosen: str) -> dict[str, bool]:
    drawing, reading = chosen == "draw", chosen in ("upload", "paste")
    return {name: name != chosen for name in _PANES} | {
        "read": not reading,
        "offers": not reading,
        "current": drawing,
        "canvas": not drawing,
    }


@callback([Output(f"source-{name}", "hidden") for name in _hidden("")], SOURCE.input)
def show_pane(chosen: str) -> list[bool]:
    return list(_hidden(chosen).values())


@callback(
    Output("network-name", "children"),
    Output("network-summary", "children"),
    *VIEW.outputs,
    CURRENT_INPUT,
    VIEW.center,
)
def draw(current: Current, center: Any) -> list[Any]:
    dataset = visitor_data().dataset(current["network"])
    network = dataset.network
    drawing = drawing_of(dataset, np.arange(0), center)
    coloring = by_group(drawing, dataset.groups) if dataset.groups else by_degree(drawing)
    return [network.name, _summary(network), *VIEW.show(drawing, coloring, None)]


def _summary(network: Network) -> list[Any]:
    degrees = network.degrees
    facts = {
        "Nodes": f"{network.node_count:,}",
        "Ties": f"{network.tie_count:,}",
        **({} if network.has_plain_ties else {"Possible gifts": f"{len(network.gifts):,}"}),
        "Mean degree": f"{degrees.mean():,.1f}",
        "Degrees": f"{degrees.min():,} to {degrees.max():,}",
        "Weights": "on" if network.weighted else "off",
    }
    figures = [html.Div([html.Dt(name), html.Dd(value)]) for name, value in facts.items()]
    caution = caution_of(network, advice=False)
    notes = html.Ul(
        list(map(html.Li, other_than(network.notes, "caution", "merged", "advice"))),
        className="notes",
    )
    return [html.Dl(figures, className="facts"), html.P(caution, className="caution"), notes]
