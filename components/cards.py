"""Plain building blocks of a page."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import html


def card(title: Any, *body: Any, tools: Sequence[Any] = (), kind: str = "") -> html.Section:
    head = html.Div(
        [html.H2(title), html.Div(list(tools), className="tools")], className="card-head"
    )
    return html.Section([head, *body], className=f"card {kind}")


def row(*children: Any, kind: str = "row") -> html.Div:
    return html.Div(list(children), className=kind)


def aside(*children: Any) -> html.P:
    return html.P(list(children), className="aside")


def swatch(color: str, shape: str = "dot") -> html.Span:
    return html.Span(className=f"swatch {shape}", style={"--color": color})


def key(color: str, *label: Any, shape: str = "dot") -> html.Span:
    """One entry of a legend."""
    return html.Span([swatch(color, shape), *label], className="key")


def table(head: Sequence[Any], rows: Iterable[Sequence[Any]], kind: str = "") -> html.Table:
    body = html.Tbody([html.Tr([html.Td(cell) for cell in cells]) for cells in rows])
    return html.Table([html.Thead(html.Tr([html.Th(cell) for cell in head])), body], className=kind)
