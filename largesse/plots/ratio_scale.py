"""An axis for thresholds: C* where it can be drawn, and B/C where it jumps through infinity."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from largesse.compute.scoring.threshold import NEGLIGIBLE_BENEFIT, Threshold
from largesse.compute.support.types import Floats
from largesse.compute.text.verdicts import format_ratio, format_ratios
from largesse.plots.figures import Figure, Trace, axis, line
from largesse.plots.palette import translucent

RATIO_TITLE, EFFICIENCY_TITLE = "C* (lower is better)", "B/C (higher is better)"


@dataclass(frozen=True, eq=False)
class RatioScale:
    """Takes values of B/C. On a scale of C*, those that are not favored leave gaps."""

    efficiencies: Floats
    as_ratio: bool

    @classmethod
    def of(cls, *series: Any, view: str | None = None) -> "RatioScale":
        """Without a `view` (ratio or efficiency), C* is chosen if it leaves no gaps."""
        values = np.concatenate([np.asarray(each, dtype=float).ravel() for each in series])
        values = values[np.isfinite(values)]
        favored = values > NEGLIGIBLE_BENEFIT
        as_ratio = favored.all() if view is None else view == "ratio"
        return cls(values, bool(as_ratio and favored.any()))

    @property
    def has_gaps(self) -> bool:
        return self.as_ratio and bool((self.efficiencies <= NEGLIGIBLE_BENEFIT).any())

    def heights(self, efficiencies: Any) -> Floats:
        values = np.asarray(efficiencies, dtype=float)
        return (
            1 / np.where(values > NEGLIGIBLE_BENEFIT, values, np.nan) if self.as_ratio else values
        )

    def bands(self, name: str, bounds: Sequence[Sequence[float]], color: str) -> list[Trace]:
        """One, through the places x of the `bounds` (x, low B/C, high B/C), or none without any."""
        if not len(bounds):
            return []
        x, *ends = np.array(bounds, dtype=float).T
        low, high = map(self.heights, ends)
        x, low, high = (each[np.isfinite(low + high)] for each in (x, low, high))
        shade = translucent(color, 0.17)
        outline = line(name, np.r_[x, x[::-1]], np.r_[low, high[::-1]], shade, width=0.5)
        return [outline | {"fill": "toself", "fillcolor": shade, "hoverinfo": "skip"}]

    def axis(self) -> Figure:
        heights = self.heights(self.efficiencies)
        low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
        if self.as_ratio and high > 4 * low:
            # Near its pole C* would flatten everything else.
            return axis(RATIO_TITLE, log=True, span=(low / 1.15, min(1.15 * high, 1000 * low)))
        margin = 0.08 * (high - low) if high - low > 1e-6 * abs(high) else 0.1 * abs(high) or 0.1
        title = RATIO_TITLE if self.as_ratio else EFFICIENCY_TITLE
        return axis(title, span=(low - margin, high + margin), zeroline=not self.as_ratio)


def ratio_text(efficiency: float, estimated: bool = False) -> str:
    return format_ratio(Threshold.of_efficiency(efficiency, estimated))


def ratio_texts(*efficiencies: float, estimated: bool = False) -> list[str]:
    """For values that are set against each other."""
    return format_ratios([Threshold.of_efficiency(each, estimated) for each in efficiencies])


def ratio_column(efficiencies: Sequence[float], estimated: bool = False) -> list[str]:
    """As `ratio_texts`, but plain numbers all have as many decimals.

    >>> ratio_column([1 / 2.5, 1 / 2.601, 1 / 2.602])
    ['2.500', '2.601', '2.602']
    """
    texts = ratio_texts(*efficiencies, estimated=estimated)
    if not all(re.fullmatch(r"\d+\.\d+", text) for text in texts):
        return texts
    places = max((len(text.split(".")[1]) for text in texts), default=0)
    return [f"{1 / each:.{places}f}" for each in efficiencies]
