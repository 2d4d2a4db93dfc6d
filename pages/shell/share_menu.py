"""The header's Share menu: links, the workspace file, and the network's exports."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import ALL, Input, Output, callback, ctx, dcc, html
from dash.exceptions import PreventUpdate
from werkzeug.utils import secure_filename

from largesse.components.cards import aside, row
from largesse.components.controls import button, fold
from largesse.components.figure_saving import WIDTH_SETTING
from largesse.components.job_panel import latest_run
from largesse.components.link_box import LinkBox
from largesse.components.network.placing import as_arranged, drawing_of
from largesse.components.notices import notify
from largesse.components.publishing.bundle import bundle
from largesse.components.publishing.sizes import WIDTH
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
from largesse.compute.support.errors import ParameterError
from largesse.pages.network.offers import FOLDING
from largesse.pages.optimize import JOB
from largesse.pages.optimize.node_color import COLOR
from largesse.pages.optimize.page_state import PageState
from largesse.server.errors import MissingError
from largesse.server.http.visitors import visitor_data
from largesse.server.results.references import references_of
from largesse.server.storage.visitor_data import Current
from largesse.server.tasks.workspaces import GIFTS_SETTING, repeatable


@dataclass(frozen=True)
class Exportable:
    """What the visitor has. Each file loads only the parts that it holds."""

    current: Current
    values: Values
    runs: Runs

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
    width = WIDTH_SETTING.read(own.values) or WIDTH.default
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


def _gifts_in(file: dict[str, str]) -> tuple[str, PackedTies] | None:
    try:
        return file["name"], visitor_data().attachment(file["id"])
    except MissingError:
        notify("Your file of gifts is no longer stored on this server, and so was left out.")
        return None


@callback(
    LINK.output,
    Input("copy-link", "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE, RUNS_STATE],
    prevent_initial_call=True,
)
def link(_: int, current: Current, values: Values, runs: Runs) -> dict[str, Any]:
    return LINK.offer(_workspace(Exportable(current, values, runs), for_link=True))


@callback(
    Output("exported", "data"),
    Input({"export": ALL}, "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE, RUNS_STATE],
    prevent_initial_call=True,
)
def export(clicks: list[int | None], current: Current, values: Values, runs: Runs) -> Any:
    if not any(clicks):
        raise PreventUpdate
    ending = _ENDINGS[ctx.triggered_id["export"]]
    own = Exportable(current, values, runs)
    stem = secure_filename(own.dataset.network.name.replace("–", "-")) or "network"
    data = _FILES[ending][1](own)
    if len(data) > upload_allowance() and ending != "-result.zip":
        notify("This file is above the upload limit. To open it here, compress it first.")
    return dcc.send_bytes(data, stem + ending)
