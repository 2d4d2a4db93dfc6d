"""Positions for up to some 10,000 nodes, in time that grows with the ties."""

import numpy as np
from numba import njit
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from largesse.compute.drawing.layout import principal_axes
from largesse.compute.support.types import Floats, Ints

_PIVOTS = 120
# A network whose nodes lie this many steps apart on average has a shape, like a grid or a map.
_FAR_APART = 8.5
_EPOCHS = 80
_REPULSIONS = 5
_GAP_SHARE = 0.42

_kernel = njit(cache=True, nogil=True, fastmath=True, error_model="numpy")


def large_layout(adjacency: sparse.csr_array) -> Floats:
    """Keeps distances where they vary; in a small world they do not, so it keeps neighbors."""
    ties = sparse.csr_array(adjacency.astype(bool).astype(float))
    pivots, distances = _pivot_distances(ties)
    positions = principal_axes(distances.T)
    positions += np.random.default_rng(0).normal(scale=0.02 * positions.std(), size=positions.shape)
    offsets, neighbors = ties.indptr.astype(np.int32), ties.indices.astype(np.int32)
    if distances.mean() > _FAR_APART:
        positions *= distances.mean() / positions.std() / 2
        _keep_distances(positions, offsets, neighbors, pivots, np.ascontiguousarray(distances.T))
        x, y = np.ascontiguousarray(2 * positions.T, np.float32)
        _relax(x, y, offsets, neighbors, int(np.clip(2e9 / len(x) ** 2, 40, 100)))
        positions = np.column_stack([x, y]).astype(float)
    else:
        positions *= 5 / positions.std()
        epochs = int(np.clip(2_000_000 / len(positions), 500, 2000))
        _keep_neighbors(positions, offsets, neighbors, _pulls(offsets, neighbors), epochs)
        positions = _without_stragglers(positions)
    positions = principal_axes(positions)
    _spread_out(positions, _GAP_SHARE * np.sqrt(np.ptp(positions, axis=0).prod() / len(positions)))
    return positions


def warm_up() -> None:
    offsets, neighbors = np.array([0, 1, 2], np.int32), np.array([1, 0], np.int32)
    _keep_distances(np.eye(2), offsets, neighbors, np.arange(2), np.eye(2))
    _relax(np.zeros(2, np.float32), np.ones(2, np.float32), offsets, neighbors, 1)
    _keep_neighbors(np.eye(2), offsets, neighbors, _pulls(offsets, neighbors), 1)


def _pivot_distances(ties: sparse.csr_array) -> tuple[Ints, Floats]:
    size = ties.shape[0]
    pivots = np.random.default_rng(0).choice(size, min(_PIVOTS, size), replace=False)
    return pivots, dijkstra(ties, indices=pivots, unweighted=True)


def _without_stragglers(positions: Floats) -> Floats:
    """A few far nodes must not shrink all the others."""
    centered = positions - np.median(positions, axis=0)
    radii = np.maximum(np.linalg.norm(centered, axis=1), 1e-9)
    rim = np.quantile(radii, 0.9)
    beyond = rim * (1 + 0.3 * np.tanh((radii / rim - 1) / 0.3))
    return centered * np.where(radii > rim, beyond / radii, 1)[:, None]


@_kernel
def _keep_distances(
    positions: Floats, offsets: Ints, neighbors: Ints, pivots: Ints, distances: Floats
) -> None:
    """Sparse stress: each node is held by its neighbors, and by pivots that stand for the rest."""
    crowd = len(positions) / len(pivots)
    for _ in range(_EPOCHS):
        for node in range(len(positions)):
            x = y = total = 0.0
            first, last = offsets[node], offsets[node + 1]
            for term in range(last - first + len(pivots)):
                if term < len(pivots):
                    other, wanted = pivots[term], distances[node, term]
                    weight = min(crowd, wanted) / wanted**2 if wanted else 0.0
                else:
                    other, wanted, weight = neighbors[first + term - len(pivots)], 1.0, 1.0
                dx = positions[node, 0] - positions[other, 0]
                dy = positions[node, 1] - positions[other, 1]
                stretch = wanted / np.sqrt(dx * dx + dy * dy + 1e-12)
                x += weight * (positions[other, 0] + stretch * dx)
                y += weight * (positions[other, 1] + stretch * dy)
                total += weight
            positions[node, 0], positions[node, 1] = x / total, y / total


