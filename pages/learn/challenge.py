"""Choose each recipient by hand, against the optimum. assets/players/challenge.js plays it."""

from typing import Any

from dash import Input, Output, callback, dcc, get_relative_path, html, no_update

from components.cards import aside, row
from components.controls import button, fold
from components.link_box import LinkBox
from components.network.colorings import plain
from components.network.placing import as_arranged, drawing_of, require_editable
from components.network.view import NetworkView
from components.state import CURRENT_INPUT, CURRENT_STATE, SETTINGS_STATE, Values, widget
from compute.allocation import ALLOCATIONS, Allocation
from compute.dataset import Dataset
from compute.errors import LargesseError
from compute.sharing.workspace import Workspace
from compute.solving import coefficients_of, solve
from compute.updating import DEATH_BIRTH
from pages.learn.networks import LEVELS
from server.http.visitors import visitor_data
from server.messages import reported
from server.settings import settings
from server.storage.visitor_data import Selection

VIEW = NetworkView("challenge-view")
LINK = LinkBox("challenge-link")
OWN = "own"


def _address(level: str) -> str:
    return get_relative_path(f"/learn/challenge/{level}")


def layout(level: str) -> html.Div:
    level = level if level in (*LEVELS, OWN) else next(iter(LEVELS))
    links = [
        dcc.Link(
            "Your network" if each == OWN else each,
            _address(each),
            className="here" * (each == level),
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
            html.Div(id="challenge", className="stack", **widget("challenge", view=VIEW.name)),
            row(dcc.Link(onward[0], onward[1], className="button primary"), kind="row after-win"),
            html.Div(teacher, hidden=level != OWN, className="teacher"),
        ],
        className="card lesson",
    )
    stage = html.Section(VIEW.layout(), className="card lesson-stage")
    parts = [text, stage, dcc.Store(id="challenge-level", data=level)]
    return html.Div(parts, id=f"level-{level}", className="lesson-page challenge-page")


def _require_playable(dataset: Dataset) -> Dataset:
    nodes, ties = dataset.network.node_count, dataset.network.tie_count
    settings().require("max_editor_nodes", nodes, f"The challenge would have {nodes:,} nodes")
    require_editable(ties, "The challenge")
    return dataset


def scene_of(dataset: Dataset) -> list[Any]:
    """It starts from the worst choices, so that every node with a choice has one to mend."""
    network = _require_playable(dataset).network
    coefficients, best = coefficients_of(network), solve(network)
    start = Allocation.from_edges(network, "custom", network.best_edges(-coefficients.gain))
    puzzle = {
        "offsets": network.offsets.tolist(),
        "recipients": network.recipients.tolist(),
        "gains": (coefficients.gain / coefficients.cost.sum()).tolist(),
        "start": start.edges.tolist(),
        "best": best.allocation.edges.tolist(),
        "rule": best.baselines["rule"].efficiency,
        "colors": [ALLOCATIONS[name].color for name in ("custom", "rule", "optimal")],
    }
    drawing = drawing_of(dataset, start.edges)
    return VIEW.show(drawing, plain(drawing), start, puzzle=puzzle)


@callback(
    Output("challenge-problem", "children"),
    *VIEW.outputs,
    Input("challenge-level", "data"),
    CURRENT_INPUT,
)
def set_up(level: str, current: Selection) -> list[Any]:
    dataset = (
        LEVELS[level].dataset if level in LEVELS else visitor_data().dataset(current["network"])
    )
    try:
        return ["", *scene_of(dataset.under(DEATH_BIRTH))]
    except LargesseError as error:
        return [reported(error), no_update, no_update]


@callback(
    LINK.output,
    Input("challenge-copy", "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE],
    prevent_initial_call=True,
)
def copy_link(_: int, current: Selection, values: Values) -> dict[str, Any]:
    dataset = _require_playable(visitor_data().dataset(current["network"]).under(DEATH_BIRTH))
    workspace = Workspace(as_arranged(dataset, values, only_if_moved=True), None, {}, {})
    return LINK.offer(workspace, _address(OWN))
