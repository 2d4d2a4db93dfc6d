"""What the browser keeps for a visitor: ids and small settings. assets/state.js saves them."""

import secrets
from typing import Any

from dash import ClientsideFunction, Input, State, dcc, set_props

from largesse.server.http.background import ENDED, LAUNCHED
from largesse.server.storage.visitor_data import Current

CURRENT = "current"
SETTINGS = "settings"
RUNS = "runs"
STARTED = "started-run"
RESTORED = "restored"
CHANGED_SETTING = "changed-setting"
ARRIVING = "arriving"

Values = dict[str, Any]
# The latest run of each job panel: {slot: {"id": run id, "earlier": that of the last result}}.
Runs = dict[str, dict[str, Any]]

CURRENT_INPUT = Input(CURRENT, "data")
CURRENT_STATE = State(CURRENT, "data")
SETTINGS_STATE = State(SETTINGS, "data")
RUNS_STATE = State(RUNS, "data")


def stores() -> list[dcc.Store]:
    names = (CURRENT, SETTINGS, RUNS, STARTED, RESTORED, CHANGED_SETTING, ARRIVING)
    return [dcc.Store(id=name) for name in (*names, LAUNCHED, ENDED)]


def make_current(current: Current) -> None:
    set_props(CURRENT, {"data": current})


def arrive(current: Current) -> None:
    """Make a network current, with the result that the visitor last had for it."""
    set_props(ARRIVING, {"data": current | {"nonce": secrets.token_hex(4)}})


def change_setting(name: str, value: Any) -> None:
    """For a setting that has no control on the page."""
    set_props(CHANGED_SETTING, {"data": {"name": name, "value": value}})


def in_browser(name: str) -> ClientsideFunction:
    """A function that a script in assets/ has added to `dash_clientside.largesse`."""
    return ClientsideFunction("largesse", name)


def widget(kind: str, **options: str) -> dict[str, Any]:
    """Attributes that hand an element to the script in assets/ that registered `kind`."""
    return {f"data-{name}": value for name, value in {"widget": kind, **options}.items()}
