"""A page of several parts, each at an address of its own, shown one at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import dcc, get_relative_path, html

from largesse.components.cards import card
from largesse.components.state import Values


@dataclass(frozen=True)
class Section:
    """Of a page with topics, only the sections of the current `topic` are listed."""

    title: str
    layout: Callable[[Values], Any]
    topic: str = ""


def not_found() -> html.Section:
    return card("There is no such page", html.P("Choose one from the top."))


def sectioned(page: str, sections: dict[str, Section], values: Values, part: str) -> html.Div:
    """Without a `part`, the first section shows."""
    shown = part or next(iter(sections))
    topic = sections.get(shown, next(iter(sections.values()))).topic

    def link(title: str, name: str, is_here: bool) -> dcc.Link:
        address = get_relative_path(f"/{page}/{name}")
        return dcc.Link(title, address, className="here" if is_here else "")

    links = [link(x.title, name, name == shown) for name, x in sections.items() if x.topic == topic]
    label: dict[str, Any] = {"aria-label": f"Parts of {page.title()}"}
    menus = [html.Nav(links, className="sections", **label)]
    if topic:
        firsts: dict[str, str] = {}
        for name, each in sections.items():
            firsts.setdefault(each.topic, name)
        topics = [link(title, name, title == topic) for title, name in firsts.items()]
        label = {"aria-label": f"Topics of {page.title()}"}
        menus.insert(0, html.Nav(topics, className="topics", **label))
    content = sections[shown].layout(values) if shown in sections else not_found()
    body = html.Div(content, id=f"section-{shown if shown in sections else 'none'}")
    return html.Div([html.Div(menus, className="section-menus"), body])
