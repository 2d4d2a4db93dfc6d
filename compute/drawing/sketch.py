"""A network while it is being drawn: it may be empty, or in pieces."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx
import numpy as np

from largesse.compute.drawing.ways import AHEAD, BACK, BOTH, coded
from largesse.compute.population.merging import build_network
from largesse.compute.population.network import Network
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import as_text
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.errors import NetworkError
from largesse.compute.support.limits import MIN_NODES
from largesse.compute.support.wording import counted, joined

# The canvas runs from 0 to 1 in height and from 0 to this in width.
ASPECT = 1.4
_MOST_NAMED = 5


@dataclass(frozen=True)
class Sketch:
    """`nodes` are {"label", "x", "y", "rate", "attributes"}, and `group` names one attribute.

    A tie is [a, b, ahead, back, gives], with its ends by position in `nodes`: a copies b with
    the weight `ahead`, b copies a with `back`, and `gives` are the ways of its possible gifts.
    `gifts` are the [donor, recipient] pairs chosen by hand.
    """

    name: str
    nodes: list[dict[str, Any]]
    ties: list[list[Any]]
    gifts: list[list[int]]
    group: str | None = None

    @classmethod
    def parse(cls, draft: Any) -> "Sketch":
        """A sketch from the browser's JSON, which is trusted in nothing."""
        try:
            nodes = list(map(_parsed_node, draft["nodes"]))
            places = range(len(nodes))
            ties = [[places[a], places[b], *_parsed_ways(*rest)] for a, b, *rest in draft["ties"]]
            gifts = [[places[donor], places[recipient]] for donor, recipient in draft["gifts"]]
            is_released = any(node.get("group") for node in draft["nodes"])
            group = "group" if is_released else as_text(draft.get("group")) or None
            return cls(str(draft["name"])[:80], nodes, ties, gifts, group)
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
            raise NetworkError("The drawing is damaged. Start a new one.") from error

    @classmethod
    def of(cls, dataset: Dataset, positions: np.ndarray, kept: Allocation | None) -> "Sketch":
        network = dataset.network
        spans = np.ptp(positions, axis=0)
        unit = np.where(
            spans > 0, (positions - positions.min(axis=0)) / np.maximum(spans, 1e-12), 0.5
        )
        places = ((0.04 + 0.92 * unit) * (ASPECT, 1)).round(4).tolist()
        rates = network.update_rates
        nodes = [
            {
                "label": label,
                "x": x,
                "y": y,
                "rate": None if rates is None else float(rates[node]),
                "attributes": {
                    name: _plain(each[node]) for name, each in network.attributes.items()
                },
            }
            for node, (label, (x, y)) in enumerate(zip(network.labels, places, strict=True))
        ]
        forward = network.forward_ties
        can_give = network.on_ties(np.ones(len(network.gifts), bool))
        columns = (
            network.ties.sources[forward].tolist(),
            network.ties.targets[forward].tolist(),
            network.weights[forward].tolist(),
            network.weights[network.reversed_ties[forward]].tolist(),
            coded(network, forward, can_give),
        )
        ties = list(map(list, zip(*columns, strict=True)))
        ends = np.column_stack([network.gifts.sources, network.gifts.targets])
        gifts = ends[kept.edges].tolist() if kept else []
        name = f"{network.name.removesuffix(', edited')}, edited"
        return cls(name, nodes, ties, gifts, network.selection.group)

    @property
    def labels(self) -> list[str]:
        return [node["label"] for node in self.nodes]

    def dataset(self) -> Dataset:
        """Raises a NetworkError that says what is missing while a strategy cannot reach all."""
        labels, copying = self.labels, list(self._copying())
        _require_whole(labels, [(labels[a], labels[b]) for a, b, _ in copying])
        sources, targets, weights = zip(*copying, strict=True)
        given = None if set(weights) == {1} else weights
        network = build_network(labels, sources, targets, given, name=self.name, directed=True)
        network = network.with_gifts((labels[a], labels[b]) for a, b in self._possible_gifts())
        by_label = {node["label"]: node for node in self.nodes}
        ordered = [by_label[label] for label in network.labels]
        positions = np.nan_to_num([[node["x"], node["y"]] for node in ordered])
        return Dataset(self._described(network, ordered), {"kind": "drawing"}, None, positions)

    def _copying(self) -> Iterator[tuple[int, int, float]]:
        for a, b, ahead, back, _ in self.ties:
            yield from (row for row in ((a, b, ahead), (b, a, back)) if row[2])

    def _possible_gifts(self) -> Iterator[tuple[int, int]]:
        for a, b, *_, gives in self.ties:
            yield from (pair for pair, way in (((a, b), AHEAD), ((b, a), BACK)) if gives & way)

    def _described(self, network: Network, nodes: list[dict[str, Any]]) -> Network:
        """With the rates and attributes of its nodes. A new node has the median rate."""
        if known := [node["rate"] for node in nodes if node["rate"] is not None]:
            usual = float(np.median(known))
            network = network.with_rates([usual if x["rate"] is None else x["rate"] for x in nodes])
        names = dict.fromkeys(name for node in nodes for name in node["attributes"])
        attributes = {name: tuple(node["attributes"].get(name) for node in nodes) for name in names}
        selection = Selection(group=self.group if self.group in attributes else None)
        return replace(network, attributes=attributes, selection=selection)

    def with_own_gifts(self, best: Allocation) -> Allocation:
        """`best`, except for the donors whose recipients were chosen by hand."""
        if not self.gifts:
            return best
        network, labels = best.network, self.labels
        edges = [network.edge_between(labels[a], labels[b]) for a, b in self.gifts]
        amounts = np.where(
            np.isin(network.gifts.sources, network.gifts.sources[edges]), 0.0, best.amounts
        )
        amounts[edges] = 1.0
        return Allocation(network, "custom", amounts)


