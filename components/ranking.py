"""Allocations side by side, best first."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import html

from largesse.components.cards import swatch, table
from largesse.components.glossary import explained, term
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.text.verdicts import UNFAVORED, format_interval, format_ratios
from largesse.plots.ranking import RankedAllocation, ranked


def ranking(
    entries: Sequence[RankedAllocation], action: Callable[[RankedAllocation], Any] | None = None
) -> html.Table:
    """A bar's length is its C*. Spite and never get words, since no length would be true."""
    favored = [each.threshold for each in entries if each.threshold.finding == "favored"]
    longest = max((threshold.critical_ratio for threshold in favored), default=1.0)

    def cells(entry: RankedAllocation, ratio: str) -> list[Any]:
        color, threshold = ALLOCATIONS[entry.name].color, entry.threshold
        title = [swatch(color), explained(entry.title, ALLOCATIONS[entry.name].meaning)]
        if entry.limits:
            title.append(html.Div(f"with {entry.limits}", className="aside"))
        if threshold.finding == "favored":
            width = f"{100 * threshold.critical_ratio / (longest or 1):.1f}%"
            bar: Any = html.Div(className="bar", style={"width": width, "background": color})
        else:
            bar = html.Span(UNFAVORED[threshold.finding], className="aside")
        tag = html.Span("current", className="tag") if entry.current else action and action(entry)
        interval = html.Div(format_interval(threshold), className="aside")
        return [title, [ratio, interval] if threshold.bounds else ratio, bar, tag]

    head = [
        term("allocation", "Allocation"),
        [term("C*"), ", 95% interval" if any(each.threshold.bounds for each in entries) else ""],
        "Shorter is better" if favored else "Meaning",
    ]
    ordered = ranked(entries)
    rows = map(cells, ordered, format_ratios([entry.threshold for entry in ordered]))
    return table([*head, html.Span("Status", className="unseen")], rows, "ranking")
