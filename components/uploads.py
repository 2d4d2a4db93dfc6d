"""A place to drop a file. assets/uploads.js sends it as it is, with progress and Cancel."""

from dataclasses import dataclass

from dash import Input, dcc, html

from components.state import widget
from compute.limits import limits


@dataclass(frozen=True)
class Upload:
    """`received` gives {"id": the id on the visitor's shelf, "name": the file's name}."""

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
