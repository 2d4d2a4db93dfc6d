"""The Improve page: each lever's answer for the current network."""

from dataclasses import dataclass
from typing import Any

from dash import html

from largesse.components.cards import row
from largesse.components.sections import Section, sectioned
from largesse.components.state import Values
from largesse.pages.improve import trying
from largesse.pages.improve.acting import actions
from largesse.pages.questions.asking import QuestionExperiment
from largesse.questions import IMPROVEMENTS
from largesse.questions.improvements.own_ties import OwnTies
from largesse.questions.improvements.ties import TieChanges

_UNASKED_SECONDS = 30


@dataclass(frozen=True)
class Lever(QuestionExperiment):
    def drawing(self) -> list[Any]:
        assert self.network_view
        if not issubclass(self.form.question, TieChanges):
            return super().drawing()
        return [row(self.network_view.layout(), trying.layout(self.network_view), kind="tried-on")]


# One's own tie is tried by tapping, in the sections on ties.
_SECTIONS = {
    name.partition("_")[0]: Section(
        lever.title, Lever.of(lever, actions, unasked_seconds=_UNASKED_SECONDS).layout
    )
    for name, lever in IMPROVEMENTS.items()
    if lever is not OwnTies
}


def layout(values: Values, part: str) -> html.Div:
    return sectioned("improve", _SECTIONS, values, part)
