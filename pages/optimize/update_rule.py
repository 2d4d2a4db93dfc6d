"""The one control that chooses the update rule."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, ctx

from components.glossary import term
from components.job_panel import latest_run
from components.state import CURRENT_INPUT, RUNS_STATE, Runs, make_current
from compute.updating import UPDATE_RULES, UpdateRule, update_rule
from server.runs.records import Run
from server.storage.visitor_data import Selection, rule_in, with_rule

CONTROL = "update-rule"
# Their names would claim, under the new rule, what a search found under the old one.
_FOUND_FOR_A_RULE = ("optimal", "constrained", "rmsprop")


def control() -> dmc.Select:
    return dmc.Select(
        id=CONTROL,
        label=term("update", "Update rule"),
        data=[{"value": name, "label": rule.title} for name, rule in UPDATE_RULES.items()],
        allowDeselect=False,
        inputWrapperOrder=["label", "input", "description"],
        comboboxProps={"withinPortal": False},
    )


def selection_under(current: Selection, rule: UpdateRule, search: Run | None) -> Selection:
    """The same donations. They are a result of `search` again if that ran under this rule."""
    network, reference = with_rule(current["network"], rule), current["allocation"]
    found = search.selects if search and reference["name"] == "carried" else None
    if found and (found["network"], found["allocation"].get("id")) == (network, reference["id"]):
        return found
    if reference["name"] in _FOUND_FOR_A_RULE:
        reference = reference | {"name": "carried"}
    return {"network": network, "allocation": reference}


@callback(
    Output(CONTROL, "value"),
    Output(CONTROL, "description"),
    Input(CONTROL, "value"),
    CURRENT_INPUT,
    RUNS_STATE,
)
def follow(chosen: str | None, current: Selection, runs: Runs) -> tuple[Any, ...]:
    rule = rule_in(current["network"])
    if ctx.triggered_id == CONTROL and chosen not in (None, rule.name):
        rule = update_rule(chosen)
        make_current(selection_under(current, rule, latest_run(runs, "optimize")))
    return rule.name, rule.sentence
