"""Nodes and ties as structured formats declare them: exact ids, and names to show beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from largesse.compute.population.ties import Ties
from largesse.compute.reading.sizes import require_nodes
from largesse.compute.reading.ties import positions_of
from largesse.compute.reading.weights import Place, on_lines, optional_weights
from largesse.compute.support.wording import counted, listed

# Attribute names in lower case, the most trusted first.
NAME_KEYS = ("label", "name", "shared_name", "shared name")
WEIGHT_KEYS = ("weight", "value", "edge weight", "strength", "count")


@dataclass
class Declared:
    """`names` maps each node's id to its display name, if it has one.

    `weight_keys` are the attributes that the weights were taken from.
    """

    names: dict[str, str | None] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    weights: list[str | None] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    directed: bool = False
    repeated_ids: list[str] = field(default_factory=list)
    weight_keys: set[str] = field(default_factory=set)

    def add_node(self, node_id: str, name: str | None = None) -> None:
        if node_id in self.names:
            self.repeated_ids.append(node_id)
        self.names[node_id] = name

    def add_tie(self, source: str, target: str, weight: str | None, line: int = 0) -> None:
        self.sources.append(source)
        self.targets.append(target)
        self.weights.append(weight)
        self.lines.append(line)

    def ids(self) -> list[str]:
        """In the order of the labels of `to_ties`."""
        return list(dict.fromkeys([*self.names, *self.sources, *self.targets]))

    def to_ties(self, place: Place | None = None) -> Ties:
        ids = self.ids()
        require_nodes(len(ids))
        labels, notes = display_labels(ids, [self.names.get(node_id) for node_id in ids])
        if self.repeated_ids:
            notes.append(f"Took nodes with the same id as one: {listed(self.repeated_ids)}.")
        if self.names and (undeclared := ids[len(self.names) :]):
            notes.append(
                f"Added {counted(len(undeclared), 'node')} named only in ties: "
                f"{listed(undeclared)}."
            )
        positions = {node_id: position for position, node_id in enumerate(ids)}
        weights = optional_weights(self.weights, place or on_lines(self.lines))
        keys = sorted(self.weight_keys - {"weight"})
        return Ties(
            labels,
            positions_of(self.sources, positions),
            positions_of(self.targets, positions),
            weights and weights.noting(*(f'Took the attribute "{k}" as the weight.' for k in keys)),
            self.directed,
            tuple(notes),
        )


def display_labels(
    ids: Sequence[str], names: Sequence[str | None]
) -> tuple[Sequence[str], list[str]]:
    """Each node's name, or its id where it has none; all ids, with a note, if names repeat."""
    labels = [
        name if name and not name.isspace() else node_id
        for node_id, name in zip(ids, names, strict=True)
    ]
    if len(set(labels)) == len(labels):
        return labels, []
    return ids, ["Some nodes share a name, so all nodes are shown by their ids."]
