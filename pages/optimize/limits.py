"""Limits on the search: caps, and donations pinned or banned by tapping."""

from collections.abc import Sequence
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.exceptions import PreventUpdate

from largesse.components.cards import aside, row
from largesse.components.controls import Choice, Number, Setting, button, fold
from largesse.components.state import CURRENT_INPUT, CURRENT_STATE, Values, change_setting
from largesse.compute.population.network import Network
from largesse.compute.support.ranges import Range
from largesse.compute.support.wording import counted
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current

MARKS = Input("marks", "data")
KINDS = {"pinned": "pin", "banned": "ban"}
_ANYONE = "any"
BY_GROUP = Choice(
    "limit-by_group",
    "Give to",
    {_ANYONE: "Any group", "within": "Own group", "across": "Other groups"},
)
_NUMBERS = {
    name: Number(f"limit-{name}", Range(label, 1, 1, whole=True), optional="no limit")
    for name, label in (
        ("most_per_donor", "Most recipients per donor"),
        ("max_received", "Most donations received"),
        ("total", "Exact total of donations"),
    )
}
CAPS: dict[str, Setting] = {**_NUMBERS, "by_group": BY_GROUP}

Marks = dict[str, list[list[str]]]


def layout(values: Values) -> html.Div:
    fields = row(*(cap.control(values) for cap in _NUMBERS.values()), kind="fields")
    groups = html.Div(BY_GROUP.segments(values), id="group-limit", hidden=True)
    advice = aside(
        "To pin or ban a donation, tap its donor in the network. Limits use the exact method, "
        "apply when you press Optimize, and stay with this network."
    )
    marks = row(html.Span(id="marks-summary"), button("Clear pins and bans", "clear-marks"))
    title = html.Span("Limits", id="limits-title")
    content = fold(title, row(advice, fields, groups, marks, kind="stack"), floating=True)
    return html.Div([content, dcc.Store(id="marks", data=values.get("marks"))])


def is_limit(setting: str) -> bool:
    return setting == "marks" or setting.startswith("limit-")


def marks_on(network: Network, stored: Any) -> Marks:
    """Marks made on another network do not count."""
    if not isinstance(stored, dict) or stored.get("network") != network.digest[:16]:
        return {kind: [] for kind in KINDS}
    known = network.positions_by_label
    return {kind: [pair for pair in stored[kind] if set(pair) <= known.keys()] for kind in KINDS}


def marks_carried(before: Network, after: Network, stored: Any) -> Values:
    """For a changed network with the same nodes. A ban goes with its tie."""
    marks: Values = {
        kind: [pair for pair in pairs if after.gifts.find(*after.positions_of(pair)) >= 0]
        for kind, pairs in marks_on(before, stored).items()
    }
    return marks | {"network": after.digest[:16]}


def constraints_in(current: Current, values: Values) -> Values:
    chosen = {name: cap.read(values) for name, cap in _NUMBERS.items()}
    if (by_group := BY_GROUP.read(values)) != _ANYONE:
        chosen["by_group"] = by_group
    if values.get("marks"):
        chosen |= marks_on(visitor_data().network(current["network"]), values["marks"])
    return {name: value for name, value in chosen.items() if value}


def count_limits(network: Network, stored: Any, caps: Sequence[Any]) -> int:
    marks = sum(map(len, marks_on(network, stored).values()))
    return marks + sum(str(cap or "").strip() not in ("", _ANYONE) for cap in caps)


def _pair(network: Network, edge: int) -> list[str]:
    return [
        network.labels[network.gifts.sources[edge]],
        network.labels[network.gifts.targets[edge]],
    ]


def switches(network: Network, edge: int, marks: Marks) -> html.Div:
    pair = _pair(network, edge)

    def switch(kind: str, verb: str) -> html.Button:
        state = {
            "aria-pressed": "true" if pair in marks[kind] else "false",
            "aria-label": f"{verb.title()} the donation to {pair[1]}",
        }
        return button(verb, {"mark": kind, "edge": edge}, "small", **state)

    return row(*(switch(*each) for each in KINDS.items()), kind="row tight")


@callback(
    Output("marks", "data"),
    Input({"mark": ALL, "edge": ALL}, "n_clicks"),
    Input("clear-marks", "n_clicks"),
    [State("marks", "data"), CURRENT_STATE],
    prevent_initial_call=True,
)
def switch_mark(_: object, __: object, stored: Any, current: Current) -> Values | None:
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    changed: Values | None = None
    if ctx.triggered_id != "clear-marks":
        network, kind = visitor_data().network(current["network"]), ctx.triggered_id["mark"]
        pair, before = _pair(network, ctx.triggered_id["edge"]), marks_on(network, stored)
        changed = {each: [other for other in before[each] if other != pair] for each in KINDS}
        if pair not in before[kind]:
            changed[kind].append(pair)
        changed["network"] = network.digest[:16]
    change_setting("marks", changed)
    return changed


@callback(
    Output("limits-title", "children"),
    Output("marks-summary", "children"),
    Output("group-limit", "hidden"),
    [CURRENT_INPUT, MARKS, *(cap.input for cap in CAPS.values())],
)
def summarize(current: Current, stored: Any, *caps: Any) -> tuple[str, str, bool]:
    network = visitor_data().network(current["network"])
    pins, bans = map(len, marks_on(network, stored).values())
    total = count_limits(network, stored, caps)
    return (
        f"Limits ({total})" if total else "Limits",
        f"{counted(pins, 'pin')}, {counted(bans, 'ban')}",
        network.groups is None and BY_GROUP.pick(caps[-1]) == _ANYONE,
    )
