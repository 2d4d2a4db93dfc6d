"""Donations of the user's own choosing: switched one at a time, or uploaded."""

from typing import Any

from dash import ALL, Input, Output, callback, ctx, html

from components.cards import aside
from components.controls import fold
from components.notices import notify
from components.state import CURRENT_STATE, make_current
from components.uploads import Upload
from compute.errors import LargesseError
from compute.reading.attachments import read_allocation
from compute.wording import counted
from server.shelf import Selection
from server.visitors import shelf

FILE = Upload("allocation-file")


def layout() -> html.Details:
    return fold(
        "Use your own donations",
        aside(
            "Tap a node in the network and switch its gifts, or upload donor and recipient columns."
        ),
        FILE.layout("Choose a file of donations", compact=True),
        html.P(id="allocation-problem", className="problem", role="alert"),
    )


def gift_switch(edge: int, recipient: str, amount: float) -> html.Button:
    state: dict[str, Any] = {
        "aria-pressed": "true" if amount else "false",
        "aria-label": f"Give to {recipient}",
    }
    label = "give" if not amount else "gives" if amount == 1 else f"{amount:.2g}"
    return html.Button(label, id={"gift": edge}, className="button small", **state)


@callback(Input({"gift": ALL}, "n_clicks"), CURRENT_STATE, prevent_initial_call=True)
def switch_gift(clicks: list[int | None], current: Selection) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        changed = shelf().allocation(current).toggled(ctx.triggered_id["gift"])
        make_current(current | {"allocation": shelf().save_allocation(changed)})


@callback(
    Output("allocation-problem", "children"),
    FILE.received,
    CURRENT_STATE,
    prevent_initial_call=True,
)
def use_file(file: dict[str, str], current: Selection) -> str:
    try:
        network = shelf().network(current["network"])
        allocation, notes = read_allocation(shelf().upload(file["id"]), file["name"], network)
    except LargesseError as error:
        return str(error)
    make_current(current | {"allocation": shelf().save_allocation(allocation)})
    notify(" ".join([f"Now using your {counted(len(allocation.edges), 'donation')}.", *notes]))
    return ""
