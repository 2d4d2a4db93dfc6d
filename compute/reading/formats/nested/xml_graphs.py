"""GraphML and GEXF, read in one streaming pass whatever their namespace or version."""

import re
from dataclasses import replace

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.formats.declared import NAME_KEYS, WEIGHT_KEYS
from largesse.compute.reading.formats.nested import xgmml
from largesse.compute.reading.formats.nested.own_attributes import OwnAttributes
from largesse.compute.reading.formats.nested.xml_stream import (
    DEEPEST,
    TOO_DEEP,
    Attributes,
    XmlStream,
)
from largesse.compute.support.wording import counted, quoted

# GEXF writes these on the element itself.
_TIMES = ("start", "end", "timestamp")
_EDGE_FIELDS = frozenset({"label", "kind", *_TIMES})
_IS_MUTUAL = {"directed": False, "undirected": True, "mutual": True}


def _read(source: UnpackedFile) -> Ties:
    document = _Document()
    document.parse(source)
    notes = []
    if document.graphs > 1:
        notes.append(f"The file holds {document.graphs:,} graphs; read the first.")
    if document.hyperedges:
        notes.append(f"Skipped {counted(document.hyperedges, 'hyperedge')}.")
    if document.weight_key:
        document.graph.weight_keys.add(document.weight_key)
    ties = document.graph.to_ties().noting(*notes)
    names = [name for name in document.graph.names.values() if name is not None]
    if document.own.present and len(set(names)) == len(ties.labels):
        # In our own export, even a blank name is the node's name.
        attributes = {name: values for name, values in ties.attributes.items() if name != "label"}
        ties = replace(ties, labels=names, attributes=attributes)
    return replace(ties, extras=document.own.extras(document.graph))


