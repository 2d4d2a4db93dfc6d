"""A tapped node: its neighbors ranked by gain, and why it gives where it does."""

from typing import Any

import numpy as np
from dash import Output, callback, html

from largesse.components.cards import aside, table
from largesse.components.glossary import term
from largesse.components.state import CURRENT_INPUT, widget
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.solving.coefficients import approximate_coefficients
from largesse.compute.support.wording import counted
from largesse.compute.text.explanations import explain_donor
from largesse.pages.optimize import limits, own_donations
from largesse.pages.optimize.views import VIEW
from largesse.server.http.visitors import visitor_data
from largesse.server.results.references import references_of
from largesse.server.storage.visitor_data import Current

_MOST_ROWS = 100


def layout() -> html.Div:
    return html.Div(id="node-card", className="node-card")


@callback(Output("node-card", "children"), VIEW.tapped, CURRENT_INPUT, limits.MARKS)
def show_node(tapped: dict[str, Any] | None, current: Current, marks: Any) -> list[Any]:
    node = (tapped or {}).get("node")
    if not isinstance(node, int):
        return []
    allocation = visitor_data().allocation(current)
    network = allocation.network
    if not 0 <= node < network.node_count:
        return []
    references = references_of(network)
    coefficients = references.coefficients if references else None
    banned = [network.edge_between(*pair) for pair in limits.marks_on(network, marks)["banned"]]
    close = html.Button("Close", className="button quiet", **widget("deselect", view=VIEW.name))
    gains, caveat = _gains(network, coefficients)
    return [
        html.Div([html.H3(network.labels[node]), close], className="card-head"),
        html.P(explain_donor(allocation, coefficients, node, banned)),
        *_neighbors(allocation, gains, node, marks),
        aside(caveat) if caveat else None,
    ]


def _gains(network: Network, known: Coefficients | None) -> tuple[Coefficients | None, str]:
    """What to show, and its caveat."""
    if known:
        return known, "Gains are estimates." if known.estimated else ""
    if network.has_degree_threshold:
        return approximate_coefficients(network), "Gains are estimates until Optimize has run."
    return None, "Gains appear once Optimize has run."


def _neighbors(
    allocation: Allocation, coefficients: Coefficients | None, node: int, stored: Any
) -> list[Any]:
    network = allocation.network
    marks = limits.marks_on(network, stored)
    edges = network.gifts.of(node)
    if coefficients:
        edges = edges[np.argsort(-coefficients.gain[edges], kind="stable")]
    # Past the first rows only its present recipients are listed, so that each can be changed.
    given = edges[_MOST_ROWS:][allocation.amounts[edges[_MOST_ROWS:]] > 0]
    listed = [*edges[:_MOST_ROWS].tolist(), *given[:_MOST_ROWS].tolist()]
    scale = float(coefficients.cost.mean()) if coefficients else 1.0

    def cells(edge: int) -> list[Any]:
        neighbor, amount = network.gifts.targets[edge], allocation.amounts[edge]
        donation = own_donations.donation_switch(edge, network.labels[neighbor], amount)
        gain = f"{coefficients.gain[edge] / scale:z.3f}".replace("-", "−") if coefficients else "?"
        return [
            network.labels[neighbor],
            f"{network.degrees[neighbor]:,}",
            gain,
            donation,
            limits.switches(network, edge, marks),
        ]

    head = ["Neighbor", term("degree", "Degree"), term("gain", "Gain"), "Donation", "Limit"]
    rest = len(edges) - len(listed)
    which = " whose gain is no higher" if coefficients else ""
    more = [aside(f"And {counted(rest, 'neighbor')}{which}.")] if rest > 0 else []
    return [table(head, map(cells, listed)), *more]
