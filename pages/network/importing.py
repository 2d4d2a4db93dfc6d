"""A network from the user's own file or pasted text, and the guesses made in reading it."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from components.cards import aside, row
from components.controls import Choice, button
from components.job_panel import JobPanel, Request
from components.notices import notify
from components.state import CURRENT_STATE, RUNS_STATE, Runs, Values
from components.uploads import Upload
from compute.errors import ReadError
from compute.reading.sizes import require_upload
from pages.network import import_view
from server.runs import Run
from server.shelf import Selection
from server.visitors import shelf

JOB = JobPanel("read", at_once_below=0.3)
FILE = Upload("network-file")
WEIGHTS = Choice("weights", "Weights", {"off": "Off", "on": "On"}, "weights")


def upload_pane(values: Values) -> html.Div:
    formats = aside(
        "Edge and contact lists, matrices, Excel, GraphML, GEXF, GML, Pajek, UCINET, "
        "Matrix Market, MATLAB, JSON or SIF, zipped or not. Or a saved workspace."
    )
    return row(FILE.layout("Choose a network file"), formats, kind="stack")


def paste_pane(values: Values) -> html.Div:
    text = dmc.Textarea(
        id="pasted",
        label="One tie a line, or cells from a spreadsheet",
        placeholder="Ann, Bob\nBob, Cy\nCy, Dee",
        autosize=True,
        minRows=5,
        maxRows=9,
        spellCheck=False,
    )
    return row(text, button("Read the text", JOB.button_id, "primary"), kind="stack")


def layout(values: Values) -> html.Div:
    again = html.Div(button("Read again", "read-again"), id="read-again-holder", hidden=True)
    parts = [WEIGHTS.segments(values), JOB.layout(), html.Div(id="import-view"), again]
    return row(*parts, kind="stack")


@JOB.starts(
    FILE.received,
    Input(JOB.button_id, "n_clicks"),
    Input("read-again", "n_clicks"),
    WEIGHTS.input,
    State("pasted", "value"),
    State({"read-option": ALL}, "value"),
    State({"column-role": ALL}, "value"),
    RUNS_STATE,
    CURRENT_STATE,
)
def start(file: dict[str, str], *values: Any) -> Request:
    _, _, weights, pasted, choices, roles, runs, current = values
    options: dict[str, Any] = {"weighted": weights == "on"}
    if ctx.triggered_id == FILE.received.component_id:
        return "read", {"upload": file["id"], "filename": file["name"], "options": options}
    if ctx.triggered_id == JOB.button_id:
        return "read", {"upload": _save_text(pasted), "filename": "Pasted text", "options": options}
    return "read", _again(runs, current, options, choices, roles)


def _save_text(pasted: str | None) -> str:
    if not (pasted or "").strip():
        raise ReadError("Paste or type some ties first.")
    data = str(pasted).encode(errors="replace")
    require_upload(len(data))
    return shelf().save_upload(data)


def _again(
    runs: Runs, current: Selection, options: Values, choices: list[str], roles: list[str]
) -> Values:
    run = JOB.latest(runs)
    if run is None:
        raise PreventUpdate
    again = run.params | {"replaces": current["network"]}
    if ctx.triggered_id == "read-again":
        return again | {"options": options | import_view.chosen_options(run, choices, roles)}
    origin = shelf().dataset(current["network"]).origin
    if run.status == "done" and origin.get("filename") != run.params["filename"]:
        notify("That applies to the next file you read. The current network is unchanged.")
        raise PreventUpdate
    return again | {"options": run.params["options"] | options}


@JOB.draws([Output("import-view", "children"), Output("read-again-holder", "hidden")])
def draw(run: Run | None) -> list[Any]:
    shown = import_view.layout(run) if run and not run.active and not run.restores else []
    return [shown, not shown]
