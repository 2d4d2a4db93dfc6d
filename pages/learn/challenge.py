"""Choose each recipient by hand, against the optimum. assets/learn/challenge.js plays it."""

from typing import Any

from dash import Input, Output, callback, dcc, get_relative_path, html, no_update

from largesse.components.cards import aside, row
from largesse.components.controls import button, fold
from largesse.components.link_box import LinkBox
from largesse.components.network.placing import as_arranged
from largesse.components.network.view import NetworkView
from largesse.components.state import CURRENT_INPUT, CURRENT_STATE, SETTINGS_STATE, Values, widget
from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.sharing.workspace import Workspace
from largesse.compute.support.errors import LargesseError
from largesse.pages.learn.networks import LEVELS
from largesse.pages.learn.puzzle import Puzzle, playable
from largesse.server.http.visitors import visitor_data
from largesse.server.messages import reported
from largesse.server.storage.visitor_data import Current

VIEW = NetworkView("challenge-view")
LINK = LinkBox("challenge-link")
OWN = "own"
_SUBJECT = "The challenge"


def _address(level: str) -> str:
    return get_relative_path(f"/learn/challenge/{level}")


def layout(level: str) -> html.Div:
    level = level if level in (*LEVELS, OWN) else next(iter(LEVELS))
    links = [
        dcc.Link(
            "Your network" if each == OWN else each,
            _address(each),
            className="here" if each == level else "",
        )
        for each in (*LEVELS, OWN)
    ]
    label: dict[str, Any] = {"aria-label": "Levels"}
    title = (
        f"Level {level}: {LEVELS[level].title}" if level in LEVELS else "A challenge of your own"
    )
    teacher = fold(
        "For teachers: give out this challenge",
        aside("It is set on the current network. Choose or draw another on the Network page."),
        button("Copy a challenge link", "challenge-copy"),
        LINK.layout(),
    )
    following = str(int(level) + 1) if level in LEVELS else ""
    onward = (
        ("Next level →", _address(following))
        if following in LEVELS
        else ("Explore freely →", get_relative_path("/"))
    )
    text = html.Section(
        [
            html.Nav(links, className="sections", **label),
            html.H2(title),
            html.P(
                ["Make C* as low as you can. ", LEVELS[level].advice if level in LEVELS else ""]
            ),
            html.Div(f"Always under {DEATH_BIRTH}", className="caption"),
            html.P(id="challenge-problem", className="problem", role="alert"),
            html.Div(
                id="challenge",
                className="stack",
                **widget("challenge", view=VIEW.name, level=level),
            ),
            row(dcc.Link(onward[0], onward[1], className="button primary"), kind="row after-win"),
            html.Div(teacher, hidden=level != OWN, className="teacher"),
        ],
        className="card lesson",
    )
    stage = html.Section(VIEW.layout(), className="card lesson-stage")
    parts = [text, stage, dcc.Store(id="challenge-level", data=level)]
    return html.Div(parts, id=f"level-{level}", className="lesson-page challenge-page")


@callback(
    Output("challenge-problem", "children"),
    *VIEW.outputs,
    Input("challenge-level", "data"),
    CURRENT_INPUT,
)
def set_up(level: str, current: Current) -> list[Any]:
    dataset = (
        LEVELS[level].dataset if level in LEVELS else visitor_data().dataset(current["network"])
    )
    try:
        return ["", *Puzzle(playable(dataset, _SUBJECT)).in_view(VIEW, with_hints=True)]
    except LargesseError as error:
        return [reported(error), no_update, no_update]


@callback(
    LINK.output,
    Input("challenge-copy", "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE],
    prevent_initial_call=True,
)
def copy_link(_: int, current: Current, values: Values) -> dict[str, Any]:
    dataset = playable(visitor_data().dataset(current["network"]), _SUBJECT)
    workspace = Workspace(as_arranged(dataset, values, only_if_moved=True), None, {}, {})
    return LINK.offer(workspace, _address(OWN))
