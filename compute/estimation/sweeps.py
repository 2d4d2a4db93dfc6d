"""A sweep: one set of probes through one horizon's filters."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import reduce

import numpy as np

from largesse.compute.coalescence.walk import Walk
from largesse.compute.estimation import kernels
from largesse.compute.estimation.filters import Filters, filters_for
from largesse.compute.estimation.lanes import WIDTH, empty_lines
from largesse.compute.estimation.personal_rates import SecondStep
from largesse.compute.estimation.probes import Probes
from largesse.compute.estimation.short_paths import ShortPaths
from largesse.compute.population.network import Network
from largesse.compute.support.types import Floats, Ints

Map = Callable[..., Iterator]


@dataclass(eq=False)
class Sums:
    """What the blocks add up: the diagonal of Y, and the long paths at nodes and along edges."""

    diagonal: Floats
    own: Floats
    along: np.ndarray

    def add(self, other: "Sums") -> "Sums":
        self.diagonal += other.diagonal
        self.own += other.own
        self.along += other.along
        return self


@dataclass(frozen=True, eq=False)
class Source:
    """w, and the filtered vectors that carry all terms with the stationary mode."""

    values: Floats
    filters: Filters
    stationary: np.ndarray


class Sweeper:
    """Threads may share one. Each keeps its own memory from block to block."""

    def __init__(self, walk: Walk, paces: Floats | None = None) -> None:
        self.walk, self.roots = walk, np.sqrt(walk.stationary)
        self.matrix = matrix = walk.symmetric_steps().astype(np.float32)
        offsets, ends = (np.asarray(each, np.int32) for each in (matrix.indptr, matrix.indices))
        self._arrays = offsets, ends, matrix.data
        along = matrix.data if walk.is_even else walk.symmetric_values().astype(np.float32)
        self._short_paths = ShortPaths(walk, along)
        self.second_step = None
        if paces is not None:
            self.second_step = SecondStep(walk, paces, along, self._short_paths)
        self._memory = threading.local()
        self.stopped = False

    @classmethod
    def on(cls, network: Network, walk: Walk) -> "Sweeper":
        is_paced = network.update_rates is not None and walk.reach == 2
        return cls(walk, network.paces if is_paced else None)

    def source(self, values: Floats, horizon: int, *, with_paths: bool) -> Source:
        """The stationary mode would be most of a dense network's noise, so it is not probed."""
        reach, exact_steps = (1, 1) if self.second_step else (self.walk.reach, 2)
        filters = filters_for(horizon, with_paths, reach, exact_steps)
        weights = filters.stationary[: 3 if with_paths else 1].astype(np.float32)
        older = old = (self.roots * (values - 1)).astype(np.float32)
        filtered = weights[:, :1] * old
        for k in range(1, weights.shape[1]):
            older, old = old, self.matrix @ old if k == 1 else 2 * (self.matrix @ old) - older
            filtered += weights[:, k, None] * old
        return Source(values, filters, filtered)

    def sweep(self, source: Source, probes: Probes, each: Map = map) -> Sums:
        """`each` maps over the blocks in order, so that threads do not change the sum."""
        entries = probes.signs * np.sqrt(source.values)
        overlaps = np.bincount(probes.columns, entries * self.roots, WIDTH * probes.blocks)
        start = probes.columns, entries, self.roots, overlaps.astype(np.float32)
        blocks = each(lambda block: self._block(source.filters, start, block), range(probes.blocks))
        sums = reduce(Sums.add, blocks)
        sums.diagonal += 2 * self.roots * source.stationary[0]
        return sums

    def coefficients(self, source: Source, sums: Sums, values: Floats) -> tuple[Floats, np.ndarray]:
        """Costs and gains, in the memory of `sums`. The short paths take the newer `values`."""
        _, giving, taking = source.stationary
        (self.second_step or self._short_paths).complete(
            values, giving, taking, sums.own, sums.along
        )
        return sums.own, sums.along

    def release_memory(self) -> None:
        self._memory = threading.local()

    def _block(
        self, filters: Filters, start: tuple[Ints, Floats, Floats, np.ndarray], block: int
    ) -> Sums:
        size, edges = self.walk.size, 0 if filters.mixing is None else len(self.walk.steps)
        lines = self._lines((kernels.RING + filters.rank) * size)
        terms, filtered = lines[: kernels.RING * size], lines[kernels.RING * size :]
        terms = terms.reshape(kernels.RING, size, WIDTH)
        kernels.place(*start, block, terms)
        for first in range(0, filters.chebyshev.shape[1], kernels.RING):
            if self.stopped:
                raise CancelledError
            kernels.advance(*self._arrays, terms, max(first, 1), first + kernels.RING - 1)
            weights = np.ascontiguousarray(filters.chebyshev[:, first : first + kernels.RING])
            kernels.collect(terms, weights, filtered, first == 0)
        sums = Sums(np.zeros(size), np.zeros(size), np.zeros(edges, np.float32))
        kernels.add_squares(filtered, filters.squares, sums.diagonal)
        if filters.mixing is not None:
            ties = self.walk.offsets, self.walk.neighbors
            taking = self.second_step.applied(filtered) if self.second_step else filtered
            kernels.add_products(*ties, filtered, taking, filters.mixing, sums.own, sums.along)
        return sums

    def _lines(self, count: int) -> np.ndarray:
        if len(getattr(self._memory, "lines", ())) < count:
            # Pages that are never touched cost nothing, and fresh ones are slow to get.
            self._memory.lines = ()
            self._memory.lines = empty_lines(2 * count)
        return self._memory.lines[:count]
