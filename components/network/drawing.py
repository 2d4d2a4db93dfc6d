"""What a network view shows, as the small arrays that assets/network/view.js paints from."""

import base64
import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from components.plots.figures import numbers
from components.state import Values
from compute.dataset import Dataset
from compute.drawing.scenes import Scene, choose_scene
from compute.types import Floats, Ints
from compute.wording import counted
from server.results.layouts import layout_of
from server.settings import settings


@dataclass(frozen=True, eq=False)
class Drawing:
    dataset: Dataset
    scene: Scene

    @classmethod
    def of(cls, dataset: Dataset, donations: Ints, center: object = None) -> "Drawing":
        """`donations` and `center` matter only above the drawing limit."""
        network = dataset.network
        node = center if isinstance(center, int) and 0 <= center < network.node_count else None
        return cls(dataset, choose_scene(network, donations, settings().max_drawn_ties, node))

    @cached_property
    def positions(self) -> Floats:
        given = self.dataset.positions
        return layout_of(self.scene.skeleton) if given is None else given[self.scene.nodes]

    @property
    def caption(self) -> str:
        network, scene = self.dataset.network, self.scene
        too_many = f"{counted(network.tie_count, 'tie')} are too many to draw"
        if scene.extent == "donations":
            return f"{too_many}, so only the donations are shown."
        if scene.center is not None:
            return (
                f"{too_many}, so this shows the {len(scene.nodes):,} nodes around "
                f"{network.labels[scene.center]}. Tap or find a node to go there."
            )
        return ""

    def flow(self, amounts: np.ndarray) -> str:
        """Each drawn tie's gift one way and then the other, a byte each."""
        ties = self.scene.ties
        both = np.column_stack([amounts[ties], amounts[self.dataset.network.reverse_edges[ties]]])
        levels = np.round(255 * np.minimum(both.astype(float), 1)).astype(np.uint8)
        return base64.b64encode(levels.tobytes()).decode()

    @property
    def key(self) -> str:
        parts = (self.scene.nodes, self.scene.ties, self.positions)
        content = self.dataset.network.digest.encode() + b"".join(map(np.ndarray.tobytes, parts))
        return hashlib.sha256(content).hexdigest()[:8]

    def _heft(self) -> list[int] | None:
        """Each drawn tie's weight from 0 to 10, by its square root."""
        network = self.dataset.network
        if not network.weighted:
            return None
        roots = np.sqrt(network.weights[self.scene.ties] / network.weights.max())
        return (10 * roots).round().astype(int).tolist()

    def structure(self) -> dict[str, Any]:
        network, nodes, ties = self.dataset.network, self.scene.nodes, self.scene.ties
        return {
            "key": self.key,
            "center": self.scene.center,
            "nodes": nodes.tolist(),
            "labels": [network.labels[node] for node in nodes.tolist()],
            "degrees": network.degrees[nodes].tolist(),
            "x": numbers(self.positions[:, 0], 5),
            "y": numbers(self.positions[:, 1], 5),
            "heft": self._heft(),
            "sources": np.searchsorted(nodes, network.donors[ties]).tolist(),
            "targets": np.searchsorted(nodes, network.recipients[ties]).tolist(),
        }


def as_arranged(dataset: Dataset, values: Values, *, only_if_moved: bool = False) -> Dataset:
    """The dataset with the positions that the user sees, dragged nodes included."""
    if dataset.network.tie_count > settings().max_drawn_ties:
        return dataset
    drawing, moved = Drawing.of(dataset, np.arange(0)), values.get("moved") or {}
    dragged = moved.get("nodes", {}) if moved.get("key") == drawing.key else {}
    if only_if_moved and not dragged:
        return dataset
    positions = drawing.positions.copy()
    for node, place in dragged.items():
        positions[int(node)] = place
    return replace(dataset, positions=positions)
