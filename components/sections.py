"""A page of several parts, each at an address of its own, shown one at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import dcc, get_relative_path, html

from largesse.components.cards import card
from largesse.components.state import Values


@dataclass(frozen=True)
class Section:
    title: str
    layout: Callable[[Values], Any]


def not_found() -> html.Section:
    return card("There is no such page", html.P("Choose one from the top."))


def sectioned(page: str, sections: dict[str, Section], values: Values, part: str) -> html.Div:
    """Without a `part`, the first section shows."""
    shown = part or next(iter(sections))
    links = [
        dcc.Link(
            each.title,
            get_relative_path(f"/{page}/{name}"),
            className="here" if name == shown else "",
        )
        for name, each in sections.items()
    ]
    label: dict[str, Any] = {"aria-label": f"Parts of {page.title()}"}
    content = sections[shown].layout(values) if shown in sections else not_found()
    body = html.Div(content, id=f"section-{shown if shown in sections else 'none'}")
    return html.Div([html.Nav(links, className="sections", **label), body])
