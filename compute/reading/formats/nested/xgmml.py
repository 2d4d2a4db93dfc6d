"""Cytoscape XGMML: nodes and edges with <att> values, in graphs that may nest."""

from dataclasses import dataclass, field

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.columns import columns_at
from largesse.compute.reading.content import Format, Parts, UnpackedFile
from largesse.compute.reading.formats.declared import NAME_KEYS, WEIGHT_KEYS, Declared
from largesse.compute.reading.formats.nested.xml_stream import (
    DEEPEST,
    TOO_DEEP,
    Attributes,
    XmlStream,
    root_tag,
)
from largesse.compute.support.wording import counted, quoted

_NAME_KEYS = (*NAME_KEYS, "canonicalname")
_TRUE = ("1", "true")


@dataclass
class _Network:
    """The outer graph or a further network in it. A group's graph belongs to the one around it.

    `nodes` are ids. `ties` and `grouped` are positions among the file's edges, and `borrowed` the
    ids of edges that are defined elsewhere.
    """

    name: str
    shown: bool
    nodes: list[str] = field(default_factory=list)
    ties: list[int] = field(default_factory=list)
    grouped: list[int] = field(default_factory=list)
    borrowed: list[str] = field(default_factory=list)


def _read(source: UnpackedFile) -> Parts:
    document = _Document()
    document.parse(source)
    filled = [each for each in document.networks if each.ties or each.grouped or each.borrowed]
    networks = [each for each in filled if each.shown] or filled or document.networks[:1]
    names = [each.name for each in networks]
    if "" in names or len(set(names)) < len(names):
        names = [str(number) for number in range(1, len(names) + 1)]
    by_name = dict(zip(names, networks, strict=True))
    return Parts("network", names, names[0], lambda name: document.ties_of(by_name[name]))


