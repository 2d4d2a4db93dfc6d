"""Who gives how much to whom, and the allocations that have names in the literature."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from compute.cleaning import as_network
from compute.display import Displayed, Rows
from compute.errors import ParameterError
from compute.network import Network
from compute.types import Floats, Ints
from compute.updating import UPDATE_RULES, UpdateRule
from compute.wording import counted

_SHOWN_DONATIONS = 5


@dataclass(frozen=True, eq=False, repr=False)
class Allocation(Displayed):
    """While it cooperates, an edge's donor gives `amounts[edge]` times b to its recipient.

    A donor pays c times all it gives, or exactly c if `flat_cost` is set.
    """

    network: Network
    name: str
    amounts: Floats
    flat_cost: bool = False

    @classmethod
    def from_edges(cls, network: Network, name: str, edges: np.ndarray) -> "Allocation":
        """Whole donations along the given edges (positions or a mask)."""
        amounts = np.zeros(2 * network.tie_count)
        amounts[edges] = 1.0
        return cls(network, name, amounts)

    @property
    def paid(self) -> Floats:
        if self.flat_cost:
            return np.ones(self.network.node_count)
        return self.network.sum_by_donor(self.amounts)

    @property
    def received(self) -> Floats:
        return self.network.sum_by_recipient(self.amounts)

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
        network, edges = self.network, self.edges
        pairs = zip(network.donors[edges].tolist(), network.recipients[edges].tolist(), strict=True)
        return [(network.labels[donor], network.labels[recipient]) for donor, recipient in pairs]

    def under(self, update: str | UpdateRule) -> "Allocation":
        """The same donations on its network under another update rule."""
        network = self.network.under(update)
        return self if network is self.network else replace(self, network=network)

    def toggled(self, edge: int) -> "Allocation":
        """A custom allocation like this one, but with the donation along `edge` switched."""
        amounts = self.amounts.copy()
        amounts[edge] = 0.0 if amounts[edge] else 1.0
        return Allocation(self.network, "custom", amounts)

    def to_networkx(self, *, own_nodes: bool = False) -> nx.DiGraph:
        """A directed graph of the donations, with their sizes as `amount`.

        Its nodes are the labels, or with `own_nodes` the objects that the network was made from.
        """
        network, edges = self.network, self.edges
        nodes = network.nodes if own_nodes else network.labels
        graph = nx.DiGraph(name=self.name)
        graph.add_nodes_from(nodes)
        columns = (
            each[edges].tolist() for each in (network.donors, network.recipients, self.amounts)
        )
        for donor, recipient, amount in zip(*columns, strict=True):
            graph.add_edge(nodes[donor], nodes[recipient], amount=amount)
        return graph

    def _summary(self) -> tuple[str, Rows]:
        network, edges = self.network, self.edges
        first = [
            f"{network.labels[network.donors[edge]]} → {network.labels[network.recipients[edge]]}"
            for edge in edges[:_SHOWN_DONATIONS]
        ]
        listing = ", ".join(first + ["…"] * (len(edges) > len(first)))
        heading = f"Allocation {self.name!r} on {network.description}"
        return heading, [(counted(len(edges), "donation"), listing)]


def _everyone(network: Network) -> Allocation:
    return Allocation(network, "everyone", np.ones(2 * network.tie_count))


def _averaged(network: Network) -> Allocation:
    shares = network.weights / network.strengths[network.recipients]
    return Allocation(network, "averaged", shares, flat_cost=True)


def _split(network: Network) -> Allocation:
    return Allocation(network, "split", network.weights / network.strengths[network.donors])


def _by_degree(network: Network, name: str, prefers_hubs: np.ndarray | bool) -> Allocation:
    degrees = network.degrees[network.recipients]
    scores = np.where(prefers_hubs, degrees, -degrees)
    return Allocation.from_edges(network, name, network.best_edges(scores))


def _rule(network: Network) -> Allocation:
    return _by_degree(network, "rule", network.degrees[network.donors] < network.degree_threshold)


def _random(network: Network, recipients: int = 1, seed: int = 0) -> Allocation:
    if recipients < 1:
        raise ParameterError("A random allocation needs at least 1 recipient per donor.")
    draws = np.random.default_rng(seed).random(2 * network.tie_count)
    if recipients == 1:
        return Allocation.from_edges(network, "random", network.best_edges(-draws))
    shuffled = np.lexsort((draws, network.donors))
    place = np.arange(len(shuffled)) - network.offsets[network.donors]
    return Allocation.from_edges(network, "random", shuffled[place < recipients])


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


ALLOCATIONS = {
    "optimal": AllocationKind(
        "Optimum",
        "The best donations for a given choice of recipients, without limits.",
        "#009E73",
        whole=True,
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
        "A full donation goes to every neighbor (Ohtsuki et al. 2006).",
        "#D55E00",
        _everyone,
    ),
    "averaged": AllocationKind(
        "Averaged",
        "Each pays once and gets the average of its neighbors (Allen et al. 2017).",
        "#8877DD",
        _averaged,
    ),
    "split": AllocationKind(
        "Split evenly",
        "One donation is divided among all neighbors (McAvoy et al. 2020).",
        "#999933",
        _split,
    ),
    "hub": AllocationKind(
        "To hubs",
        "Everyone gives to their best-connected neighbor.",
        "#CC79A7",
        lambda network: _by_degree(network, "hub", True),
        whole=True,
    ),
    "leaf": AllocationKind(
        "To leaves",
        "Everyone gives to their least-connected neighbor.",
        "#56B4E9",
        lambda network: _by_degree(network, "leaf", False),
        whole=True,
    ),
    "rule": AllocationKind(
        "Degree rule",
        "Nodes below the degree threshold give to their largest neighbor, "
        "the others to their smallest. It is derived for death-birth updating.",
        "#E69F00",
        _rule,
        whole=True,
    ),
    "random": AllocationKind(
        "Random", "Everyone gives to one neighbor drawn at random.", "#8C8C8C", _random, whole=True
    ),
    "custom": AllocationKind("Your own", "Donations that you chose.", "#AA4499"),
}
# What a search found under one update rule goes by this name under the others.
CARRIED = {name: f"from-{name}" for name in UPDATE_RULES}
ALLOCATIONS |= {
    CARRIED[name]: AllocationKind(f"From {name}", f"Found by a search under {rule}.", "#AA7744")
    for name, rule in UPDATE_RULES.items()
}
NAMED_ALLOCATIONS = tuple(name for name, kind in ALLOCATIONS.items() if kind.rule)


def named_allocation(
    graph: Network | nx.Graph, name: str, *, recipients: int = 1, seed: int = 0
) -> Allocation:
    """One of `NAMED_ALLOCATIONS`. `recipients` and `seed` apply to "random".

    >>> named_allocation(nx.path_graph("abcd"), "leaf").donations
    [('a', 'b'), ('b', 'a'), ('c', 'd'), ('d', 'c')]
    """
    network = as_network(graph)
    if name == "random":
        return _random(network, recipients, seed)
    rule = ALLOCATIONS[name].rule if name in ALLOCATIONS else None
    if rule is None:
        raise ParameterError(f"No allocation is named {name!r}: {', '.join(NAMED_ALLOCATIONS)}.")
    return rule(network)


def is_named(allocation: Allocation) -> bool:
    """Whether its name alone makes it again."""
    return allocation.name in NAMED_ALLOCATIONS and np.array_equal(
        allocation.amounts, named_allocation(allocation.network, allocation.name).amounts
    )


def custom_allocation(
    graph: Network | nx.Graph,
    donations: Iterable[tuple[object, object]],
    amounts: Iterable[float] | None = None,
) -> Allocation:
    """An allocation from (donor, recipient) pairs, each a whole donation unless `amounts` says.

    Repeats of a pair add up.

    >>> custom_allocation(nx.path_graph(3), [(0, 1), (2, 1)]).received
    array([0., 2., 0.])
    """
    network = as_network(graph)
    edges = [network.edge_between(str(donor), str(recipient)) for donor, recipient in donations]
    sizes = np.ones(len(edges)) if amounts is None else np.fromiter(amounts, dtype=np.float64)
    if len(sizes) != len(edges) or not (np.isfinite(sizes) & (sizes >= 0)).all():
        raise ParameterError("Each donation needs one amount that is finite and not negative.")
    given = np.zeros(2 * network.tie_count)
    np.add.at(given, edges, sizes)
    return Allocation(network, "custom", given)
