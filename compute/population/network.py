"""A population: its nodes, who copies whom and how often, and who may give to whom."""

import copy
import hashlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from largesse.compute.population.notes import as_notes, other_than
from largesse.compute.population.pairs import Pairs, either_way
from largesse.compute.population.rates import checked_rates
from largesse.compute.population.selection import EVERYTHING, Selection
from largesse.compute.population.ties import Attributes, as_text
from largesse.compute.population.updating import (
    DEATH_BIRTH,
    Copying,
    UpdateRule,
    stationary_of,
    update_rule,
)
from largesse.compute.support.deferred import nx
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.errors import LimitError, NetworkError
from largesse.compute.support.limits import limits
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted

if TYPE_CHECKING:

    class ReleasedMembers: ...

else:
    from largesse.compute.population.released_members import ReleasedMembers

EITHER_INSTEAD = 'Set copying to "either" (both ways) instead; the gifts can keep their direction.'


@dataclass(frozen=True, eq=False, repr=False)
class Network(Displayed, ReleasedMembers):
    """A population. Make one with `as_network` or `read_network`.

    Nodes are numbered in label order, so "the first" among equals never depends on a file's
    rows. `originals` are the caller's own objects behind the labels, where it gave any.

    Node i copies j with the weight `adjacency[i, j]`, at its own rate in `update_rates` (equal
    if None), under the `update_rule`. That alone decides the costs and gains. `one_way` is set
    where `adjacency` is not symmetric.

    `gifts` are the pairs along which a donation is possible: `own_gifts`, or else along each tie
    both ways. An *edge* is a position in them, and allocations and gains have a value for each.

    `selection` says how it was made of its input, and `left_out` whom one-way copying lost.
    """

    labels: tuple[str, ...]
    adjacency: sparse.csr_array
    name: str = "Network"
    weighted: bool = False
    notes: tuple[str, ...] = ()
    originals: tuple[Hashable, ...] | None = None
    update_rule: UpdateRule = DEATH_BIRTH
    own_gifts: Pairs | None = None
    update_rates: Floats | None = None
    attributes: Attributes = field(default_factory=dict)
    one_way: bool = False
    selection: Selection = EVERYTHING
    left_out: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", as_notes(self.notes))
        for array in (self.adjacency.data, self.adjacency.indices, self.adjacency.indptr):
            array.flags.writeable = False
        # One population must have one digest, however it was put together.
        if self.own_gifts is not None and self.own_gifts.same_as(self._neighbors):
            object.__setattr__(self, "own_gifts", None)
        if self.update_rates is not None and (self.update_rates == 1).all():
            object.__setattr__(self, "update_rates", None)

    def under(self, update: str | UpdateRule | None) -> "Network":
        """The same network under another update rule. None keeps its own."""
        rule = self.update_rule if update is None else update_rule(update)
        if rule == self.update_rule:
            return self
        # A copy keeps the arrays that are already worked out, none of which depends on the rule.
        other = copy.copy(self)
        object.__setattr__(other, "update_rule", rule)
        return other

    def with_gifts(self, pairs: Iterable[tuple[object, object]]) -> "Network":
        """The same copying, where only these (donor, recipient) pairs can give, tied or not."""
        ends = [[self.position_of(donor), self.position_of(to)] for donor, to in pairs]
        if not ends:
            raise NetworkError("At least one gift must be possible.")
        if loops := [donor for donor, recipient in ends if donor == recipient]:
            raise NetworkError(f"{self.labels[loops[0]]!r} cannot give to itself.")
        selection = replace(self.selection, give_where=(), giving="either")
        gifts = Pairs.between(self.node_count, *np.array(ends).T)
        return replace(
            self, own_gifts=gifts, selection=selection, notes=tuple(other_than(self.notes, "idle"))
        )

    def with_rates(self, rates: ArrayLike | Mapping[object, float]) -> "Network":
        """The same ties, where nodes update at these rates: by node, or in label order."""
        values = checked_rates(rates, self.labels)
        return replace(self, update_rates=values, selection=replace(self.selection, rates="equal"))

    def with_groups(self, groups: Iterable[str]) -> "Network":
        """The same population with each node's group, in label order, as the attribute "group"."""
        attributes = {**self.attributes, "group": tuple(group or None for group in groups)}
        return replace(
            self, attributes=attributes, selection=replace(self.selection, group="group")
        )

    def _summary(self) -> tuple[str, Rows]:
        selection = [("Selection", words)] if (words := str(self.selection)) else []
        return self.description, [*selection, *(("Note", note) for note in self.notes)]

    @property
    def size_in_words(self) -> str:
        ties = counted(self.tie_count, "weighted tie" if self.weighted else "tie")
        return f"{counted(self.node_count, 'node')} and {ties}"

    @property
    def description(self) -> str:
        facts = [counted(self.node_count, "node"), counted(self.tie_count, "tie")]
        if self.weighted:
            facts.append("weighted")
        if self.one_way:
            facts.append("one-way copying")
        if self.own_gifts is not None:
            facts.append(counted(len(self.gifts), "possible gift"))
        if self.update_rates is not None:
            facts.append("personal update rates")
        if not self.update_rule.is_default:
            facts.append(str(self.update_rule))
        return f"{self.name} ({', '.join(facts)})"

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        return self.originals or self.labels

    @property
    def node_count(self) -> int:
        return len(self.labels)

    @cached_property
    def positions_by_label(self) -> dict[str, int]:
        return {label: node for node, label in enumerate(self.labels)}

    def position_of(self, node: object) -> int:
        """Of a label, or of the caller's own object."""
        if (position := self.positions_by_label.get(str(node))) is None:
            why = " One-way copying left it out." if str(node) in self.left_out else ""
            raise NetworkError(f"The network has no node named {str(node)!r}.{why}")
        return position

    def positions_of(self, labels: Iterable[str]) -> Ints:
        """−1 for those that it lacks."""
        return np.array([self.positions_by_label.get(label, -1) for label in labels], np.int64)

    @cached_property
    def groups(self) -> tuple[str, ...] | None:
        """Each node's value of the attribute that names the groups, or "" where it has none."""
        values = self.attributes.get(self.selection.group or "")
        return None if values is None else tuple(map(as_text, values))

    @cached_property
    def _copied(self) -> Pairs:
        return Pairs(self.adjacency.indptr, self.adjacency.indices)

    @cached_property
    def _neighbors(self) -> Pairs:
        """Both ways between any two nodes of which one copies the other."""
        return either_way(self._copied) if self.one_way else self._copied

    @property
    def gifts(self) -> Pairs:
        return self._neighbors if self.own_gifts is None else self.own_gifts

    @cached_property
    def ties(self) -> Pairs:
        """Both ways between any two nodes of which one copies the other or may give to it."""
        gifts = self.own_gifts
        return self._neighbors if gifts is None else either_way(self._copied, gifts)

    @property
    def tie_count(self) -> int:
        return len(self.ties) // 2

    @property
    def forward_ties(self) -> Ints:
        """Each tie once, as its position in `ties` from its first node to its second."""
        return np.flatnonzero(self.ties.sources < self.ties.targets)

    @property
    def reversed_ties(self) -> Ints:
        """For each position in `ties`, that of the same tie the other way."""
        return self.ties.by_target

    @cached_property
    def _gift_places(self) -> Ints:
        return self.ties.find(self.gifts.sources, self.gifts.targets)

    def on_ties(self, by_edge: np.ndarray) -> np.ndarray:
        """Values of the possible gifts in the order of `ties`, with 0 where none is possible."""
        if self.gifts is self.ties:
            return by_edge
        values = np.zeros(len(self.ties), by_edge.dtype)
        values[self._gift_places] = by_edge
        return values

    def on_gifts(self, by_tie: np.ndarray) -> np.ndarray:
        """Of values in the order of `ties`, along the last axis, those of the possible gifts."""
        return by_tie if self.gifts is self.ties else by_tie[..., self._gift_places]

    def edge_between(self, donor: str, recipient: str) -> int:
        edges = self.gifts.of(self.position_of(donor))
        found = edges[self.gifts.targets[edges] == self.position_of(recipient)]
        if not len(found):
            raise NetworkError(f"{donor!r} cannot give to {recipient!r}: {self.why_no_gift}.")
        return int(found[0])

    @property
    def why_no_gift(self) -> str:
        if self.own_gifts is None:
            return "they are not neighbors"
        return "that is not among the possible gifts"

    def _spread(self, by_entry: Floats) -> Floats:
        """Values of the entries of `adjacency` in the order of `ties`, with 0 for the others."""
        if self.ties is self._copied:
            return by_entry
        values = np.zeros(len(self.ties))
        values[self.ties.find(self._copied.sources, self._copied.targets)] = by_entry
        return values

    @cached_property
    def weights(self) -> Floats:
        """In the order of `ties`: the weight with which the source copies the target, or 0."""
        return self._spread(self.adjacency.data)

    def copying(self) -> Copying:
        """The neutral rates of copying, with `steps` in the order of `ties`."""
        found = self.update_rule.copying(self.adjacency, self.paces)
        if self.one_way:
            self.require_one_way_limit()
            known, walk = self._stationary_by_walk, self.update_rule.walk
            if walk not in known:
                known[walk] = stationary_of(self._copied.matrix(found.steps), found.rates)
            found = found._replace(stationary=known[walk].copy())
        return found._replace(steps=self._spread(found.steps))

    @cached_property
    def _stationary_by_walk(self) -> dict[object, Floats]:
        return {}

    def require_one_way_limit(self) -> None:
        if self.one_way and self.node_count > (most := limits().max_one_way_nodes):
            raise LimitError(
                f"One-way copying is solved for up to {most:,} nodes "
                f"(LARGESSE_MAX_ONE_WAY_NODES), and this population has {self.node_count:,}. "
                f"{EITHER_INSTEAD}"
            )

    @cached_property
    def paces(self) -> Floats:
        """How often each node updates, as a share of the fastest."""
        rates = self.update_rates
        return np.ones(self.node_count) if rates is None else rates / rates.max()

    @property
    def degrees(self) -> Ints:
        """How many each node copies or is copied by, with weights on too."""
        return self._neighbors.counts

    @cached_property
    def strengths(self) -> Floats:
        return self._copied.sum_by_source(self.adjacency.data)

    @property
    def has_plain_ties(self) -> bool:
        """Whether each tie runs both ways, for copying and for gifts alike."""
        return not self.one_way and self.own_gifts is None

    @property
    def is_simple(self) -> bool:
        """Whether it is of the paper's kind: plain ties, and equal rates."""
        return self.has_plain_ties and self.update_rates is None

    @property
    def has_degree_threshold(self) -> bool:
        """Whether N/4ξ means anything. It is derived for a simple network under death-birth."""
        return self.is_simple and self.update_rule.is_default

    @cached_property
    def degree_threshold(self) -> float:
        """N/(4ξ) with ξ = ⟨k²⟩/⟨k⟩²: the degree at which the degree rule switches."""
        # Whole numbers keep a threshold that equals a degree from landing a hair off it.
        return int(self.degrees.sum()) ** 2 / (4 * int(np.square(self.degrees).sum()))

    @cached_property
    def digest(self) -> str:
        """A hash of the copying and the possible gifts. An allocation fits any network with it."""
        content = _hash_of(self._copied.offsets, self._copied.targets, self.adjacency.data)
        if self.own_gifts is not None:
            content += "gifts" + _hash_of(self.own_gifts.offsets, self.own_gifts.targets)
        if self.update_rates is not None:
            content += "rates" + _hash_of(self.update_rates)
        return content if self.is_simple else hashlib.sha256(content.encode()).hexdigest()

    @property
    def result_key(self) -> str:
        """All that decides the costs and gains. Every cache of results goes by it.

        A declared rule is spelled by its name. Any other counts by what it does, whatever its name.
        """
        rule = self.update_rule
        if rule.is_declared:
            return self.digest if rule.is_default else f"{self.digest}-{rule.name}"
        effect = f"{rule.name} {rule.contest} {rule.pace!r} {_hash_of(*self.copying())}"
        return f"{self.digest}-{hashlib.sha256(effect.encode()).hexdigest()}"

    def to_networkx(self, *, own_nodes: bool = False) -> "nx.Graph":
        """The copying, on the labels or with `own_nodes` on your own objects.

        Of the nodes' attributes it has the numbers and texts, which NetworkX can write to a file.
        """
        graph = nx.from_scipy_sparse_array(
            self.adjacency, create_using=nx.DiGraph if self.one_way else nx.Graph
        )
        for name, values in self.attributes.items():
            known = {node: value for node, value in enumerate(values) if np.isscalar(value)}
            nx.set_node_attributes(graph, known, name)
        graph.name = self.name
        return nx.relabel_nodes(graph, dict(enumerate(self.names(own_nodes))))

    def names(self, own_nodes: bool) -> tuple[Hashable, ...]:
        return self.nodes if own_nodes else self.labels


def _hash_of(*arrays: np.ndarray) -> str:
    content = hashlib.sha256()
    for array in arrays:
        content.update(array.astype("<f8" if array.dtype.kind == "f" else "<i8").tobytes())
    return content.hexdigest()
