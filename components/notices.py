"""Messages that belong to no one place on the page."""

import logging
import secrets

from dash import Input, clientside_callback, dcc, html, set_props

from largesse.components.state import in_browser
from largesse.compute.support.errors import LargesseError
from largesse.server.messages import reported

NOTICE = "notice"
_log = logging.getLogger(__name__)


def notice_area() -> html.Div:
    return html.Div([dcc.Store(id=NOTICE), html.Div(id="notices", role="status")])


def notify(text: str, kind: str = "info") -> None:
    # The nonce lets the same words show twice.
    set_props(NOTICE, {"data": {"text": text, "kind": kind, "nonce": secrets.token_hex(4)}})


def show_error(error: Exception) -> None:
    """The last resort of every callback: the user gets words, the log gets the traceback."""
    if isinstance(error, LargesseError):
        notify(reported(error), "error")
        return
    _log.error("A callback failed", exc_info=error)
    notify("That did not work because of an error in Largesse. Your data is unchanged.", "error")


clientside_callback(in_browser("showNotice"), Input(NOTICE, "data"), prevent_initial_call=True)
