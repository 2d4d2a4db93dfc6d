"""A network too large to draw, as a few classes of degree and the flow among them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.support.types import Floats, Ints

_MOST_CLASSES = 9


@dataclass(frozen=True, eq=False)
class DegreeClasses:
    """From the lowest degrees up. No class has nodes on both sides of the degree threshold.

    `pairs` has each edge's donor class times the number of classes, plus its recipient's class.
    """

    lowest: Ints
    highest: Ints
    sizes: Ints
    typical: Ints
    pairs: np.ndarray

    def totals(self, amounts: np.ndarray | None = None) -> Floats:
        """By donor class and recipient class. Without `amounts`, it counts edges."""
        count = len(self.sizes)
        return np.bincount(self.pairs, amounts, count**2).reshape(count, count).astype(float)

    def shares(self, amounts: np.ndarray) -> Floats:
        """The share of what each class gives that each class receives."""
        totals = self.totals(amounts)
        return totals / np.maximum(totals.sum(axis=1, keepdims=True), 1e-300)


@lru_cache(maxsize=2)
def degree_classes(network: Network) -> DegreeClasses:
    degrees = network.degrees
    present = np.unique(degrees)
    starts = np.geomspace(present[0], present[-1] + 1, _MOST_CLASSES)[:-1]
    firsts = np.unique(np.searchsorted(present, [*starts.round(), network.degree_threshold]))
    firsts = firsts[firsts < len(present)]
    lowest, highest = present[firsts], present[np.append(firsts[1:], len(present)) - 1]
    member = (np.searchsorted(lowest, degrees, side="right") - 1).astype(np.uint8)
    sizes = np.bincount(member)
    typical = np.argsort(degrees, kind="stable")[np.cumsum(sizes) - (sizes + 1) // 2]
    pairs = member[network.gifts.sources] * np.uint8(len(sizes)) + member[network.gifts.targets]
    return DegreeClasses(lowest, highest, sizes, typical, pairs)
