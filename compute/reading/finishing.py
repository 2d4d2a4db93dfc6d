"""A file's network, with the notes that all formats share and what our own exports add."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from largesse.compute.population.building import network_from
from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties
from largesse.compute.reading.coverage import MUCH, caution_note
from largesse.compute.reading.results import Preview, Reading
from largesse.compute.reading.two_mode import kinds_note
from largesse.compute.scoring.allocation import Allocation, averaged_allocation
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted, quoted


def to_network(ties: Ties, name: str, weighted: bool) -> Network:
    network = network_from(ties.noting(*_lookalike_notes(ties.labels)), name, weighted)
    left_out = list(ties.left_out)
    if (lost := len(ties.labels) - network.node_count) >= MUCH * len(ties.labels):
        left_out.append(f"{lost:,} of its {len(ties.labels):,} nodes, which the rest cannot reach")
    more = [*kinds_note(ties, network), *([caution_note(left_out)] if left_out else [])]
    return replace(network, notes=(*network.notes, *more))


def with_extras(ties: Ties, network: Network, preview: Preview) -> Reading:
    """The network with the groups, positions and donations that came with its ties."""
    extras = ties.extras
    if extras.groups is None and extras.positions is None and extras.donations is None:
        return Reading(network, preview, ties=ties)
    nodes = np.array([network.positions_by_label.get(label, -1) for label in ties.labels])
    order = np.argsort(nodes)[len(nodes) - network.node_count :]
    groups = None if extras.groups is None else tuple(extras.groups[node] for node in order)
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
