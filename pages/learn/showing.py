"""What goes into a lesson's demonstration, and what comes out of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from largesse.components.network.colorings import Coloring, by_strategy, plain
from largesse.components.network.placing import drawing_of
from largesse.components.network.view import NetworkView
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.simulation.alliances import Gift
from largesse.compute.solving.solve import threshold_of
from largesse.compute.text.verdicts import format_ratio
from largesse.pages.learn.networks import VILLAGE, lettered
from largesse.plots.figures import Figure

DONATION_WORTH = 3


@dataclass(frozen=True)
class Moment:
    """Where the student is: before or after predicting, with the dial and the tapped nodes.

    `tapped` were tapped an odd number of times. `visited` and `dialed` have all that was tried,
    the latest last.
    """

    revealed: bool
    dial: Any
    tapped: frozenset[int] = frozenset()
    visited: tuple[int, ...] = ()
    dialed: tuple[Any, ...] = ()

    def focus(self, default: int) -> int:
        return self.visited[-1] if self.visited else default


@dataclass(frozen=True)
class Showing:
    """`facts` fill the lesson's words and `right` is the correct option.

    `compared` allocations are ranked under the network, and `gifts` are listed there. `givers`
    says who cooperates. Until the student has `caused` the effect, it is not explained.
    """

    dataset: Dataset
    allocation: Allocation | None
    right: str
    facts: dict[str, Any]
    compared: tuple[Allocation, ...] = ()
    plot: Figure | None = None
    givers: list[bool] | None = None
    labels: list[str] | None = None
    coloring: Coloring | None = None
    gifts: tuple[Gift, ...] = ()
    caused: bool = True

    def in_view(self, view: NetworkView) -> list[Any]:
        drawing = drawing_of(self.dataset, self.dataset.network.gifts.of(0))
        coloring = self.coloring or (by_strategy(self.givers) if self.givers else plain(drawing))
        labels: dict[str, Any] = {"labels": self.labels} if self.labels else {}
        return view.show(drawing, coloring, self.allocation, undimmed=True, **labels)


@dataclass(frozen=True)
class Demonstration:
    """The dial has named `choices`, or slides over `span` (lowest, highest, step).

    If its nodes are `inspected`, at most one is tapped at a time. `outcome` is the dial that shows
    the answer, if `start` does not.
    """

    show: Callable[[Moment], Showing]
    opens: str = "/"
    start: Any = None
    choices: dict[str, str] = field(default_factory=dict)
    span: tuple[float, float, float] | None = None
    watched: bool = False
    plotted: bool = False
    inspected: bool = False
    outcome: Any = None

    def setting(self, value: Any) -> Any:
        if self.span and isinstance(value, int | float) and self.span[0] <= value <= self.span[1]:
            return value
        return value if isinstance(value, str) and value in self.choices else self.start


def signed(number: float) -> str:
    return f"{number:+g}".replace("-", "−") if number else "0"


def ratio(allocation: Allocation) -> str:
    return format_ratio(threshold_of(allocation.network, allocation))


@cache
def village() -> tuple[Dataset, Allocation]:
    dataset = lettered(VILLAGE, "Village")
    return dataset, named_allocation(dataset.network, "everyone")
