"""A network on which everyone chooses one recipient. B/C is then the sum of the chosen gains."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from largesse.components.network.colorings import plain
from largesse.components.network.placing import drawing_of, require_editable
from largesse.components.network.view import NetworkView
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.population.network import Network
from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.limits import limits
from largesse.compute.support.types import Floats, Ints
from largesse.server.settings import settings


def playable(dataset: Dataset, subject: str) -> Dataset:
    if not dataset.network.is_simple:
        raise ParameterError(
            f"{subject} needs two-way ties that serve for both copying and giving, and equal "
            "update rates. Choose such a network on the Network page."
        )
    nodes, ties = dataset.network.node_count, dataset.network.tie_count
    settings().require("max_editor_nodes", nodes, f"{subject} would have {nodes:,} nodes")
    require_editable(ties, subject)
    return dataset.under(DEATH_BIRTH)


@dataclass(frozen=True, eq=False)
class Puzzle:
    dataset: Dataset

    @property
    def network(self) -> Network:
        return self.dataset.network

    @cached_property
    def coefficients(self) -> Coefficients:
        """Exact, since a puzzle's optimum is called certified."""
        size = self.network.node_count
        limits().require("max_exact_nodes", size, f"Exact thresholds were asked for {size:,} nodes")
        return coefficients_of(self.network)

    @cached_property
    def gains(self) -> Floats:
        return self.coefficients.gain / self.coefficients.cost.sum()

    @cached_property
    def gains_at_random(self) -> Floats:
        """By donor, if each of its donations goes to a neighbor drawn anew."""
        return self.network.gifts.sum_by_source(self.gains) / self.network.degrees

    @cached_property
    def best(self) -> Ints:
        return self.network.gifts.best(self.coefficients.gain, self.coefficients.tolerance)

    @cached_property
    def optimum(self) -> float:
        return float(self.gains[self.best].sum())

    @cached_property
    def rule(self) -> float:
        return float(self.gains @ named_allocation(self.network, "rule").amounts)

    def is_best(self, edge: int) -> bool:
        gain, best = self.coefficients.gain, self.best[self.network.gifts.sources[edge]]
        return bool(gain[best] - gain[edge] <= self.coefficients.tolerance)

    def in_view(self, view: NetworkView, *, with_hints: bool) -> list[Any]:
        """It starts from the worst choices, so that every node with a choice has one to mend."""
        network = self.network
        start = Allocation.from_edges(network, "custom", network.gifts.best(-self.gains))
        puzzle = {
            "offsets": network.gifts.offsets.tolist(),
            "recipients": network.gifts.targets.tolist(),
            "gains": self.gains.tolist(),
            "start": start.edges.tolist(),
            "best": self.best.tolist() if with_hints else None,
            "optimum": self.optimum,
            "rule": self.rule,
            "colors": [ALLOCATIONS[name].color for name in ("custom", "rule", "optimal")],
        }
        drawing = drawing_of(self.dataset, start.edges)
        return view.show(drawing, plain(drawing), start, puzzle=puzzle)
