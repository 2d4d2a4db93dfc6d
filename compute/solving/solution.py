"""The result of an optimization, with the conditions that it holds under."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from largesse.compute.exports.tables import (
    Columns,
    data_frame,
    donation_columns,
    node_columns,
    threshold_columns,
)
from largesse.compute.optimization.conditions import Conditions
from largesse.compute.optimization.optimum import Optimum
from largesse.compute.optimization.rmsprop import RmspropParameters
from largesse.compute.population.notes import as_notes, of_kind
from largesse.compute.scoring.allocation import EXPECTED_RANDOM, Allocation, baseline_kind, title_of
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.deferred import nx
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted
from largesse.compute.text.claims import standing
from largesse.compute.text.explanations import recipient_noun
from largesse.compute.text.verdicts import answer, format_ratio, verdict_sentence

if TYPE_CHECKING:
    from pandas import DataFrame

Method = Literal["exact", "rmsprop", "rule"]


@dataclass(frozen=True, eq=False)
class Convergence:
    """B/C along a search: of whole donations at `steps`, and of its weights at `fine_steps`."""

    method: Method
    steps: Ints
    whole: Floats
    fine_steps: Ints
    fractional: Floats
    parameters: RmspropParameters = field(default_factory=RmspropParameters)
    # The result at each round of an estimate that came before the search.
    rounds: Sequence[Threshold] = ()


class Tables(NamedTuple):
    donations: "DataFrame"
    nodes: "DataFrame"
    baselines: "DataFrame"


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Displayed):
    """What `solve` found. `best` is the optimum, and `optimum` is the same unless it is estimated.

    `notes` say what became of the input, and anything that qualifies the result. `course` is the
    search's convergence, or None for donations that no search found. Among the `baselines`,
    "random" is the expectation of giving to one recipient at random.
    """

    allocation: Allocation
    threshold: Threshold
    optimum: Optimum | None
    baselines: dict[str, Threshold]
    notes: tuple[str, ...]
    conditions: Conditions = field(default_factory=Conditions)
    coefficients: Coefficients | None = None
    course: Convergence | None = None
    best: Optimum | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "best", self.optimum or self.best)
        object.__setattr__(self, "notes", as_notes(self.notes, "search"))
        # Programs take an `optimum` for a certified one.
        if self.threshold.estimated:
            object.__setattr__(self, "optimum", None)

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95% interval around an estimated `critical_ratio`."""
        return self.threshold.interval

    @property
    def critical_ratio(self) -> float:
        return self.threshold.critical_ratio

    @property
    def verdict(self) -> str:
        return self.threshold.verdict

    @property
    def donations(self) -> list[tuple[str, str]]:
        return self.allocation.donations

    @property
    def kind(self) -> str:
        """Its key in `ALLOCATIONS`."""
        is_limited = self.allocation.name == "optimal" and self.conditions.constraints
        return "constrained" if is_limited else self.allocation.name

    @property
    def named_allocation(self) -> Allocation:
        """The allocation under the name of its `kind`."""
        return replace(self.allocation, name=self.kind)

    @property
    def answer(self) -> str:
        """C* in a sentence or two."""
        if self.allocation.name == "everyone":
            return verdict_sentence(self.threshold)
        at_random = None if self.kind == EXPECTED_RANDOM else self.baselines["random"]
        noun = recipient_noun(self.allocation.network)
        return answer(self.threshold, self.baselines["everyone"], noun, at_random)

    @property
    def standing(self) -> str:
        """The certificate with its conditions, or the distance from the best."""
        return standing(self.kind, self.threshold, self.best, self.allocation.chosen_for)

    @property
    def remarks(self) -> tuple[str, ...]:
        """The notes that are not about the input."""
        return tuple(of_kind(self.notes, "estimated", "search"))

    @property
    def ranking(self) -> dict[str, Threshold]:
        """Its own, the optimum's and the baselines, by key in `ALLOCATIONS` and best first."""
        known = {self.kind: self.threshold}
        if self.best:
            known.setdefault(self.best.kind, self.best.threshold)
        for name, each in self.baselines.items():
            known.setdefault(baseline_kind(name), each)
        return dict(sorted(known.items(), key=lambda item: -round(item[1].efficiency, 12)))

    @property
    def thresholds(self) -> dict[str, Threshold]:
        """The `ranking`, with the expectation under "random" unless a draw has that name."""
        names = {} if self.kind == "random" else {EXPECTED_RANDOM: "random"}
        return {names.get(kind, kind): each for kind, each in self.ranking.items()}

    def title_of(self, kind: str) -> str:
        """That of a row of its `ranking`."""
        if kind == self.kind:
            return self.named_allocation.title
        return self.best.title if self.best and kind == self.best.kind else title_of(kind)

    def threshold_table(self) -> Columns:
        titles = list(map(self.title_of, self.ranking))
        return threshold_columns(self.thresholds.items()) | {"title": titles}

    def to_pairs(self, *, own_nodes: bool = True) -> list[tuple[Any, Any]]:
        """The donations as (donor, recipient), on your own nodes or else on the labels."""
        return self.allocation.to_pairs(own_nodes=own_nodes)

    def to_networkx(self, *, own_nodes: bool = True) -> "nx.DiGraph":
        """The donations as a directed graph, each with its `amount`. Nodes are as in `to_pairs`.

        >>> from largesse import solve
        >>> sorted(solve(nx.path_graph(5)).to_networkx().successors(0))
        [1]
        """
        graph = self.allocation.to_networkx(own_nodes=own_nodes)
        graph.graph |= {"critical_ratio": self.critical_ratio, "verdict": self.verdict}
        return graph

    def to_pandas(self, *, own_nodes: bool = True) -> Tables:
        """The data frames `(donations, nodes, baselines)`. Nodes are as in `to_pairs`."""
        nodes = self.allocation.network.names(own_nodes)
        return Tables(
            data_frame(donation_columns(self.allocation, nodes)),
            data_frame(node_columns(self.allocation, self.coefficients, nodes)),
            data_frame(self.threshold_table()),
        )

    def _summary(self) -> tuple[str, Rows]:
        allocation = self.allocation
        donations = counted(len(allocation.edges), "donation")
        rows = [
            ("C*", format_ratio(self.threshold)),
            ("Allocation", f"{self.named_allocation.title}, {donations}"),
            ("Meaning", self.answer),
            ("Standing", self.standing),
            *(("Note", note) for note in self.notes),
        ]
        return f"Solution on {allocation.network.description}", [row for row in rows if row[1]]
