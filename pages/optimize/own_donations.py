"""Donations of the user's own choosing: switched one at a time, or uploaded."""

from typing import Any

from dash import ALL, Input, callback, ctx, html

from largesse.components.cards import aside
from largesse.components.controls import fold
from largesse.components.notices import notify
from largesse.components.state import CURRENT_STATE, make_current
from largesse.components.uploads import Attachment
from largesse.compute.reading.attachments import read_allocation
from largesse.compute.support.wording import counted
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current

FILE = Attachment("allocation-file")


def layout() -> html.Details:
    return fold(
        "Use your own donations",
        aside("Tap a node in the network to switch its donations, or upload a table of them."),
        *FILE.parts("Choose a file of donations"),
    )


def donation_switch(edge: int, recipient: str, amount: float) -> html.Button:
    state: dict[str, Any] = {
        "aria-pressed": "true" if amount else "false",
        "aria-label": f"Give to {recipient}",
    }
    label = "give" if not amount else "gives" if amount == 1 else f"{amount:.2g}"
    return html.Button(label, id={"donation": edge}, className="button small", **state)


@callback(Input({"donation": ALL}, "n_clicks"), CURRENT_STATE, prevent_initial_call=True)
def switch_donation(clicks: list[int | None], current: Current) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        changed = visitor_data().allocation(current).toggled(ctx.triggered_id["donation"])
        make_current(current | {"allocation": visitor_data().save_allocation(changed)})


@FILE.reads
def use_file(data: bytes, filename: str, current: Current) -> None:
    allocation, notes = read_allocation(data, filename, visitor_data().network(current["network"]))
    make_current(current | {"allocation": visitor_data().save_allocation(allocation)})
    notify(" ".join([f"Now using your {counted(len(allocation.edges), 'donation')}.", *notes]))
