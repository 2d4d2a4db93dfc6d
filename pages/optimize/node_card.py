"""A tapped node: its neighbors ranked by gain, and why it gives where it does."""

from typing import Any

import numpy as np
from dash import Output, State, callback, clientside_callback, html

from largesse.components.cards import aside, table
from largesse.components.glossary import term
from largesse.components.state import CURRENT_INPUT, RUNS_STATE, Runs, in_browser, widget
from largesse.compute.population.network import Network
from largesse.compute.population.ties import as_text
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.solving.coefficients import approximate_coefficients
from largesse.compute.support.wording import counted, shortened
from largesse.compute.text.explanations import copying_sentences, explain_donor, recipient_noun
from largesse.pages.optimize import limits, own_donations
from largesse.pages.optimize.page_state import JOB, PageState
from largesse.pages.optimize.views import VIEW
from largesse.server.http.visitors import visitor_data
from largesse.server.results.references import references_of
from largesse.server.storage.visitor_data import Current

_MOST_ROWS = 100
_MOST_ATTRIBUTES = 20


def layout() -> html.Div:
    return html.Div(id="node-card", className="node-card")


@callback(
    Output("node-card", "children"),
    VIEW.tapped,
    CURRENT_INPUT,
    limits.MARKS,
    RUNS_STATE,
    prevent_initial_call=True,
)
def show_node(tapped: dict[str, Any] | None, current: Current, marks: Any, runs: Runs) -> list[Any]:
    node = (tapped or {}).get("node")
    if not isinstance(node, int):
        return []
    page_state = PageState.of(visitor_data(), current, JOB.latest(runs))
    allocation, is_searching = page_state.allocation, page_state.running
    network = allocation.network
    if not 0 <= node < network.node_count:
        return []
    references = references_of(network)
    coefficients = references.coefficients if references else None
    pinned, banned = (
        [network.edge_between(*pair) for pair in pairs]
        for pairs in limits.marks_on(network, marks).values()
    )
    close = html.Button("Close", className="button quiet", **widget("deselect", view=VIEW.name))
    gains, caveat = _gains(network, coefficients)
    choice = explain_donor(allocation, coefficients, node, banned, pinned)
    if is_searching:
        choice = "The search is still choosing its donations."
    can_give = network.gifts.is_source[node]
    return [
        html.Div([html.H3(network.labels[node]), close], className="card-head"),
        _attributes(network, node),
        html.P(" ".join([*copying_sentences(network, node), choice])),
        *(_neighbors(page_state, gains, node, marks) if can_give else []),
        aside(caveat) if caveat and can_give else None,
    ]


def _attributes(network: Network, node: int) -> html.Dl | None:
    texts = {name: as_text(values[node]) for name, values in network.attributes.items()}
    known = [(name, text) for name, text in texts.items() if text]
    if len(known) > _MOST_ATTRIBUTES:
        known[_MOST_ATTRIBUTES:] = [("and", f"{len(known) - _MOST_ATTRIBUTES:,} more")]
    entries = [
        html.Div([html.Dt(shortened(name, 40)), html.Dd(shortened(text, 80))])
        for name, text in known
    ]
    return html.Dl(entries, className="attributes") if entries else None


def _gains(network: Network, known: Coefficients | None) -> tuple[Coefficients | None, str]:
    """What to show, and its caveat."""
    if known:
        return known, "Gains are estimates." if known.estimated else ""
    if network.has_degree_threshold:
        return approximate_coefficients(network), "Gains are estimates until Optimize has run."
    return None, "Gains appear once Optimize has run."


def _neighbors(
    page_state: PageState, coefficients: Coefficients | None, node: int, stored: Any
) -> list[Any]:
    allocation, network = page_state.allocation, page_state.allocation.network
    marks = limits.marks_on(network, stored)
    edges = network.gifts.of(node)
    if coefficients:
        edges = edges[np.argsort(-coefficients.gain[edges], kind="stable")]
    # Past the first rows only its present recipients are listed, so that each can be changed.
    given = edges[_MOST_ROWS:][allocation.amounts[edges[_MOST_ROWS:]] > 0]
    listed = [*edges[:_MOST_ROWS].tolist(), *given[:_MOST_ROWS].tolist()]
    # On a one-way ring every cost is 0.
    scale = (float(coefficients.cost.mean()) if coefficients else 0.0) or 1.0

    def cells(edge: int) -> list[Any]:
        neighbor, amount = network.gifts.targets[edge], allocation.amounts[edge]
        donation: Any = own_donations.donation_switch(edge, network.labels[neighbor], amount)
        if page_state.running:
            donation = f"{amount:.2f}" if page_state.recording else "…"
        gain = f"{coefficients.gain[edge] / scale:z.3f}".replace("-", "−") if coefficients else "?"
        return [
            network.labels[neighbor],
            f"{network.degrees[neighbor]:,}",
            gain,
            donation,
            limits.switches(network, edge, marks),
        ]

    who = "Neighbor" if network.own_gifts is None else "May give to"
    head = [who, term("degree", "Degree"), term("gain", "Gain"), "Donation", "Limit"]
    rest = len(edges) - len(listed)
    which = " whose gain is no higher" if coefficients else ""
    more = [aside(f"And {counted(rest, recipient_noun(network))}{which}.")] if rest > 0 else []
    return [table(head, map(cells, listed)), *more]


clientside_callback(in_browser("tapAgain"), JOB.drawn, State(VIEW.name, "id"))
