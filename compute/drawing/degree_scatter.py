"""Donor degree against recipient degree (Figs. 3d-f and 6c), for whole or fractional donations."""

from dataclasses import dataclass

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.support.types import Floats, Ints

# With more distinct points than this, nearby ones are merged so that plots stay quick.
MOST_POINTS = 1500
_BINS = 38


@dataclass(frozen=True, eq=False)
class Cloud:
    """Distinct points and how much weight lies on each."""

    x: Floats
    y: Floats
    weight: Floats


class Binning:
    """Sorts items into the points of a plot once, so that each frame is a single sum."""

    def __init__(self, x: np.ndarray, y: np.ndarray) -> None:
        self._point = _distinct_pairs(x, y)
        self.binned = bool(self._point.max() >= MOST_POINTS)
        if self.binned:
            self._point = _distinct_pairs(_coarse(x), _coarse(y))
        members = np.bincount(self._point)
        self._x = np.bincount(self._point, x) / members
        self._y = np.bincount(self._point, y) / members

    def cloud(self, weights: np.ndarray | None = None, least: float = 0.02) -> Cloud:
        totals = np.bincount(self._point, weights).astype(np.float64)
        shown = np.flatnonzero(totals >= least)
        shown = shown[np.argsort(totals[shown], kind="stable")]
        return Cloud(self._x[shown], self._y[shown], totals[shown])

    def points(self) -> list[list[float]]:
        """The cloud of all items, as plain lists."""
        cloud = self.cloud()
        return [cloud.x.tolist(), cloud.y.tolist(), cloud.weight.tolist()]


def _distinct_pairs(x: np.ndarray, y: np.ndarray) -> Ints:
    columns, rows = np.unique(x, return_inverse=True)[1], np.unique(y, return_inverse=True)[1]
    return np.unique(columns * (rows.max() + 1) + rows, return_inverse=True)[1]


def _coarse(values: np.ndarray) -> Ints:
    """Bins that are fine near zero, where degrees crowd, and widen logarithmically."""
    stretched = np.sign(values) * np.log1p(np.abs(values))
    return np.round((stretched - stretched.min()) / (np.ptp(stretched) or 1) * _BINS).astype(int)


def relative_degrees(network: Network) -> Floats:
    """By edge: 0 if the recipient is the donor's smallest neighbor, 1 if its largest.

    Where all of a donor's neighbors have the same degree, each is both; that counts as 0.5.
    """
    degrees = network.degrees[network.gifts.targets]
    lowest = network.gifts.min_by_source(degrees)[network.gifts.sources]
    spread = network.gifts.max_by_source(degrees)[network.gifts.sources] - lowest
    return np.where(spread > 0, (degrees - lowest) / np.maximum(spread, 1), 0.5)


def degree_correlation(network: Network, amounts: Floats) -> float | None:
    """Pearson's r of donor and recipient degree over donations; None if either does not vary."""
    if not amounts.any():
        return None
    shares = amounts / amounts.sum()
    donor, recipient = (
        network.degrees[network.gifts.sources],
        network.degrees[network.gifts.targets],
    )
    x, y = donor - shares @ donor, recipient - shares @ recipient
    spread_x, spread_y = shares @ x**2, shares @ y**2
    if min(spread_x, spread_y) < 1e-12:
        return None
    return float(shares @ (x * y) / np.sqrt(spread_x * spread_y))


def random_correlation(network: Network) -> float | None:
    """The correlation when everyone gives to one neighbor drawn uniformly."""
    return degree_correlation(network, 1 / network.gifts.counts[network.gifts.sources])
