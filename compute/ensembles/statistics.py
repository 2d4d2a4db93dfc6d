"""What a set of draws says, and how surely."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr, betaincinv

_TAIL = 0.025
# Values of B/C closer than this share of their size differ by rounding alone.
_TIED = 1e-9


class MedianInterval(NamedTuple):
    """It holds the median of all possible draws with the chance `confidence`."""

    low: float
    high: float
    confidence: float


def median_interval(values: Sequence[float]) -> MedianInterval:
    """Two of the values themselves, whatever their distribution. Under six do not reach 95%.

    >>> median_interval([3, 1, 4, 5, 2])
    MedianInterval(low=1, high=5, confidence=0.9375)
    """
    ordered, count = sorted(values), len(values)
    below = bdtr(np.arange(count), count, 0.5)
    skipped = max(int((below <= _TAIL).sum()) - 1, 0)
    confidence = round(1 - 2 * float(below[skipped]), 12)
    return MedianInterval(ordered[skipped], ordered[-1 - skipped], confidence)


def spread_of(efficiencies: ArrayLike) -> list[float]:
    """The best, the good end of the middle 95%, the median, and the poor end. Each is a draw."""
    shares = [1, 1 - _TAIL, 0.5, _TAIL]
    return list(np.quantile(np.asarray(efficiencies), shares, method="nearest").tolist())


@dataclass(frozen=True)
class Placing:
    """Of so many `draws`, how many are `as_good` as a value or better, and `as_bad` or worse."""

    draws: int
    as_good: int
    as_bad: int

    @classmethod
    def of(cls, efficiency: float, drawn: ArrayLike) -> Self:
        lead, noise = np.asarray(drawn) - efficiency, _TIED * abs(efficiency)
        return cls(len(lead), int((lead >= -noise).sum()), int((lead <= noise).sum()))

    @property
    def p(self) -> float:
        return self.as_good / self.draws

    @property
    def p_interval(self) -> list[float]:
        """Clopper and Pearson's, at 95%."""
        good, rest = self.as_good, self.draws - self.as_good
        low = float(betaincinv(good, rest + 1, _TAIL)) if good else 0.0
        return [low, float(betaincinv(good + 1, rest, 1 - _TAIL)) if rest else 1.0]

    @property
    def verdict(self) -> Literal["better", "worse", "alike", "too few"]:
        """A two-sided test at 5%, which counts the value itself as one more draw."""
        rarest = _TAIL * (self.draws + 1)
        if rarest < 1:
            return "too few"
        if self.as_good + 1 <= rarest:
            return "better"
        return "worse" if self.as_bad + 1 <= rarest else "alike"
