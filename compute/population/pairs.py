"""Ordered pairs of nodes, and sums and choices over them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from largesse.compute.support.types import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Pairs:
    """Distinct pairs, sorted by source and then by target. A node may be the source of none.

    Those of node i have the positions `offsets[i]:offsets[i + 1]`. Arrays with a value for each
    pair follow that order.
    """

    offsets: Ints
    targets: Ints

    def __post_init__(self) -> None:
        self.offsets.flags.writeable = self.targets.flags.writeable = False

    @classmethod
    def between(cls, node_count: int, sources: ArrayLike, targets: ArrayLike) -> Self:
        """In any order, with repeats."""
        ends = np.asarray(sources, np.int32), np.asarray(targets, np.int32)
        matrix = sparse.coo_array((np.ones(len(ends[0]), bool), ends), (node_count, node_count))
        rows = matrix.tocsr()
        return cls(rows.indptr.astype(np.int32), rows.indices.astype(np.int32))

    def __len__(self) -> int:
        return len(self.targets)

    @property
    def node_count(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def counts(self) -> Ints:
        """How many pairs each node is the source of."""
        return np.diff(self.offsets).astype(np.int64)

    @cached_property
    def is_source(self) -> Mask:
        return self.counts > 0

    @cached_property
    def source_count(self) -> int:
        return int(self.is_source.sum())

    @cached_property
    def sources(self) -> Ints:
        return np.repeat(np.arange(self.node_count, dtype=np.int32), self.counts)

    @cached_property
    def by_target(self) -> Ints:
        """The positions, sorted by target and then by source.

        Where every pair is there both ways, entry p is thus the position of the reverse of pair p.
        """
        return np.argsort(self.targets, kind="stable")

    def same_as(self, other: "Pairs") -> bool:
        same_counts = np.array_equal(self.offsets, other.offsets)
        return same_counts and np.array_equal(self.targets, other.targets)

    def of(self, source: int) -> Ints:
        return np.arange(self.offsets[source], self.offsets[source + 1])

    def find(self, sources: ArrayLike, targets: ArrayLike) -> Ints:
        """The position of each of these pairs, or −1."""
        keys = self.sources.astype(np.int64) * self.node_count + self.targets
        wanted = np.asarray(sources, np.int64) * self.node_count + np.asarray(targets, np.int64)
        places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where((keys[places] == wanted) & (np.asarray(targets) >= 0), places, -1)

    def matrix(self, values: np.ndarray) -> sparse.csr_array:
        return sparse.csr_array((values, self.targets, self.offsets), (self.node_count,) * 2)

    def sum_by_source(self, values: np.ndarray) -> Floats:
        return self._source_runs.reduced(np.add, values.astype(np.float64, copy=False))

    def sum_by_target(self, values: np.ndarray) -> Floats:
        sorted_values = values[self.by_target].astype(np.float64, copy=False)
        return self._target_runs.reduced(np.add, sorted_values)

    def max_by_source(self, values: np.ndarray) -> np.ndarray:
        """0 for a node that is no source."""
        return self._source_runs.reduced(np.maximum, values)

    def min_by_source(self, values: np.ndarray) -> np.ndarray:
        """0 for a node that is no source."""
        return self._source_runs.reduced(np.minimum, values)

    def best(self, scores: np.ndarray, tolerance: float = 0.0) -> Ints:
        """Each source's pair of highest score; among scores within `tolerance`, the first."""
        leading = np.flatnonzero(scores >= self.max_by_source(scores)[self.sources] - tolerance)
        return leading[np.searchsorted(leading, self._source_runs.starts)]

    def by_node(self, values: Ints) -> Ints:
        """Values for each source, spread over all nodes with −1 for the others."""
        spread = np.full(self.node_count, -1, values.dtype)
        spread[self.is_source] = values
        return spread

    @cached_property
    def _source_runs(self) -> "_Runs":
        return _Runs(self.counts)

    @cached_property
    def _target_runs(self) -> "_Runs":
        return _Runs(np.bincount(self.targets, minlength=self.node_count))


class _Runs:
    """Consecutive stretches of an array, with these lengths."""

    def __init__(self, counts: Ints) -> None:
        # For an empty stretch, `reduceat` would give the next value.
        self._filled = counts > 0
        self.starts = (counts.cumsum() - counts)[self._filled]

    def reduced(self, operation: np.ufunc, values: np.ndarray) -> np.ndarray:
        found = operation.reduceat(values, self.starts)
        if len(found) == len(self._filled):
            return found
        results = np.zeros(len(self._filled), values.dtype)
        results[self._filled] = found
        return results


def either_way(*lists: Pairs) -> Pairs:
    """The pairs of all lists, and their reverses."""
    ends = [each for pairs in lists for each in (pairs.sources, pairs.targets)]
    others = [each for pairs in lists for each in (pairs.targets, pairs.sources)]
    return Pairs.between(lists[0].node_count, np.concatenate(ends), np.concatenate(others))
