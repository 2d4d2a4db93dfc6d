"""Probe vectors: each node stands in one column, with a random sign."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from largesse.compute.coalescence.walk import Walk
from largesse.compute.estimation.kernels import AHEAD
from largesse.compute.estimation.lanes import WIDTH, prefetch
from largesse.compute.support.types import Ints

# A node with this share of a column's usual weight gets a column of its own.
_HUB_SHARE = 0.25
_ONE = np.uint64(1)


@dataclass(frozen=True, eq=False)
class Probes:
    columns: Ints
    signs: np.ndarray
    blocks: int

    @classmethod
    def draw(cls, walk: Walk, blocks: int, generator: np.random.Generator) -> "Probes":
        """The noise comes from nodes that share a column, so near ones and hubs seldom do."""
        count, signs = WIDTH * blocks, 2 * generator.integers(2, size=walk.size, dtype=np.int8) - 1
        if walk.size <= count:
            return cls(np.arange(walk.size, dtype=np.int32), signs, -(-walk.size // WIDTH))
        heavy = np.flatnonzero(walk.stationary > max(_HUB_SHARE / count, 2 / walk.size))
        hubs = heavy[np.argsort(-walk.stationary[heavy], kind="stable")[: count // 4]]
        shared = count - len(hubs)
        columns = generator.integers(shared, size=walk.size, dtype=np.int32)
        columns[hubs] = np.arange(shared, count)
        _keep_apart(walk.offsets, walk.neighbors, columns, shared)
        return cls(columns, signs, blocks)


@njit(cache=True, nogil=True, error_model="numpy")
def _keep_apart(offsets: Ints, neighbors: Ints, columns: Ints, shared: int) -> None:
    """Move each node on to the next column that no node within two steps has taken, if any."""
    words = (shared + 63) // 64
    around = np.zeros((len(columns), words), np.uint64)
    every, free = np.zeros(words, np.uint64), np.zeros(words, np.uint64)
    for column in range(shared):
        every[column >> 6] |= _ONE << np.uint64(column & 63)
    for node in range(len(columns)):
        column = columns[node]
        if column >= shared:
            continue
        free[:] = every
        # First its neighbors' columns, then those around each neighbor, while one is left.
        for edge in range(offsets[node] - 1, offsets[node + 1]):
            other = node if edge < offsets[node] else neighbors[edge]
            prefetch(around, neighbors[min(edge + AHEAD, len(neighbors) - 1)] * words // 8)
            left = np.uint64(0)
            for word in range(words):
                left |= free[word] & ~around[other, word]
            for word in range(words if left else 0):
                free[word] &= ~around[other, word]
        while not free[column >> 6] >> np.uint64(column & 63) & _ONE:
            column = column + 1 if column + 1 < shared else 0
        columns[node] = column
        for edge in range(offsets[node], offsets[node + 1]):
            around[neighbors[edge], column >> 6] |= _ONE << np.uint64(column & 63)
