"""A place to drop a file. assets/shell/uploads.js sends it as it is, with progress and Cancel."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import Input, Output, callback, ctx, dcc, html

from largesse.components.state import CURRENT_INPUT, widget
from largesse.compute.support.errors import LargesseError
from largesse.compute.support.limits import limits
from largesse.server.http.visitors import visitor_data
from largesse.server.messages import reported
from largesse.server.storage.visitor_data import Current


@dataclass(frozen=True)
class Upload:
    """`received` gives {"id": the upload's id, "name": the file's name}."""

    name: str

    @property
    def received(self) -> Input:
        return Input(f"{self.name}-received", "data")

    def layout(self, prompt: str, *, compact: bool = False) -> html.Div:
        options = widget("upload", prompt=prompt, megabytes=f"{limits().max_upload_mb:.12g}")
        zone = html.Div(
            id=self.name, className="upload compact" if compact else "upload", **options
        )
        return html.Div([zone, dcc.Store(id=f"{self.name}-received")])


class Attachment(Upload):
    """A file about the current network. If it is refused, the reason shows beneath the zone."""

    def parts(self, prompt: str) -> list[Any]:
        problem = html.P(id=f"{self.name}-problem", className="problem", role="alert")
        return [self.layout(prompt, compact=True), problem]

    def reads(self, use: Callable[[bytes, str, Current], None]) -> None:
        """Decorate a function of the file's bytes, its name and what is current."""

        @callback(
            Output(f"{self.name}-problem", "children"),
            self.received,
            CURRENT_INPUT,
            prevent_initial_call=True,
        )
        def read(file: dict[str, str], current: Current) -> str:
            # A refusal is about the network that it was made on.
            if ctx.triggered_id != self.received.component_id:
                return ""
            try:
                use(visitor_data().upload(file["id"]), file["name"], current)
            except LargesseError as error:
                return reported(error)
            return ""
