"""The part of "Who gains" that shows what flows between groups."""

import html as markup
from string import ascii_uppercase
from typing import Any

import numpy as np
from dash import html

from largesse.components.plot_frame import plot
from largesse.compute.experiments import GroupFlows, group_flows
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.support.wording import printable
from largesse.plots.figures import Figure, axis, figure, markers, numbers, stamped
from largesse.plots.palette import translucent

# More would not leave room for their numbers on a phone.
_MOST_GROUPS = 6
_LETTERS_ACROSS = 28
CODE = "print(largesse.experiments.group_flows(allocation))"


def present(allocation: Allocation) -> tuple[str, Any]:
    """A sentence, and the plot behind it."""
    flows = group_flows(allocation, most_groups=_MOST_GROUPS)
    shown = flows_figure(flows, ALLOCATIONS[allocation.name].color)
    title = "Donations from group to group"
    frame = plot("wealth-groups", title, stamped(shown, allocation.network.update_rule))
    return _sentence(flows), html.Div([html.H3(title), frame], className="group-flows")


def _sentence(flows: GroupFlows) -> str:
    if not np.any(flows.amounts):
        return "Nothing flows within or between groups."
    return (
        f"Of all that is given, {_percent(flows.within_share)} stays in the donor's group; "
        f"with recipients drawn at random, {_percent(flows.chance_share)} would on average."
    )


def _percent(share: float) -> str:
    """Rounding must not turn a few into none, or most into all."""
    if 1e-9 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 - 1e-9 else f"{share:.0%}"


def flows_figure(flows: GroupFlows, color: str) -> Figure:
    count, amounts = len(flows.groups), np.ravel(flows.amounts)
    rows, columns = np.divmod(np.arange(count**2), count)
    shades = [translucent(color, round(0.06 + 0.6 * x, 2)) for x in amounts / (amounts.max() or 1)]
    ends = ([flows.groups[group] for group in each] for each in (columns, rows))
    facts = zip(*ends, numbers(amounts), strict=True)
    side = min(56, 170 // count)
    cells = markers("Donations", columns, rows, shades, symbol="square", size=side, opacity=1)
    cells |= {"meta": "grid", "customdata": list(map(list, facts)), "hoverinfo": "skip"}
    texts = [f"{each:,.0f}" if each >= 100 else f"{round(each, 1):g}" for each in amounts]
    labels = {"mode": "text", "x": cells["x"], "y": cells["y"], "text": texts}
    labels |= {"textfont": {"size": 12}, "meta": "decoration", "hoverinfo": "skip"}
    across, down = _headings(flows.groups)
    ticks: Figure = {"tickvals": list(range(count)), "tickangle": 0, "showgrid": False}
    x = axis("Recipient's group", span=(-0.5, count - 0.5), ticktext=across, **ticks)
    y = axis("Donor's group", span=(count - 0.5, -0.5), ticktext=down, **ticks)
    return figure([cells, labels], x, y, showlegend=False)


def _headings(groups: list[str]) -> tuple[list[str], list[str]]:
    """Of the columns and the rows. Letters stand for names that do not fit side by side."""
    # Long names often differ only at the end, as in "Department 12".
    short = (name if len(name) <= 14 else f"{name[:8]}…{name[-5:]}" for name in groups)
    names = [markup.escape(printable(name), quote=False) for name in short]
    if len(groups) * max(map(len, groups)) <= _LETTERS_ACROSS:
        return names, names
    letters = list(ascii_uppercase[: len(groups)])
    return letters, [f"{name} ({letter})" for name, letter in zip(names, letters, strict=True)]
