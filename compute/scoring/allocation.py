"""Who gives how much to whom, and the allocations that have names in the literature."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.population.updating import UPDATE_RULES, UpdateRule
from largesse.compute.support.deferred import nx
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import SEED
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted

Recipients = Literal["single", "multiple"]

EXPECTED_RANDOM = "expected-random"
_SHOWN_DONATIONS = 5


@dataclass(frozen=True, eq=False, repr=False)
class Allocation(Displayed):
    """While it cooperates, an edge's donor gives `amounts[edge]` times b to its recipient.

    A donor pays c times all it gives, or exactly c if `flat_cost` is set. An edge is a position
    in the network's `gifts`. `chosen_for` has the conditions of a search that its name leaves open.
    """

    network: Network
    name: str
    amounts: Floats
    flat_cost: bool = False
    chosen_for: str = ""

    @classmethod
    def from_edges(cls, network: Network, name: str, edges: np.ndarray) -> "Allocation":
        """Whole donations along the given edges (positions or a mask)."""
        amounts = np.zeros(len(network.gifts))
        amounts[edges] = 1.0
        return cls(network, name, amounts)

    @property
    def title(self) -> str:
        """By the donations themselves, since an optimum's name does not say how many each makes."""
        return title_of(self.name, recipients_in(self))

    @property
    def paid(self) -> Floats:
        if self.flat_cost:
            return self.network.gifts.is_source.astype(np.float64)
        return self.network.gifts.sum_by_source(self.amounts)

    @property
    def received(self) -> Floats:
        return self.network.gifts.sum_by_target(self.amounts)

    @property
    def payoffs(self) -> Floats:
        """Each node's payoff when all cooperate and b = c = 1."""
        return self.received - self.paid

    @property
    def edges(self) -> Ints:
        return np.flatnonzero(self.amounts)

    @property
    def donations(self) -> list[tuple[str, str]]:
        """(donor, recipient) labels."""
        return self.to_pairs(own_nodes=False)

    def to_pairs(self, *, own_nodes: bool = True) -> list[tuple[Any, Any]]:
        """(donor, recipient) as the objects that the network was made from, or else as labels."""
        gifts, edges, nodes = self.network.gifts, self.edges, self.network.names(own_nodes)
        pairs = zip(gifts.sources[edges].tolist(), gifts.targets[edges].tolist(), strict=True)
        return [(nodes[donor], nodes[recipient]) for donor, recipient in pairs]

    def under(self, update: str | UpdateRule) -> "Allocation":
        """The same donations on its network under another update rule."""
        network = self.network.under(update)
        return self if network is self.network else replace(self, network=network)

    def toggled(self, edge: int) -> "Allocation":
        """A custom allocation like this one, but with the donation along `edge` switched."""
        amounts = self.amounts.copy()
        amounts[edge] = 0.0 if amounts[edge] else 1.0
        return Allocation(self.network, "custom", amounts)

    def to_networkx(self, *, own_nodes: bool = False) -> "nx.DiGraph":
        """A directed graph of the donations, with their sizes as `amount`.

        Its nodes are the labels, or with `own_nodes` the objects that the network was made from.
        """
        graph = nx.DiGraph(name=self.name)
        graph.add_nodes_from(self.network.names(own_nodes))
        amounts = self.amounts[self.edges].tolist()
        for pair, amount in zip(self.to_pairs(own_nodes=own_nodes), amounts, strict=True):
            graph.add_edge(*pair, amount=amount)
        return graph

    def _summary(self) -> tuple[str, Rows]:
        gifts, labels, edges = self.network.gifts, self.network.labels, self.edges
        ends = (each[edges[:_SHOWN_DONATIONS]] for each in (gifts.sources, gifts.targets))
        first = [f"{labels[donor]} → {labels[to]}" for donor, to in zip(*ends, strict=True)]
        listing = ", ".join([*first, "…"] if len(edges) > len(first) else first)
        heading = f"Allocation {self.name!r} on {self.network.description}"
        return heading, [(counted(len(edges), "donation"), listing)]


def recipients_in(allocation: Allocation) -> Recipients:
    """The optimum to hold it against."""
    return "multiple" if allocation.paid.max() > 1.001 else "single"


def _everyone(network: Network) -> Allocation:
    return Allocation(network, "everyone", np.ones(len(network.gifts)))


def _gift_weights(network: Network) -> Floats:
    """That of each gift's tie. They are all alike if some gift has no copying beside it."""
    weights = network.weights
    if network.one_way:
        weights = np.maximum(weights, weights[network.reversed_ties])
    weights = network.on_gifts(weights)
    return weights if weights.all() else np.ones(len(weights))


def averaged_allocation(network: Network) -> Allocation:
    gifts, weights = network.gifts, _gift_weights(network)
    shares = weights / gifts.sum_by_target(weights)[gifts.targets]
    return Allocation(network, "averaged", shares, flat_cost=True)


def _split(network: Network) -> Allocation:
    gifts, weights = network.gifts, _gift_weights(network)
    return Allocation(network, "split", weights / gifts.sum_by_source(weights)[gifts.sources])


def _by_degree(network: Network, name: str, prefers_hubs: np.ndarray | bool) -> Allocation:
    degrees = network.degrees[network.gifts.targets]
    scores = np.where(prefers_hubs, degrees, -degrees)
    return Allocation.from_edges(network, name, network.gifts.best(scores))


def _rule(network: Network) -> Allocation:
    return _by_degree(
        network, "rule", network.degrees[network.gifts.sources] < network.degree_threshold
    )


