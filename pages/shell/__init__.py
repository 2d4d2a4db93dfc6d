"""What surrounds every page: the header, the browser's state and the router."""

import secrets
from typing import Any

import dash_mantine_components as dmc
from dash import (
    Input,
    Output,
    callback,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
    strip_relative_path,
)
from dash.exceptions import PreventUpdate

from largesse.components import figure_saving, state
from largesse.components.cards import swatch
from largesse.components.network.view import layout_request
from largesse.components.notices import notice_area
from largesse.components.sections import not_found
from largesse.components.state import Values, in_browser, widget
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.support.wording import counted
from largesse.pages import compare, improve, learn, network, optimize, room, simulate
from largesse.pages.shell import arrival, recent, share_menu
from largesse.server.http.visitors import visitor_data
from largesse.server.results.references import is_only_estimated
from largesse.server.storage.visitor_data import Current

PAGES = {
    "": ("Optimize", optimize.layout),
    "network": ("Network", network.layout),
    "compare": ("Compare", compare.layout),
    "improve": ("Improve", improve.layout),
    "simulate": ("Simulate", simulate.layout),
    "learn": ("Learn", learn.layout),
    "class": ("Class", room.class_layout),
    "join": ("Join", room.join_layout),
}
_UNLISTED = ("join",)

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="data:,">{%css%}</head>
<body>
<noscript>Largesse needs JavaScript.</noscript>
<p class="too-old" role="alert">This browser is too old for Largesse. It needs iOS or Safari 15.4,
Chrome or Edge 105, Firefox 121, or a later one.</p>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""

_THEME = {
    "primaryColor": "blue",
    "primaryShade": 8,
    "respectReducedMotion": True,
    "fontFamily": "var(--font)",
}


def layout() -> dmc.MantineProvider:
    label: dict[str, Any] = {"aria-label": "Pages"}
    header = html.Header(
        [
            html.Span("Largesse", className="brand"),
            html.Nav(id="navigation", **label),
            html.Div(id="context"),
            share_menu.menu(),
            html.Div(id="appearance", className="row tight", **widget("appearance")),
        ],
        className="top",
    )
    parts: list[Any] = [
        dcc.Location(id="url", refresh=False),
        dcc.Store(id="ready"),
        *state.stores(),
    ]
    parts += [*recent.stores(), figure_saving.layout(), layout_request()]
    return dmc.MantineProvider(
        [*parts, header, html.Main([arrival.LINK.layout(), html.Div(id="page")]), notice_area()],
        id="mantine",
        theme=_THEME,
    )


@callback(
    Output("ready", "data"),
    Output(state.CURRENT, "data"),
    Output(state.RUNS, "data"),
    Output(state.SETTINGS, "data"),
    Input(state.RESTORED, "data"),
)
def arrive(restored: dict[str, Any] | None) -> tuple[bool, Current, state.Runs, Values]:
    if restored is None:
        raise PreventUpdate
    return True, *arrival.resume(restored)


@callback(
    Output("page", "children"),
    Output("navigation", "children"),
    Input("ready", "data"),
    Input("url", "pathname"),
    state.SETTINGS_STATE,
)
def route(ready: bool | None, pathname: str, values: Values) -> tuple[Any, list[Any]]:
    if not ready:
        raise PreventUpdate
    section, _, part = (strip_relative_path(pathname) or "").partition("/")
    links = [
        dcc.Link(title, get_relative_path(f"/{path}"), className="here" if path == section else "")
        for path, (title, _) in PAGES.items()
        if path not in _UNLISTED
    ]
    if section not in PAGES:
        return not_found(), links
    title, page = PAGES[section]
    heading = html.H1(title, className="unseen")
    # A new id makes the browser build the page anew, even where it resembles the last one.
    way_back = html.Div(className="way-back", **widget("way-back"))
    parts = [None if section in ("class", "join") else way_back, page(values, part)]
    content = html.Div(parts, id=f"visit-{secrets.token_hex(4)}")
    return html.Div([heading, content], id=f"page-{title}"), links


@callback(Output("context", "children"), state.CURRENT_INPUT, prevent_initial_call=True)
def name_current(current: Current) -> list[Any]:
    shown, name = visitor_data().network(current["network"]), current["allocation"]["name"]
    size = f"{counted(shown.node_count, 'node')}, {counted(shown.tie_count, 'tie')}"
    title = visitor_data().title(current)
    if name in ("optimal", "constrained") and is_only_estimated(shown):
        title = f"Estimated {title.lower()}"
    rule = shown.update_rule
    meaning = f"{rule.title} updating. {rule.sentence}"
    words = str(shown.selection)
    return [
        html.Strong(shown.name, title=shown.name),
        html.Span(words, className="selection", title=words) if words else None,
        html.Span(size + (", weighted" if shown.weighted else ""), className="size"),
        html.Span([swatch(ALLOCATIONS[name].color), title], className="key"),
        None if rule.is_default else html.Span(rule.title, className="tag", title=meaning),
    ]


clientside_callback(in_browser("restoreState"), Output(state.RESTORED, "data"), Input("url", "id"))
clientside_callback(
    in_browser("saveState"),
    [Input(name, "data") for name in (state.CURRENT, state.RUNS, state.SETTINGS)],
    prevent_initial_call=True,
)
clientside_callback(
    in_browser("followRun"), Input(state.STARTED, "data"), prevent_initial_call=True
)
clientside_callback(
    in_browser("changeSetting"), Input(state.CHANGED_SETTING, "data"), prevent_initial_call=True
)
clientside_callback(in_browser("pageShown"), Input("navigation", "children"))