def changes_by_editing(dataset: Dataset, kept: Allocation | None) -> list[str]:
    """What a sketch cannot keep of them, in sentences."""
    network = dataset.network
    is_selected = network.selection.changes_ties or network.left_out
    applies = {
        "The drawing holds only the ties and nodes that are selected now, and cannot be selected "
        "from again.": is_selected,
        "Each node keeps its update rate whatever its ties become, and a new node gets the median "
        "rate.": network.update_rates is not None,
        "A tie that you add allows gifts both ways.": network.own_gifts is not None,
        "Your partial donations became whole ones.": kept and (kept.amounts % 1).any(),
        "Where your donations had a node give nothing, it now gives its best.": kept
        and (kept.paid[network.gifts.is_source] == 0).any(),
    }
    return [sentence for sentence, holds in applies.items() if holds]


def _plain(value: object) -> object:
    """As JSON can hold it."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, int | float) and abs(value) < 2**53:
        return value
    return as_text(value) or None


def _parsed_node(node: Any) -> dict[str, Any]:
    attributes = {str(name): _plain(value) for name, value in node.get("attributes", {}).items()}
    # Releases kept a group and no other attribute.
    if node.get("group"):
        attributes["group"] = str(node["group"])
    rate = None if node.get("rate") is None else float(node["rate"])
    place = {axis: float(node[axis]) for axis in "xy"}
    return {"label": str(node["label"]), "rate": rate, "attributes": attributes} | place


def _parsed_ways(ahead: Any, back: Any = None, gives: Any = BOTH) -> tuple[float, float, int]:
    """Releases kept one weight for both ways."""
    return float(ahead), float(ahead if back is None else back), range(BOTH + 1)[gives]


def _require_whole(labels: list[str], copying: list[tuple[str, str]]) -> None:
    if len(set(labels)) < len(labels):
        raise NetworkError("Two nodes have the same name. Rename one.")
    if len(labels) < MIN_NODES:
        lacking = counted(MIN_NODES - len(labels), "more node" if labels else "node")
        raise NetworkError(f"Add at least {lacking}, and tie them together.")
    graph: nx.DiGraph = nx.DiGraph(copying)
    graph.add_nodes_from(labels)
    main, *apart = sorted(nx.weakly_connected_components(graph), key=len, reverse=True)
    if apart:
        named = [min(part) for part in apart[:5]] + (["others"] if len(apart) > 5 else [])
        needed = counted(len(apart), "more tie")
        raise NetworkError(
            f"The drawing is in {len(apart) + 1} pieces. It needs {needed}"
            f" to join {', '.join(named)} to the piece with {min(main)}."
        )
    # A strategy travels against the direction of copying.
    center = min(max(nx.strongly_connected_components(graph), key=len))
    others, faults = set(labels) - {center}, []
    if unreached := others - nx.ancestors(graph, center):
        faults.append(f"from {center} to {_some(unreached)}")
    if unheard := others - nx.descendants(graph, center):
        faults.append(f"from {_some(unheard)} to {center}")
    if faults:
        raise NetworkError(
            f"No chain of copying can pass a strategy {', nor '.join(faults)}. "
            "Add a tie, turn one, or make one two-way."
        )


def _some(labels: set[str]) -> str:
    rest = len(labels) - _MOST_NAMED
    return joined(sorted(labels)[:_MOST_NAMED] + ([f"{rest:,} more"] if rest > 0 else []))
