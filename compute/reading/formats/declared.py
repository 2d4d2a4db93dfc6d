"""Nodes and ties as structured formats declare them: exact ids, and names to show beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from largesse.compute.population.ties import Column, Ties
from largesse.compute.reading.columns import listed_column, mutual_rows
from largesse.compute.reading.named_values import NamedValues
from largesse.compute.reading.sizes import require_nodes
from largesse.compute.reading.ties import positions_of
from largesse.compute.reading.weights import Place, on_lines, optional_weights
from largesse.compute.support.types import Mask
from largesse.compute.support.wording import counted, listed

# Attribute names in lower case, the most trusted first.
NAME_KEYS = ("label", "name", "shared_name", "shared name")
WEIGHT_KEYS = ("weight", "value", "edge weight", "strength", "count")


@dataclass
class Declared:
    """`names` maps each node's id to its display name, if it has one.

    `weight_keys` are the attributes that the weights were taken from. `mutual` says whether the
    ties hold both ways, except in the rows of `contrary`. `columns` add to the `tie_values`.
    """

    names: dict[str, str | None] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    weights: list[str | None] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    directed: bool = False
    repeated_ids: list[str] = field(default_factory=list)
    weight_keys: set[str] = field(default_factory=set)
    mutual: bool = False
    contrary: list[int] = field(default_factory=list)
    node_values: NamedValues = field(default_factory=partial(NamedValues, "nodes"))
    tie_values: NamedValues = field(default_factory=partial(NamedValues, "ties"))
    columns: tuple[Column, ...] = ()

    def add_node(self, node_id: str, name: str | None = None) -> None:
        if node_id in self.names:
            self.repeated_ids.append(node_id)
        self.names[node_id] = name

    def add_tie(self, source: str, target: str, weight: str | None, line: int = 0) -> None:
        self.sources.append(source)
        self.targets.append(target)
        self.weights.append(weight)
        self.lines.append(line)

    def set_mutual(self, mutual: bool) -> None:
        """For the tie that was added last."""
        if mutual != self.mutual:
            self.contrary.append(len(self.sources) - 1)

    def mutual_mask(self) -> Mask:
        mask = np.full(len(self.sources), self.mutual)
        mask[self.contrary] = not self.mutual
        return mask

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
        attributes = self.node_values.attributes(positions, labels)
        if labels is ids and not any(name.lower() in NAME_KEYS for name in attributes):
            # Names that could not serve as labels still describe their nodes.
            attributes = {"label": list(map(self.names.get, ids)), **attributes}
        return Ties(
            labels,
            positions_of(self.sources, positions),
            positions_of(self.targets, positions),
            weights and weights.noting(*(f'Took the attribute "{k}" as the weight.' for k in keys)),
            self.directed,
            (*notes, *self.node_values.notes(), *self.tie_values.notes()),
            mutual=mutual_rows(self.mutual_mask()),
            columns=self._all_columns(weights is not None),
            attributes=attributes,
        )

    def _all_columns(self, has_weights: bool) -> tuple[Column, ...]:
        columns = (*self.columns, *self.tie_values.columns(len(self.sources)))
        names = {each.name.strip().lower() for each in columns}
        if has_weights and names.isdisjoint({"weight", *self.weight_keys}):
            return (*columns, listed_column("weight", self.weights))
        return columns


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
