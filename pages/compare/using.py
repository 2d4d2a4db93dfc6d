"""The button that makes an allocation from a table current."""

from typing import Any

from dash import ALL, Input, callback, ctx

from largesse.components.controls import button
from largesse.components.ranking import RankedAllocation
from largesse.components.state import CURRENT_STATE, make_current
from largesse.server.storage.visitor_data import Current


def use_button(entry: RankedAllocation) -> Any:
    identifier = {
        "use": entry.name,
        "stored": (entry.reference or {}).get("id", ""),
        "as": entry.title,
    }
    return button("Use", identifier, "small", **{"aria-label": f"Use {entry.title}"})


@callback(
    Input({"use": ALL, "stored": ALL, "as": ALL}, "n_clicks"),
    CURRENT_STATE,
    prevent_initial_call=True,
)
def use(clicks: list[int | None], current: Current) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        name, stored = ctx.triggered_id["use"], ctx.triggered_id["stored"]
        make_current(current | {"allocation": {"name": name} | ({"id": stored} if stored else {})})
