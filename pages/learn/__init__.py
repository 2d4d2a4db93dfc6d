"""The Learn page: six short lessons, and then a challenge."""

from dash import html

from largesse.components.sections import Section, sectioned
from largesse.components.state import Values
from largesse.pages.learn import challenge, lesson
from largesse.pages.learn.demonstrations import WORDS


def layout(values: Values, part: str) -> html.Div:
    shown, _, level = part.partition("/")

    def section(number: int, name: str) -> Section:
        return Section(f"{number}. {WORDS[name]['tab']}", lambda _: lesson.layout(name))

    sections = {name: section(number, name) for number, name in enumerate(WORDS, 1)}
    sections["challenge"] = Section("Challenge", lambda _: challenge.layout(level))
    return sectioned("learn", sections, values, shown)
