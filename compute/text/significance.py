"""Which of several noisy measurements may be said to differ."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import ndtri

_FALSE_CLAIMS = 0.05


@dataclass(frozen=True)
class Measurement:
    title: str
    value: float
    stderr: float


def is_above(one: Measurement, other: Measurement, among: int) -> bool:
    """At 5% for all pairs of `among` independent measurements together (Bonferroni).

    That makes it safe to ask about the highest and the lowest, picked after the fact.
    """
    errors = -ndtri(_FALSE_CLAIMS / max(among * (among - 1), 2))
    return one.value - other.value > errors * math.hypot(one.stderr, other.stderr) + 1e-12


def contenders(measurements: Sequence[Measurement], *, lowest: bool = False) -> list[Measurement]:
    """Those that could be the highest, or the lowest: no other is significantly beyond them.

    >>> runs = [Measurement("a", 9, 1), Measurement("b", 7, 1), Measurement("c", 1, 1)]
    >>> [[each.title for each in contenders(runs, lowest=end)] for end in (False, True)]
    [['a', 'b'], ['c']]
    """

    def is_beaten(one: Measurement) -> bool:
        pairs = ((one, other) if lowest else (other, one) for other in measurements)
        return any(is_above(*pair, len(measurements)) for pair in pairs)

    return [each for each in measurements if not is_beaten(each)]
