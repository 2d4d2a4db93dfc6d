"""Shows a new share link as text and as a QR code, copies it, and says how long it lasts."""

import secrets
from typing import Any

import segno
from dash import Input, Output, callback, clientside_callback, dcc, html

from largesse.components.state import in_browser
from largesse.compute.sharing.workspace import Workspace
from largesse.server.http.visitors import visitor
from largesse.server.storage.links import lifetime_of, make_link

# A longer address makes a code too fine to scan from across a room.
_LONGEST_SCANNED = 700


def _qr_code(address: str) -> html.Img | None:
    if len(address) > _LONGEST_SCANNED:
        return None
    picture = segno.make_qr(address, error="l").svg_data_uri(light="white", omitsize=True)
    return html.Img(src=picture, alt="The link as a QR code")


class LinkBox:
    def __init__(self, name: str) -> None:
        self._name = name
        self.output = Output(f"made-{name}", "data")
        clientside_callback(
            in_browser("copyLink"),
            Output(f"{name}-status", "children"),
            Input(f"made-{name}", "data"),
            prevent_initial_call=True,
        )

        callback(
            Output(f"{name}-code", "children"),
            Input(f"{name}-copied", "data"),
            prevent_initial_call=True,
        )(_qr_code)

    def layout(self) -> html.Div:
        name = self._name
        parts = [html.Code(id=f"{name}-address"), html.P(id=f"{name}-status", role="status")]
        stores = [dcc.Store(id=f"made-{name}"), dcc.Store(id=f"{name}-copied")]
        return html.Div([*parts, html.Div(id=f"{name}-code"), *stores], className="link-box")

    def offer(self, workspace: Workspace, path: str | None = None) -> dict[str, Any]:
        """The value for `output`. Without a `path`, the link leads to the page that is open."""
        fragment = make_link(workspace, visitor())
        where = {"box": self._name, "path": path, "nonce": secrets.token_hex(4)}
        return {"fragment": fragment, "lifetime": lifetime_of(fragment), **where}
