"""The Compare page: the declared questions by topic, one at a time."""

from dash import html

from largesse.components.sections import Section, sectioned
from largesse.components.state import Values
from largesse.pages.questions.asking import QuestionExperiment
from largesse.questions import QUESTIONS, TOPICS

EXPERIMENTS = {name: QuestionExperiment.of(question) for name, question in QUESTIONS.items()}
_SECTIONS = {
    question.name: Section(question.title, EXPERIMENTS[question.name].layout, topic)
    for topic, questions in TOPICS.items()
    for question in questions
}


def layout(values: Values, part: str) -> html.Div:
    return sectioned("compare", _SECTIONS, values, part)
