"""A network while it is being drawn: it may be empty, or in pieces."""

from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from largesse.compute.population.merging import build_network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.errors import NetworkError
from largesse.compute.support.limits import MIN_NODES
from largesse.compute.support.wording import counted

# The canvas runs from 0 to 1 in height and from 0 to this in width.
ASPECT = 1.4


@dataclass(frozen=True)
class Sketch:
    """`nodes` are {"label", "x", "y", "group"}; `ties` are [node, node, weight] by position in
    that list; `gifts` are the [donor, recipient] pairs chosen by hand."""

    name: str
    nodes: list[dict[str, Any]]
    ties: list[list[Any]]
    gifts: list[list[int]]

    @classmethod
    def parse(cls, draft: Any) -> "Sketch":
        """A sketch from the browser's JSON, which is trusted in nothing."""
        try:
            nodes = [
                {"label": str(node["label"]), "group": str(node.get("group") or "")}
                | {axis: float(node[axis]) for axis in "xy"}
                for node in draft["nodes"]
            ]
            places = range(len(nodes))
            ties = [[places[a], places[b], float(weight)] for a, b, weight in draft["ties"]]
            gifts = [[places[donor], places[recipient]] for donor, recipient in draft["gifts"]]
            return cls(str(draft["name"])[:80], nodes, ties, gifts)
        except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
            raise NetworkError("The drawing is damaged. Start a new one.") from error

    @classmethod
    def of(cls, dataset: Dataset, positions: np.ndarray, kept: Allocation | None) -> "Sketch":
        network = dataset.network
        spans = np.ptp(positions, axis=0)
        unit = np.where(
            spans > 0, (positions - positions.min(axis=0)) / np.maximum(spans, 1e-12), 0.5
        )
        places = ((0.04 + 0.92 * unit) * (ASPECT, 1)).round(4).tolist()
        groups = dataset.groups or [""] * network.node_count
        nodes = [
            {"label": label, "group": group, "x": x, "y": y}
            for label, group, (x, y) in zip(network.labels, groups, places, strict=True)
        ]
        ends = np.column_stack([network.ties.sources, network.ties.targets]).tolist()
        weights = network.weights.tolist()
        ties = [[a, b, weight] for (a, b), weight in zip(ends, weights, strict=True) if a < b]
        gifts = [ends[tie] for tie in np.flatnonzero(network.on_ties(kept.amounts))] if kept else []
        return cls(f"{network.name.removesuffix(', edited')}, edited", nodes, ties, gifts)

    @property
    def labels(self) -> list[str]:
        return [node["label"] for node in self.nodes]

    def dataset(self) -> Dataset:
        """Raises a NetworkError that says what is missing while it is not one connected whole."""
        self._require_whole()
        sources, targets, weights = zip(*self.ties, strict=True)
        given = None if set(weights) == {1} else weights
        network = build_network(self.labels, sources, targets, given, name=self.name)
        by_label = {node["label"]: node for node in self.nodes}
        ordered = [by_label[label] for label in network.labels]
        groups = tuple(node["group"] for node in ordered)
        positions = np.nan_to_num([[node["x"], node["y"]] for node in ordered])
        return Dataset(network, {"kind": "drawing"}, groups if any(groups) else None, positions)

    def with_own_gifts(self, best: Allocation) -> Allocation:
        """`best`, except for the donors whose recipients were chosen by hand."""
        if not self.gifts:
            return best
        network, labels = best.network, self.labels
        edges = [network.edge_between(labels[a], labels[b]) for a, b in self.gifts]
        amounts = np.where(
            np.isin(network.gifts.sources, network.gifts.sources[edges]), 0.0, best.amounts
        )
        amounts[edges] = 1.0
        return Allocation(network, "custom", amounts)

    def _require_whole(self) -> None:
        labels = self.labels
        if len(set(labels)) < len(labels):
            raise NetworkError("Two nodes have the same name. Rename one.")
        if len(labels) < MIN_NODES:
            lacking = counted(MIN_NODES - len(labels), "more node" if labels else "node")
            raise NetworkError(f"Add at least {lacking}, and tie them together.")
        graph: nx.Graph = nx.Graph((labels[a], labels[b]) for a, b, _ in self.ties)
        graph.add_nodes_from(labels)
        main, *apart = sorted(nx.connected_components(graph), key=len, reverse=True)
        if apart:
            named = [min(part) for part in apart[:5]] + (["others"] if len(apart) > 5 else [])
            needed = counted(len(apart), "more tie")
            raise NetworkError(
                f"The drawing is in {len(apart) + 1} pieces. It needs {needed}"
                f" to join {', '.join(named)} to the piece with {min(main)}."
            )
