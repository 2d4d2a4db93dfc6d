"""What a network view shows, as the small arrays that assets/network/view.js paints from."""

import base64
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from largesse.compute.drawing.degree_classes import DegreeClasses, degree_classes
from largesse.compute.drawing.scenes import MOST_TIES, Scene, choose_scene, fits_whole, layout_for
from largesse.compute.drawing.ways import ways_of
from largesse.compute.population.network import Network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted
from largesse.plots.figures import numbers

Layout = Callable[[sparse.csr_array], Floats]


def has_overview(network: Network) -> bool:
    return bool(np.ptp(network.degrees))


def drawing_for(
    dataset: Dataset,
    donations: Ints,
    most_ties: int = MOST_TIES,
    center: int | None = None,
    layout: Layout = layout_for,
) -> "Drawing":
    """The whole network if it fits; else the nodes around `center`, or with none an overview."""
    network = dataset.network
    if center is None and not fits_whole(network, most_ties) and has_overview(network):
        classes, none = degree_classes(network), np.arange(0)
        return Overview(dataset, Scene("whole", classes.typical, none, network.adjacency), layout)
    return Drawing(dataset, choose_scene(network, donations, most_ties, center), layout)


@dataclass(frozen=True, eq=False)
class Drawing:
    dataset: Dataset
    scene: Scene
    layout: Layout

    @cached_property
    def positions(self) -> Floats:
        given = self.dataset.positions
        return self.layout(self.scene.skeleton) if given is None else given[self.scene.nodes]

    @property
    def caption(self) -> str:
        network, scene = self.dataset.network, self.scene
        if scene.center is None:
            return ""
        return (
            f"The network is too large to draw whole. These are the {len(scene.nodes):,} nodes "
            f"around {network.labels[scene.center]}."
        )

    @cached_property
    def _both_ways(self) -> Ints:
        """Each drawn tie one way and then the other."""
        ties = self.scene.ties
        return np.column_stack([ties, self.dataset.network.reversed_ties[ties]]).ravel()

    def along_ties(self, by_edge: np.ndarray) -> np.ndarray:
        """Values of the possible gifts, for each drawn tie one way and then the other."""
        return self.dataset.network.on_ties(by_edge)[self._both_ways]

    def flow(self, amounts: np.ndarray) -> str:
        """The donations `along_ties`, a byte each."""
        return _as_bytes(self.along_ties(amounts))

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
        heavier = network.weights[self._both_ways].reshape(-1, 2).max(axis=1)
        roots = np.sqrt(heavier / network.weights.max())
        return (10 * roots).round().astype(int).tolist()

    def structure(self) -> dict[str, Any]:
        network, nodes, ties = self.dataset.network, self.scene.nodes, self.scene.ties
        return {
            "key": self.key,
            "population": network.digest[:8],
            "center": self.scene.center,
            "nodes": nodes.tolist(),
            "labels": [network.labels[node] for node in nodes.tolist()],
            "degrees": network.degrees[nodes].tolist(),
            "x": numbers(self.positions[:, 0], 5),
            "y": numbers(self.positions[:, 1], 5),
            "heft": self._heft(),
            "ways": ways_of(network, ties),
            "sources": np.searchsorted(nodes, network.ties.sources[ties]).tolist(),
            "targets": np.searchsorted(nodes, network.ties.targets[ties]).tolist(),
        }


@dataclass(frozen=True, eq=False)
class Redrawn(Drawing):
    """Other ties among the nodes of `first`, which stay where the user has dragged them."""

    first: Drawing

    @cached_property
    def positions(self) -> Floats:
        return self.first.positions

    def structure(self) -> dict[str, Any]:
        own = {"population": self.first.dataset.network.digest[:8], "version": self.key}
        return super().structure() | own | {"key": self.first.key}


class Overview(Drawing):
    """A circle for each class of degree. The scene's nodes are a typical member of each."""

    @property
    def _classes(self) -> DegreeClasses:
        return degree_classes(self.dataset.network)

    @cached_property
    def _ties(self) -> tuple[Ints, ...]:
        totals = self._classes.totals()
        return np.nonzero(np.triu(totals + totals.T, 1))

    @cached_property
    def positions(self) -> Floats:
        """Clockwise from the left, with a gap between the highest and the lowest."""
        angles = np.pi * (0.75 + 1.5 * np.linspace(0, 1, len(self.scene.nodes)))
        return np.column_stack([1.5 * np.cos(angles), np.sin(angles)])

    @property
    def caption(self) -> str:
        return (
            "Too large to draw whole. A circle holds all nodes of the degrees under it, "
            "and the more of their donations go one way, the stronger the arrow."
        )

    def flow(self, amounts: np.ndarray) -> str:
        shares = self._classes.shares(amounts)
        both = np.column_stack([shares[self._ties], shares.T[self._ties]]).ravel()
        return _as_bytes(both / max(np.quantile(both, 0.9), 0.1))

    def structure(self) -> dict[str, Any]:
        classes = self._classes
        spans = zip(classes.lowest.tolist(), classes.highest.tolist(), strict=True)
        degrees = [f"{low:,}" if low == high else f"{low:,}–{high:,}" for low, high in spans]
        sizes = [counted(size, "node") for size in classes.sizes.tolist()]
        return super().structure() | {
            "overview": True,
            "labels": [f"{span}\n{size}" for span, size in zip(degrees, sizes, strict=True)],
            "bulk": numbers((classes.sizes / classes.sizes.max()) ** 0.2, 3),
            "heft": None,
            "ways": None,
            "sources": self._ties[0].tolist(),
            "targets": self._ties[1].tolist(),
        }


def _as_bytes(amounts: np.ndarray) -> str:
    levels = np.round(255 * np.minimum(amounts.astype(np.float32), 1)).astype(np.uint8)
    return base64.b64encode(levels.tobytes()).decode()
