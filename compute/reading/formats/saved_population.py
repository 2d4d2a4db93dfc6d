"""A population as the `network` of a workspace or a link, and back. See docs/formats.md."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from largesse.compute.population.merging import build_network
from largesse.compute.population.network import Network
from largesse.compute.population.notes import kinds_of, stored_notes
from largesse.compute.population.pairs import Pairs
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Attributes, Ties, Weights, as_text
from largesse.compute.reading.columns import with_weight_column
from largesse.compute.reading.documents import Fields
from largesse.compute.support.errors import LargesseError
from largesse.compute.support.limits import limits
from largesse.compute.support.types import Floats, Ints


@dataclass(frozen=True, eq=False)
class Listing:
    """A network, and the order in which a document lists its nodes and its ties."""

    network: Network
    nodes: Ints
    edges: Ints

    @classmethod
    def of(cls, network: Network) -> "Listing":
        return cls(network, np.arange(network.node_count), network.forward_ties)

    def both_ways(self, saved: Fields, verb: str) -> Floats:
        """What `both_ways` saved, in the order of the network's `ties`."""
        values, count = np.zeros(len(self.network.ties)), len(self.edges)
        values[self.edges] = saved.numbers(f"source_{verb}", count)
        values[self.network.reversed_ties[self.edges]] = saved.numbers(f"target_{verb}", count)
        return values


def both_ways(network: Network, verb: str, by_tie: Floats) -> dict[str, list[Any]]:
    """For each tie, what its source does to its target, and what its target does to its source."""
    forward = network.forward_ties
    back = network.reversed_ties[forward]
    return {f"source_{verb}": short(by_tie[forward]), f"target_{verb}": short(by_tie[back])}


def short(values: Floats) -> list[Any]:
    """Whole numbers without their ".0", which would double the size of most allocations."""
    whole = bool((np.abs(values) < 1e15).all() and (values == np.rint(values)).all())
    return list((values.astype(np.int64) if whole else values).tolist())


def document_of(network: Network) -> dict[str, Any]:
    ties, forward = network.ties, network.forward_ties
    document = description_of(network) | {
        "labels": list(network.labels),
        "sources": ties.sources[forward].tolist(),
        "targets": ties.targets[forward].tolist(),
    }
    if network.is_simple:
        return document | ({"weights": short(network.weights[forward])} if network.weighted else {})
    document |= both_ways(network, "copies", network.weights) | {"weighted": network.weighted}
    document |= both_ways(network, "may_give", network.on_ties(np.ones(len(network.gifts))))
    rates = network.update_rates
    return document | ({} if rates is None else {"rates": short(rates)})


def description_of(network: Network) -> dict[str, Any]:
    """All that is known of it besides its nodes, ties and rates."""
    optional = {
        "note_kinds": kinds_of(network.notes),
        "selection": network.selection.keywords(),
        "left_out": list(network.left_out),
        "attributes": attribute_texts(network.attributes),
    }
    description = {"name": network.name, "notes": list(map(str, network.notes))}
    return description | {key: value for key, value in optional.items() if value}


def attribute_texts(attributes: Attributes) -> dict[str, list[str]]:
    return {name: list(map(as_text, values)) for name, values in attributes.items()}


def saved_attributes(saved: Fields, order: Ints) -> Attributes:
    """`order` has each node's place in the document."""
    if not saved.has("attributes"):
        return {}
    part, places = saved.part("attributes"), order.tolist()
    texts = {name: part.texts(name, len(places)) for name in part.content}
    return {name: tuple(each[place] or None for place in places) for name, each in texts.items()}


def described(network: Network, saved: Fields, order: Ints | None = None) -> Network:
    """With what `description_of` saved."""
    sentences = saved.texts("notes") if saved.has("notes") else ()
    kinds = saved.texts("note_kinds", len(sentences)) if saved.has("note_kinds") else None
    try:
        selection = Selection(**saved.opaque("selection"))
    except (TypeError, LargesseError) as error:
        raise saved.fault("selection", "is not one that Largesse knows") from error
    return replace(
        network,
        name=saved.get("name", str, "Network"),
        notes=stored_notes(sentences, kinds),
        selection=selection,
        left_out=saved.texts("left_out") if saved.has("left_out") else (),
        attributes=saved_attributes(
            saved, np.arange(network.node_count) if order is None else order
        ),
    )


def saved_size(network: Fields) -> int:
    """Nodes plus ties, each within its limit."""
    nodes, ties = len(network.get("labels", list)), len(network.get("sources", list))
    limits().require("max_nodes", nodes, f"The {network.subject} has {nodes:,} nodes")
    limits().require("max_edges", ties, f"The {network.subject} has {ties:,} ties")
    return nodes + ties


def saved_ties(network: Fields) -> Ties:
    saved_size(network)
    labels = network.texts("labels")
    if len(set(labels)) < len(labels):
        raise network.fault("labels", "names a node twice")
    sources = network.nodes("sources", len(labels))
    targets = network.nodes("targets", len(labels), len(sources))
    weights = Weights(network.numbers("weights", len(sources))) if network.has("weights") else None
    attributes = saved_attributes(network, np.arange(len(labels)))
    ties = Ties(labels, sources, targets, weights, mutual=True, attributes=attributes)
    return with_weight_column(ties)


def listing_from(saved: Fields) -> Listing:
    ties = saved_ties(saved)
    weights = ties.weights.values if ties.weights else None
    network = build_network(ties.labels, ties.sources, ties.targets, weights)
    if (network.node_count, network.tie_count) != (len(ties.labels), len(ties.sources)):
        raise saved.fault("sources", "must connect all nodes, with no repeated, self or 0 ties")
    nodes = np.array([network.positions_by_label[label] for label in ties.labels], dtype=np.int64)
    listing = Listing(network, nodes, network.ties.find(nodes[ties.sources], nodes[ties.targets]))
    if saved.has("source_copies"):
        network = _with_uses(listing, saved)
    return replace(listing, network=described(network, saved, np.argsort(nodes)))


def _with_uses(listing: Listing, saved: Fields) -> Network:
    """The population whose ties those are."""
    ties, reverse = listing.network.ties, listing.network.reversed_ties
    weights, may_give = listing.both_ways(saved, "copies"), listing.both_ways(saved, "may_give") > 0
    is_used = (weights > 0) | may_give
    if not (may_give.any() and (is_used | is_used[reverse]).all()):
        raise saved.fault("source_may_give", "must allow a gift, and one along any tie not copied")
    adjacency = ties.matrix(weights).copy()
    adjacency.eliminate_zeros()
    if connected_components(adjacency, connection="strong")[0] > 1:
        raise saved.fault("source_copies", "must let a strategy pass from any node to any other")
    network = Network(
        listing.network.labels,
        adjacency,
        weighted=saved.get("weighted", bool, False),
        own_gifts=Pairs.between(ties.node_count, ties.sources[may_give], ties.targets[may_give]),
        one_way=not np.array_equal(weights, weights[reverse]),
    )
    if not saved.has("rates"):
        return network
    return network.with_rates(saved.numbers("rates", ties.node_count)[np.argsort(listing.nodes)])
