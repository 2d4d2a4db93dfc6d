"""Who gains when everyone cooperates (Fig. 5c-d)."""

from dataclasses import asdict
from typing import Any

import numpy as np

from largesse.compute import experiments
from largesse.compute.drawing.degree_scatter import Binning
from largesse.compute.exports.tables import Columns, node_columns
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.scoring.allocation import ALLOCATIONS, OFFERED, Allocation, title_of
from largesse.compute.support.wording import counted
from largesse.compute.text.explanations import tied_donors
from largesse.plots.figures import Figure, axis, figure, line, markers
from largesse.plots.groups import MOST_GROUPS, flows_figure
from largesse.plots.palette import NEUTRAL
from largesse.questions.finding import Drawn, Finding, Table, keyed, term
from largesse.questions.phrases import percent
from largesse.questions.question import Effort, Facts, Question, Reports
from largesse.questions.settings import OneOf

_OTHERS = ("rule", "hub", "leaf", "everyone")


class Wealth(Question):
    name, title = "wealth", "Who gains"
    asks = "Who gains when everyone cooperates?"
    introduction = (
        "With b = c, donations only move wealth around. Each node's ",
        term("payoff"),
        " shows where it ends up.",
    )
    settings = {
        "allocation": OneOf(
            "Allocation",
            OFFERED,
            stored="chosen",
            help="Current is the donations that came with the network, or else its optimum.",
        )
    }
    plots = {
        "payoffs": "Payoff against degree",
        "shares": "The share of donations that the poorest nodes receive",
        "groups": "Donations from group to group",
    }
    draws_network = True
    uses = ("network", "allocation")

    def effort(self) -> Effort:
        return Effort(4e-6 * self.network.tie_count, [self.network])

    def compute(self) -> Reports:
        network, name, solved = self.network, self.chosen["allocation"], self.host.solved()
        if name == "current":
            chosen = self.host.current()
        elif name == "optimal":
            chosen = solved.optimum("single").allocation
        else:
            chosen = named_allocation(network, name)
        compared = {x.name: x for x in [*(named_allocation(network, x) for x in _OTHERS), chosen]}
        facts = {
            "reference": self.host.keep(chosen),
            "wealth": {name: asdict(experiments.wealth(each)) for name, each in compared.items()},
            "payoffs": Binning(network.degrees.astype(float), chosen.payoffs.round(9)).points(),
        }
        yield 1.0, facts

    def finding(self, facts: Facts, finished: bool) -> Finding:
        chosen = self.host.kept(facts["reference"])
        color = ALLOCATIONS[chosen.name].color
        titles = {name: title_of(name) for name in facts["wealth"]} | {chosen.name: chosen.title}
        degrees, payoffs, counts = facts["payoffs"]
        points = markers("Nodes", degrees, payoffs, color)
        points["text"] = [f"{count:,.0f} here" for count in counts]
        figures = {
            "shares": _lorenz_figure(facts["wealth"], titles),
            "payoffs": figure([points], axis("Degree"), axis("Payoff at b = c = 1", zeroline=True)),
        }
        said = [_sentence(chosen, facts["wealth"][chosen.name])]
        if any(self.network.groups or ()):
            flows = experiments.group_flows(chosen, most_groups=MOST_GROUPS)
            figures["groups"] = flows_figure(flows, color)
            said.append(_flows_sentence(flows))
        known = self.host.known()
        if tied := tied_donors(chosen, known.coefficients if known else None):
            donors = counted(tied, "donor has", "donors have")
            said.append(
                f"{donors} an equally good other choice, so who receives is partly arbitrary."
            )
        rows = [
            [
                keyed(name, titles[name]),
                f"{each['gini']:.2f}",
                *(percent(each[share]) for share in ("top_tenth_share", "net_losers_share")),
            ]
            for name, each in facts["wealth"].items()
        ]
        head = ["Allocation", term("Gini"), "Richest tenth get", "Give more than they get"]
        return Finding(" ".join(said), figures, [Table(head, rows)], drawn=Drawn(chosen))

    def data(self, facts: Facts) -> dict[str, Columns]:
        chosen, wealth = self.host.kept(facts["reference"]), facts["wealth"]
        titles = [chosen.title if name == chosen.name else title_of(name) for name in wealth]
        measures = ("gini", "top_tenth_share", "net_losers_share")
        inequality = {name: [each[name] for each in wealth.values()] for name in measures}
        return {
            "rows": node_columns(chosen, None, self.network.labels),
            "inequality": {"allocation": titles, **inequality},
        }


def _lorenz_figure(wealth: Facts, titles: dict[str, str]) -> Figure:
    curves = [
        line(titles[name], each["lorenz_x"], each["lorenz_y"], ALLOCATIONS[name].color, width=2)
        for name, each in wealth.items()
    ]
    equal = line("Equal", [0, 1], [0, 1], NEUTRAL, dash="dot", width=1)
    x, y = (axis(x, tickformat=".0%") for x in ("Poorest share of nodes", "Share of donations"))
    return figure([*curves, equal], x, y)


def _sentence(allocation: Allocation, wealth: dict[str, Any]) -> str:
    opening, payoffs = f"Under “{allocation.title}”,", allocation.payoffs.round(9)
    if wealth["gini"] == 0:
        spread = "every node receives the same."
    elif len(payoffs) < 10:
        received = allocation.received
        spread = f"one node receives {percent(received.max() / received.sum())} of all donations."
    else:
        share = percent(wealth["top_tenth_share"])
        spread = f"the tenth of the nodes that receive most get {share} of all donations."
    if not payoffs.any():
        return f"{opening} {spread} All payoffs are zero: each gives as much as it gets."
    richest = np.flatnonzero(payoffs == payoffs.max())
    first = f"“{allocation.network.labels[richest[0]]}”"
    who = f"{first} has" if len(richest) == 1 else f"{len(richest):,} nodes share"
    losers = counted(
        int((payoffs < 0).sum()), "node gives more than it gets", "nodes give more than they get"
    )
    return f"{opening} {spread} {losers}, and {who} the highest payoff, {payoffs.max():,.4g}."


def _flows_sentence(flows: experiments.GroupFlows) -> str:
    if not np.any(flows.amounts):
        return "Nothing flows within or between groups."
    return (
        f"Of all that is given, {percent(flows.within_share)} stays in the donor's group; "
        f"with recipients drawn at random, {percent(flows.chance_share)} would on average."
    )
