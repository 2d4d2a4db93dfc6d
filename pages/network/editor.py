"""The drawing editor's server side: C* after each edit. assets/network/editor.js edits."""

import json
from dataclasses import asdict
from typing import Any

from dash import Input, Output, State, callback, clientside_callback, dcc, html

from largesse.components.cards import aside, card, row
from largesse.components.controls import button
from largesse.components.glossary import term
from largesse.components.network.placing import as_arranged, require_editable
from largesse.components.network.scene_data import WAY_KEYS
from largesse.components.network.view import NetworkView
from largesse.components.notices import notify
from largesse.components.state import (
    CURRENT_STATE,
    SETTINGS_STATE,
    Values,
    in_browser,
    make_current,
    widget,
)
from largesse.compute.drawing.sketch import ASPECT, Sketch, changes_by_editing
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.solving.solve import threshold_of
from largesse.compute.support.errors import LargesseError
from largesse.compute.support.ranges import Range
from largesse.compute.text.verdicts import format_ratio
from largesse.plots.palette import BELOW_THRESHOLD
from largesse.server.http.visitors import visitor_data
from largesse.server.messages import for_visitors
from largesse.server.settings import settings
from largesse.server.storage.visitor_data import Current, rule_in

VIEW = NetworkView("sketch")
_STORES = ("draft", "loaded", "donations", "typed", "weight")
_WEIGHT = Range("A tie's weight", 1, 1e-12, 1e12)


def tools(values: Values) -> html.Div:
    beginnings = row(
        button("Start blank", "sketch-blank", **widget("sketch-blank")),
        button("Edit the current network", "sketch-current"),
        html.Div(**widget("sketch-aside")),
    )
    stores = [dcc.Store(id=f"sketch-{name}") for name in _STORES]
    keys = aside(
        "By keyboard, in the drawing: arrows go from node to node, Enter taps, N adds a node, "
        "Shift and an arrow moves it, F2 renames, Delete removes, Ctrl+Z and Ctrl+Y undo and redo."
    )
    changes = html.P(id="sketch-changes", role="status")
    return row(beginnings, changes, row(keys, kind="keyboard-only"), *stores, kind="stack")


def canvas() -> html.Section:
    colors = {name: ALLOCATIONS[name].color for name in ("optimal", "custom")}
    options = widget(
        "editor",
        view=VIEW.name,
        aspect=str(ASPECT),
        most=str(settings().max_editor_nodes),
        node=BELOW_THRESHOLD,
        keys=json.dumps({name: vars(key) for name, key in WAY_KEYS.items()}),
        **colors,
    )
    toolbar = html.Div(id="sketch-toolbar", className="stack", **options)
    readout = html.Div(id="sketch-readout", role="status")
    waiting = "C* is not known for this drawing yet. Waiting for the server."
    outcome = row(readout, html.P(waiting, className="missing late"), kind="sketch-outcome")
    use = button("Use this drawing", "sketch-use", "primary")
    return card("Your drawing", toolbar, VIEW.layout(), outcome, tools=[use], kind="tall editor")


def _require_small(nodes: int, ties: int) -> None:
    settings().require("max_editor_nodes", nodes, f"The drawing would have {nodes:,} nodes")
    require_editable(ties, "The drawing")


def solved(draft: Any, current: Current) -> tuple[Dataset, Allocation, Allocation]:
    """The drawing, its optimum, and the donations that it shows."""
    sketch = Sketch.parse(draft)
    _require_small(len(sketch.nodes), len(sketch.ties))
    dataset = sketch.dataset().under(rule_in(current["network"]))
    best = find_optimum(dataset.network, coefficients_of(dataset.network), "single").allocation
    return dataset, best, sketch.with_own_gifts(best)


@callback(
    Output("sketch-readout", "children"),
    Output("sketch-donations", "data"),
    Input("sketch-draft", "data"),
    CURRENT_STATE,
    prevent_initial_call=True,
)
def follow_edit(draft: Any, current: Current) -> tuple[Any, dict[str, Any]]:
    answered = {"edit": draft.get("edit") if isinstance(draft, dict) else None}
    try:
        _, best, shown = solved(draft, current)
    except LargesseError as error:
        return html.P(for_visitors(error), className="missing"), answered | {"donations": []}
    rows = {"with your donations": shown} if shown is not best else {}
    rows |= {
        "optimum, one recipient each": best,
        "to everyone": named_allocation(best.network, "everyone"),
    }
    figures = [
        html.Div(
            [
                html.Dt([term("C*"), f" {name}"]),
                html.Dd(format_ratio(threshold_of(best.network, each))),
            ]
        )
        for name, each in rows.items()
    ]
    return html.Dl(figures, className="facts"), answered | {"donations": shown.donations}


@callback(Output("sketch-weight", "data"), Input("sketch-typed", "data"), prevent_initial_call=True)
def read_weight(typed: dict[str, Any]) -> dict[str, Any]:
    try:
        return typed | {"weight": _WEIGHT.typed(str(typed["text"]))}
    except LargesseError as error:
        return typed | {"refusal": for_visitors(error)}


@callback(
    Output("sketch-loaded", "data"),
    Output("sketch-changes", "children"),
    Input("sketch-current", "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE],
    prevent_initial_call=True,
)
def edit_current(clicks: int, current: Current, values: Values) -> tuple[dict[str, Any], str]:
    dataset, allocation = (
        visitor_data().dataset(current["network"]),
        visitor_data().allocation(current),
    )
    _require_small(dataset.network.node_count, dataset.network.tie_count)
    positions: Any = as_arranged(dataset, values).positions
    kept = allocation if allocation.name == "custom" else None
    draft = asdict(Sketch.of(dataset, positions, kept)) | {"clicks": clicks}
    return draft, " ".join(changes_by_editing(dataset, kept))


@callback(
    Input("sketch-use", "n_clicks"),
    State("sketch-draft", "data"),
    CURRENT_STATE,
    prevent_initial_call=True,
)
def use_drawing(clicks: int | None, draft: Any, current: Current) -> None:
    if clicks:
        dataset, _, shown = solved(draft, current)
        make_current(visitor_data().select(dataset, shown))
        notify("Your drawing and its donations are now current on every page.")


for _store, _function in (
    ("sketch-loaded", "loadSketch"),
    ("sketch-donations", "showSketchDonations"),
    ("sketch-weight", "weighSketchTie"),
):
    clientside_callback(in_browser(_function), Input(_store, "data"), prevent_initial_call=True)
