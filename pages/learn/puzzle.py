"""A network on which everyone chooses one recipient. B/C is then the sum of the chosen gains."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from components.network.colorings import plain
from components.network.placing import drawing_of, require_editable
from components.network.view import NetworkView
from compute.allocation import ALLOCATIONS, Allocation, named_allocation
from compute.coefficients import Coefficients
from compute.dataset import Dataset
from compute.limits import limits
from compute.network import Network
from compute.solving import coefficients_of
from compute.types import Floats, Ints
from compute.updating import DEATH_BIRTH
from server.settings import settings


def playable(dataset: Dataset, subject: str) -> Dataset:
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
        return self.network.sum_by_donor(self.gains) / self.network.degrees

    @cached_property
    def best(self) -> Ints:
        return self.network.best_edges(self.coefficients.gain, self.coefficients.tolerance)

    @cached_property
    def optimum(self) -> float:
        return float(self.gains[self.best].sum())

    @cached_property
    def rule(self) -> float:
        return float(self.gains @ named_allocation(self.network, "rule").amounts)

    def is_best(self, edge: int) -> bool:
        gain, best = self.coefficients.gain, self.best[self.network.donors[edge]]
        return bool(gain[best] - gain[edge] <= self.coefficients.tolerance)

    def in_view(self, view: NetworkView, *, with_hints: bool) -> list[Any]:
        """It starts from the worst choices, so that every node with a choice has one to mend."""
        network = self.network
        start = Allocation.from_edges(network, "custom", network.best_edges(-self.gains))
        puzzle = {
            "offsets": network.offsets.tolist(),
            "recipients": network.recipients.tolist(),
            "gains": self.gains.tolist(),
            "start": start.edges.tolist(),
            "best": self.best.tolist() if with_hints else None,
            "optimum": self.optimum,
            "rule": self.rule,
            "colors": [ALLOCATIONS[name].color for name in ("custom", "rule", "optimal")],
        }
        drawing = drawing_of(self.dataset, start.edges)
        return view.show(drawing, plain(drawing), start, puzzle=puzzle)
