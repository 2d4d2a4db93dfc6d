"""Ways to color the nodes of a drawing, each with its legend."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from largesse.components.network.drawing import Drawing
from largesse.components.plots.palette import (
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
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.text.verdicts import format_degree_threshold

COLORINGS = {"threshold": "Color by degree", "payoff": "Color by payoff", "group": "Color by group"}


@dataclass(frozen=True)
class Key:
    """One entry of a legend. `term` is a part of its label that the glossary explains."""

    label: str
    color: str | None = None
    shape: str = "dot"
    term: str | None = None


@dataclass(frozen=True)
class Coloring:
    """`states` say in words what each node's color does, under the heading `meaning`."""

    colors: list[str]
    legend: list[Key]
    meaning: str = ""
    states: list[str] | None = None
    shapes: list[str] | None = None


def plain(drawing: Drawing) -> Coloring:
    return Coloring([BELOW_THRESHOLD] * len(drawing.scene.nodes), [])


def by_strategy(cooperates: list[bool]) -> Coloring:
    def each(if_cooperating: str, otherwise: str) -> list[str]:
        return [if_cooperating if flag else otherwise for flag in cooperates]

    legend = [Key("cooperator", COOPERATOR), Key("defector", DEFECTOR, "square")]
    states, shapes = each("cooperator", "defector"), each("ellipse", "round-rectangle")
    return Coloring(each(COOPERATOR, DEFECTOR), legend, "Strategy", states, shapes)


def by_degree(drawing: Drawing) -> Coloring:
    """Against N/4ξ where that means something, and else in shades."""
    network = drawing.dataset.network
    if network.has_degree_threshold:
        return by_threshold(drawing)
    low, high = int(network.degrees.min()), int(network.degrees.max())
    shares = np.log(network.degrees[drawing.scene.nodes] / low) / (np.log(high / low) or 1)
    legend = [Key(f"degree {low:,}", BELOW_THRESHOLD)]
    if high > low:
        legend.append(Key(f"up to {high:,}", ABOVE_THRESHOLD))
    return Coloring([blend(BELOW_THRESHOLD, ABOVE_THRESHOLD, x) for x in shares.tolist()], legend)


def by_threshold(drawing: Drawing) -> Coloring:
    network = drawing.dataset.network
    threshold = network.degree_threshold
    below = network.degrees[drawing.scene.nodes] < threshold
    legend = [
        Key(
            f"degree below N/4ξ = {format_degree_threshold(network)}", BELOW_THRESHOLD, term="N/4ξ"
        ),
        Key("at or above", ABOVE_THRESHOLD),
    ]
    colors = np.where(below, BELOW_THRESHOLD, ABOVE_THRESHOLD).tolist()
    return Coloring(
        colors, legend, "Against N/4ξ", np.where(below, "below", "at or above").tolist()
    )


def by_payoff(drawing: Drawing, allocation: Allocation) -> Coloring:
    payoffs = allocation.payoffs.round(9)
    lowest, highest = float(payoffs.min()), float(payoffs.max())

    def color(payoff: float) -> str:
        if not payoff:
            return EVEN
        end, extreme = (GAINS, highest) if payoff > 0 else (LOSES, lowest)
        return blend(EVEN, end, 0.35 + 0.65 * payoff / extreme)

    legend = [Key("payoff 0", EVEN, term="payoff")]
    if lowest < 0:
        legend.append(Key(f"down to −{-lowest:,.3g}", LOSES))
    if highest > 0:
        legend.append(Key(f"up to +{highest:,.4g}", GAINS))
    shown = payoffs[drawing.scene.nodes].tolist()
    return Coloring(list(map(color, shown)), legend, "Payoff", [f"{each:z.4g}" for each in shown])


def by_agreement(drawing: Drawing, agreed: Allocation, rules: list[str]) -> Coloring:
    """`agreed` has a donation from each donor on whom those update rules agree."""
    agrees = agreed.paid[drawing.scene.nodes] > 0
    legend = [Key("rules agree", ABOVE_THRESHOLD), Key("rules differ", DEFECTOR, "square")]
    legend.append(Key(f"({', '.join(rules)})"))
    colors, states, shapes = (
        np.where(agrees, *pair).tolist()
        for pair in (
            (ABOVE_THRESHOLD, DEFECTOR),
            ("agree", "differ"),
            ("ellipse", "round-rectangle"),
        )
    )
    return Coloring(colors, legend, "Rules", states, shapes)


def by_group(drawing: Drawing, groups: tuple[str, ...]) -> Coloring:
    """The largest groups get a color each; more colors than that could not be told apart."""
    largest = [name for name, _ in Counter(filter(None, groups)).most_common(len(GROUP_COLORS))]
    colors = dict(zip(largest, GROUP_COLORS, strict=False))
    legend = [Key(name[:30], color) for name, color in colors.items()]
    if set(groups) - colors.keys():
        legend.append(Key("other or unknown", EVEN))
    shown = [groups[node] for node in drawing.scene.nodes]
    return Coloring([colors.get(name, EVEN) for name in shown], legend, "Group", shown)


def coloring_of(name: str, drawing: Drawing, allocation: Allocation) -> Coloring:
    if name == "payoff":
        return by_payoff(drawing, allocation)
    if name != "group":
        return by_degree(drawing)
    if groups := drawing.dataset.groups:
        return by_group(drawing, groups)
    instead = by_degree(drawing)
    return replace(instead, legend=[*instead.legend, Key("(this network has no groups)")])