@_kernel
def _relax(x: np.ndarray, y: np.ndarray, offsets: Ints, neighbors: Ints, epochs: int) -> None:
    """Stress combs branches outward. Springs and a short-range push let them unfold."""
    for epoch in range(epochs):
        for node in range(len(x)):
            here_x, here_y, push_x, push_y = x[node], y[node], np.float32(0), np.float32(0)
            for other in range(len(x)):
                dx, dy = here_x - x[other], here_y - y[other]
                squared = dx * dx + dy * dy + np.float32(1e-4)
                push = np.float32(1) / (squared * np.sqrt(squared))
                push_x, push_y = push_x + dx * push, push_y + dy * push
            for other in neighbors[offsets[node] : offsets[node + 1]]:
                dx, dy = x[other] - here_x, y[other] - here_y
                push_x, push_y = push_x + dx * np.hypot(dx, dy), push_y + dy * np.hypot(dx, dy)
            step = (0.95 - 0.9 * epoch / epochs) / (np.hypot(push_x, push_y) + 1e-9)
            x[node], y[node] = here_x + step * push_x, here_y + step * push_y


@_kernel
def _pulls(offsets: Ints, neighbors: Ints) -> Floats:
    """Running sums of how hard each tie pulls: most if its ends share many neighbors."""
    pulls, marks = np.empty(len(neighbors)), np.full(len(offsets), -1)
    total = 0.0
    for node in range(len(offsets) - 1):
        marks[neighbors[offsets[node] : offsets[node + 1]]] = node
        for edge in range(offsets[node], offsets[node + 1]):
            first, last = offsets[neighbors[edge]], offsets[neighbors[edge] + 1]
            common = 0
            for further in range(first, last):
                common += marks[neighbors[further]] == node
            total += ((common + 1) / (last - first + offsets[node + 1] - offsets[node])) ** 1.5
            pulls[edge] = total
    return pulls


@_kernel
def _keep_neighbors(
    positions: Floats, offsets: Ints, neighbors: Ints, pulls: Floats, epochs: int
) -> None:
    """A node moves toward a neighbor drawn by its pull, and away from a few drawn from all."""
    size, state = len(positions), np.uint64(1)
    for epoch in range(epochs):
        rate = 1 - epoch / epochs
        for node in range(size):
            first, last = offsets[node], offsets[node + 1]
            for draw in range(1 + _REPULSIONS):
                state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                chance = (state >> np.uint64(11)) / 2.0**53
                other = int(chance * size)
                if not draw:
                    low = pulls[first - 1] if first else 0.0
                    place = np.searchsorted(
                        pulls[first:last], low + chance * (pulls[last - 1] - low)
                    )
                    other = neighbors[min(first + place, last - 1)]
                dx = positions[node, 0] - positions[other, 0]
                dy = positions[node, 1] - positions[other, 1]
                squared = dx * dx + dy * dy
                force = 1 / ((0.05 + squared) * (1 + squared)) if draw else -1 / (1 + squared)
                positions[node, 0] += rate * force * dx
                positions[node, 1] += rate * force * dy
                if not draw:
                    positions[other, 0] -= rate * force * dx
                    positions[other, 1] -= rate * force * dy


def _spread_out(positions: Floats, gap: float) -> None:
    """Push apart the nodes that are closer than `gap`."""
    # Loading this takes longer than most commands run.
    from scipy.spatial import KDTree

    for _ in range(30):
        distances, nearest = KDTree(positions).query(
            positions, range(2, 6), distance_upper_bound=gap
        )
        is_near = np.isfinite(distances) & (distances > 0)
        away = positions[:, None] - positions[np.where(is_near, nearest, 0)]
        push = np.divide(gap, distances, out=np.ones_like(distances), where=is_near) - 1
        positions += 0.4 * (away * push[..., None]).sum(axis=1)
