"""A file's network, with the notes that all formats share and what our own exports add."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from largesse.compute.population.building import network_from, reselected, ties_of
from largesse.compute.population.merging import label_order
from largesse.compute.population.network import Network
from largesse.compute.population.selection import EVERYTHING, Selection
from largesse.compute.population.ties import Attributes, Ties
from largesse.compute.reading.node_table import attributes_and_group
from largesse.compute.reading.results import Preview, Reading
from largesse.compute.reading.two_mode import kinds_note
from largesse.compute.scoring.allocation import Allocation, averaged_allocation
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted, quoted


class NodeFile(NamedTuple):
    """A node table that goes with a network."""

    data: bytes
    name: str


def to_network(ties: Ties, name: str, weighted: bool, selection: Selection = EVERYTHING) -> Network:
    if (saved := ties.extras.population) and selection.changes_ties:
        return reselected(saved, selection)
    if saved:
        notes = (*ties.notes, *saved.notes)
        return reselected(replace(saved, notes=notes, attributes=_in_label_order(ties)), selection)
    network = network_from(ties.noting(*_lookalike_notes(ties.labels)), name, weighted, selection)
    return replace(network, notes=(*network.notes, *kinds_note(ties, network)))


def _in_label_order(ties: Ties) -> Attributes:
    order = sorted(range(len(ties.labels)), key=lambda node: label_order(ties.labels[node]))
    return {name: tuple(values[node] for node in order) for name, values in ties.attributes.items()}


def with_nodes(ties: Ties, selection: Selection, file: NodeFile | None) -> tuple[Ties, Selection]:
    """With a node table's attributes. Unless the selection names the groups, the table does."""
    if file is None:
        return ties, selection
    table, group = attributes_and_group(*file, ties.labels, wants_group=selection.group is None)
    ties = table.added_to(ties).noting(*table.notes)
    return ties, replace(selection, group=selection.group or group)


def with_node_file(network: Network, selection: Selection, file: NodeFile | None) -> Network:
    """The same for a population that is already made."""
    if file:
        ties, selection = with_nodes(ties_of(network), selection, file)
        attributes = {name: tuple(values) for name, values in ties.attributes.items()}
        network = replace(network, attributes=attributes, notes=ties.notes)
        return reselected(network, selection, ties.attribute_numbers)
    return reselected(network, selection)


def with_extras(ties: Ties, network: Network, preview: Preview) -> Reading:
    """The network with the groups, positions and donations that came with its ties."""
    extras = ties.extras
    if extras.groups is None and extras.positions is None and extras.donations is None:
        return Reading(network, preview, ties=ties)
    nodes = network.positions_of(ties.labels)
    order = np.argsort(nodes)[len(nodes) - network.node_count :]
    groups = network.groups
    if groups is None and extras.groups is not None:
        groups = tuple(extras.groups[node] for node in order)
    positions = None if extras.positions is None else extras.positions[order]
    allocation = None
    if extras.donations is not None:
        allocation = _donated(network, nodes[ties.sources], nodes[ties.targets], extras.donations)
    return Reading(network, preview, groups, positions, allocation, ties)


def allocation_of(network: Network, amounts: Floats) -> Allocation:
    allocation = Allocation(network, "custom", amounts)
    # Amounts alone do not say what donors pay, and only this allocation pays otherwise.
    averaged = np.array_equal(amounts, averaged_allocation(network).amounts)
    return replace(allocation, flat_cost=averaged and not np.allclose(allocation.paid, 1))


def _donated(network: Network, sources: Ints, targets: Ints, gifts: Floats) -> Allocation | None:
    amounts = np.zeros(len(network.gifts))
    with np.errstate(over="ignore", invalid="ignore"):
        for way, ends in enumerate([(sources, targets), (targets, sources)]):
            edges = network.gifts.find(*ends)
            np.add.at(amounts, edges[edges >= 0], gifts[edges >= 0, way])
        usable = np.isfinite(2 * amounts.sum()) and amounts.any() and (amounts >= 0).all()
    return allocation_of(network, amounts) if usable else None


def _lookalike_notes(labels: Sequence[str]) -> list[str]:
    seen: dict[str, str] = {}
    alike = []
    for label in labels:
        plain = "".join(unicodedata.normalize("NFKC", label).casefold().split())
        plain = plain.replace("’", "'").removesuffix(".")
        if (first := seen.setdefault(plain, label)) != label:
            alike.append((first, label))
    if not alike:
        return []
    more = f" (and {counted(len(alike) - 1, 'more such pair')})" if len(alike) > 1 else ""
    return [
        f"Kept {quoted(alike[0][0])} and {quoted(alike[0][1])} apart, "
        f"though they differ only in case, spacing or punctuation{more}."
    ]
