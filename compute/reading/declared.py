"""Nodes and ties as structured formats declare them: exact ids, and names to show beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from compute.reading.attempt import Attempt, listed
from compute.reading.sizes import require_nodes
from compute.reading.ties import Place, Ties, on_lines, optional_weights, positions_of
from compute.wording import counted

# Attribute names in lower case, the most trusted first.
NAME_KEYS = ("label", "name", "shared_name", "shared name")
WEIGHT_KEYS = ("weight", "value", "edge weight", "strength", "count")


@dataclass
class Declared:
    """`names` maps each node's id to its display name, if it has one."""

    names: dict[str, str | None] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    weights: list[str | None] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    directed: bool = False
    repeated_ids: list[str] = field(default_factory=list)

    def add_node(self, node_id: str, name: str | None = None) -> None:
        if node_id in self.names:
            self.repeated_ids.append(node_id)
        self.names[node_id] = name

    def add_tie(self, source: str, target: str, weight: str | None, line: int = 0) -> None:
        self.sources.append(source)
        self.targets.append(target)
        self.weights.append(weight)
        self.lines.append(line)

    def to_ties(self, attempt: Attempt, place: Place | None = None) -> Ties:
        ids = list(dict.fromkeys([*self.names, *self.sources, *self.targets]))
        require_nodes(len(ids))
        if self.repeated_ids:
            attempt.note(f"Took nodes with the same id as one: {listed(self.repeated_ids)}.")
        if self.names and (undeclared := ids[len(self.names) :]):
            attempt.note(
                f"Added {counted(len(undeclared), 'node')} named only in ties: "
                f"{listed(undeclared)}."
            )
        positions = {node_id: position for position, node_id in enumerate(ids)}
        return Ties(
            display_labels(ids, [self.names.get(node_id) for node_id in ids], attempt),
            positions_of(self.sources, positions),
            positions_of(self.targets, positions),
            optional_weights(self.weights, place or on_lines(self.lines), attempt),
            self.directed,
        )


def display_labels(
    ids: Sequence[str], names: Sequence[str | None], attempt: Attempt
) -> Sequence[str]:
    """Each node's name, or its id where it has none; all ids if names would be confused."""
    labels = [
        name if name and not name.isspace() else node_id
        for node_id, name in zip(ids, names, strict=True)
    ]
    if len(set(labels)) == len(labels):
        return labels
    attempt.note("Some nodes share a name, so all nodes are shown by their ids.")
    return ids


def note_weight_key(key: str, attempt: Attempt) -> None:
    if attempt.options.weighted and key != "weight":
        attempt.note(f'Took the attribute "{key}" as the weight.')
