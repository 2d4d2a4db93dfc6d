"""What flows between groups, as a grid."""

from string import ascii_uppercase

import numpy as np

from largesse.compute.experiments import GroupFlows
from largesse.plots.figures import Figure, axis, figure, markers, numbers, tick_text
from largesse.plots.palette import translucent

# More would not leave room for their numbers on a phone.
MOST_GROUPS = 6
_LETTERS_ACROSS = 28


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
    names = [tick_text(name, 14) for name in groups]
    if len(groups) * max(map(len, groups)) <= _LETTERS_ACROSS:
        return names, names
    letters = list(ascii_uppercase[: len(groups)])
    return letters, [f"{name} ({letter})" for name, letter in zip(names, letters, strict=True)]
