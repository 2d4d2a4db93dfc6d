"""Who gains when everyone cooperates (Fig. 5c-d)."""

from components.cards import key, table
from components.controls import Choice
from components.experiment import Experiment, Finding, Result
from components.glossary import term
from components.network.colorings import by_payoff
from components.network.drawing import Drawing
from components.network.view import NetworkView
from components.plots.figures import axis, figure, line, markers
from components.plots.palette import NEUTRAL
from components.snippets import allocation_lines, script
from compute.allocation import ALLOCATIONS
from server.http.visitors import visitor_data
from server.results.allocations import OFFERED

VIEW = NetworkView("wealth-view")


def _present(result: Result) -> Finding:
    facts = result.facts
    allocation = visitor_data().allocation(result.current | {"allocation": facts["reference"]})
    own, color = facts["wealth"][allocation.name], ALLOCATIONS[allocation.name].color
    sentence = (
        f"Under “{ALLOCATIONS[allocation.name].title}”, the richest tenth of the nodes receive "
        f"{own['top_tenth_share']:.0%} of all gifts. Of all nodes, "
        f"{own['net_losers_share']:.0%} give more than they get."
    )
    if facts["highest"] > 1e-9:
        sentence += f" “{facts['richest']}” has the highest payoff, {facts['highest']:,.4g}."
    else:
        sentence += " All payoffs are zero: choose another allocation to see winners and losers."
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
    x, y = (axis(title, tickformat=".0%") for title in ("Poorest share of nodes", "Share of gifts"))
    rows = [
        [
            key(ALLOCATIONS[name].color, ALLOCATIONS[name].title),
            f"{each['gini']:.2f}",
            f"{each['top_tenth_share']:.0%}",
            f"{each['net_losers_share']:.0%}",
        ]
        for name, each in facts["wealth"].items()
    ]
    details = table(
        ["Allocation", term("Gini"), "Richest tenth get", "Give more than they get"], rows
    )
    printing = "print(allocation.payoffs, compute.experiments.wealth(allocation).gini)"
    code = script(result.dataset, *allocation_lines(allocation), printing)
    drawing = Drawing.of(result.dataset, allocation.edges, result.center)
    scene = VIEW.show(drawing, by_payoff(drawing, allocation), allocation)
    return Finding(sentence, [by_degree, figure([*curves, equal], x, y)], code, details, scene)


EXPERIMENT = Experiment(
    "wealth",
    "Who gains when everyone cooperates?",
    [
        "With b = c, gifts only move wealth around. Each node's ",
        term("payoff"),
        " shows where it ends up.",
    ],
    ["Payoff against degree", "The share of gifts that the poorest nodes receive"],
    _present,
    {"chosen": Choice("wealth-allocation", "Allocation", OFFERED)},
    uses=("network", "allocation"),
    network_view=VIEW,
)