class _Document(XmlStream):
    """`graph` holds the nodes and edges of all networks, which may share them."""

    def __init__(self) -> None:
        super().__init__()
        self.networks: list[_Network] = []
        self.open_graphs: list[tuple[_Network, bool]] = []
        self.open_nodes: list[str] = []
        self.open_ties: list[int | None] = []
        self.directed_by_default = False
        self.name_ranks: dict[str, int] = {}
        self.groups: set[str] = set()
        self.tie_ids: dict[str, int] = {}
        self.stand_ins: set[int] = set()
        self.measures: dict[str, dict[int, str]] = {key: {} for key in WEIGHT_KEYS}

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        parent = self.open_tags[-1] if self.open_tags else None
        self.open_tags.append(tag)
        if len(self.open_tags) > DEEPEST:
            raise self.fail(TOO_DEEP)
        if tag == "graph":
            self.start_graph(attributes)
        elif parent is None:
            raise self.fail(f"the XML starts with {quoted(tag)}, not with graph")
        elif tag == "node":
            self.start_node(attributes)
        elif tag == "edge":
            self.start_edge(attributes)
        elif tag == "att" and (value := attributes.get("value", "")).strip():
            name = attributes.get("name", "")
            if parent == "node":
                self.describe_node(self.open_nodes[-1], name.lower(), value)
                self.graph.node_values.add(self.open_nodes[-1], name, value.strip())
            elif parent == "edge" and (tie := self.open_ties[-1]) is not None:
                self.describe_tie(tie, name.lower(), value.strip())
                self.graph.tie_values.add(tie, name, value.strip())

    def end(self, _: str) -> None:
        tag = self.open_tags.pop()
        if tag == "graph":
            self.open_graphs.pop()
        elif tag == "node":
            self.open_nodes.pop()
        elif tag == "edge":
            self.open_ties.pop()

    def start_graph(self, attributes: Attributes) -> None:
        registered = attributes.get("cy:registered")
        if not self.open_graphs:
            self.directed_by_default = attributes.get("directed") in _TRUE
        if self.open_graphs and registered not in _TRUE:
            self.groups.update(self.open_nodes[-1:] if _reference(attributes) is None else ())
            self.open_graphs.append((self.open_graphs[-1][0], True))
        else:
            self.networks.append(_Network(attributes.get("label", ""), registered != "0"))
            self.open_graphs.append((self.networks[-1], False))

    def start_node(self, attributes: Attributes) -> None:
        label = attributes.get("label", attributes.get("name"))
        reference = _reference(attributes)
        if (node_id := reference or attributes.get("id", label)) is None:
            raise self.fail("a node has no id")
        network, in_group = self.open_graphs[-1]
        self.open_nodes.append(node_id)
        network.nodes.append(node_id)
        if reference is None and not (in_group and node_id in self.graph.names):
            self.graph.add_node(node_id, label)
            if label not in (None, "", node_id):
                self.name_ranks[node_id] = 0

    def start_edge(self, attributes: Attributes) -> None:
        network, in_group = self.open_graphs[-1]
        if "source" not in attributes or "target" not in attributes:
            if (reference := _reference(attributes)) is None:
                raise self.fail("an edge lacks its source or its target")
            network.borrowed.append(reference)
            self.open_ties.append(None)
            return
        tie, line = len(self.graph.sources), self.parser.CurrentLineNumber
        weight = attributes.get("weight") or None
        self.graph.add_tie(attributes["source"], attributes["target"], weight, line)
        self.open_ties.append(tie)
        (network.grouped if in_group else network.ties).append(tie)
        if "id" in attributes:
            self.tie_ids[attributes["id"]] = tie
        directed = attributes.get("cy:directed")
        is_directed = self.directed_by_default if directed is None else directed in _TRUE
        self.graph.directed |= is_directed
        self.graph.set_mutual(not is_directed)
        if "label" in attributes:
            self.graph.tie_values.add(tie, "label", attributes["label"])

    def describe_node(self, node_id: str, key: str, value: str) -> None:
        rank = _NAME_KEYS.index(key) if key in _NAME_KEYS else len(_NAME_KEYS)
        if rank < self.name_ranks.get(node_id, len(_NAME_KEYS)):
            self.graph.names[node_id], self.name_ranks[node_id] = value, rank

    def describe_tie(self, tie: int, key: str, value: str) -> None:
        if key in self.measures:
            self.measures[key][tie] = value
        elif key == "__ismetaedge" and value.lower() in _TRUE:
            self.stand_ins.add(tie)

    def ties_of(self, network: _Network) -> Ties:
        whole, listed = self.graph, self.positions_in(network)
        ties = [tie for tie in listed if tie not in self.stand_ins]
        graph = Declared(directed=whole.directed, repeated_ids=whole.repeated_ids)
        rows = np.array(ties, np.int64)
        graph.contrary = np.flatnonzero(whole.mutual_mask()[rows]).tolist()
        graph.columns = columns_at(whole.tie_values.columns(len(whole.sources)), rows)
        graph.node_values = whole.node_values
        key, weights = self.weights_of(ties)
        graph.weight_keys.add(key)
        for tie, weight in zip(ties, weights, strict=True):
            graph.add_tie(whole.sources[tie], whole.targets[tie], weight, whole.lines[tie])
        ids = [node for node in network.nodes if node not in self.groups]
        ids += [*graph.sources, *graph.targets]
        graph.names = {node: whole.names[node] for node in ids if node in whole.names}
        notes = whole.tie_values.notes()
        if groups := self.groups.intersection(network.nodes):
            notes.append(f"Read the members of {counted(len(groups), 'group')} as ordinary nodes.")
        if skipped := len(listed) - len(ties):
            notes.append(f"Skipped {counted(skipped, 'meta-edge')} of collapsed groups.")
        return graph.to_ties().noting(*notes)

    def positions_in(self, network: _Network) -> list[int]:
        def ends(tie: int) -> tuple[str, str]:
            return self.graph.sources[tie], self.graph.targets[tie]

        # Cytoscape 2 writes a group's edges both inside and outside it.
        outside = set(map(ends, network.ties)) if network.grouped else set()
        inside = [tie for tie in network.grouped if ends(tie) not in outside]
        borrowed = [self.tie_ids[name] for name in network.borrowed if name in self.tie_ids]
        return sorted({*network.ties, *inside, *borrowed})

    def weights_of(self, ties: list[int]) -> tuple[str, list[str | None]]:
        """The most trusted attribute that these ties have, and its values."""
        for key, values in self.measures.items():
            if not values.keys().isdisjoint(ties):
                return key, [values.get(tie) for tie in ties]
        weights = [self.graph.weights[tie] for tie in ties]
        # Some programs write weight="0" on every edge of a network without weights.
        return "weight", [None] * len(ties) if set(weights) <= {"0", "0.0"} else weights


def _reference(attributes: Attributes) -> str | None:
    """The id of the element that this one only points to."""
    link = attributes.get("xlink:href")
    return None if link is None or "id" in attributes else link.rpartition("#")[2]


FORMAT = Format("xgmml", "Cytoscape XGMML", _read, lambda source: root_tag(source) == "graph")
