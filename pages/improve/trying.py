"""What the tie between two tapped nodes would do. assets/network/pairs.js takes the taps."""

from typing import Any

from dash import ALL, Input, Output, State, callback, clientside_callback, dcc, html, set_props
from dash.exceptions import PreventUpdate

from largesse.components import controls
from largesse.components.job_panel import JobPanel, Request
from largesse.components.network.view import NetworkView
from largesse.components.state import (
    CURRENT_INPUT,
    CURRENT_STATE,
    SETTINGS_STATE,
    Values,
    in_browser,
    widget,
)
from largesse.pages.improve.acting import actions
from largesse.pages.questions.form import Form
from largesse.questions.improvements.own_ties import OwnTies
from largesse.server.http.visitors import visitor_data
from largesse.server.runs.records import Run
from largesse.server.storage.visitor_data import Current
from largesse.server.tasks.comparing import ServerHost, asked_in
from largesse.server.tasks.computations import is_on

JOB = JobPanel(OwnTies.name, at_once_below=0.3)
_FORM = Form(OwnTies)
_PROTECTED = "cut-protect"


def layout(view: NetworkView) -> html.Div:
    hint = html.Span(className="aside", role="status", **widget("pair", view=view.name))
    protects = view.name.startswith("cut")
    parts = [hint, JOB.layout(), html.Div(id="tie-finding", role="status")]
    stores = [dcc.Store(id="tie-pair"), dcc.Store(id="tie-protected")]
    stores += [dcc.Store(id="tie-protects", data=protects)]
    return html.Div([*parts, *stores], className="tried")


@JOB.starts(Input("tie-pair", "data"), CURRENT_STATE, SETTINGS_STATE)
def start(pair: dict[str, Any], current: Current, values: Values) -> Request:
    params = OwnTies.to_stored(_FORM.read(current, values) | {"tie": [pair["names"]]})
    return OwnTies.name, params | {"network": current["network"]}


@JOB.draws(
    [Output("tie-finding", "children")],
    CURRENT_INPUT,
    Input("tie-pair", "data"),
    State("tie-protects", "data"),
)
def draw(run: Run | None, current: Current, pair: Any, protects: bool) -> list[Any]:
    output = run.output() if run and is_on(run, current) else None
    if not (run and output and pair and run.params["tie"] == [pair["names"]]):
        return [None]
    asked = asked_in(run.task, ServerHost(visitor_data(), run.params), run.params)
    assert isinstance(asked, OwnTies)
    buttons = actions(asked, output.facts)
    if protects and asked.improved(output.facts).tie_count < asked.network.tie_count:
        buttons.append(controls.button("Protect it", {"protect": "tie"}))
    return [[html.Span(asked.finding(output.facts, True).sentence), *buttons]]


@callback(
    Input({"protect": ALL}, "n_clicks"),
    [State("tie-pair", "data"), CURRENT_STATE, SETTINGS_STATE],
    prevent_initial_call=True,
)
def protect(clicks: list[int | None], pair: Any, current: Current, values: Values) -> None:
    if not any(clicks):
        raise PreventUpdate
    control = controls.Ties(_PROTECTED, "", visitor_data().network(current["network"]))
    others = [each for each in control.read(values) if each != sorted(pair["names"])]
    set_props(control.id, control.showing([*others, pair["names"]]))
    set_props("tie-protected", {"data": pair})


clientside_callback(
    in_browser("dropPair"), Input("tie-protected", "data"), prevent_initial_call=True
)
