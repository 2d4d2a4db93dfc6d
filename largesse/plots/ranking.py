"""Allocations side by side, best first."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from largesse.compute.scoring.allocation import ALLOCATIONS, Recipients, title_of
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.text.verdicts import format_ratios, format_with_interval
from largesse.plots.figures import Figure, axis, figure, markers
from largesse.plots.ratio_scale import RatioScale


@dataclass(frozen=True)
class RankedAllocation:
    name: str
    threshold: Threshold
    recipients: Recipients = "single"
    current: bool = False
    reference: dict[str, str] | None = None
    limits: str = ""

    @property
    def title(self) -> str:
        """Donations carried from another rule say what they were there."""
        own = title_of(self.name, self.recipients)
        if was := (self.reference or {}).get("was"):
            return f"{own}: {title_of(was, self.recipients)}"
        return own


def ranked(entries: Sequence[RankedAllocation]) -> list[RankedAllocation]:
    return sorted(entries, key=lambda entry: -round(entry.threshold.efficiency, 12))


def ranking_figure(entries: Sequence[RankedAllocation], **layout: Any) -> Figure:
    thresholds, rows = [entry.threshold for entry in entries], list(range(len(entries), 0, -1))
    efficiencies = [each.efficiency for each in thresholds]
    scale = RatioScale.of(efficiencies)
    traces = [
        markers(entry.title, [height], [row], ALLOCATIONS[entry.name].color, size=10)
        | {"meta": "row"}
        for entry, height, row in zip(entries, scale.heights(efficiencies), rows, strict=True)
    ]
    ratios = format_ratios(thresholds)
    if thresholds[0].bounds:
        ratios = list(map(format_with_interval, thresholds))
    names = [f"{entry.title}: {ratio}" for entry, ratio in zip(entries, ratios, strict=True)]
    y = axis("Allocation", span=(0.4, len(rows) + 0.6), tickvals=rows, ticktext=names)
    return figure(traces, scale.axis(), y, showlegend=False, **layout)
