"""Who gains when everyone cooperates (Fig. 5c-d)."""

from typing import Any

import numpy as np

from largesse.components.cards import key, table
from largesse.components.controls import Choice
from largesse.components.experiment import Experiment, Finding, Result
from largesse.components.glossary import term
from largesse.components.network.colorings import by_payoff
from largesse.components.network.placing import drawing_of
from largesse.components.network.view import NetworkView
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.sharing.scripts import allocation_lines, script
from largesse.compute.support.wording import counted
from largesse.pages.compare import between_groups
from largesse.pages.compare.common import tie_caveat
from largesse.plots.figures import axis, figure, line, markers
from largesse.plots.palette import NEUTRAL
from largesse.server.http.visitors import visitor_data
from largesse.server.results.allocations import OFFERED

VIEW = NetworkView("wealth-view")


def _sentence(allocation: Allocation, wealth: dict[str, Any]) -> str:
    opening, payoffs = f"Under “{ALLOCATIONS[allocation.name].title}”,", allocation.payoffs.round(9)
    if wealth["gini"] == 0:
        spread = "every node receives the same."
    elif len(payoffs) < 10:
        received = allocation.received
        spread = f"one node receives {received.max() / received.sum():.0%} of all donations."
    else:
        share = wealth["top_tenth_share"]
        spread = f"the tenth of the nodes that receive most get {share:.0%} of all donations."
    if not payoffs.any():
        return f"{opening} {spread} All payoffs are zero: each gives as much as it gets."
    richest = np.flatnonzero(payoffs == payoffs.max())
    first = f"“{allocation.network.labels[richest[0]]}”"
    who = f"{first} has" if len(richest) == 1 else f"{len(richest):,} nodes share"
    losers = counted(
        int((payoffs < 0).sum()), "node gives more than it gets", "nodes give more than they get"
    )
    return f"{opening} {spread} {losers}, and {who} the highest payoff, {payoffs.max():,.4g}."


def _present(result: Result) -> Finding:
    facts = result.facts
    allocation = visitor_data().allocation(result.current | {"allocation": facts["reference"]})
    own, color = facts["wealth"][allocation.name], ALLOCATIONS[allocation.name].color
    sentence = _sentence(allocation, own)
    degrees, payoffs, counts = facts["payoffs"]
    points = markers("Nodes", degrees, payoffs, color) | {
        "text": [f"{n:,.0f} here" for n in counts]
    }
    by_degree = figure([points], axis("Degree"), axis("Payoff at b = c = 1", zeroline=True))
    curves = [
        line(
            ALLOCATIONS[name].title,
            each["lorenz_x"],
            each["lorenz_y"],
            ALLOCATIONS[name].color,
            width=2,
        )
        for name, each in facts["wealth"].items()
    ]
    equal = line("Equal", [0, 1], [0, 1], NEUTRAL, dash="dot", width=1)
    x, y = (
        axis(title, tickformat=".0%") for title in ("Poorest share of nodes", "Share of donations")
    )
    rows = [
        [
            key(ALLOCATIONS[name].color, ALLOCATIONS[name].title),
            f"{each['gini']:.2f}",
            f"{each['top_tenth_share']:.0%}",
            f"{each['net_losers_share']:.0%}",
        ]
        for name, each in facts["wealth"].items()
    ]
    details: Any = table(
        ["Allocation", term("Gini"), "Richest tenth get", "Give more than they get"], rows
    )
    printing = "print(allocation.payoffs, largesse.experiments.wealth(allocation).gini)"
    code = script(result.dataset, *allocation_lines(allocation), printing)
    if any(allocation.network.groups or ()):
        words, flows = between_groups.present(allocation)
        sentence, details = f"{sentence} {words}", [flows, details]
        code += f"\n{between_groups.CODE}"
    sentence += tie_caveat(allocation)
    drawing = drawing_of(result.dataset, allocation.edges, result.center)
    scene = VIEW.show(drawing, by_payoff(drawing, allocation), allocation)
    return Finding(sentence, [by_degree, figure([*curves, equal], x, y)], code, details, scene)


EXPERIMENT = Experiment(
    "wealth",
    "Who gains when everyone cooperates?",
    [
        "With b = c, donations only move wealth around. Each node's ",
        term("payoff"),
        " shows where it ends up.",
    ],
    ["Payoff against degree", "The share of donations that the poorest nodes receive"],
    _present,
    {"chosen": Choice("wealth-allocation", "Allocation", OFFERED)},
    uses=("network", "allocation"),
    network_view=VIEW,
)
