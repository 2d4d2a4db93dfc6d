"""Where to draw each node: stress majorization, the same every time."""

import numpy as np
from numba import njit
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from largesse.compute.support.types import Floats

_LANDMARKS = 30
_GAP_SHARE = 0.6
_PAIR_UPDATES = 150_000_000


def stress_layout(adjacency: sparse.csr_array) -> Floats:
    """Positions for a connected graph of up to a few thousand nodes, long axis horizontal."""
    size = adjacency.shape[0]
    if size < 3:
        return np.column_stack([np.arange(size, dtype=float), np.zeros(size)])
    distances = shortest_path(_tie_lengths(adjacency), method="D")
    positions = principal_axes(distances[:, np.linspace(0, size - 1, _LANDMARKS).astype(int)])
    # Symmetric nodes start on one spot, from which no force could part them.
    positions += np.random.default_rng(0).normal(scale=0.05, size=positions.shape)
    _majorize(positions, distances, int(np.clip(_PAIR_UPDATES // size**2, 30, 300)))
    positions = principal_axes(positions)
    # Stress alone lets look-alike nodes sit on top of each other.
    gap = _GAP_SHARE * np.sqrt(np.ptp(positions, axis=0).prod() / size)
    _separate(positions, gap, int(np.clip(_PAIR_UPDATES // size**2, 10, 40)))
    return positions


def _tie_lengths(adjacency: sparse.csr_array) -> sparse.csr_array:
    """Longer ties between nodes with many neighbors and few in common open up hairballs."""
    ties = sparse.csr_array(adjacency.astype(bool).astype(np.float32)).tocoo()
    dense = ties.toarray()
    degrees, common = dense.sum(axis=1), (dense @ dense)[ties.row, ties.col]
    unshared = degrees[ties.row] + degrees[ties.col] - 2 * common - 1
    return sparse.csr_array((np.sqrt(unshared + 2.0), (ties.row, ties.col)), shape=ties.shape)


def principal_axes(points: Floats) -> Floats:
    centered = points - points.mean(axis=0)
    axes = np.linalg.svd(centered, full_matrices=False)[2][:2]
    projected = centered @ axes.T
    # An axis has no sign of its own; fixing one keeps the picture the same on every machine.
    return np.ascontiguousarray(projected * np.where(projected[0] > 0, -1.0, 1.0))


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _majorize(positions: Floats, distances: Floats, sweeps: int) -> None:
    x, y = positions[:, 0].copy(), positions[:, 1].copy()
    for _ in range(sweeps):
        for node in range(len(x)):
            sum_x = sum_y = total = 0.0
            for other in range(len(x)):
                wanted = distances[node, other]
                weight = 1 / (wanted * wanted) if wanted > 0 else 0.0
                dx, dy = x[node] - x[other], y[node] - y[other]
                stretch = wanted / np.sqrt(dx * dx + dy * dy + 1e-12)
                sum_x += weight * (x[other] + stretch * dx)
                sum_y += weight * (y[other] + stretch * dy)
                total += weight
            x[node], y[node] = sum_x / total, sum_y / total
    positions[:, 0], positions[:, 1] = x, y


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _separate(positions: Floats, gap: float, sweeps: int) -> None:
    for _ in range(sweeps):
        for node in range(len(positions)):
            for other in range(node):
                dx = positions[node, 0] - positions[other, 0]
                dy = positions[node, 1] - positions[other, 1]
                squared = dx * dx + dy * dy
                if 0 < squared < gap * gap:
                    push = 0.4 * (gap / np.sqrt(squared) - 1)
                    positions[node, 0] += push * dx
                    positions[node, 1] += push * dy
                    positions[other, 0] -= push * dx
                    positions[other, 1] -= push * dy
