"""The network with its donations as GraphML and GEXF.

A tie stays one undirected element, and says what each of its ends gives to the other. Where
copying or gifts have directions or ties of their own, each direction is an element.
"""

import re
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

from largesse.compute.exports.tables import attribute_columns, require_same_network, uses_of_ties
from largesse.compute.population.ties import as_text
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.wording import quoted

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# GraphML's ids are XML name tokens. Versions of XML disagree on which other letters those allow.
_TOKEN = re.compile(r"[A-Za-z0-9_.:-]+")
# Parsers turn white space in attributes into blanks, and text readers drop byte-order marks.
_ESCAPES = {mark: f"&#{ord(mark)};" for mark in '"\t\n\r\ufeff'}

# GraphML has one set of keys for the graph, its nodes and its ties.
_OTHER_KEYS = (
    *("name", "update", "label", "x", "y", "weight"),
    *("source_node", "source_gives", "target_gives", "copies", "may_give"),
)

# A column's type, which both formats spell alike, and its values.
Columns = dict[str, tuple[str, list[Any]]]


def graphml(dataset: Dataset, allocation: Allocation) -> bytes:
    return "\n".join(_graphml_lines(dataset, allocation)).encode()


def gexf(dataset: Dataset, allocation: Allocation) -> bytes:
    return "\n".join(_gexf_lines(dataset, allocation)).encode()


def _graphml_lines(dataset: Dataset, allocation: Allocation) -> Iterator[str]:
    labels, pairs, nodes, ties = _content(dataset, allocation)
    are_ids = all(map(_TOKEN.fullmatch, labels))
    ids = {label: label if are_ids else f"n{node}" for node, label in enumerate(labels)}
    nodes = {"label": ("string", labels), **nodes}
    if dataset.positions is not None:
        x, y = dataset.positions.T.tolist()
        nodes |= {"x": ("double", x), "y": ("double", y)}

    keys = {name: _key(name, place) for place, name in enumerate(nodes | ties)}

    def data(columns: Columns, row: int) -> str:
        return "".join(
            f'<data key="{keys[key]}">{v[row]}</data>' for key, (_, v) in columns.items()
        )

    yield _DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    rule = allocation.network.update_rule
    about = {"name": dataset.network.name} | ({} if rule.is_default else {"update": rule.name})
    for key in about:
        yield f'<key id="{key}" for="graph" attr.name="{key}" attr.type="string"/>'
    for owner, columns in (("node", nodes), ("edge", ties)):
        for key, (kind, _) in columns.items():
            yield f'<key id="{keys[key]}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>'
    yield f'<graph edgedefault="{_edge_type(dataset)}">'
    for key, value in about.items():
        yield f'<data key="{key}">{_text(value)}</data>'
    for node, label in enumerate(labels):
        yield f'<node id="{ids[label]}">{data(nodes, node)}</node>'
    for tie, (source, target) in enumerate(pairs):
        yield f'<edge source="{ids[source]}" target="{ids[target]}">{data(ties, tie)}</edge>'
    yield "</graph>\n</graphml>\n"


def _gexf_lines(dataset: Dataset, allocation: Allocation) -> Iterator[str]:
    labels, pairs, nodes, ties = _content(dataset, allocation)
    _, weights = ties.pop("weight", ("", []))
    places = [] if dataset.positions is None else dataset.positions.tolist()

    def values(columns: Columns, row: int) -> str:
        cells = (f'<attvalue for="{key}" value="{v[row]}"/>' for key, (_, v) in columns.items())
        return f"<attvalues>{''.join(cells)}</attvalues>"

    yield _DECLARATION
    space = "http://www.gexf.net/1.2draft"
    yield f'<gexf xmlns="{space}" xmlns:viz="{space}/viz" version="1.2">'
    name, rule = _text(dataset.network.name), allocation.network.update_rule
    words = "" if rule.is_default else f"<keywords>{rule}</keywords>"
    yield f"<meta><creator>Largesse</creator><description>{name}</description>{words}</meta>"
    yield f'<graph defaultedgetype="{_edge_type(dataset)}" mode="static">'
    for owner, columns in (("node", nodes), ("edge", ties)):
        yield f'<attributes class="{owner}" mode="static">'
        for key, (kind, _) in columns.items():
            yield f'<attribute id="{key}" title="{key}" type="{kind}"/>'
        yield "</attributes>"
    yield "<nodes>"
    for node, label in enumerate(labels):
        place = '<viz:position x="{}" y="{}" z="0"/>'.format(*places[node]) if places else ""
        yield f'<node id="{label}" label="{label}">{values(nodes, node)}{place}</node>'
    yield "</nodes>\n<edges>"
    for tie, (source, target) in enumerate(pairs):
        weight = f' weight="{weights[tie]}"' if weights else ""
        ends = f'source="{source}" target="{target}"'
        yield f'<edge id="{tie}" {ends}{weight}>{values(ties, tie)}</edge>'
    yield "</edges>\n</graph>\n</gexf>\n"


def _content(
    dataset: Dataset, allocation: Allocation
) -> tuple[list[str], list[tuple[str, str]], Columns, Columns]:
    """Escaped labels, the ends of each tie, and the attributes of nodes and of ties."""
    network = dataset.network
    require_same_network(dataset, allocation)
    for label in filter(_NOT_XML.search, network.labels):
        raise ParameterError(
            f"XML cannot hold the control character in the name {quoted(label)}. "
            "Rename the node, or export CSV."
        )
    labels = list(map(_text, network.labels))
    edges, uses = (network.forward_ties, {}) if network.has_plain_ties else uses_of_ties(network)
    amounts = network.on_ties(allocation.amounts)
    returned = amounts[network.reversed_ties[edges]] if network.has_plain_ties else 0 * edges
    ends = zip(
        network.ties.sources[edges].tolist(), network.ties.targets[edges].tolist(), strict=True
    )
    nodes: Columns = {
        "degree": ("long", network.degrees.tolist()),
        "given": ("double", network.gifts.sum_by_source(allocation.amounts).tolist()),
        "received": ("double", allocation.received.tolist()),
        "payoff": ("double", allocation.payoffs.tolist()),
    }
    if dataset.groups is not None:
        nodes["group"] = ("string", list(map(_text, dataset.groups)))
    if network.update_rates is not None:
        nodes["update_rate"] = ("double", network.update_rates.tolist())
    for name, values in attribute_columns(network, {*nodes, *_OTHER_KEYS}).items():
        nodes[_text(name)] = ("string", [_text(as_text(value)) for value in values])
    pairs = [(labels[source], labels[target]) for source, target in ends]
    ties: Columns = {
        # NetworkX and Gephi may swap a tie's ends, so the tie names the one called its source.
        "source_node": ("string", [source for source, _ in pairs]),
        "source_gives": ("double", amounts[edges].tolist()),
        "target_gives": ("double", returned.tolist()),
    }
    if network.weighted:
        ties["weight"] = ("double", network.weights[edges].tolist())
    ties |= {
        name: ("double" if name == "weight" else "long", x.tolist()) for name, x in uses.items()
    }
    return labels, pairs, nodes, ties


def _edge_type(dataset: Dataset) -> str:
    return "undirected" if dataset.network.has_plain_ties else "directed"


def _key(name: str, place: int) -> str:
    """An attribute's name may be no valid id."""
    return name if _TOKEN.fullmatch(name) else f"attribute:{place}"


def _text(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text), _ESCAPES)
