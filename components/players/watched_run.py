"""One run, played in the browser by assets/players/watched-run.js."""

from typing import Any

import numpy as np
from dash import html

from largesse.components.network.colorings import by_strategy
from largesse.components.network.placing import drawing_of
from largesse.components.network.view import NetworkView
from largesse.components.plot_frame import plot
from largesse.components.state import widget
from largesse.compute.population.network import Network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.errors import LimitError
from largesse.plots.figures import axis, figure, line, numbers, stamped
from largesse.plots.palette import COOPERATOR, DEFECTOR
from largesse.server.settings import settings

_MOST_NODES, _MOST_TIES = 2000, 50_000
# The browser draws nodes until one updates, and would freeze while it waits for a far slower one.
_WIDEST_RATE_RATIO = 1000
# The largest prime that fits the browser's 32 bits.
_KEYS = 4_294_967_291


class Watcher:
    def __init__(self, name: str) -> None:
        self._name, self.view = name, NetworkView(f"{name}-view")
        self.outputs = self.view.outputs

    def controls(self, start_setting: str = "") -> html.Div:
        """Once `start_setting` names a first cooperator, it follows the taps that change it."""
        options = widget("watcher", view=self.view.name, start=start_setting)
        return html.Div(id=self._name, className="watcher stack", **options)

    def story(self) -> html.Div:
        """Where a step is explained."""
        return html.Div(id=f"{self._name}-story", className="story", role="status")

    def timeline(self) -> html.Div:
        return plot(f"{self._name}-timeline", "Cooperators over time")

    def show(
        self,
        dataset: Dataset,
        allocation: Allocation,
        benefit: float,
        delta: float,
        seed: int | None,
        first: int | None = None,
    ) -> list[Any]:
        """Without a `seed`, every browser draws its own. Without a `first`, so does every run."""
        network = dataset.network
        most_ties = min(_MOST_TIES, settings().max_drawn_ties)
        if network.node_count > _MOST_NODES or network.tie_count > most_ties:
            raise LimitError(
                f"A run can be watched on up to {_MOST_NODES:,} nodes and {most_ties:,} ties. "
                "This network's fixation can still be measured."
            )
        if network.paces.min() * _WIDEST_RATE_RATIO < 1:
            raise LimitError(
                "A run can be watched while the fastest update rate is at most "
                f"{_WIDEST_RATE_RATIO:,} times the slowest."
            )
        drawing = drawing_of(dataset, allocation.edges)
        counts = axis("Cooperators", span=(0, 1.04 * network.node_count))
        timeline = line("Cooperators", [0], [1], COOPERATOR, shape="hv")
        updates = axis("Updates", rangemode="tozero")
        process = {
            "offsets": network.ties.offsets.tolist(),
            "neighbors": network.ties.targets.tolist(),
            **_draws(network),
            "given": numbers(benefit * network.on_ties(allocation.amounts), 12),
            "paid": numbers(allocation.paid, 12),
            "delta": delta,
            **_seeding(seed),
            "first": first,
            "hasRates": network.update_rates is not None,
            "colors": [DEFECTOR, COOPERATOR],
            "timeline": stamped(figure([timeline], updates, counts), network.update_rule),
        }
        coloring = by_strategy([False] * network.node_count)
        return self.view.show(drawing, coloring, allocation, process=process)


def _seeding(seed: int | None) -> dict[str, int | None]:
    """The browser's generator starts from 32 bits. The rest of a seed picks one of its kin."""
    if seed is None:
        return {"seed": None, "key": 0}
    high, low = divmod(seed, 2**32)
    return {"seed": low, "key": high and 1 + (high - 1) % _KEYS}


def _draws(network: Network) -> dict[str, Any]:
    """How a picked node draws a neighbor. Only the share `activity` of its picks leads to one."""
    contest, (steps, rates, _) = network.update_rule.contest, network.copying()
    shares = steps[network.reversed_ties] if contest == "population" else steps
    stays = (network.paces - rates).round(14) if contest == "neighbors" else np.zeros(len(rates))
    activity = network.ties.sum_by_source(shares) + stays
    return {
        "contest": contest,
        "shares": numbers(shares, 12),
        "stays": numbers(stays, 12),
        "activity": numbers(activity / activity.max(), 12),
    }
