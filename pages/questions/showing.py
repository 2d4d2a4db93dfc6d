"""A finding's words and tables on the page, with the buttons that make an allocation current."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from dash import ALL, Input, callback, ctx, html

from largesse.components.cards import aside, key, row, table
from largesse.components.controls import button
from largesse.components.glossary import explained, term
from largesse.components.ranking import ranking
from largesse.components.state import CURRENT_STATE, make_current
from largesse.questions.finding import Finding, Reference, Table, Text
from largesse.server.storage.visitor_data import Current


def details(finding: Finding, current: Current) -> list[Any]:
    cautions = [html.P(each, className="warning") for each in finding.cautions]
    tables = [_table(each, current) for each in finding.tables]
    return [*cautions, *tables, *map(aside, finding.remarks)]


def adorned(text: str, current: Current | None = None) -> Any:
    if not isinstance(text, Text):
        return text
    words: Any = str(text)
    if text.term or text.meaning:
        words = term(text.term, words) if text.term else explained(words, text.meaning)
    if text.color:
        words = key(text.color, words)
    if text.use and current:
        is_current = text.use == current["allocation"]
        action = html.Span("current", className="tag") if is_current else _use(text.use, text)
        words = row(words, action, kind="row tight")
    if not (text.style or text.aside):
        return words
    return html.Div([words, html.Div(text.aside, className="aside")], className=text.style)


def _table(shown: Table, current: Current) -> Any:
    if shown.ranked:
        return ranking(shown.ranked, lambda entry: _use(entry.reference or {}, entry.title))
    rows = ([adorned(cell, current) for cell in cells] for cells in shown.rows)
    title = [html.H3(shown.title)] if shown.title else []
    made = table(
        list(map(adorned, shown.head)), rows, f"{shown.style}-table" if shown.style else ""
    )
    return html.Div([*title, made], className="scrolls", tabIndex=0)


def _use(reference: Reference, title: str) -> html.Button:
    identifier = {"use": urlencode(reference), "as": str(title)}
    return button("Use", identifier, "small", **{"aria-label": f"Use {title}"})


@callback(
    Input({"use": ALL, "as": ALL}, "n_clicks"),
    CURRENT_STATE,
    prevent_initial_call=True,
)
def use(clicks: list[int | None], current: Current) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        reference = dict(parse_qsl(ctx.triggered_id["use"]))
        make_current(current | {"allocation": reference})
