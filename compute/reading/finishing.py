"""From a reader's pairs to a `Network`: weights on or off, and the notes that all formats share."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compute.allocation import Allocation, named_allocation
from compute.cleaning import build_network
from compute.errors import ReadError
from compute.network import Network
from compute.reading.coverage import MUCH, caution_note
from compute.reading.results import Preview, Reading
from compute.reading.ties import Ties
from compute.reading.two_mode import kinds_note
from compute.types import Floats, Ints
from compute.wording import counted, quoted


def to_network(ties: Ties, name: str, weighted: bool) -> Network:
    if weighted and ties.weights and ties.weights.fault:
        # Turning weights off is advice only if that gives a network.
        to_network(ties, name, weighted=False)
        raise ReadError(f"{ties.weights.fault} Fix it or turn weights off.")
    notes = list(ties.notes)
    if ties.directed:
        notes.append("The file's ties have directions, which were dropped.")
    sources, targets, weights = _weighed(ties, weighted, notes)
    notes += _lookalike_notes(ties.labels)
    network = build_network(
        ties.labels, sources, targets, weights, name=name, notes=dict.fromkeys(notes)
    )
    left_out = list(ties.left_out)
    if (lost := len(ties.labels) - network.node_count) >= MUCH * len(ties.labels):
        left_out.append(f"{lost:,} of its {len(ties.labels):,} nodes, which the rest cannot reach")
    more = [*kinds_note(ties, network), *([caution_note(left_out)] if left_out else [])]
    return replace(network, notes=(*network.notes, *more))


def with_extras(ties: Ties, network: Network, preview: Preview) -> Reading:
    """The network with the groups, positions and donations that came with its ties."""
    extras = ties.extras
    if extras.groups is None and extras.positions is None and extras.donations is None:
        return Reading(network, preview)
    nodes = np.array([network.positions_by_label.get(label, -1) for label in ties.labels])
    order = np.argsort(nodes)[len(nodes) - network.node_count :]
    groups = None if extras.groups is None else tuple(extras.groups[node] for node in order)
    positions = None if extras.positions is None else extras.positions[order]
    allocation = None
    if extras.donations is not None:
        allocation = _donated(network, nodes[ties.sources], nodes[ties.targets], extras.donations)
    return Reading(network, preview, groups, positions, allocation)


def allocation_of(network: Network, amounts: Floats) -> Allocation:
    allocation = Allocation(network, "custom", amounts)
    # Amounts alone do not say what donors pay, and only this allocation pays otherwise.
    averaged = np.array_equal(amounts, named_allocation(network, "averaged").amounts)
    return replace(allocation, flat_cost=averaged and not np.allclose(allocation.paid, 1))


def _donated(network: Network, sources: Ints, targets: Ints, gifts: Floats) -> Allocation | None:
    size = network.node_count
    keys = network.donors.astype(np.int64) * size + network.recipients
    wanted = sources.astype(np.int64) * size + targets
    edges = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    kept = (keys[edges] == wanted) & (sources >= 0) & (targets >= 0)
    amounts = np.zeros(len(keys))
    with np.errstate(over="ignore", invalid="ignore"):
        np.add.at(amounts, edges[kept], gifts[kept, 0])
        np.add.at(amounts, network.reverse_edges[edges[kept]], gifts[kept, 1])
        usable = np.isfinite(2 * amounts.sum()) and amounts.any() and (amounts >= 0).all()
    return allocation_of(network, amounts) if usable else None


def _weighed(ties: Ties, weighted: bool, notes: list[str]) -> tuple[Ints, Ints, Floats | None]:
    sources, targets = ties.sources, ties.targets
    if ties.weights is None:
        if weighted and _has_repeats(ties):
            notes.append("The file has no weights, so a tie weighs as often as it is listed.")
            return sources, targets, np.ones(len(sources))
        if weighted:
            notes.append("The file has no weights, so every tie weighs the same.")
        return sources, targets, None
    values = ties.weights.values
    if weighted:
        notes += ties.weights.notes
        return sources, targets, values
    if (positive := values[values > 0]).size and positive.min() < positive.max():
        notes.append("The file's weights were not used; turn weights on to use them.")
    if absent := int(np.count_nonzero(values == 0)):
        notes.append(f"Took {counted(absent, 'pair')} of weight 0 as no tie.")
    if negative := int(np.count_nonzero(values < 0)):
        notes.append(f"Kept {counted(negative, 'pair')} of negative weight as tied.")
    return sources[values != 0], targets[values != 0], None


def _has_repeats(ties: Ties) -> bool:
    low = np.minimum(ties.sources, ties.targets).astype(np.int64)
    pairs = np.sort(low * len(ties.labels) + np.maximum(ties.sources, ties.targets))
    return bool((pairs[1:] == pairs[:-1]).any())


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
