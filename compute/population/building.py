"""The one step from ties as written, and a selection of them, to a population."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from largesse.compute.population import remarks
from largesse.compute.population.conditions import (
    column_named,
    meeting,
    parts_of,
    require_column,
)
from largesse.compute.population.contents import is_tie, node_columns, tie_columns
from largesse.compute.population.merging import build_network
from largesse.compute.population.network import Network
from largesse.compute.population.notes import Note, of_kind
from largesse.compute.population.pairs import Pairs
from largesse.compute.population.rates import rates_in
from largesse.compute.population.selection import EVERYTHING, Direction, Selection
from largesse.compute.population.ties import Column, Ties, Weights
from largesse.compute.support.errors import NetworkError, ParameterError, ReadError
from largesse.compute.support.types import Floats, Ints, Mask
from largesse.compute.support.wording import counted, quoted


def network_from(
    ties: Ties, name: str = "Network", weighted: bool = False, selection: Selection = EVERYTHING
) -> Network:
    """The population that a file, a graph, a matrix or a list describes."""
    nodes, copied, given = selected(ties, selection)
    if weighted and ties.weights and ties.weights.fault:
        values = ties.weights.values[copied]
        if copied.all() or not (np.isfinite(values) & (values >= 0)).all():
            # Turning weights off is advice only if that gives a network.
            network_from(ties, name, False, selection)
            raise ReadError(f"{ties.weights.fault} Fix it or turn weights off.")
    notes = [*ties.notes, *remarks.on_selecting(ties, selection, nodes, copied, given)]
    rows, weights = _weighed(ties, copied, weighted, notes)
    sources, targets, used = ends_of(ties, rows, selection.copying)
    labels = ties.labels
    if not nodes.all():
        labels, places = (
            [labels[node] for node in np.flatnonzero(nodes).tolist()],
            nodes.cumsum() - 1,
        )
        sources, targets = places[sources], places[targets]
    network = build_network(
        labels,
        sources,
        targets,
        None if weights is None else weights[used],
        name=name,
        notes=dict.fromkeys(notes),
        directed=selection.copying != "either",
        reverse_weight=selection.reverse_weight,
    )
    network = _with_nodes_of(ties, network)
    if selection.giving != "either" or not np.array_equal(copied, given):
        network = replace(network, own_gifts=_gifts(ties, given, selection.giving, network))
    more = remarks.on_population(ties, selection, network, len(labels))
    network = replace(network, notes=(*network.notes, *more))
    return with_node_choices(network, selection, node_columns(ties))


def reselected(
    network: Network, selection: Selection, numbers: Mapping[str, int] | None = None
) -> Network:
    """A population that is already made, with what `selection` sets beyond the defaults.

    `numbers` are its attributes' columns in a node table.
    """
    if selection == EVERYTHING:
        return network
    both = Selection(**network.selection.keywords() | Selection.keywords(selection))
    ties = replace(ties_of(network), attribute_numbers=numbers or {})
    if not selection.changes_ties:
        return with_node_choices(network, both, node_columns(ties))
    has_lost_directions = of_kind(network.notes, "directions") and (
        (selection.copying, selection.giving) != ("either", "either")
    )
    needs_columns = any(
        column_named(parts_of(text)[0].column, ties.columns) is None
        for text in selection.tie_conditions
    )
    is_selected = not network.has_plain_ties or network.selection.changes_ties
    if is_selected or has_lost_directions or needs_columns:
        raise ParameterError(
            "This population no longer has the rows that it was made from. Select from its file "
            "or graph instead."
        )
    made = network_from(ties, network.name, network.weighted, both)
    if network.update_rates is not None and both.rates == "equal":
        made = made.with_rates(dict(zip(network.labels, network.update_rates, strict=True)))
    return made.under(network.update_rule)


def ties_of(network: Network) -> Ties:
    """Its ties as two-way rows, whatever they are used for."""
    forward = network.forward_ties
    weights = Weights(network.weights[forward]) if network.weighted else None
    columns = [Column("weight", weights.values.tolist, role="weight")] if weights else []
    return Ties(
        network.labels,
        network.ties.sources[forward],
        network.ties.targets[forward],
        weights,
        notes=network.notes,
        mutual=True,
        columns=tuple(columns),
        attributes=network.attributes,
        originals=network.originals,
        holder="graph",
    )


def with_node_choices(network: Network, selection: Selection, columns: Sequence[Column]) -> Network:
    """With the selection's groups and rates. `columns` say what the attributes are called."""
    if selection == network.selection:
        return network
    if selection.group is not None:
        name = _attribute(selection.group, columns)
        selection = replace(selection, group=name)
    if selection.rates == network.selection.rates:
        return replace(network, selection=selection)
    named = {"equal": np.ones(network.node_count), "degree": network.degrees}
    named["inverse-degree"] = 1 / network.degrees
    if (rates := named.get(selection.rates)) is None:
        try:
            name = _attribute(selection.rates, columns)
        except ParameterError as error:
            raise ParameterError(
                f"The rates are equal, degree, inverse-degree or an attribute. {error}"
            ) from None
        selection = replace(selection, rates=name)
        rates = rates_in(name, network.attributes[name], network.labels)
    return replace(network.with_rates(rates), selection=selection)


