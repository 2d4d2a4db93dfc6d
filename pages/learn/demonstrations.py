"""What each lesson computes and shows. Its words are in lessons.toml."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np

from components.plots.figures import Figure, axis, figure, line, markers
from components.plots.palette import COOPERATOR, NEUTRAL
from compute import named_allocation, solve, threshold_of
from compute.allocation import ALLOCATIONS, Allocation
from compute.dataset import Dataset
from compute.simulation import exact_fixation
from compute.text.verdicts import format_ratio
from pages.learn.networks import FRIENDS, THREE_HUBS, VILLAGE, lettered

_DONATION_WORTH, _TRIED_WORTH, _WEAK_DELTA = 3, 2, 0.01
WATCHED_GAME = (10, 0.1)
_WORTHS = np.arange(1, 8.01, 0.25).tolist()
_RING_NODES = 10
_ALL_TIES = _RING_NODES * (_RING_NODES - 1) // 2


@dataclass(frozen=True)
class Moment:
    """Where the student is: before or after predicting, with the dial and the tapped nodes."""

    revealed: bool
    dial: Any
    tapped: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Showing:
    """`facts` fill the lesson's words and `right` is the correct option.

    `compared` allocations are ranked under the network. `givers` says who cooperates.
    """

    dataset: Dataset
    allocation: Allocation | None
    right: str
    facts: dict[str, Any]
    compared: tuple[Allocation, ...] = ()
    plot: Figure | None = None
    givers: list[bool] | None = None
    labels: list[str] | None = None


@dataclass(frozen=True)
class Demonstration:
    """The dial has named `choices`, or slides over `span` (lowest, highest, step)."""

    show: Callable[[Moment], Showing]
    opens: str = "/"
    start: Any = None
    choices: dict[str, str] = field(default_factory=dict)
    span: tuple[float, float, float] | None = None
    watched: bool = False
    plotted: bool = False

    def setting(self, value: Any) -> Any:
        if self.span and isinstance(value, int | float) and self.span[0] <= value <= self.span[1]:
            return value
        return value if isinstance(value, str) and value in self.choices else self.start


def _signed(number: float) -> str:
    return f"{number:+g}".replace("-", "−") if number else "0"


def _ratio(allocation: Allocation) -> str:
    return format_ratio(threshold_of(allocation.network, allocation))


def _donation(moment: Moment) -> Showing:
    dataset = lettered(FRIENDS, "Friends")
    network = dataset.network

    def donations_of(givers: list[bool]) -> tuple[Allocation, np.ndarray]:
        donations = Allocation.from_edges(network, "everyone", np.array(givers)[network.donors])
        return donations, _DONATION_WORTH * donations.received - donations.paid

    nodes = range(network.node_count)
    alone = donations_of([node == 0 for node in nodes])[1]
    givers = [(node == 0) != (node in moment.tapped) for node in nodes]
    donations, payoffs = donations_of(givers)
    facts = {
        "cost": 1,
        "benefit": _DONATION_WORTH,
        "alone": _signed(alone[0]),
        "poorest": _signed(donations_of([True for _ in nodes])[1].min()),
        "givers": sum(givers),
        "total": _signed(payoffs.sum()),
    }
    right = "giver" if alone.argmin() == 0 else "others"
    labels = [
        f"{label}: {_signed(payoff)}" for label, payoff in zip(network.labels, payoffs, strict=True)
    ]
    return Showing(
        dataset, donations, right, facts, givers=givers, labels=labels if moment.revealed else None
    )


def _village() -> tuple[Dataset, Allocation]:
    dataset = lettered(VILLAGE, "Village")
    return dataset, named_allocation(dataset.network, "everyone")


@cache
def _chance(benefit: float, delta: float) -> float:
    return exact_fixation(_village()[1], benefit, delta)


def _takeover(moment: Moment) -> Showing:
    (dataset, everyone), chance = _village(), _chance(*WATCHED_GAME)
    size = dataset.network.node_count
    facts = {
        "nodes": size,
        "benefit": WATCHED_GAME[0],
        "chance": f"{chance:.0%}",
        "luck": f"{1 / size:.0%}",
    }
    right = "rarely" if chance < 1 / 3 else "half" if chance < 2 / 3 else "mostly"
    return Showing(dataset, everyone, right, facts)


def _threshold(moment: Moment) -> Showing:
    dataset, everyone = _village()
    luck, worth = 1 / dataset.network.node_count, round(4 * moment.dial) / 4
    chance = _chance(worth, _WEAK_DELTA)
    facts = {
        "benefit": _TRIED_WORTH,
        "threshold": _ratio(everyone),
        "worth": f"{worth:g}",
        "chance": f"{chance:.2%}",
        "luck": f"{luck:.2%}",
    }
    traces = [
        line("Cooperation", _WORTHS, [_chance(each, _WEAK_DELTA) for each in _WORTHS], COOPERATOR),
        line("Luck alone", (_WORTHS[0], _WORTHS[-1]), [luck] * 2, NEUTRAL, dash="dot"),
        markers("Your choice", [worth], [chance], COOPERATOR, size=14, line={"width": 2}),
    ]
    plot = figure(
        traces, axis("Worth of a donation ÷ its cost"), axis("Takes over", tickformat=".1%")
    )
    right = "yes" if _chance(_TRIED_WORTH, _WEAK_DELTA) > luck else "no"
    return Showing(dataset, everyone, right, facts, plot=plot)


def _one(moment: Moment) -> Showing:
    dataset, everyone = _village()
    plans = {"everyone": everyone, "random": named_allocation(dataset.network, "random")}
    before, after = (threshold_of(dataset.network, each).efficiency for each in plans.values())
    right = "lower" if after > before else "higher" if after < before else "same"
    facts = {name: _ratio(each) for name, each in plans.items()}
    shown = plans[moment.dial] if moment.revealed else everyone
    return Showing(dataset, shown, right, facts, tuple(plans.values()))


def _rule(moment: Moment) -> Showing:
    dataset = lettered(THREE_HUBS, "Hubs and leaves")
    plans = {name: named_allocation(dataset.network, name) for name in ("hub", "leaf", "rule")}
    right = max(plans, key=lambda name: threshold_of(dataset.network, plans[name]).efficiency)
    facts = {name: _ratio(each) for name, each in plans.items()}
    shown = plans[moment.dial] if moment.revealed else None
    return Showing(dataset, shown, right, facts, tuple(plans.values()))


@cache
def _thickening_ring() -> dict[int, tuple[Dataset, Allocation]]:
    """By number of ties, from a ring to a complete network, nearest neighbors first."""
    size, letters = _RING_NODES, "ABCDEFGHIJ"
    pairs = sorted(
        combinations(range(size), 2),
        key=lambda ends: min(ends[1] - ends[0], size - ends[1] + ends[0]),
    )
    angles = np.linspace(0, 2 * np.pi, size, endpoint=False)
    circle = np.column_stack([np.sin(angles), -np.cos(angles)])
    stages = {}
    for ties in range(size, len(pairs) + 1):
        graph: nx.Graph = nx.Graph([(letters[a], letters[b]) for a, b in pairs[:ties]], name="Ring")
        best = solve(graph, "multiple").allocation
        stages[ties] = Dataset(best.network, {"kind": "drawing"}, positions=circle), best
    return stages


def _limits(moment: Moment) -> Showing:
    stages = _thickening_ring()
    thresholds = {ties: threshold_of(best.network, best) for ties, (_, best) in stages.items()}
    favored = {
        ties: each.critical_ratio for ties, each in thresholds.items() if each.verdict == "favored"
    }
    ties = int(moment.dial) if moment.revealed else _RING_NODES
    facts = {
        "nodes": _RING_NODES,
        "ring": format_ratio(thresholds[_RING_NODES]),
        "possible": max(stages),
        "hopeless": max(favored) + 1,
        "ties": ties,
        "verdict": f"C* is {favored[ties]:.2f}" if ties in favored else "no donation is big enough",
    }
    return Showing(*stages[ties], "harder" if max(stages) in favored else "impossible", facts)


def _plans(*names: str) -> dict[str, str]:
    return {name: ALLOCATIONS[name].title for name in names}


DEMONSTRATIONS = {
    "gift": Demonstration(_donation),
    "takeover": Demonstration(_takeover, "/simulate/watch", watched=True),
    "threshold": Demonstration(
        _threshold,
        "/simulate/fixation",
        _TRIED_WORTH,
        span=(_WORTHS[0], _WORTHS[-1], 0.25),
        plotted=True,
    ),
    "one": Demonstration(_one, "/compare/random", "random", _plans("everyone", "random")),
    "rule": Demonstration(_rule, "/", "rule", _plans("hub", "leaf", "rule")),
    "limits": Demonstration(
        _limits, "/compare/ranking", _ALL_TIES, span=(_RING_NODES, _ALL_TIES, 1)
    ),
}