def random_allocation(network: Network, recipients: int = 1, seed: int = 0) -> Allocation:
    if recipients < 1:
        raise ParameterError("A random allocation needs at least 1 recipient per donor.")
    draws = np.random.default_rng(int(SEED.check(seed))).random(len(network.gifts))
    if recipients == 1:
        return Allocation.from_edges(network, "random", network.gifts.best(-draws))
    shuffled = np.lexsort((draws, network.gifts.sources))
    place = np.arange(len(shuffled)) - network.gifts.offsets[network.gifts.sources]
    return Allocation.from_edges(network, "random", shuffled[place < recipients])


def expected_random_allocation(network: Network) -> Allocation:
    """The mean of all draws of one recipient each. They share one C, so its B/C is their mean."""
    gifts, ones = network.gifts, np.ones(len(network.gifts))
    return Allocation(network, EXPECTED_RANDOM, ones / gifts.sum_by_source(ones)[gifts.sources])


@dataclass(frozen=True)
class AllocationKind:
    """`rule` makes it from a network alone, if that can be done.

    With `whole`, every donor makes whole donations of its own choosing, so the optimum is its
    fair measure. Colors are from the Okabe-Ito and Tol sets, legible on light and dark.
    """

    title: str
    meaning: str
    color: str
    rule: Callable[[Network], Allocation] | None = None
    whole: bool = False
    title_for_several: str = ""


ALLOCATIONS = {
    "optimal": AllocationKind(
        "Optimum, one each",
        "The best donations without limits, with one recipient each or with as many as help.",
        "#009E73",
        whole=True,
        title_for_several="Optimum, several",
    ),
    "constrained": AllocationKind(
        "Limited optimum", "The best donations within the limits that were set.", "#5B8C2A"
    ),
    "rmsprop": AllocationKind(
        "RMSprop", "The paper's gradient search, rounded to whole donations.", "#0077BB", whole=True
    ),
    "robust": AllocationKind(
        "Robust",
        "Chosen for the highest B/C under the least kind of several update rules.",
        "#44AA99",
        whole=True,
    ),
    "everyone": AllocationKind(
        "To everyone",
        "A full donation goes to every possible recipient (Ohtsuki et al. 2006).",
        "#D55E00",
        _everyone,
    ),
    "averaged": AllocationKind(
        "Averaged",
        "Each donor pays once, and each node gets the average of its donors (Allen et al. 2017).",
        "#8877DD",
        averaged_allocation,
    ),
    "split": AllocationKind(
        "Split evenly",
        "One donation is divided among all possible recipients (McAvoy et al. 2020).",
        "#999933",
        _split,
    ),
    "hub": AllocationKind(
        "To hubs",
        "Each donor gives to its best-connected possible recipient.",
        "#CC79A7",
        lambda network: _by_degree(network, "hub", True),
        whole=True,
    ),
    "leaf": AllocationKind(
        "To leaves",
        "Each donor gives to its least-connected possible recipient.",
        "#56B4E9",
        lambda network: _by_degree(network, "leaf", False),
        whole=True,
    ),
    "rule": AllocationKind(
        "Degree rule",
        "Donors below the degree threshold give to their largest possible recipient, the others "
        "to their smallest. It is derived for death-birth updating at equal rates, with copying "
        "and gifts both ways along each tie. Elsewhere it is only a rule of thumb.",
        "#E69F00",
        _rule,
        whole=True,
    ),
    "random": AllocationKind(
        "Random, one draw",
        "Each donor gives to one possible recipient drawn at random.",
        "#8C8C8C",
        random_allocation,
        whole=True,
    ),
    EXPECTED_RANDOM: AllocationKind(
        "Random, expected",
        "Each donor gives to one possible recipient drawn at random. C* is that of the mean B "
        "over all draws.",
        "#8C8C8C",
        expected_random_allocation,
        whole=True,
    ),
    "custom": AllocationKind("Your own", "Donations that you chose.", "#AA4499"),
}
# What a search found under one update rule goes by this name under the others.
CARRIED = {name: f"from-{name}" for name in UPDATE_RULES}
ALLOCATIONS |= {
    CARRIED[name]: AllocationKind(f"From {name}", f"Found by a search under {rule}.", "#AA7744")
    for name, rule in UPDATE_RULES.items()
}
NAMED_ALLOCATIONS = tuple(
    name for name, kind in ALLOCATIONS.items() if kind.rule and name != EXPECTED_RANDOM
)
# The titles of those that a user can pick from a list.
OFFERED = {"current": "Current"} | {
    name: ALLOCATIONS[name].title
    for name in ("optimal", "rule", "hub", "leaf", "split", "everyone")
}


def title_of(name: str, recipients: Recipients = "single") -> str:
    """What users see an allocation called. A caller's own name is its own title.

    >>> title_of("optimal"), title_of("optimal", "multiple"), title_of("hub", "multiple")
    ('Optimum, one each', 'Optimum, several', 'To hubs')
    """
    if (kind := ALLOCATIONS.get(name)) is None:
        return name
    return (recipients == "multiple" and kind.title_for_several) or kind.title


def baseline_kind(name: str) -> str:
    """The key in `ALLOCATIONS` of a baseline, whose own keys were released."""
    return EXPECTED_RANDOM if name == "random" else name


def is_named(allocation: Allocation) -> bool:
    """Whether its name alone makes it again."""
    rule = ALLOCATIONS[allocation.name].rule if allocation.name in ALLOCATIONS else None
    return rule is not None and np.array_equal(allocation.amounts, rule(allocation.network).amounts)


def held_allocation(result: object) -> Allocation | None:
    """An allocation itself, or that of a `Solution` or of any other result that holds one."""
    held = getattr(result, "allocation", result)
    return held if isinstance(held, Allocation) else None
