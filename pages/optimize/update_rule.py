"""The one control that chooses the update rule."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, ctx

from largesse.components.glossary import term
from largesse.components.state import CURRENT_INPUT, make_current
from largesse.compute.population.updating import UPDATE_RULES, update_rule
from largesse.server.storage.visitor_data import Current, current_under, rule_in

CONTROL = "update-rule"


def control() -> dmc.Select:
    return dmc.Select(
        id=CONTROL,
        label=term("update", "Update rule"),
        data=[{"value": name, "label": rule.title} for name, rule in UPDATE_RULES.items()],
        allowDeselect=False,
        inputWrapperOrder=["label", "input", "description"],
        comboboxProps={"withinPortal": False},
    )


@callback(
    Output(CONTROL, "value"),
    Output(CONTROL, "description"),
    Input(CONTROL, "value"),
    CURRENT_INPUT,
)
def follow(chosen: str | None, current: Current) -> tuple[Any, ...]:
    rule = rule_in(current["network"])
    if ctx.triggered_id == CONTROL and chosen not in (None, rule.name):
        rule = update_rule(chosen)
        make_current(current_under(current, rule))
    return rule.name, rule.sentence
