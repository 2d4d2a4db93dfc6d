"""Recorded steps that the browser plays, moving several plots and a network view together."""

from dataclasses import dataclass, field

import orjson
from dash import Input, Output, clientside_callback, dcc, html

from largesse.components.state import in_browser, widget
from largesse.plots.figures import Figure, Trace


@dataclass(frozen=True)
class Frame:
    """Traces marked `"meta": "grows"` are cut where their `customdata` passes `step`.

    `points` patch each plot's first trace, `texts` fill elements by id, `flow` sets the arrows.
    """

    step: int
    flow: str
    points: dict[str, Trace] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)


class Replay:
    def __init__(self, name: str, view: str) -> None:
        self._name, self._view = name, view
        self.output = Output(f"{name}-recording", "data")
        clientside_callback(in_browser("loadReplay"), Input(f"{name}-recording", "data"))

    def layout(self) -> html.Div:
        player = html.Div(id=self._name, className="player", **widget("replay"))
        return html.Div([player, dcc.Store(id=f"{self._name}-recording")])

    def recording(
        self, key: str, figures: dict[str, Figure], frames: list[Frame], autoplay: bool = False
    ) -> str:
        """With the last one's `key`, a recording keeps its place and does not play again."""
        recording = {
            "player": self._name,
            "view": self._view,
            "key": key,
            "figures": figures,
            "frames": [vars(frame) for frame in frames],
            "autoplay": autoplay,
        }
        # As one string, or Dash would walk through every number on both sides of the wire.
        return orjson.dumps(recording).decode()
