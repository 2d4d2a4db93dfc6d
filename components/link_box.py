"""Shows a new share link, copies it, and says how long it lasts."""

import secrets
from typing import Any

from dash import Input, Output, clientside_callback, dcc, html

from components.state import in_browser
from compute.workspace import Workspace
from server.links import lifetime_of, make_link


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

    def layout(self) -> html.Div:
        name = self._name
        parts = [html.Code(id=f"{name}-address"), html.P(id=f"{name}-status", role="status")]
        return html.Div([*parts, dcc.Store(id=f"made-{name}")], className="link-box")

    def offer(self, workspace: Workspace, path: str | None = None) -> dict[str, Any]:
        """The value for `output`. Without a `path`, the link leads to the page that is open."""
        fragment = make_link(workspace)
        where = {"field": f"{self._name}-address", "path": path, "nonce": secrets.token_hex(4)}
        return {"fragment": fragment, "lifetime": lifetime_of(fragment), **where}
