"""The panel beside the drawing: what the ties hold, and which of that counts."""

import hashlib
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from largesse.components.job_panel import JobPanel, Request
from largesse.components.state import CURRENT_INPUT, CURRENT_STATE, RUNS_STATE, Runs
from largesse.compute.population.notes import of_kind
from largesse.compute.population.remarks import MANY_LOST
from largesse.compute.population.selection import REVERSE_WEIGHT
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.wording import counted, listed
from largesse.pages.network import node_table
from largesse.pages.network.selecting.controls import controls_of, identifier, span_of, typed_for
from largesse.pages.network.selecting.form import Fields, Form
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current
from largesse.server.tasks.selecting import can_change_ties, contents_of

JOB = JobPanel("select", at_once_below=0.4)
# What the controls on the page are for, and the values that they last had.
_SHOWN = "selection-shown"


def layout() -> html.Section:
    label: dict[str, Any] = {"aria-label": "Which ties and nodes count"}
    controls = html.Div(id="selection-controls", className="stack")
    parts = [controls, JOB.layout(), node_table.layout(), dcc.Store(id=_SHOWN)]
    return html.Section(parts, id="selection", className="stack", **label)


def _form_of(dataset: Dataset) -> Form:
    options = dataset.origin.get("options")
    was_asked = isinstance(options, dict) and "where" in options
    return Form(contents_of(dataset), dataset.network.selection, was_asked)


def _key(dataset: Dataset, form: Form) -> str:
    return hashlib.sha256(repr((dataset.origin, form.contents)).encode()).hexdigest()[:16]


def _as_json(fields: Fields) -> dict[str, Any]:
    return {f"{part} {place}": value for (part, place), value in fields.items()}


@callback(
    Output("selection-controls", "children"),
    Output(_SHOWN, "data"),
    CURRENT_INPUT,
    State(_SHOWN, "data"),
    RUNS_STATE,
)
def draw(current: Current, shown: dict[str, Any] | None, runs: Runs) -> tuple[Any, Any]:
    dataset = visitor_data().dataset(current["network"])
    form, run = _form_of(dataset), JOB.latest(runs)
    key = _key(dataset, form)
    # New controls would undo a choice that was made while the last one was on its way.
    if (
        shown
        and shown["key"] == key
        and run
        and (run.active or run.params["controls"] == shown["id"])
    ):
        selects = run.selects or run.params["of"]
        if visitor_data().network(selects["network"]).selection == form.selection or run.active:
            return no_update, no_update
    name = f"controls-{key}-{current['network'][:8]}"
    ways = {form.selection.copying, form.selection.giving}
    has_directions = ways != {"either"} or bool(of_kind(dataset.network.notes, "directions"))
    controls = controls_of(
        form, can_change_ties=can_change_ties(dataset), has_directions=has_directions
    )
    controls += node_table.in_use(dataset)
    state = {"key": key, "id": name, "fields": _as_json(form.fields())}
    return html.Div(controls, id=name, className="stack"), state


@callback(
    Output(_SHOWN, "data", allow_duplicate=True),
    Input({"select": ALL, "place": ALL}, "value"),
    State(_SHOWN, "data"),
    CURRENT_STATE,
    prevent_initial_call=True,
)
def choose(_: object, shown: dict[str, Any] | None, current: Current) -> dict[str, Any]:
    dataset = visitor_data().dataset(current["network"])
    form = _form_of(dataset)
    if not shown or shown["key"] != _key(dataset, form):
        raise PreventUpdate
    fields = {(x["id"]["select"], x["id"]["place"]): x.get("value") for x in ctx.inputs_list[0]}
    fields = _with_sliders_followed(form, fields, shown["fields"])
    if _as_json(fields).items() <= shown["fields"].items():
        raise PreventUpdate

    def request() -> Request:
        selection = form.selection_in(fields).keywords()
        return "select", {"of": current, "selection": selection, "controls": shown["id"]}

    JOB.attempt(request)
    return shown | {"fields": shown["fields"] | _as_json(fields)}


def _with_sliders_followed(form: Form, fields: Fields, before: dict[str, Any]) -> Fields:
    """A slider and its two boxes say the same: whichever has changed moves the other."""
    fields = dict(fields)
    for part, place in [name for name in fields if name[0].endswith("-span")]:
        subject, span = part.removesuffix("-span"), fields.pop((part, place))
        column = (form.contents.columns if subject == "tie" else form.contents.attributes)[place]
        boxes = [(f"{subject}-{end}", place) for end in ("from", "to")]
        typed = [fields[box] for box in boxes]
        wanted = span_of(column, typed)
        if typed != [before[f"{name} {place}"] for name, _ in boxes]:
            set_props(identifier(part, place), {"value": wanted})
            continue
        for box, slid, was in zip(boxes, span, wanted, strict=True):
            if slid != was and ctx.triggered_id == identifier(part, place):
                fields[box] = typed_for(column, slid)
                set_props(identifier(*box), {"value": fields[box]})
    return fields


@callback(Output("reverse-weight", "hidden"), Input(identifier("copying"), "value"))
def offer_reverse_weight(copying: str) -> bool:
    return copying == "either"


@callback(
    Output("left-out", "hidden"),
    Output("left-out-words", "children"),
    Input("left-out-words", "id"),
    CURRENT_INPUT,
)
def name_left_out(_: str, current: Current) -> tuple[bool, str]:
    network = visitor_data().network(current["network"])
    lost = network.left_out
    words = f"One-way copying leaves out {counted(len(lost), 'node')}: {listed(lost, 8)}."
    return len(lost) < MANY_LOST * (len(lost) + network.node_count), words


@callback(
    Output(identifier("reverse_weight"), "value"),
    Input("keep-left-out", "n_clicks"),
    prevent_initial_call=True,
)
def keep_left_out(clicks: int | None) -> str:
    if not clicks:
        raise PreventUpdate
    return f"{REVERSE_WEIGHT.default:g}"
