"""What each lesson computes and shows, with the later ones from reasons.py, and their words."""

import tomllib
from functools import cache
from pathlib import Path

import numpy as np

from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.simulation import exact_fixation
from largesse.pages.learn import reasons
from largesse.pages.learn.networks import FRIENDS, lettered
from largesse.pages.learn.showing import (
    DONATION_WORTH,
    Demonstration,
    Moment,
    Showing,
    ratio,
    signed,
    village,
)
from largesse.plots.figures import axis, figure, line, markers
from largesse.plots.palette import COOPERATOR, NEUTRAL

WORDS = tomllib.loads(Path(__file__).with_name("lessons.toml").read_text(encoding="utf-8"))
_TRIED_WORTH, _WEAK_DELTA = 2, 0.01
WATCHED_GAME = (10, 0.1)
_WORTHS = np.arange(1, 8.01, 0.25).tolist()


def _donation(moment: Moment) -> Showing:
    dataset = lettered(FRIENDS, "Friends")
    network = dataset.network

    def donations_of(givers: list[bool]) -> tuple[Allocation, np.ndarray]:
        donations = Allocation.from_edges(
            network, "everyone", np.array(givers)[network.gifts.sources]
        )
        return donations, DONATION_WORTH * donations.received - donations.paid

    nodes = range(network.node_count)
    alone = donations_of([node == 0 for node in nodes])[1]
    givers = [(node == 0) != (node in moment.tapped) for node in nodes]
    donations, payoffs = donations_of(givers)
    facts = {
        "cost": 1,
        "benefit": DONATION_WORTH,
        "alone": signed(alone[0]),
        "poorest": signed(donations_of([True for _ in nodes])[1].min()),
        "givers": sum(givers),
        "total": signed(payoffs.sum()),
    }
    right = "giver" if alone.argmin() == 0 else "others"
    labels = [
        f"{label}: {signed(payoff)}" for label, payoff in zip(network.labels, payoffs, strict=True)
    ]
    return Showing(
        dataset, donations, right, facts, givers=givers, labels=labels if moment.revealed else None
    )


@cache
def _chance(benefit: float, delta: float) -> float:
    return exact_fixation(village()[1], benefit, delta)


def _takeover(moment: Moment) -> Showing:
    (dataset, everyone), chance = village(), _chance(*WATCHED_GAME)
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
    dataset, everyone = village()
    luck, worth = 1 / dataset.network.node_count, round(4 * moment.dial) / 4
    chance = _chance(worth, _WEAK_DELTA)
    facts = {
        "benefit": _TRIED_WORTH,
        "threshold": ratio(everyone),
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
    "one": Demonstration(
        reasons.give_to_one,
        "/compare/random",
        "everyone",
        _plans("everyone", "random"),
        outcome="random",
    ),
    "rule": Demonstration(
        reasons.hubs_and_leaves,
        "/",
        "hub",
        _plans("hub", "leaf", "rule"),
        inspected=True,
        outcome="rule",
    ),
    "limits": Demonstration(
        reasons.no_way_to_win,
        "/compare/ranking",
        reasons.RING_NODES,
        span=(reasons.RING_NODES, reasons.ALL_TIES, 1),
        outcome=reasons.ALL_TIES,
    ),
}
