"""The update rules: how strategies are copied. Each is declared here and nowhere else.

A rule is a neutral walk, and a contest through which payoffs bias it. See docs/model.md.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import joined

# Who is compared: all whom a node may copy, a node and one neighbor, or everyone.
Contest = Literal["neighbors", "pair", "population"]
# From the weights: a number for each entry, and a mass for each node. A node copies another at
# their entry's number over its own mass. Symmetric weights must give symmetric numbers.
NeutralWalk = Callable[[sparse.csr_array], tuple[Floats, Floats]]


class Copying(NamedTuple):
    """Under neutral drift, the rate at which the source of each pair copies its target.

    `rates` are their sums by source, and `stationary` is π.
    """

    steps: Floats
    rates: Floats
    stationary: Floats


@dataclass(frozen=True)
class UpdateRule:
    """Its rates are `pace` times those of its `walk`. Rules with one walk share one solve.

    In a contest of neighbors the rates are chances, and what they leave is that of staying.
    `definition` is one update for a methods text, to follow “at each step”.
    """

    name: str
    title: str
    sentence: str
    citation: str
    walk: NeutralWalk
    contest: Contest
    pace: float = 1.0
    definition: str = ""

    def __str__(self) -> str:
        return f"{self.name} updating"

    @property
    def is_default(self) -> bool:
        """The paper's rule, for which alone N/4ξ and the approximations are derived."""
        return self == DEATH_BIRTH

    @property
    def is_declared(self) -> bool:
        """Whether its name stands for it. A caller's own rule may bear any name."""
        return self == UPDATE_RULES.get(self.name)

    @property
    def reach(self) -> int:
        """How many steps apart rivals are."""
        return 2 if self.contest == "neighbors" else 1

    def copying(self, adjacency: sparse.csr_array, paces: Floats | float = 1.0) -> Copying:
        """At a `pace` of 1, with each node slowed to its share in `paces`.

        `stationary` is right only for symmetric weights.
        """
        scaled = adjacency.data / adjacency.data.max(), adjacency.indices, adjacency.indptr
        flows, masses = self.walk(sparse.csr_array(scaled, adjacency.shape))
        masses = masses / paces
        rates = np.add.reduceat(flows, adjacency.indptr[:-1]) / masses
        return Copying(flows / _by_entry(adjacency, masses), rates, masses / masses.sum())


def _strengths(ties: sparse.csr_array) -> Floats:
    return np.add.reduceat(ties.data, ties.indptr[:-1])


def _by_entry(ties: sparse.csr_array, values: Floats) -> Floats:
    return np.repeat(values, np.diff(ties.indptr))


def _to_a_neighbor(ties: sparse.csr_array) -> tuple[Floats, Floats]:
    return ties.data, _strengths(ties)


def _to_a_neighbor_or_itself(ties: sparse.csr_array) -> tuple[Floats, Floats]:
    return ties.data, _strengths(ties) * (1 + 1 / np.diff(ties.indptr))


def _to_a_parent(ties: sparse.csr_array) -> tuple[Floats, Floats]:
    strengths = _strengths(ties.T.tocsr())
    return ties.data / _by_entry(ties, strengths) / strengths[ties.indices], 1 / strengths


_OHTSUKI = "Ohtsuki, Hauert, Lieberman and Nowak, Nature 441, 502 (2006)"
_FITNESS = "the fitness 1 + δ × payoff"
DEATH_BIRTH = UpdateRule(
    "death-birth",
    "Death-birth",
    "A random node copies one of its neighbors, more likely one that does well.",
    _OHTSUKI,
    _to_a_neighbor,
    "neighbors",
    definition="a random node adopts the strategy of a neighbor, drawn in proportion to tie "
    f"weight times {_FITNESS}",
)
UPDATE_RULES = {
    rule.name: rule
    for rule in (
        DEATH_BIRTH,
        UpdateRule(
            "imitation",
            "Imitation",
            "A random node copies a neighbor or keeps its own strategy, more likely whichever "
            "does well.",
            _OHTSUKI,
            _to_a_neighbor_or_itself,
            "neighbors",
            definition="a random node keeps its strategy or adopts a neighbor's, drawn in "
            "proportion to tie weight (for itself, its mean tie weight) times "
            f"{_FITNESS}",
        ),
        UpdateRule(
            "pairwise",
            "Pairwise",
            "A random node meets one neighbor, and is more likely to copy it the further that "
            "neighbor is ahead.",
            "Szabó and Tőke, Physical Review E 58, 69 (1998)",
            _to_a_neighbor,
            "pair",
            pace=0.5,
            definition="a random node draws a neighbor in proportion to tie weight, and adopts its "
            "strategy with probability 1/(1 + exp(−δx)), where x is the neighbor's payoff less "
            "its own",
        ),
        UpdateRule(
            "birth-death",
            "Birth-death",
            "One node of all, more likely one that does well, passes its strategy to a neighbor.",
            "Lieberman, Hauert and Nowak, Nature 433, 312 (2005)",
            _to_a_parent,
            "population",
            definition=f"one node of all is drawn in proportion to {_FITNESS}, and passes its "
            "strategy to a neighbor drawn in proportion to tie weight",
        ),
    )
}


def update_rule(name: object) -> UpdateRule:
    if isinstance(name, UpdateRule):
        return name
    if not isinstance(name, str) or name not in UPDATE_RULES:
        known = joined(list(UPDATE_RULES))
        raise ParameterError(f"No update rule is named {name!r:.40}. There are {known}.")
    return UPDATE_RULES[name]


def stationary_of(steps: sparse.csr_array, rates: Floats) -> Floats:
    """The π of any walk. It is found for the chain of jumps, whose rows are all of one size."""
    balance = (steps.toarray() / rates[:, None] - np.eye(len(rates))).T + 1 / len(rates)
    shares = np.linalg.solve(balance, np.full(len(rates), 1 / len(rates))) / rates
    # Rounding can leave a node that hardly anyone copies at or below 0.
    return np.maximum(shares / shares.sum(), 1e-100)