def _attribute(name: str, columns: Sequence[Column]) -> str:
    return require_column(name, columns[1:], "nodes").name


def labels_of(nodes: Iterable[Hashable]) -> list[str]:
    labels = [str(node) for node in nodes]
    for label, times in Counter(labels).most_common(1):
        if times > 1:
            raise NetworkError(f"{times} different nodes are all written {label!r}. Rename them.")
    return labels


def selected(ties: Ties, selection: Selection) -> tuple[Mask, Mask, Mask]:
    """The nodes that count, the rows for copying, and the rows for gifts."""
    nodes, rows = np.ones(len(ties.labels), bool), np.ones(len(ties.sources), bool)
    if selection.nodes_where:
        nodes = meeting(selection.nodes_where, node_columns(ties), nodes, "nodes")
        rows = nodes[ties.sources] & nodes[ties.targets]
        if not (rows & is_tie(ties)).any():
            conditions = " and ".join(map(quoted, selection.nodes_where))
            raise ParameterError(f"Nothing is left: no two nodes with {conditions} are tied.")
    columns = tie_columns(ties)
    if selection.tie_conditions:
        rows &= is_tie(ties)
    rows = meeting(selection.where, columns, rows, "ties")
    uses = selection.copy_where, selection.give_where
    copied, given = (meeting(conditions, columns, rows, "ties") for conditions in uses)
    return nodes, copied, given


def ends_of(ties: Ties, rows: Mask, direction: Direction) -> tuple[Ints, Ints, Ints | Mask]:
    """The two ends in that direction, and the rows they are of. A mutual row then counts twice."""
    ends = (ties.targets, ties.sources) if direction == "backward" else (ties.sources, ties.targets)
    if direction == "either":
        return (*ends, rows) if rows.all() else (ends[0][rows], ends[1][rows], rows)
    ahead, back = np.flatnonzero(rows), np.flatnonzero(rows & ties.mutual & (ends[0] != ends[1]))
    sources, targets = (np.append(a[ahead], b[back]) for a, b in (ends, ends[::-1]))
    return sources, targets, np.append(ahead, back)


def _with_nodes_of(ties: Ties, network: Network) -> Network:
    if ties.originals is None and not ties.attributes:
        return network
    places = {label: place for place, label in enumerate(ties.labels)}
    kept = [places[label] for label in network.labels]

    def of_kept(values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(map(values.__getitem__, kept))

    originals = None if ties.originals is None else of_kept(ties.originals)
    attributes = {name: of_kept(values) for name, values in ties.attributes.items()}
    return replace(network, originals=originals, attributes=attributes)


def _gifts(ties: Ties, rows: Mask, direction: Direction, network: Network) -> Pairs:
    places = network.positions_of(ties.labels)
    rows = rows & is_tie(ties) & (places[ties.sources] >= 0) & (places[ties.targets] >= 0)
    if not rows.any():
        raise NetworkError(
            "No gift is possible: none of the rows for giving joins two of the "
            f"{network.node_count:,} nodes that the copying holds together."
        )
    if direction == "either":
        ties, direction = replace(ties, mutual=True), "forward"
    sources, targets, _ = ends_of(ties, rows, direction)
    return Pairs.between(network.node_count, places[sources], places[targets])


def _weighed(
    ties: Ties, rows: Mask, weighted: bool, notes: list[str]
) -> tuple[Mask, Floats | None]:
    """The rows that are ties, and if weights are on, those of all rows."""
    if ties.weights is None:
        if weighted and _has_repeats(ties, rows):
            notes.append("The file has no weights, so a tie weighs as often as it is listed.")
            return rows, np.ones(len(rows))
        if weighted:
            notes.append("The file has no weights, so every tie weighs the same.")
        return rows, None
    if weighted:
        notes += ties.weights.notes
        return rows, ties.weights.values
    values = ties.weights.values[rows]
    if (positive := values[values > 0]).size and positive.min() < positive.max():
        sentence = "The file's weights were not used; turn weights on to use them."
        notes.append(Note(sentence, "unused-weights"))
    if absent := int(np.count_nonzero(values == 0)):
        notes.append(f"Took {counted(absent, 'pair')} of weight 0 as no tie.")
    if negative := int(np.count_nonzero(values < 0)):
        notes.append(f"Kept {counted(negative, 'pair')} of negative weight as tied.")
    return rows & (ties.weights.values != 0), None


def _has_repeats(ties: Ties, rows: Mask) -> bool:
    low = np.minimum(ties.sources, ties.targets).astype(np.int64)
    pairs = np.sort((low * len(ties.labels) + np.maximum(ties.sources, ties.targets))[rows])
    return bool((pairs[1:] == pairs[:-1]).any())
