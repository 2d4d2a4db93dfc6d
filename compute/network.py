"""The population structure: who can imitate whom."""

import copy
import hashlib
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
from scipy import sparse

from compute.display import Displayed, Rows
from compute.errors import NetworkError
from compute.types import Floats, Ints
from compute.updating import DEATH_BIRTH, Copying, UpdateRule, update_rule
from compute.wording import counted


@dataclass(frozen=True, eq=False, repr=False)
class Network(Displayed):
    """A connected, undirected, simple network. Make one with `as_network` or `read_network`.

    Nodes are numbered in label order, so "the first" among equals never depends on a file's
    rows. Each tie is stored as two directed *edges*, ordered by donor and then by recipient;
    every per-edge array in the package follows that order. `originals` are the caller's own
    objects behind the labels, where it gave any. Whatever is computed on it follows its
    `update_rule`; `under` gives it another.
    """

    labels: tuple[str, ...]
    adjacency: sparse.csr_array
    name: str = "Network"
    weighted: bool = False
    notes: tuple[str, ...] = ()
    originals: tuple[Hashable, ...] | None = None
    update_rule: UpdateRule = DEATH_BIRTH

    def __post_init__(self) -> None:
        for array in (self.adjacency.data, self.adjacency.indices, self.adjacency.indptr):
            array.flags.writeable = False

    def under(self, update: str | UpdateRule | None) -> "Network":
        """The same network under another update rule. None keeps its own."""
        rule = self.update_rule if update is None else update_rule(update)
        if rule == self.update_rule:
            return self
        # A copy keeps the arrays that are already worked out, none of which depends on the rule.
        other = copy.copy(self)
        object.__setattr__(other, "update_rule", rule)
        return other

    def copying(self) -> Copying:
        return self.update_rule.copying(self.adjacency)

    def _summary(self) -> tuple[str, Rows]:
        return self.description, [("Note", note) for note in self.notes]

    @property
    def size_in_words(self) -> str:
        ties = counted(self.tie_count, "weighted tie" if self.weighted else "tie")
        return f"{counted(self.node_count, 'node')} and {ties}"

    @property
    def description(self) -> str:
        size = f"{counted(self.node_count, 'node')}, {counted(self.tie_count, 'tie')}"
        rule = f", {self.update_rule}" * (not self.update_rule.is_default)
        return f"{self.name} ({size}{', weighted' * self.weighted}{rule})"

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        return self.originals or self.labels

    @property
    def node_count(self) -> int:
        return len(self.labels)

    @property
    def tie_count(self) -> int:
        return int(self.adjacency.nnz) // 2

    @property
    def offsets(self) -> Ints:
        """The edges of donor `i` are `offsets[i]:offsets[i + 1]`."""
        return self.adjacency.indptr

    @property
    def recipients(self) -> Ints:
        return self.adjacency.indices

    @property
    def weights(self) -> Floats:
        return self.adjacency.data

    @cached_property
    def donors(self) -> Ints:
        return np.repeat(np.arange(self.node_count, dtype=np.int32), self.degrees)

    @cached_property
    def reverse_edges(self) -> Ints:
        """For the edge from `i` to `j`, the position of the edge from `j` to `i`."""
        return np.argsort(self.recipients, kind="stable")

    @cached_property
    def degrees(self) -> Ints:
        """Numbers of neighbors, with weights on too."""
        return np.diff(self.offsets).astype(np.int64)

    @cached_property
    def strengths(self) -> Floats:
        return self.sum_by_donor(self.weights)

    @cached_property
    def degree_threshold(self) -> float:
        """N/(4ξ) with ξ = ⟨k²⟩/⟨k⟩²: the degree at which the degree rule switches."""
        # Whole numbers keep a threshold that equals a degree from landing a hair off it.
        return int(self.degrees.sum()) ** 2 / (4 * int(np.square(self.degrees).sum()))

    @cached_property
    def positions_by_label(self) -> dict[str, int]:
        return {label: node for node, label in enumerate(self.labels)}

    @cached_property
    def digest(self) -> str:
        """A hash of the ties and weights, which with the update rule decide the thresholds."""
        content = hashlib.sha256()
        for array in (self.offsets.astype("<i8"), self.recipients.astype("<i8"), self.weights):
            content.update(array.tobytes())
        return content.hexdigest()

    def edges_of(self, donor: int) -> Ints:
        return np.arange(self.offsets[donor], self.offsets[donor + 1])

    def edge_between(self, donor: str, recipient: str) -> int:
        for label in (donor, recipient):
            if label not in self.positions_by_label:
                raise NetworkError(f"The network has no node named {label!r}.")
        edges = self.edges_of(self.positions_by_label[donor])
        found = edges[self.recipients[edges] == self.positions_by_label[recipient]]
        if not len(found):
            raise NetworkError(f"{donor!r} cannot give to {recipient!r}: they are not neighbors.")
        return int(found[0])

    def sum_by_donor(self, values: np.ndarray) -> Floats:
        return np.add.reduceat(values.astype(np.float64, copy=False), self.offsets[:-1])

    def max_by_donor(self, values: np.ndarray) -> np.ndarray:
        return np.maximum.reduceat(values, self.offsets[:-1])

    def sum_by_recipient(self, values: np.ndarray) -> Floats:
        return self.sum_by_donor(values[self.reverse_edges])

    def best_edges(self, scores: np.ndarray, tolerance: float = 0.0) -> Ints:
        """Each donor's edge of highest score; among scores within `tolerance`, the first label."""
        highest = self.max_by_donor(scores)
        leading = np.flatnonzero(scores >= highest[self.donors] - tolerance)
        return leading[np.searchsorted(leading, self.offsets[:-1])]

    def to_networkx(self) -> nx.Graph:
        graph = nx.from_scipy_sparse_array(self.adjacency)
        graph.name = self.name
        return nx.relabel_nodes(graph, dict(enumerate(self.labels)))
