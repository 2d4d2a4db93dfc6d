"""The choice of what colors the nodes. What is on offer depends on the current network."""

from dataclasses import replace
from typing import Any

from dash import Output, State, callback, set_props
from dash.development.base_component import Component

from largesse.components.controls import Choice
from largesse.components.network.colorings import COLORINGS, colorings_for
from largesse.components.state import CURRENT_INPUT, Values
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current


class _NodeColor(Choice):
    """It keeps any name. One that a network lacks colors it by degree."""

    def pick(self, value: object) -> Any:
        return value if value and isinstance(value, str) else super().pick(value)

    def control(self, values: Values, *, captioned: bool = True) -> Component:
        until_offered = replace(self, options={self.read(values): "Color by …"} | self.options)
        return Choice.control(until_offered, values, captioned=captioned)


COLOR = _NodeColor("color", "Node color", COLORINGS)


@callback(Output(COLOR.id, "data"), CURRENT_INPUT, State(COLOR.id, "value"))
def offer_colors(current: Current, chosen: object) -> list[dict[str, str]]:
    offered = colorings_for(visitor_data().network(current["network"]))
    if chosen not in list(offered):
        # As an output, it would hold up every drawing of the page until this has run.
        set_props(COLOR.id, {"value": COLOR.pick(None)})
    return [{"value": value, "label": label} for value, label in offered.items()]
