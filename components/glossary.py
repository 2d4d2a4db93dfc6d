"""A plain explanation of every symbol, one hover, tap or tab stop away."""

from functools import lru_cache

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

TERMS = {
    "C*": "The critical ratio: how many times its cost a donation must be worth before cooperation "
    "spreads more often than by chance, under weak selection. Lower is better, as long as it is "
    "positive.",
    "B/C": "One divided by C*. Larger is better. Below zero no benefit helps cooperation, and "
    "unlike C* it does not jump through infinity on the way there.",
    "convergence": "RMSprop works with fractions of donations, which can break the rules and so "
    "pass the optimum. The rounded line shows the whole donations that they would become.",
    "degree": "A node's number of neighbors: those whom it copies, or who copy it.",
    "copies": "The mark halfway along a tie points from the node that copies to the one that it "
    "copies. The other way it has half the weight at most, or none. In a crowd, tap a node.",
    "may give": "A hollow arrowhead points to the only end of a tie that can receive along it. A "
    "filled one is a donation that is made.",
    "N/4ξ": "The degree threshold. N is the number of nodes, and ξ grows as degrees get more "
    "unequal. Under death-birth updating, nodes below it should as a rule give to their largest "
    "neighbor and the others to their smallest.",
    "r": "Pearson's correlation between the degrees of donors and recipients. Below zero, small "
    "nodes give to large ones and large nodes to small ones.",
    "gain": "How much a donation helps cooperation. It is high when the recipient is likely to "
    "share the donor's strategy and does not compete with the donor's other allies.",
    "payoff": "Benefits received minus costs paid, with everyone cooperating and b = c = 1.",
    "certified": "A short calculation proves that no other choice of donations has a higher "
    "B/C under the conditions that are named with it. It holds under weak selection, where payoffs "
    "barely sway the copying. At a large δ, other donations can do better.",
    "recipients": "Whether each node that can give has exactly one recipient, or as many as helps. "
    "Every donation costs the same.",
    "method": "RMSprop is the paper's gradient search, and the one to watch. Exact finds the "
    "proven optimum in a few steps. The degree rule looks at numbers of neighbors alone.",
    "weights": "Off, every tie counts the same, as in the paper. On, the file's weights are used "
    "and repeated rows add up, so that contacts become counts.",
    "b": "What a donation is worth to its recipient. It costs its donor c = 1.",
    "b/c": "How many times its cost a donation is worth.",
    "δ": "The strength of selection: fitness is 1 + δ × payoff, and pairwise updating compares "
    "δ × payoff. At 0, payoffs do not matter.",
    "update": "How strategies are copied. The paper assumes death-birth updating. Every page but "
    "Learn follows this choice.",
    "1/N": "The chance that one of N nodes takes over by luck alone.",
    "fixation": "The fixation probability: how often a single cooperator's strategy ends up copied "
    "by everyone.",
    "precision": "A point stops early once its standard error is this small.",
    "seed": "Fixes the random numbers: the same seed gives the same result.",
    "Gini": "How unequally donations are received: 0 if all get the same, near 1 if one gets all.",
    "allocation": "Who gives to whom while cooperating.",
}


@lru_cache(maxsize=256)
def explained(text: str, explanation: str) -> Component:
    return dmc.Tooltip(
        html.Span(text, className="term", tabIndex=0),
        label=explanation,
        events={"hover": True, "focus": True, "touch": True},
        boxWrapperProps={"component": "span", "display": "inline"},
        multiline=True,
        withArrow=True,
        w=280,
    )


def term(name: str, text: str | None = None) -> Component:
    return explained(text or name, TERMS[name])
