"""The Learn page: six short lessons, and then a challenge."""

from dash import html

from components.sections import Section, sectioned
from components.state import Values
from pages.learn import challenge, lesson


def layout(values: Values, part: str) -> html.Div:
    shown, _, level = part.partition("/")

    def section(number: int, name: str) -> Section:
        return Section(f"{number}. {lesson.WORDS[name]['tab']}", lambda _: lesson.layout(name))

    sections = {name: section(number, name) for number, name in enumerate(lesson.WORDS, 1)}
    sections["challenge"] = Section("Challenge", lambda _: challenge.layout(level))
    return sectioned("learn", sections, values, shown)
