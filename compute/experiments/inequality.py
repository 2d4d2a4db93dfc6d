"""Who gains when all cooperate, and how concentrated the gains are (Fig. 5c-d)."""

from dataclasses import dataclass

import numpy as np

from largesse.compute.inputs.conversion import Graph
from largesse.compute.solving.solve import as_allocation

_MOST_POINTS = 200
# Shares of a donation that should cancel leave a payoff this close to zero.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Wealth:
    """The poorest `lorenz_x[p]` of the nodes receive `lorenz_y[p]` of all benefits.

    Net losers pay more than they receive at b = c.
    """

    gini: float
    top_tenth_share: float
    net_losers_share: float
    lorenz_x: list[float]
    lorenz_y: list[float]


def wealth(allocation: Graph) -> Wealth:
    """Inequality of the benefits received. Where nobody gives, all count as equal.

    The top tenth takes a fraction of a node where ten does not divide their number. A network
    stands for its optimum.
    """
    allocation = as_allocation(allocation)
    received, paid = allocation.received, allocation.paid
    count = len(received)
    held = np.append(0.0, np.sort(received).cumsum())
    people = np.arange(count + 1) / count
    shares = held / held[-1] if held[-1] else people
    gini = float(2 * (people - shares).sum() / count)
    kept = np.linspace(0, count, min(count + 1, _MOST_POINTS)).round().astype(np.int64)
    return Wealth(
        gini=gini if gini > _ROUNDING else 0.0,
        top_tenth_share=1 - float(np.interp(0.9, people, shares)),
        net_losers_share=float(np.mean(received < paid * (1 - _ROUNDING))),
        lorenz_x=people[kept].tolist(),
        lorenz_y=shares[kept].tolist(),
    )
