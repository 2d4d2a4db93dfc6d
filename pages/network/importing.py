"""A network from the user's own file or pasted text, and the guesses made in reading it."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html
from dash.exceptions import PreventUpdate

from largesse.components.cards import aside, row
from largesse.components.controls import Choice, button
from largesse.components.job_panel import JobPanel, Request
from largesse.components.notices import notify
from largesse.components.state import CURRENT_INPUT, CURRENT_STATE, RUNS_STATE, Runs, Values
from largesse.components.uploads import Upload
from largesse.compute.population.selection import Selection
from largesse.compute.reading.sizes import require_upload
from largesse.compute.support.errors import ReadError
from largesse.compute.support.limits import limits
from largesse.pages.network import import_view, offers, selecting
from largesse.server.http.visitors import visitor_data
from largesse.server.runs.records import Run
from largesse.server.storage.visitor_data import Current

JOB = JobPanel("read", at_once_below=0.3)
FILE = Upload("network-file")
WEIGHTS = Choice("weights", "Weights", {"off": "Off", "on": "On"}, "weights")


def upload_pane(values: Values) -> html.Div:
    formats = aside(
        "Lists, surveys and matrices as text, .xlsx, .xls or .ods. GraphML, GEXF, GML, Pajek, "
        "UCINET, DOT, graph6, METIS, Matrix Market, MATLAB, .npy, .npz, Mathematica, JSON, SIF, "
        "CX, CX2 or XGMML. A saved workspace. Zipped or not."
    )
    most = limits()
    size = aside(
        f"Up to {most.max_nodes:,} nodes and {most.max_edges:,} ties. "
        "For a file too large to upload, use the largesse command."
    )
    accepted = html.Div([formats, size], id="upload-formats")
    return row(FILE.layout("Choose a network file"), accepted, kind="stack")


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
    offers.CHOSEN,
    State("pasted", "value"),
    State({"read-option": ALL}, "value"),
    State({"column-role": ALL}, "value"),
    RUNS_STATE,
    CURRENT_STATE,
)
def start(file: dict[str, str], *values: Any) -> Request:
    _, _, weights, _, pasted, choices, roles, runs, current = values
    options: dict[str, Any] = {"weighted": weights == "on"}
    if ctx.triggered_id == FILE.received.component_id:
        return "read", _first(file["id"], file["name"], options)
    if ctx.triggered_id == JOB.button_id:
        return "read", _first(_save_text(pasted), "Pasted text", options)
    if ctx.triggered_id == WEIGHTS.id:
        _weigh_stored_rows(JOB.latest(runs), current, options["weighted"])
    return "read", _again(runs, current, options, choices, roles)


def _first(upload: str, filename: str, options: Values) -> Values:
    return {"upload": upload, "filename": filename, "options": options, "can_ask": True}


def _save_text(pasted: str | None) -> str:
    if not (pasted or "").strip():
        raise ReadError("Paste or type some ties first.")
    data = str(pasted).encode(errors="replace")
    require_upload(len(data))
    return visitor_data().save_upload(data)


def _weigh_stored_rows(run: Run | None, current: Current, weighted: bool) -> None:
    """A network from Recent or from a workspace has its rows, but no file to read again."""
    dataset = visitor_data().dataset(current["network"])
    is_of_file = run and (
        not run.selects or run.params["filename"] == dataset.origin.get("filename")
    )
    if is_of_file or not dataset.source:
        return
    if weighted != dataset.network.weighted:
        selection = dataset.network.selection.keywords()
        params = {"of": current, "selection": selection, "controls": "", "weighted": weighted}
        selecting.JOB.attempt(lambda: ("select", params))
    raise PreventUpdate


def _again(
    runs: Runs, current: Current, options: Values, choices: list[Any], roles: list[str]
) -> Values:
    run = JOB.latest(runs)
    if run is None:
        raise PreventUpdate
    again = run.params | {"replaces": current["network"], "is_offer": False}
    if asked := offers.Asked.behind(run):
        again["answers"] = asked.run_id
    if isinstance(ctx.triggered_id, dict) and "offer" in ctx.triggered_id:
        if asked is None or asked.run_id != ctx.triggered_id["of"]:
            raise ReadError("Those readings are no longer on offer. Choose the file again.")
        offered = asked.question.offers[ctx.triggered_id["offer"]].options
        return again | {"options": offered | options, "is_offer": True}
    if ctx.triggered_id == "read-again":
        # These may have settled a question.
        options |= Selection.taken_from(dict(run.params["options"])).keywords()
        return again | {"options": options | import_view.chosen_options(run, choices, roles)}
    origin = visitor_data().dataset(current["network"]).origin
    if run.selects and origin.get("filename") != run.params["filename"]:
        notify("That applies to the next file you read. The current network is unchanged.")
        raise PreventUpdate
    return again | {"options": run.params["options"] | options}


@JOB.draws([Output("import-view", "children"), Output("read-again-holder", "hidden")])
def draw(run: Run | None) -> list[Any]:
    shown = import_view.layout(run) if run and not run.active and not run.restores else []
    return [shown, not shown]


@callback(
    Output("offers", "children"),
    JOB.drawn,
    CURRENT_INPUT,
    Input(offers.FOLDING, "data"),
    RUNS_STATE,
    prevent_initial_call=True,
)
def draw_offers(_: object, current: Current, folding: object, runs: Runs) -> list[Any]:
    return offers.draw(JOB.latest(runs), visitor_data().dataset(current["network"]), folding)