class _Document(XmlStream):
    """Both formats are <node> and <edge> elements with attributes declared up front."""

    def __init__(self) -> None:
        super().__init__()
        self.own = OwnAttributes()
        self.graphs = 0
        self.hyperedges = 0
        self.weight_key = ""
        self.weight_ids: set[str] = set()
        self.default_weight: str | None = None
        self.name_ranks: dict[str, int] = {}
        self.attribute_class = ""
        self.declaring: str | None = None
        self.open_nodes: list[str] = []
        self.best_rank: dict[str, int] = {}
        self.edge_depth = 0
        self.text: list[str] = []
        self.text_key: str | None = None
        self.text_depth = 0
        # For nodes and for edges, the name of each key. A drawing's key has none.
        self.titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.last_declared = ("", "")

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        parent = self.open_tags[-1] if self.open_tags else None
        self.open_tags.append(tag)
        if len(self.open_tags) > DEEPEST:
            raise self.fail(TOO_DEEP)
        if parent is None:
            if tag not in ("graphml", "gexf"):
                raise self.fail(f"the XML starts with {quoted(tag)}, not with graphml or gexf")
        elif tag == "graph" and len(self.open_tags) == 2:
            self.graphs += 1
            default = attributes.get("edgedefault") or attributes.get("defaultedgetype")
            self.graph.directed |= default == "directed" and self.graphs == 1
            if self.graphs == 1:
                # Only GEXF says what no default means.
                self.graph.mutual = _IS_MUTUAL.get(default or "", parent == "gexf")
        elif self.graphs > 1:
            return
        elif tag == "edge" and parent in ("graph", "edges"):
            self.start_edge(attributes)
        elif tag == "node" and parent in ("graph", "nodes"):
            if "id" not in attributes:
                raise self.fail("a node has no id")
            self.open_nodes.append(attributes["id"])
            self.graph.add_node(attributes["id"], attributes.get("label"))
            if len(attributes) > 2:
                for name in filter(attributes.__contains__, _TIMES):
                    self.graph.node_values.add(attributes["id"], name, attributes[name])
        elif tag == "data" and parent in ("node", "edge"):
            self.capture(attributes.get("key"))
        elif tag == "attvalue":
            key, value = attributes.get("for", attributes.get("id")), attributes.get("value", "")
            if self.edge_depth:
                self.weigh(key, value)
            if self.own.present:
                self.keep(key, value)
            if key is not None:
                self.describe(key, value)
        elif tag == "position" and parent == "node" and self.own.present and self.open_nodes:
            self.own.place(self.open_nodes[-1], attributes.get("x", ""), attributes.get("y", ""))
        elif tag == "NodeLabel":  # yEd keeps names inside its drawing instructions.
            self.name_ranks[tag] = len(NAME_KEYS)
            self.capture(tag)
        elif tag == "attributes":
            self.attribute_class = attributes.get("class", "")
        elif tag == "attribute":
            self.declare(attributes.get("id"), attributes.get("title"), self.attribute_class)
        elif tag == "key":
            owner = attributes.get("for", "all")
            self.declare(attributes.get("id"), attributes.get("attr.name"), owner)
            if "yfiles.type" in attributes:
                self.entitle(attributes.get("id", ""), "", owner)
        elif tag == "default":
            self.capture(self.last_declared[0])
        elif tag == "hyperedge":
            self.hyperedges += 1

    def start_edge(self, attributes: Attributes) -> None:
        if "source" not in attributes or "target" not in attributes:
            raise self.fail("an edge lacks its source or its target")
        weight = attributes.get("weight", self.default_weight)
        line = self.parser.CurrentLineNumber
        self.graph.add_tie(attributes["source"], attributes["target"], weight, line)
        self.edge_depth = len(self.open_tags)
        if len(attributes) > 2:
            self.describe_edge(attributes)

    def describe_edge(self, attributes: Attributes) -> None:
        graph, directed, kind = self.graph, attributes.get("directed"), attributes.get("type")
        if directed == "true" or kind == "directed":
            graph.directed = True
            graph.set_mutual(False)
        elif directed == "false" or kind in _IS_MUTUAL:
            graph.set_mutual(True)
        # The weights make a column by themselves, unless a declared attribute competes.
        if self.weight_ids and "weight" in attributes:
            graph.tie_values.add(len(graph.sources) - 1, "weight", attributes["weight"])
        if not _EDGE_FIELDS.isdisjoint(attributes):
            for name in filter(_EDGE_FIELDS.__contains__, attributes):
                graph.tie_values.add(len(graph.sources) - 1, name, attributes[name])

    def describe(self, key: str, value: str) -> None:
        """Gephi uses some keys without declaring them."""
        kind = "edge" if self.edge_depth else "node"
        if self.own.is_result(kind, name := self.titles[kind].get(key, key)):
            return
        if self.edge_depth:
            self.graph.tie_values.add(len(self.graph.sources) - 1, name, value.strip())
        elif self.open_nodes:
            self.graph.node_values.add(self.open_nodes[-1], name, value.strip())

    def set_default(self, value: str) -> None:
        key, owner = self.last_declared
        if key == self.declaring:
            self.default_weight = value
        for kind, values in (("node", self.graph.node_values), ("edge", self.graph.tie_values)):
            if owner in (kind, "all") and value:
                values.set_default(self.titles[kind][key], value)

    def entitle(self, key: str, title: str, owner: str) -> None:
        self.last_declared = key, owner
        for kind, titles in self.titles.items():
            if owner in (kind, "all"):
                titles[key] = title

    def declare(self, key: str | None, title: str | None, owner: str) -> None:
        self.entitle(key or "", title or key or "", owner)
        title = (title or key or "").lower()
        self.declaring = None
        if key is None:
            return
        self.own.declare(owner, key, title)
        if owner in ("node", "all") and title in NAME_KEYS:
            self.name_ranks[key] = NAME_KEYS.index(title)
        if owner in ("edge", "all") and title in WEIGHT_KEYS:
            self.declare_weight(key, title)

    def declare_weight(self, key: str, title: str) -> None:
        ranks = WEIGHT_KEYS.index(title), WEIGHT_KEYS.index(self.weight_key or title)
        if ranks[0] < ranks[1]:
            self.weight_ids.clear()
            self.default_weight = None
        # NetworkX declares one key for whole weights and another for fractional ones.
        if ranks[0] <= ranks[1]:
            self.weight_key, self.declaring = title, key
            self.weight_ids.add(key)

    def weigh(self, key: str | None, value: str) -> None:
        if key in self.weight_ids:
            self.graph.weights[-1] = value.strip()

    def keep(self, key: str | None, value: str) -> None:
        if self.edge_depth:
            self.own.add("edge", len(self.graph.sources) - 1, key, value)
        elif self.open_nodes:
            self.own.add("node", self.open_nodes[-1], key, value)

    def capture(self, key: str | None) -> None:
        if key is not None:
            self.text_key, self.text, self.text_depth = key, [], len(self.open_tags)
            self.parser.CharacterDataHandler = self.text.append

    def end(self, _: str) -> None:
        if len(self.open_tags) == self.edge_depth:
            self.edge_depth = 0
        tag = self.open_tags.pop()
        if self.text_key is not None:
            key, text, self.text_key = self.text_key, "".join(self.text), None
            self.parser.CharacterDataHandler = None
            if self.own.present:
                self.keep(key, text)
            # Data that holds further elements is no single value.
            if tag == "data" and len(self.open_tags) < self.text_depth:
                self.describe(key, text)
            if tag == "default":
                self.set_default(text.strip())
            elif self.edge_depth:
                self.weigh(key, text)
            elif self.open_nodes and key in self.name_ranks and (text.strip() or self.own.present):
                self.name(self.open_nodes[-1], text, self.name_ranks[key])
        if tag == "node" and self.open_nodes and self.open_tags[-1] in ("graph", "nodes"):
            self.open_nodes.pop()

    def name(self, node_id: str, text: str, rank: int) -> None:
        if rank < self.best_rank.get(node_id, rank + 1):
            self.graph.names[node_id], self.best_rank[node_id] = text, rank


def _root(source: UnpackedFile) -> str | None:
    """Any other XML passes as GraphML, whose reader says if it is broken or something else."""
    if not re.match(r"(?i)<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf|graph)\b)", source.start):
        return None
    found = re.search(r"<(?:\w+:)?(graphml|gexf)[\s>]", source.start)
    return found[1] if found else "graphml"


FORMATS = (
    xgmml.FORMAT,
    Format("graphml", "GraphML", _read, lambda source: _root(source) == "graphml"),
    Format("gexf", "GEXF", _read, lambda source: _root(source) == "gexf"),
)
