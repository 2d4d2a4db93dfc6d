"""The Simulate page: watch the process, and measure it against the theory."""

from dash import html

from largesse.components.sections import Section, sectioned
from largesse.components.state import Values
from largesse.pages.simulate import fixation, mechanism, watch

_SECTIONS = {
    "watch": Section("Watch one run", watch.layout),
    "fixation": Section("Fixation", fixation.EXPERIMENT.layout),
    "mechanism": Section("Mechanism", mechanism.EXPERIMENT.layout),
}


def layout(values: Values, part: str) -> html.Div:
    return sectioned("simulate", _SECTIONS, values, part)
