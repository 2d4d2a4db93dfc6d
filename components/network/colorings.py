"""Ways to color the nodes of a drawing, each with its legend."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from dash import html

from components.cards import key
from components.glossary import term
from components.network.drawing import Drawing
from components.plots.palette import (
    ABOVE_THRESHOLD,
    BELOW_THRESHOLD,
    COOPERATOR,
    DEFECTOR,
    EVEN,
    GAINS,
    GROUP_COLORS,
    LOSES,
    blend,
)
from compute.allocation import Allocation


@dataclass(frozen=True)
class Coloring:
    """`states` say in words what each node's color does, under the heading `meaning`."""

    colors: list[str]
    legend: list[Any]
    meaning: str = ""
    states: list[str] | None = None
    shapes: list[str] | None = None


def plain(drawing: Drawing) -> Coloring:
    return Coloring([BELOW_THRESHOLD] * len(drawing.scene.nodes), [])


def by_strategy(cooperates: list[bool]) -> Coloring:
    def each(if_cooperating: str, otherwise: str) -> list[str]:
        return [if_cooperating if flag else otherwise for flag in cooperates]

    legend = [key(COOPERATOR, "cooperator"), key(DEFECTOR, "defector", shape="square")]
    states, shapes = each("cooperator", "defector"), each("ellipse", "round-rectangle")
    return Coloring(each(COOPERATOR, DEFECTOR), legend, "Strategy", states, shapes)


def by_threshold(drawing: Drawing) -> Coloring:
    network = drawing.dataset.network
    threshold = network.degree_threshold
    below = network.degrees[drawing.scene.nodes] < threshold
    legend = [
        key(BELOW_THRESHOLD, "degree below ", term("N/4ξ"), f" = {threshold:,.1f}"),
        key(ABOVE_THRESHOLD, "at or above"),
    ]
    colors = np.where(below, BELOW_THRESHOLD, ABOVE_THRESHOLD).tolist()
    return Coloring(colors, legend, "Threshold", np.where(below, "below", "above").tolist())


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
    shown = payoffs[drawing.scene.nodes].tolist()
    return Coloring(list(map(color, shown)), legend, "Payoff", [f"{each:z.4g}" for each in shown])


def by_group(drawing: Drawing, groups: tuple[str, ...]) -> Coloring:
    """The largest groups get a color each; more colors than that could not be told apart."""
    largest = [name for name, _ in Counter(filter(None, groups)).most_common(len(GROUP_COLORS))]
    colors = dict(zip(largest, GROUP_COLORS, strict=False))
    legend = [key(color, name[:30]) for name, color in colors.items()]
    if set(groups) - colors.keys():
        legend.append(key(EVEN, "other or unknown"))
    shown = [groups[node] for node in drawing.scene.nodes]
    return Coloring([colors.get(name, EVEN) for name in shown], legend, "Group", shown)


def coloring_of(name: str, drawing: Drawing, allocation: Allocation) -> Coloring:
    if name == "payoff":
        return by_payoff(drawing, allocation)
    if name != "group":
        return by_threshold(drawing)
    if groups := drawing.dataset.groups:
        return by_group(drawing, groups)
    instead = by_threshold(drawing)
    return replace(instead, legend=[*instead.legend, html.Span("(this network has no groups)")])
