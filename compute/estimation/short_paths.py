"""Costs and gains from w: the paths of up to two steps exactly, and the probed longer ones."""

import numpy as np
from numba import njit

from largesse.compute.coalescence.walk import Walk
from largesse.compute.estimation.kernels import AHEAD
from largesse.compute.estimation.lanes import prefetch
from largesse.compute.support.types import Floats, Ints

_kernel = njit(cache=True, nogil=True, error_model="numpy")


class ShortPaths:
    def __init__(self, walk: Walk, values: np.ndarray) -> None:
        self._walk, self._values = walk, values
        starts, edges, reverses, closed = _upward_edges(walk.offsets, walk.neighbors)
        before = np.append(0, np.cumsum(closed)).astype(np.int32)
        self._closed = before[starts], edges[closed], reverses[closed]

    def triangle_sums(self, one: Floats, other: Floats) -> np.ndarray:
        """By tie, the entries of A·diag(one)·A and A·diag(other)·A, without A's diagonal."""
        starts, edges, reverses = self._closed
        sums = np.zeros((2, len(self._values)), np.float32)
        closed = _triangle_sums(self._walk.neighbors, self._values, starts, edges, one, other)
        sums[:, edges] = sums[:, reverses] = closed
        return sums

    def complete(
        self, source: Floats, giving: np.ndarray, taking: np.ndarray, own: Floats, along: np.ndarray
    ) -> None:
        """Turn the long paths' terms into the costs and the gains, in place.

        With the stationary mode u, those paths add u_j·giving[i] + taking[j]·u_i.
        """
        walk = self._walk
        arrays = walk.offsets, walk.neighbors, self._values
        far = float(walk.reach - 1)
        sums = _triangle_sums(*arrays[1:], *self._closed[:2], np.ones(walk.size), source)
        _add_two_steps(walk.neighbors, *self._closed, *sums, source, far, along)
        nodes = np.column_stack([source, np.sqrt(walk.stationary), giving, taking])
        _add_steps(*arrays, nodes, far, own, along)
        if not walk.is_even:
            _add_stays(*arrays, source, nodes[:, 1].copy(), 1 - walk.rates, far, own, along)


@_kernel
def _upward_edges(offsets: Ints, neighbors: Ints) -> tuple[Ints, Ints, Ints, np.ndarray]:
    """Each tie from its end of lower degree, its reverse, and whether it lies on a triangle."""
    size = len(offsets) - 1
    starts, seen = np.zeros(size + 1, np.int32), offsets.copy()
    edges = np.empty(len(neighbors) // 2, np.int32)
    reverses, ends = np.empty_like(edges), np.empty_like(edges)
    degrees, count = np.diff(offsets), 0
    for node in range(size):
        for edge in range(offsets[node], offsets[node + 1]):
            other = neighbors[edge]
            if (degrees[node], node) < (degrees[other], other):
                edges[count], reverses[count], ends[count] = edge, seen[other], other
                count += 1
            seen[other] += 1
        starts[node + 1] = count
    marks, closed = np.full(size, -1, np.int32), np.zeros(count, np.bool_)
    for node in range(size):
        for first in range(starts[node], starts[node + 1]):
            marks[ends[first]] = first
        for first in range(starts[node], starts[node + 1]):
            for second in range(starts[ends[first]], starts[ends[first] + 1]):
                third = marks[ends[second]]
                if third >= starts[node]:
                    closed[first] = closed[second] = closed[third] = True
    return starts, edges, reverses, closed


@_kernel
def _triangle_sums(
    neighbors: Ints, values: np.ndarray, starts: Ints, edges: Ints, scale: Floats, source: Floats
) -> tuple[Floats, Floats]:
    ends, heights = neighbors[edges], values[edges]
    plain, weighted = np.zeros(len(edges)), np.zeros(len(edges))
    marks = np.full(len(source), -1, np.int32)
    for node in range(len(source)):
        for first in range(starts[node], starts[node + 1]):
            marks[ends[first]] = first
        for first in range(starts[node], starts[node + 1]):
            middle = ends[first]
            for second in range(starts[middle], starts[middle + 1]):
                third = marks[ends[second]]
                if third >= starts[node]:
                    a, b, c = heights[first], heights[second], heights[third]
                    plain[first] += b * c * scale[ends[second]]
                    plain[second] += a * c * scale[node]
                    plain[third] += a * b * scale[middle]
                    weighted[first] += b * c * source[ends[second]]
                    weighted[second] += a * c * source[node]
                    weighted[third] += a * b * source[middle]
    return plain, weighted


@_kernel
def _add_two_steps(
    neighbors: Ints,
    starts: Ints,
    edges: Ints,
    reverses: Ints,
    plain: Floats,
    weighted: Floats,
    source: Floats,
    far: float,
    along: np.ndarray,
) -> None:
    for node in range(len(source)):
        for tie in range(starts[node], starts[node + 1]):
            here, there = source[node], source[neighbors[edges[tie]]]
            along[edges[tie]] += _two_steps(plain[tie], weighted[tie], here, there, far)
            along[reverses[tie]] += _two_steps(plain[tie], weighted[tie], there, here, far)


@_kernel
def _two_steps(plain: float, weighted: float, here: float, there: float, far: float) -> float:
    """From an edge's entries of A² and A·diag(w)·A. `far` is the rule's reach less 1."""
    return (plain * (there - (1 + 2 * far) * here) + 2 * far * weighted) / 8


@_kernel
def _add_steps(
    offsets: Ints,
    neighbors: Ints,
    values: np.ndarray,
    nodes: Floats,
    far: float,
    own: Floats,
    along: np.ndarray,
) -> None:
    level = (1 + far) / 2
    for node in range(len(nodes)):
        here, root, giving, taking = nodes[node, 0], nodes[node, 1], nodes[node, 2], nodes[node, 3]
        cost = here / 2 + root * (giving + taking - level * root)
        for edge in range(offsets[node], offsets[node + 1]):
            prefetch(nodes, neighbors[min(edge + AHEAD, len(neighbors) - 1)] // 2)
            other, value = neighbors[edge], values[edge]
            there, other_root = nodes[other, 0], nodes[other, 1]
            cost += far * value * value * (there - here) / 4
            paths = along[edge] + value * (there + (2 * far - 1) * here) / 4 + other_root * giving
            along[edge] = other_root * (paths / root + nodes[other, 3] - level * other_root)
        own[node] += cost


@_kernel
def _add_stays(
    offsets: Ints,
    neighbors: Ints,
    values: np.ndarray,
    source: Floats,
    roots: Floats,
    stays: Floats,
    far: float,
    own: Floats,
    along: np.ndarray,
) -> None:
    """The paths that use the diagonal of A."""
    for node in range(len(source)):
        here = source[node]
        own[node] += far * stays[node] * here / 2
        for edge in range(offsets[node], offsets[node + 1]):
            other = neighbors[edge]
            there = source[other]
            plain, weighted = stays[node] + stays[other], stays[node] * here + stays[other] * there
            paths = values[edge] * _two_steps(plain, weighted, here, there, far)
            along[edge] += roots[other] / roots[node] * paths
