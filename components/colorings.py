"""Ways to color the nodes of a drawing, each with its legend."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from dash import html

from components.cards import key
from components.drawing import Drawing
from components.glossary import term
from components.palette import (
    ABOVE_THRESHOLD,
    BELOW_THRESHOLD,
    EVEN,
    GAINS,
    GROUP_COLORS,
    LOSES,
    blend,
)
from compute.allocation import Allocation


@dataclass(frozen=True)
class Coloring:
    colors: list[str]
    legend: list[Any]


def by_threshold(drawing: Drawing) -> Coloring:
    network = drawing.dataset.network
    threshold = network.degree_threshold
    below = network.degrees[drawing.scene.nodes] < threshold
    legend = [
        key(BELOW_THRESHOLD, "degree below ", term("N/4ξ"), f" = {threshold:,.1f}"),
        key(ABOVE_THRESHOLD, "at or above"),
    ]
    return Coloring(np.where(below, BELOW_THRESHOLD, ABOVE_THRESHOLD).tolist(), legend)


def by_payoff(drawing: Drawing, allocation: Allocation) -> Coloring:
    payoffs = allocation.payoffs.round(9)
    lowest, highest = float(payoffs.min()), float(payoffs.max())

    def color(payoff: float) -> str:
        if not payoff:
            return EVEN
        end, extreme = (GAINS, highest) if payoff > 0 else (LOSES, lowest)
        return blend(EVEN, end, 0.35 + 0.65 * payoff / extreme)

    legend = [key(EVEN, term("payoff"), " 0")]
    if lowest < 0:
        legend.append(key(LOSES, f"down to −{-lowest:,.3g}"))
    if highest > 0:
        legend.append(key(GAINS, f"up to +{highest:,.4g}"))
    return Coloring([color(payoff) for payoff in payoffs[drawing.scene.nodes].tolist()], legend)


def by_group(drawing: Drawing, groups: tuple[str, ...]) -> Coloring:
    """The largest groups get a color each; more colors than that could not be told apart."""
    largest = [name for name, _ in Counter(filter(None, groups)).most_common(len(GROUP_COLORS))]
    colors = dict(zip(largest, GROUP_COLORS, strict=False))
    legend = [key(color, name[:30]) for name, color in colors.items()]
    if set(groups) - colors.keys():
        legend.append(key(EVEN, "other or unknown"))
    return Coloring([colors.get(groups[node], EVEN) for node in drawing.scene.nodes], legend)


def coloring_of(name: str, drawing: Drawing, allocation: Allocation) -> Coloring:
    if name == "payoff":
        return by_payoff(drawing, allocation)
    if name != "group":
        return by_threshold(drawing)
    if groups := drawing.dataset.groups:
        return by_group(drawing, groups)
    advice = "No groups yet: add a node table on the Network page."
    return Coloring([EVEN] * len(drawing.scene.nodes), [html.Span(advice)])
