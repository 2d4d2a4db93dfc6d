"""What flows within and between the groups of a population."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from largesse.compute.inputs.conversion import Graph
from largesse.compute.solving.solve import as_allocation
from largesse.compute.support.errors import NetworkError
from largesse.compute.support.ranges import Range

_MOST_GROUPS = Range("The number of groups", 1000, 1, whole=True)


@dataclass(frozen=True)
class GroupFlows:
    """The `sizes[g]` members of `groups[g]` give `amounts[g][h]` donations to those of `groups[h]`.

    The largest groups come first, then "(other groups)" and "(no group)" where they are needed.
    `within_share` of all that is given stays in its donor's own group. `chance_share` would, on
    average, if each donor gave as much to possible recipients drawn at random.
    """

    groups: list[str]
    sizes: list[int]
    amounts: list[list[float]]
    within_share: float
    chance_share: float


def group_flows(result: Graph, *, most_groups: int = 1000) -> GroupFlows:
    """Add up the donations by the groups of their two ends. A network stands for its optimum.

    Groups beyond the `most_groups` largest share a row and a column.

    >>> import largesse
    >>> studio = largesse.sample_network("studio", group="team")
    >>> flows = group_flows(largesse.named_allocation(studio, "everyone"))
    >>> flows.groups, flows.sizes
    (['Build', 'Design', 'Sales'], [7, 6, 5])
    """
    allocation, most = as_allocation(result), int(_MOST_GROUPS.check(most_groups))
    groups, gifts = allocation.network.groups, allocation.network.gifts
    if not groups or not any(groups):
        raise NetworkError("The network has no groups. Name a node attribute with group=….")
    ranked = [name for name, _ in Counter(filter(None, groups)).most_common()]
    ranks = {name: rank for rank, name in enumerate(ranked)}
    rank = np.array([ranks.get(name, -1) for name in groups])
    names = ranked[:most] + (["(other groups)"] if len(ranked) > most else [])
    row = np.where(rank < 0, len(names), np.minimum(rank, most))
    names += [] if all(groups) else ["(no group)"]
    count = len(names)
    cells = row[gifts.sources] * count + row[gifts.targets]
    amounts = np.bincount(cells, allocation.amounts, count**2).reshape(count, count)

    is_within = (rank[gifts.sources] == rank[gifts.targets]) & (rank[gifts.sources] >= 0)
    by_chance = gifts.sum_by_source(is_within) / np.maximum(gifts.counts, 1)
    given = gifts.sum_by_source(allocation.amounts)
    total = given.sum() or 1.0
    shares = float(allocation.amounts @ is_within / total), float(given @ by_chance / total)
    return GroupFlows(names, np.bincount(row).tolist(), amounts.astype(float).tolist(), *shares)
