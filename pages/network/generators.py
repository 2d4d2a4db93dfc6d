"""Seeded random and regular networks."""

from typing import Any

from dash import Input, Output, callback, html

from largesse.components.cards import aside, row
from largesse.components.controls import Choice, Number, button
from largesse.components.job_panel import JobPanel, Request
from largesse.components.state import SETTINGS_STATE, Values
from largesse.compute.inputs.catalog import GENERATORS, PARAMETERS

JOB = JobPanel("generate", at_once_below=0.2)
KIND = Choice("generator", "Kind", {name: each.title for name, each in GENERATORS.items()})
NUMBERS = {name: Number(f"generator-{name}", allowed) for name, allowed in PARAMETERS.items()}


def layout(values: Values) -> html.Div:
    start = button("Generate", JOB.button_id, "primary")
    return row(
        KIND.control(values), html.Div(id="generator-form"), start, JOB.layout(), kind="stack"
    )


@callback(Output("generator-form", "children"), KIND.input, SETTINGS_STATE)
def show_form(kind: str, values: Values) -> list[Any]:
    generator = GENERATORS[KIND.pick(kind)]
    fields = [NUMBERS[name].control(values) for name in generator.parameters]
    return [aside(generator.description), row(*fields, kind="fields")]


@JOB.starts(Input(JOB.button_id, "n_clicks"), SETTINGS_STATE)
def start(_: int, values: Values) -> Request:
    kind = KIND.read(values)
    chosen = {name: NUMBERS[name].read(values) for name in GENERATORS[kind].parameters}
    return "generate", {"generator": kind, "values": chosen}
