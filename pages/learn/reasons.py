"""The lessons in which the student causes an effect, and sees its reason in the model's numbers."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np

from largesse.components.network.colorings import Coloring, Key, by_threshold
from largesse.components.network.placing import drawing_of
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.population.network import Network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.simulation.alliances import Alliances, Gift
from largesse.compute.solving.solution import Solution
from largesse.compute.solving.solve import solve, threshold_of
from largesse.compute.text.verdicts import format_ratio
from largesse.pages.learn.networks import THREE_HUBS, lettered
from largesse.pages.learn.showing import DONATION_WORTH, Moment, Showing, ratio, signed, village
from largesse.plots.palette import (
    ABOVE_THRESHOLD,
    BELOW_THRESHOLD,
    COOPERATOR,
    EVEN,
    GAINS,
    LOSES,
)

RING_NODES = 10
ALL_TIES = RING_NODES * (RING_NODES - 1) // 2
_LEAF, _HUB = "L", "C"


@cache
def _gifts(network: Network) -> list[list[Gift]]:
    return list(map(Alliances(network).gifts, range(network.node_count)))


def _efficiency(allocation: Allocation) -> float:
    return threshold_of(allocation.network, allocation).efficiency


def give_to_one(moment: Moment) -> Showing:
    dataset, everyone = village()
    network, nodes = dataset.network, range(dataset.network.node_count)
    single, hub = named_allocation(network, "random"), int(network.degrees.argmax())

    def with_narrow(donors: set[int]) -> Allocation:
        """Those donors give to one neighbor, and the others to all."""
        amounts = np.where(np.isin(network.gifts.sources, list(donors)), single.amounts, 1.0)
        same = (each for each in (everyone, single) if np.array_equal(each.amounts, amounts))
        return next(same, Allocation(network, "custom", amounts))

    def payoffs(allocation: Allocation) -> list[str]:
        return list(map(signed, DONATION_WORTH * allocation.received - allocation.paid))

    narrow = {node for node in nodes if (moment.dial == "random") != (node in moment.tapped)}
    shown, alone, focus = with_narrow(narrow), with_narrow({hub}), moment.focus(hub)
    facts = {
        "everyone": ratio(everyone),
        "random": ratio(single),
        "benefit": DONATION_WORTH,
        "hub": network.labels[hub],
        "followers": network.degrees[hub],
        "before": payoffs(everyone)[hub],
        "after": payoffs(alone)[hub],
        "alone": ratio(alone),
        "exception": network.labels[min(nodes, key=lambda node: _efficiency(with_narrow({node})))],
        "focus": network.labels[focus],
        "bill": f"{shown.paid[focus]:g}",
        "income": f"{DONATION_WORTH * shown.received[focus]:g}",
        "payoff": payoffs(shown)[focus],
    }
    change = _efficiency(single) - _efficiency(everyone)
    right = "lower" if change > 0 else "higher" if change < 0 else "same"
    if not moment.revealed:
        return Showing(dataset, everyone, right, facts)
    caused = hub in moment.visited or "random" in moment.dialed
    compared = tuple(dict.fromkeys([everyone, shown, *([single] if caused else [])]))
    labels = [f"{name}: {each}" for name, each in zip(network.labels, payoffs(shown), strict=True)]
    legend = [Key("number: payoff, if all cooperate")]
    coloring = Coloring([COOPERATOR] * len(nodes), legend)
    return Showing(
        dataset, shown, right, facts, compared, labels=labels, coloring=coloring, caused=caused
    )


def _seen_from(donor: int, showing: Showing) -> Showing:
    """Each neighbor colored by what a gift does. Labels give the chances, unless a list does."""
    network = showing.dataset.network
    size, labels = network.node_count, list(network.labels)
    colors, shapes, states = [EVEN] * size, ["ellipse"] * size, [""] * size
    colors[donor], states[donor] = COOPERATOR, "the giver"
    for gift in _gifts(network)[donor]:
        labels[gift.recipient] += "" if showing.gifts else f": {gift.comparison}"
        if gift.helps:
            colors[gift.recipient], states[gift.recipient] = GAINS, "helps"
        elif gift.backfires:
            colors[gift.recipient], states[gift.recipient] = LOSES, "feeds a rival"
            shapes[gift.recipient] = "round-rectangle"
    legend = [Key("giver", COOPERATOR), Key("gift helps", GAINS)]
    legend += [Key("rival", LOSES, "square")]
    legend += [] if showing.gifts else [Key("%: how often an ally vs its competitors")]
    return replace(
        showing, labels=labels, coloring=Coloring(colors, legend, "A gift", states, shapes)
    )


def hubs_and_leaves(moment: Moment) -> Showing:
    dataset = lettered(THREE_HUBS, "Hubs and leaves")
    network = dataset.network
    plans = {name: named_allocation(network, name) for name in ("hub", "leaf", "rule")}
    leaf, hub = (network.positions_by_label[name] for name in (_LEAF, _HUB))
    facts: dict[str, Any] = {name: ratio(each) for name, each in plans.items()}
    for role, donor in (("small", leaf), ("big", hub)):
        facts[role], (best, *_, worst) = network.labels[donor], _gifts(network)[donor]
        for place, gift in (("best", best), ("worst", worst)):
            facts[f"{role}_{place}"] = network.labels[gift.recipient]
            facts[f"{role}_{place}_ally"] = f"{gift.ally:.0%}"
            facts[f"{role}_{place}_sway"] = network.degrees[gift.recipient]
    right = max(plans, key=lambda name: _efficiency(plans[name]))
    showing = Showing(dataset, None, right, facts)
    if not moment.revealed:
        return showing
    caused = {leaf, hub} <= set(moment.visited)
    if moment.tapped:
        donor = moment.focus(leaf)
        gifts = tuple(_gifts(network)[donor])
        return _seen_from(donor, replace(showing, gifts=gifts, caused=caused))
    legend = [Key("leaf", BELOW_THRESHOLD), Key("hub", ABOVE_THRESHOLD)]
    coloring = replace(by_threshold(drawing_of(dataset, np.arange(0))), legend=legend)
    compared = tuple(plans.values()) * caused
    return replace(
        showing, allocation=plans[moment.dial], compared=compared, coloring=coloring, caused=caused
    )


@cache
def _thickening_ring() -> dict[int, tuple[Dataset, Solution]]:
    """By number of ties, from a ring to a complete network, nearest neighbors first."""
    size, letters = RING_NODES, "ABCDEFGHIJ"
    pairs = sorted(
        combinations(range(size), 2),
        key=lambda ends: min(ends[1] - ends[0], size - ends[1] + ends[0]),
    )
    angles = np.linspace(0, 2 * np.pi, size, endpoint=False)
    circle = np.column_stack([np.sin(angles), -np.cos(angles)])
    stages = {}
    for ties in range(size, len(pairs) + 1):
        graph: nx.Graph = nx.Graph([(letters[a], letters[b]) for a, b in pairs[:ties]], name="Ring")
        best = solve(graph, "multiple")
        stages[ties] = Dataset(best.allocation.network, {"kind": "drawing"}, positions=circle), best
    return stages


def no_way_to_win(moment: Moment) -> Showing:
    stages = _thickening_ring()
    favored = [ties for ties, (_, best) in stages.items() if best.threshold.verdict == "favored"]
    ties = int(moment.dial) if moment.revealed else RING_NODES
    (dataset, best), donor = stages[ties], moment.focus(0)
    gifts = _gifts(dataset.network)
    first, last = (_gifts(stages[end][0].network)[0][0] for end in (RING_NODES, ALL_TIES))
    helping = sum(gift.helps for each in gifts for gift in each)
    verdict = "But all must give, and so no" if helping else "No"
    verdict += " donation is big enough."
    if ties in favored:
        verdict = f"With the best choice, C* is {format_ratio(best.threshold)}."
    facts = {
        "nodes": RING_NODES,
        "ring": format_ratio(stages[RING_NODES][1].threshold),
        "possible": ALL_TIES,
        "hopeless": max(favored) + 1,
        "ties": ties,
        "gifts": 2 * ties,
        "helping": helping,
        "verdict": verdict,
        "ring_ally": f"{first.ally:.0%}",
        "ring_competitors": f"{first.competitors:.0%}",
        "full_ally": f"{last.ally:.0%}",
        "full_competitors": f"{last.competitors:.0%}",
    }
    caused = any(tried > max(favored) for tried in moment.dialed)
    right = "harder" if ALL_TIES in favored else "impossible"
    if not moment.revealed:
        return Showing(dataset, best.allocation, right, facts)
    return _seen_from(donor, Showing(dataset, None, right, facts, caused=caused))
