"""Ways to color the nodes of a drawing, each with its legend."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from largesse.components.network.drawing import Drawing
from largesse.compute.population.network import Network
from largesse.compute.population.ties import as_text
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import joined, shortened
from largesse.compute.text.verdicts import format_degree_threshold
from largesse.plots.palette import (
    ABOVE_THRESHOLD,
    BELOW_THRESHOLD,
    COOPERATOR,
    DEFECTOR,
    EVEN,
    GAINS,
    GROUP_COLORS,
    LOSES,
    SHADES,
    blend,
)
from largesse.questions.finding import Marking

COLORINGS = {"threshold": "Color by degree", "payoff": "Color by payoff"}
# Before an attribute's name, so that one named "payoff" can be chosen too.
_ATTRIBUTE = "attribute:"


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


def by_marking(drawing: Drawing, marking: Marking) -> Coloring:
    legend = [Key(marking.yes, ABOVE_THRESHOLD), Key(marking.no, DEFECTOR, "square")]
    legend += [Key(marking.remark)] if marking.remark else []
    colors, states, shapes = (
        np.where(marking.marked[drawing.scene.nodes], *pair).tolist()
        for pair in (
            (ABOVE_THRESHOLD, DEFECTOR),
            (marking.yes, marking.no),
            ("ellipse", "round-rectangle"),
        )
    )
    return Coloring(colors, legend, marking.meaning, states, shapes)


def by_group(drawing: Drawing, groups: Sequence[str], meaning: str = "Group") -> Coloring:
    """The largest groups get a color each; more colors than that could not be told apart."""
    largest = [name for name, _ in Counter(filter(None, groups)).most_common(len(GROUP_COLORS))]
    # By name, so that a selection that changes their sizes does not swap their colors.
    colors = dict(zip(sorted(largest), GROUP_COLORS, strict=False))
    legend = [Key(name[:30], color) for name, color in colors.items()]
    if set(groups) - colors.keys():
        legend.append(Key("other or unknown", EVEN))
    shown = [groups[node] for node in drawing.scene.nodes]
    return Coloring([colors.get(name, EVEN) for name in shown], legend, meaning, shown)


def by_attribute(drawing: Drawing, name: str) -> Coloring:
    """Numbers in shades, and anything else by category."""
    texts = list(map(as_text, drawing.dataset.network.attributes[name]))
    values, title = _as_numbers(texts), shortened(name, 30)
    if values is None:
        found = by_group(drawing, texts, title)
        return Coloring(found.colors, [*found.legend, Key(f"color: {title}")], title, found.states)
    low, high = np.nanargmin(values), np.nanargmax(values)
    shares = (values[drawing.scene.nodes] - values[low]) / (values[high] - values[low])
    legend = [Key(f"{title} {_short(values[low])}", SHADES[0])]
    legend.append(Key(f"up to {_short(values[high])}", SHADES[1]))
    if not all(texts):
        legend.append(Key("unknown", EVEN))
    colors = [EVEN if np.isnan(share) else blend(*SHADES, share) for share in shares.tolist()]
    return Coloring(colors, legend, title, [texts[node] for node in drawing.scene.nodes])


def _as_numbers(texts: list[str]) -> Floats | None:
    """With NaN for a gap, if all others are numbers and they differ."""
    try:
        values = np.array([float(text or "nan") for text in texts])
    except ValueError:
        return None
    known = values[list(map(bool, texts))]
    return values if len(known) and (np.abs(known) < 1e300).all() and np.ptp(known) else None


def _short(value: float) -> str:
    return f"{value:.6g}".replace("-", "−")


def colorings_for(network: Network) -> dict[str, str]:
    """The titles of those that it has something for, by name."""
    groups = {"group": "Color by group"} if any(network.groups or ()) else {}
    attributes = {
        _ATTRIBUTE + name: f"Color by {shortened(name, 30)}"
        + (" (attribute)" if name in ("degree", "payoff") else "")
        for name in network.attributes
        if not (groups and name == network.selection.group == "group")
    }
    return COLORINGS | groups | attributes


def checked_coloring(name: object, network: Network) -> str:
    """The coloring that a caller means, who may give an attribute by its bare name."""
    offered = colorings_for(network)
    for candidate in (str(name), f"{_ATTRIBUTE}{name}"):
        if candidate in offered:
            return candidate
    known = dict.fromkeys(f'"{each.removeprefix(_ATTRIBUTE)}"' for each in offered)
    raise ParameterError(f"No color is named {name!r:.60}. This network has {joined(list(known))}.")


def coloring_of(name: str, drawing: Drawing, allocation: Allocation) -> Coloring:
    """By degree, unless the network has what `name` asks for."""
    network = drawing.dataset.network
    if name == "payoff":
        return by_payoff(drawing, allocation)
    if name == "group" and network.groups and any(network.groups):
        return by_group(drawing, network.groups)
    if str(name).startswith(_ATTRIBUTE) and name.removeprefix(_ATTRIBUTE) in network.attributes:
        return by_attribute(drawing, name.removeprefix(_ATTRIBUTE))
    return by_degree(drawing)
