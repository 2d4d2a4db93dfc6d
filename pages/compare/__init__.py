"""The Compare page: the paper's experiments and a few beyond it, one question at a time."""

from dash import html

from largesse.components.sections import Section, sectioned
from largesse.components.state import Values
from largesse.pages.compare import (
    all_allocations,
    approximation,
    choices,
    density,
    fairness,
    families,
    paths,
    randomness,
    update_rules,
    wealth,
)

QUESTIONS = {
    "Ranking": all_allocations.EXPERIMENT,
    "Random giving": randomness.EXPERIMENT,
    "Who gains": wealth.EXPERIMENT,
    "More donations": paths.EXPERIMENT,
    "Fairness": fairness.EXPERIMENT,
    "Key choices": choices.EXPERIMENT,
    "Update rules": update_rules.EXPERIMENT,
    "Approximation": approximation.EXPERIMENT,
    "Kinds of network": families.EXPERIMENT,
    "Density": density.EXPERIMENT,
}
_SECTIONS = {each.task: Section(title, each.layout) for title, each in QUESTIONS.items()}


def layout(values: Values, part: str) -> html.Div:
    return sectioned("compare", _SECTIONS, values, part)
