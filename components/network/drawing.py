"""What a network view shows, as the small arrays that assets/network/view.js paints from."""

import base64
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from components.plots.figures import numbers
from compute.dataset import Dataset
from compute.drawing.layout import stress_layout
from compute.drawing.scenes import Scene, choose_scene
from compute.types import Floats, Ints
from compute.wording import counted

MOST_TIES = 2000

Layout = Callable[[sparse.csr_array], Floats]


@dataclass(frozen=True, eq=False)
class Drawing:
    dataset: Dataset
    scene: Scene
    layout: Layout

    @classmethod
    def of(
        cls,
        dataset: Dataset,
        donations: Ints,
        most_ties: int = MOST_TIES,
        center: int | None = None,
        layout: Layout = stress_layout,
    ) -> "Drawing":
        return cls(dataset, choose_scene(dataset.network, donations, most_ties, center), layout)

    @cached_property
    def positions(self) -> Floats:
        given = self.dataset.positions
        return self.layout(self.scene.skeleton) if given is None else given[self.scene.nodes]

    @property
    def caption(self) -> str:
        network, scene = self.dataset.network, self.scene
        too_many = f"{counted(network.tie_count, 'tie')} are too many to draw"
        if scene.extent == "donations":
            return f"{too_many}, so only the donations are shown."
        if scene.center is not None:
            return (
                f"{too_many}, so this shows the {len(scene.nodes):,} nodes around "
                f"{network.labels[scene.center]}."
            )
        return ""

    @cached_property
    def edges(self) -> Ints:
        """Each drawn tie one way and then the other."""
        ties = self.scene.ties
        return np.column_stack([ties, self.dataset.network.reverse_edges[ties]]).ravel()

    def flow(self, amounts: np.ndarray) -> str:
        """The donation along each of `edges`, a byte each."""
        levels = np.round(255 * np.minimum(amounts[self.edges].astype(float), 1)).astype(np.uint8)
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
