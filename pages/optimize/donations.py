"""The table of donations. The server sorts and pages it, so its length does not matter."""

from typing import Any

import dash_ag_grid
import numpy as np
from dash import Input, Output, State, callback, clientside_callback
from dash.exceptions import PreventUpdate

from largesse.components.state import CURRENT_INPUT, CURRENT_STATE, in_browser
from largesse.compute.scoring.allocation import Allocation
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current

GRID = "donations-grid"
_PAGE_ROWS = 100
_COLUMNS = {
    "donor": "Donor",
    "recipient": "Recipient",
    "donor_degree": "Donor's degree",
    "recipient_degree": "Recipient's degree",
    "amount": "Amount",
}
_GROUP_COLUMNS = {"donor_group": "Donor's group", "recipient_group": "Recipient's group"}

# Dash would put it on every page. assets/shell/grid.js fetches it when a grid is first shown.
dash_ag_grid._js_dist[0]["dynamic"] = True


def _definitions(*, with_groups: bool) -> list[dict[str, Any]]:
    columns = [{"field": field, "headerName": title} for field, title in _COLUMNS.items()]
    if not with_groups:
        return columns
    groups = [{"field": field, "headerName": title} for field, title in _GROUP_COLUMNS.items()]
    # Narrower, so that all seven fit on a laptop.
    narrow = {"width": 88, "minWidth": 88, "cellClass": "narrow", "headerClass": "narrow"}
    return [column | narrow for column in (*columns[:2], *groups, *columns[2:])]


def grid() -> dash_ag_grid.AgGrid:
    return dash_ag_grid.AgGrid(
        id=GRID,
        columnDefs=_definitions(with_groups=False),
        defaultColDef={
            "width": 108,
            "minWidth": 108,
            "wrapHeaderText": True,
            "cellDataType": False,
        },
        # With `flex`, AG Grid hides the cells until a measurement that a busy browser can miss.
        columnSize="responsiveSizeToFit",
        rowModelType="infinite",
        dashGridOptions={"cacheBlockSize": _PAGE_ROWS, "rowHeight": 32, "headerHeight": 44},
        style={"height": 340},
    )


def page_of(allocation: Allocation, start: int, sort: dict[str, str]) -> dict[str, Any]:
    network, edges = allocation.network, allocation.edges
    donors, recipients = network.gifts.sources[edges], network.gifts.targets[edges]
    columns: dict[str, np.ndarray] = {
        "donor": donors,
        "recipient": recipients,
        "donor_degree": network.degrees[donors],
        "recipient_degree": network.degrees[recipients],
        "amount": allocation.amounts[edges].round(4),
    }
    group_names = sorted(set(network.groups or ()))
    if network.groups:
        ranks = {name: rank for rank, name in enumerate(group_names)}
        group_of = np.array([ranks[name] for name in network.groups])
        columns |= {"donor_group": group_of[donors], "recipient_group": group_of[recipients]}
    # Nodes are numbered in the order of their labels, so their numbers sort the names too.
    keys = columns.get(sort.get("colId", ""), donors)
    order = np.argsort(-keys if sort.get("sort") == "desc" else keys, kind="stable")
    page = {
        name: each[order[start : start + _PAGE_ROWS]].tolist() for name, each in columns.items()
    }
    for name in ("donor", "recipient"):
        page[name] = [network.labels[node] for node in page[name]]
    for name in page.keys() & _GROUP_COLUMNS:
        page[name] = [group_names[rank] for rank in page[name]]
    rows = [dict(zip(page, cells, strict=True)) for cells in zip(*page.values(), strict=True)]
    return {"rowData": rows, "rowCount": len(edges)}


@callback(Output(GRID, "columnDefs"), CURRENT_INPUT, State(GRID, "columnDefs"))
def choose_columns(current: Current, shown: list[Any]) -> list[dict[str, Any]]:
    wanted = _definitions(with_groups=bool(visitor_data().network(current["network"]).groups))
    if len(wanted) == len(shown):
        raise PreventUpdate
    return wanted


@callback(
    Output(GRID, "getRowsResponse"),
    Input(GRID, "getRowsRequest"),
    CURRENT_STATE,
    prevent_initial_call=True,
)
def send_rows(request: dict[str, Any] | None, current: Current) -> dict[str, Any]:
    if not request:
        raise PreventUpdate
    sort = (request.get("sortModel") or [{}])[0]
    return page_of(visitor_data().allocation(current), int(request["startRow"]), sort)


clientside_callback(
    in_browser("refreshGrid"), Output(GRID, "className"), CURRENT_INPUT, State(GRID, "id")
)
