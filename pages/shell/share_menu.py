"""The header's Share menu: links, the workspace file, and the network's exports."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html, strip_relative_path
from dash.exceptions import PreventUpdate

from largesse.components.cards import aside, row
from largesse.components.controls import button, fold
from largesse.components.figure_saving import figure_width
from largesse.components.job_panel import latest_run
from largesse.components.link_box import LinkBox
from largesse.components.network.placing import as_arranged, drawing_of
from largesse.components.notices import notify
from largesse.components.publishing.bundle import bundle
from largesse.components.state import (
    CURRENT_STATE,
    RUNS_STATE,
    SETTINGS_STATE,
    Runs,
    Values,
    widget,
)
from largesse.compute import exports
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.reading.sizes import upload_allowance
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.sharing.workspace import Workspace, save_workspace
from largesse.compute.support.about import PAPER_ADDRESS, PAPER_ID
from largesse.compute.support.errors import NetworkError, ParameterError
from largesse.compute.support.wording import file_stem
from largesse.pages.network import editor
from largesse.pages.network.offers import FOLDING
from largesse.pages.optimize import JOB
from largesse.pages.optimize.limits import is_limit
from largesse.pages.optimize.node_color import COLOR
from largesse.pages.optimize.page_state import PageState
from largesse.server.errors import MissingError
from largesse.server.http.visitors import visitor_data
from largesse.server.results.references import references_of
from largesse.server.storage.visitor_data import Current, is_same_population
from largesse.server.tasks.workspaces import GIFTS_SETTING, repeatable


@dataclass(frozen=True)
class Exportable:
    """What the visitor has. Each file loads only the parts that it holds."""

    current: Current
    values: Values
    runs: Runs

    @classmethod
    def on_screen(cls, current: Current, values: Values, runs: Runs, path: str) -> "Exportable":
        """Raises a NetworkError for a drawing that is no network yet."""
        if strip_relative_path(path) != "network" or values.get("source") != "draw":
            return cls(current, values, runs)
        dataset, _, shown = editor.solved(values.get("draft"), current)
        drawn = visitor_data().select(dataset, shown)
        if is_same_population(drawn["network"], current["network"]):
            return cls(drawn, values, runs)
        # Limits belong to the network that they were set for.
        return cls(drawn, {name: x for name, x in values.items() if not is_limit(name)}, {})

    @property
    def dataset(self) -> Dataset:
        return visitor_data().dataset(self.current["network"])

    @property
    def arranged(self) -> Dataset:
        return as_arranged(self.dataset, self.values)

    @property
    def allocation(self) -> Allocation:
        return visitor_data().allocation(self.current)


def _nodes_csv(own: Exportable) -> bytes:
    references = references_of(own.dataset.network)
    coefficients = references.coefficients if references else None
    return exports.nodes_csv(own.dataset, own.allocation, coefficients)


def _bundle(own: Exportable) -> bytes:
    page_state = PageState.of(visitor_data(), own.current, latest_run(own.runs, JOB.slot))
    solution = page_state.solution
    if solution is None or page_state.running:
        raise ParameterError("There is no result yet. Press Optimize, and let it finish.")
    drawing = drawing_of(own.arranged, solution.allocation.edges)
    width = figure_width(own.values)
    workspace = _workspace(own, for_link=False)
    return bundle(solution, drawing, width, workspace, COLOR.read(own.values))


# By the end of the file's name: the button's label, and the writer.
_FILES: dict[str, tuple[str, Callable[[Exportable], bytes]]] = {
    ".largesse.json": (
        "Save workspace",
        lambda own: save_workspace(_workspace(own, for_link=False)),
    ),
    "-result.zip": ("Whole result (ZIP)", _bundle),
    "-donations.csv": ("Donations (CSV)", lambda own: exports.donations_csv(own.allocation)),
    "-nodes.csv": ("Nodes (CSV)", _nodes_csv),
    "-ties.csv": ("Ties (CSV)", lambda own: exports.ties_csv(own.dataset.network)),
    ".graphml": ("GraphML", lambda own: exports.graphml(own.arranged, own.allocation)),
    ".gexf": ("GEXF", lambda own: exports.gexf(own.arranged, own.allocation)),
}
_ENDINGS = list(_FILES)
LINK = LinkBox("link")


def menu() -> html.Div:
    saving, whole, *others = (
        button(label, {"export": place}) for place, (label, _) in enumerate(_FILES.values())
    )
    contents = row(
        row(button("Copy link", "copy-link", "primary"), saving),
        LINK.layout(),
        aside(
            "Both hold the network, its layout, the donations, observed gifts and your settings. "
            "Only a workspace holds the rows that you did not select, which Slices and Real gifts "
            "need. To open one, upload it on the Network page."
        ),
        html.Strong("For a paper"),
        row(whole, html.Div(**widget("figure-width"))),
        aside(
            "Figures, their data, the donations, the workspace, a script and a methods paragraph. "
            "The model is from Meng, Cornelius, Liu and Li, ",
            html.A(PAPER_ID, href=PAPER_ADDRESS, target="_blank", rel="noreferrer"),
            ".",
        ),
        html.Strong("Export the network and its donations"),
        row(*others),
        kind="stack",
    )
    return html.Div(
        [fold("Share", contents, floating=True), dcc.Download(id="exported")], className="share"
    )


def _workspace(own: Exportable, *, for_link: bool) -> Workspace:
    current, values, runs = own.current, own.values, own.runs
    dataset = as_arranged(own.dataset, values, only_if_moved=for_link)
    # An unfinished drawing is no part of what a link shows, unless it is on screen.
    shows_draft = not for_link or values.get("source") == "draw"
    has_draft = shows_draft and (values.get("draft") or {}).get("nodes")
    private = {"moved", "kept", GIFTS_SETTING, FOLDING} | (set() if has_draft else {"draft"})
    shared = {name: value for name, value in values.items() if name not in private}
    # Only the first few are run again: the optimization, then the newest.
    file = values.get(GIFTS_SETTING)
    again = {slot: repeatable(latest_run(runs, slot), current, file) for slot in reversed(runs)}
    again = {"optimize": None} | again
    kept = {slot: run for slot, run in again.items() if run}
    return Workspace(dataset, own.allocation, shared, kept, _gifts_in(file) if file else None)


def _whole(current: Current, values: Values, runs: Runs, path: str) -> Exportable:
    """For a workspace or a link, which can also hold a drawing that is not finished."""
    try:
        return Exportable.on_screen(current, values, runs, path)
    except NetworkError:
        return Exportable(current, values, runs)


def _gifts_in(file: dict[str, str]) -> tuple[str, PackedTies] | None:
    try:
        return file["name"], visitor_data().attachment(file["id"])
    except MissingError:
        notify("Your file of gifts is no longer stored on this server, and so was left out.")
        return None


@callback(
    LINK.output,
    Input("copy-link", "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE, RUNS_STATE, State("url", "pathname")],
    prevent_initial_call=True,
)
def link(_: int, *state: Any) -> dict[str, Any]:
    return LINK.offer(_workspace(_whole(*state), for_link=True))


@callback(
    Output("exported", "data"),
    Input({"export": ALL}, "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE, RUNS_STATE, State("url", "pathname")],
    prevent_initial_call=True,
)
def export(clicks: list[int | None], *state: Any) -> Any:
    if not any(clicks):
        raise PreventUpdate
    ending = _ENDINGS[ctx.triggered_id["export"]]
    own = _whole(*state) if ending == _ENDINGS[0] else Exportable.on_screen(*state)
    stem = file_stem(own.dataset.network.name)
    data = _FILES[ending][1](own)
    if len(data) > upload_allowance() and ending != "-result.zip":
        notify("This file is above the upload limit. To open it here, compress it first.")
    return dcc.send_bytes(data, stem + ending)
