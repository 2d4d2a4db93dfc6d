"""The Optimize page: run the search, and watch who should give to whom."""

from typing import Any

from dash import Input, Output, callback, dcc, get_relative_path, html

from largesse.components.cards import aside, card, row
from largesse.components.controls import button
from largesse.components.glossary import term
from largesse.components.job_panel import Request
from largesse.components.plot_frame import plot
from largesse.components.python_fold import python_fold
from largesse.components.state import CURRENT_INPUT, CURRENT_STATE, SETTINGS_STATE, Values, widget
from largesse.compute.exports import donations_csv
from largesse.compute.support.about import PAPER_ADDRESS, PAPER_ID, VERSION
from largesse.pages.optimize import answer, donations, limits, node_card, own_donations, views
from largesse.pages.optimize.form import (
    RECIPIENTS,
    SCATTER,
    expert_fold,
    method_for,
    method_switch,
    request_for,
)
from largesse.pages.optimize.node_color import COLOR
from largesse.pages.optimize.page_state import JOB, PageState
from largesse.server.http.visitors import visitor_data
from largesse.server.runs.records import Run
from largesse.server.storage.visitor_data import Current

__all__ = ["JOB", "layout", "request_for"]


def layout(values: Values, part: str) -> html.Div:
    earlier = aside("That request has no result. The page is as it was:")
    verdict = row(
        html.Div(id="answer"),
        JOB.layout(),
        html.P(id="answer-note", className="aside"),
        html.Div(earlier, className="unanswered"),
        kind="verdict",
    )
    controls = row(
        RECIPIENTS.segments(values),
        method_switch(values),
        button("Optimize", JOB.button_id, "primary large"),
        row(limits.layout(values), expert_fold(values), kind="folds"),
        kind="run-controls",
    )
    caution = html.P(id="answer-caution", className="caution")
    figure = html.Div(id="answer-figure")
    hero = html.Section([figure, verdict, caution, controls], className="card hero")
    stage = row(_network_card(values), _plot_cards(values), kind="stage")
    download = [button("Download CSV", "download-donations"), dcc.Download(id="donations-file")]
    details = row(
        card("Allocations side by side", html.Div(id="baselines"), python_fold("optimize-code")),
        card("Donations", donations.grid(), own_donations.layout(), tools=download),
        kind="columns",
    )
    paper = html.A(PAPER_ID, href=PAPER_ADDRESS, target="_blank", rel="noreferrer")
    credit = aside(f"Largesse {VERSION} computes the model of Meng, Cornelius, Liu and Li, ", paper)
    first_screen = row(hero, stage, views.REPLAY.layout(), kind="first-screen")
    return html.Div([_introduction(), first_screen, details, row(credit, kind="credit")])


def _introduction() -> html.Div:
    words = "Largesse finds who should give to whom so that cooperation spreads most easily. "
    lessons = dcc.Link("New to this? Take six short lessons.", get_relative_path("/learn"))
    parts = [html.P([words, lessons]), html.Button("Dismiss", className="button quiet")]
    return html.Div(parts, className="introduction", **widget("introduction"))


def _network_card(values: Values) -> html.Section:
    tools = [views.VIEW.finder(), COLOR.control(values, captioned=False)]
    return card("Who gives to whom", views.VIEW.layout(node_card.layout()), tools=tools)


def _plot_cards(values: Values) -> html.Div:
    convergence = card(
        [term("convergence", "Convergence"), " of ", term("C*")],
        plot(views.CONVERGENCE, "C* at each step of the search"),
    )
    correlation = html.Span([term("r"), html.Span(id=views.CORRELATION)], className="aside")
    scatters = row(
        plot(views.SCATTER, "Recipient's degree against donor's degree"),
        html.Div(plot(views.COUNTS, "Recipients against donor's degree"), id="counts", hidden=True),
        kind="plot-pair",
    )
    tools = [correlation, SCATTER.segments(values, captioned=False)]
    return row(convergence, card("Donations by degree", scatters, tools=tools), kind="plots")


@JOB.starts(Input(JOB.button_id, "n_clicks"), CURRENT_STATE, SETTINGS_STATE)
def start(_: int, current: Current, values: Values) -> Request:
    return request_for(current, values, method_for(visitor_data().network(current["network"])))


@JOB.draws(
    [
        Output("answer-figure", "children"),
        Output("answer", "children"),
        Output("answer-note", "children"),
        Output("answer-caution", "children"),
        Output("baselines", "children"),
        Output("optimize-code", "children"),
        Output("counts", "hidden"),
        views.REPLAY.output,
        *views.VIEW.outputs,
    ],
    CURRENT_INPUT,
    COLOR.input,
    SCATTER.input,
    views.VIEW.center,
    limits.MARKS,
)
def draw(
    run: Run | None, current: Current, color: str, scatter: str, center: Any, marks: Any
) -> list[Any]:
    page_state = PageState.of(visitor_data(), current, run)
    return [
        answer.headline(page_state),
        answer.sentence(page_state),
        answer.note(page_state),
        answer.caution(page_state),
        answer.baselines(page_state),
        answer.code(page_state),
        not page_state.several,
        *views.draw(page_state, color, scatter == "normalized", center, marks),
    ]


@callback(
    Output("donations-file", "data"),
    Input("download-donations", "n_clicks"),
    CURRENT_STATE,
    prevent_initial_call=True,
)
def download(_: int, current: Current) -> Any:
    return dcc.send_bytes(donations_csv(visitor_data().allocation(current)), "donations.csv")
