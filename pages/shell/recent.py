"""The server's half of assets/shell/recent.js: it labels recent networks and checks for them."""

import hashlib
from typing import Any

from dash import Input, Output, callback, clientside_callback, dcc

from largesse.components.notices import notify
from largesse.components.state import ARRIVING, CURRENT_INPUT, CURRENT_STATE, in_browser
from largesse.compute.text.verdicts import format_ratio
from largesse.server.errors import MissingError
from largesse.server.http.visitors import visitor_data
from largesse.server.results.references import references_of
from largesse.server.storage.visitor_data import Current, current_under, rule_in
from largesse.server.tasks.selecting import contents_of


def stores() -> list[dcc.Store]:
    return [dcc.Store(id=f"recent-{name}") for name in ("label", "wanted", "found")]


@callback(Output("recent-label", "data"), CURRENT_INPUT, prevent_initial_call=True)
def label(current: Current) -> dict[str, Any]:
    dataset, name = visitor_data().dataset(current["network"]), current["allocation"]["name"]
    network = dataset.network
    parts, result = [network.size_in_words.replace(" and ", ", ")], ""
    if name != "everyone" and (references := references_of(network)):
        allocation = visitor_data().allocation(current)
        result = f"{allocation.title}: {format_ratio(references.threshold(allocation))}"
    if not network.update_rule.is_default:
        parts.append(network.update_rule.name)
    # Adding groups or moving nodes stores a network anew, but makes no other network.
    content = repr((network.digest, network.name, network.labels))
    # Selections of one file's ties are one family.
    is_drawn = dataset.origin.get("kind") == "drawing"
    # Two files can have one name, and as many nodes and rows.
    rows = hashlib.sha256(dataset.source.data).digest() if dataset.source else None
    source = dataset.origin, network.weighted, contents_of(dataset), rows
    family = content if is_drawn else repr(source)
    keys = {"identity": _hashed(content), "family": _hashed(family)}
    words = {
        "name": network.name,
        "summary": " · ".join(parts),
        "result": result,
        "selection": str(network.selection),
    }
    is_change = dataset.origin.get("kind") == "changed"
    return {"network": current["network"], "isChange": is_change, **keys, **words}


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@callback(
    Output("recent-found", "data"),
    Input("recent-wanted", "data"),
    CURRENT_STATE,
    prevent_initial_call=True,
)
def reopen(wanted: dict[str, Any], before: Current) -> dict[str, Any]:
    current = {name: wanted[name] for name in ("network", "allocation")}
    if arriving := wanted.get("arriving"):
        current = current_under(current, rule_in(arriving)) | {"network": arriving}
    try:
        dataset = visitor_data().dataset(current["network"])
    except MissingError as error:
        notify(str(error), "error")
        return wanted
    try:
        visitor_data().allocation(current)
    except MissingError:
        notify("Its donations are no longer stored. Press Optimize to find them again.")
        current["allocation"] = {"name": "everyone"}
    if (rule := dataset.network.update_rule) != rule_in(before["network"]):
        notify(f"It is back under {rule}, as you left it.")
    weights = "on" if dataset.network.weighted else "off"
    return wanted | {
        "current": current,
        "weights": dataset.origin.get("kind") == "file" and weights,
    }


_FOLLOWED = {"recent-label": "labelRecent", "recent-found": "reopenRecent", ARRIVING: "arrive"}
for _store, _function in _FOLLOWED.items():
    clientside_callback(in_browser(_function), Input(_store, "data"), prevent_initial_call=True)
