"""Whatever a caller holds a network in, as a `Network`."""

import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from largesse.compute.inputs import containers
from largesse.compute.population.building import network_from
from largesse.compute.population.network import Network
from largesse.compute.population.notes import of_kind
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Ties
from largesse.compute.population.updating import UpdateRule
from largesse.compute.reading.entry import node_file, read_file
from largesse.compute.reading.finishing import with_node_file, with_nodes
from largesse.compute.reading.options import ReadOptions
from largesse.compute.scoring.allocation import held_allocation
from largesse.compute.support.deferred import nx
from largesse.compute.support.errors import NetworkError, ParameterError, warn

# A Network, a NetworkX graph, a matrix, a pandas table, pairs, a path, or a result.
Graph = Any
Weight = str | bool | None
Update = str | UpdateRule | None

_KINDS = "a NetworkX graph, a matrix, a pandas table of ties, a list of pairs, a path, or a result"


def as_network(
    graph: Graph,
    weight: Weight = None,
    *,
    update: Update = None,
    nodes: Any = None,
    **selection: Any,
) -> Network:
    """Make a network out of whatever holds one.

    By default directions, self-loops and repeats are dropped, and the largest component is kept.
    The result's `notes` say what changed. Every function converts its first argument in this way,
    and those with `**selection` take these keywords; convert a large one once.

    Parameters
    ----------
    graph : NetworkX graph, matrix, pandas DataFrame, pairs, path, Network or result
        A NumPy or SciPy matrix is square, and its nodes are 0 to N − 1; a NumPy array of two
        columns holds pairs. A DataFrame is a table of ties, or a matrix if its index repeats
        its columns. A pair may have its weight as a third item. A result stands for its network.
    weight : str or bool, optional
        The edge attribute or the column that holds the weights, or True for the only ones that
        there are. By default every tie counts the same, as in the paper.
    update : str, optional
        One of `UPDATE_RULES`. By default "death-birth", or the rule that a Network is `under`.
    nodes : path or pandas DataFrame, optional
        A table of node attributes, with a row for each node.
    **selection
        Any of the following.
    where, copy_where, give_where, nodes_where : str, list of str, or dict
        Conditions such as "relation=Advice", "weight>=2" or {"wave": [1, 2]}: on the rows of ties,
        on those for copying or for gifts alone, and on the nodes.
    copying, giving : "either", "forward" or "backward"
        With "forward", a row from a to b means that a copies b, or may give to b.
    reverse_weight : float
        A one-way tie is also copied the other way, with this share of its weight.
    group : str
        The attribute that names the nodes' groups.
    rates : "equal", "degree", "inverse-degree" or an attribute
        How often each node updates.

    Returns
    -------
    Network

    Raises
    ------
    AmbiguousError
        If a file can be read in several ways. Pass one of its `offers` to `read_network`.

    Examples
    --------
    >>> as_network([(1, 2), (2, 3), (3, 1), (8, 9)])
    Network (3 nodes, 3 ties)
      Note  Used the largest of 2 connected components, leaving out 2 nodes and 1 tie.
    """
    # One solve passes its network through here ten times.
    if isinstance(graph, Network) and not (weight or selection) and nodes is None:
        return graph.under(update)
    chosen = Selection.taken_from(selection)
    for keyword in selection:
        raise TypeError(f"got an unexpected keyword argument {keyword!r}")
    return with_rows(graph, weight, chosen, nodes)[0].under(update)


def with_rows(
    graph: Graph, weight: Weight, chosen: Selection, nodes: Any = None, **reading: Any
) -> tuple[Network, Ties | None]:
    """The network, and the ties that it was selected from if they are still known.

    `reading` are the fields of `ReadOptions` for a file.
    """
    table = node_file(nodes)
    if network := _held_network(graph):
        _require_own_weights(network, weight)
        return with_node_file(network, chosen, table), None
    if isinstance(graph, str | os.PathLike):
        _require_unnamed(weight)
        options = ReadOptions(weighted=bool(weight), **chosen.keywords(), **reading)
        read = read_file(os.fspath(graph), options, table)
        return read.network, None if not read.ties or read.ties.extras.population else read.ties
    name = str(graph.name or "") if isinstance(graph, nx.Graph) else ""
    selects = bool(chosen.tie_conditions or reading.get("split_by"))
    ties, chosen = with_nodes(ties_in(graph, weight, selects), chosen, table)
    return network_from(ties, name or "Network", bool(weight), chosen), ties


def network_for(graph: Graph, weight: Weight = None, **options: Any) -> Network:
    """`as_network` for a result that has no notes of its own, and so must warn of what is lost."""
    network = as_network(graph, weight, **options)
    if network is graph:
        return network
    held = _held_network(graph)
    for note in of_kind(network.notes, "directions", "lost-nodes", "merged"):
        if held is None or note not in held.notes:
            warn(note)
    return network


def given_once(network: Graph, graph: Graph) -> Graph:
    """Two functions were released with both of these names for their first argument."""
    if (network is None) == (graph is None):
        raise TypeError("Give the network once, as the first argument.")
    return graph if network is None else network


def _held_network(graph: Graph) -> Network | None:
    if allocation := held_allocation(graph):
        return allocation.network
    return graph if isinstance(graph, Network) else None


def ties_in(graph: Graph, weight: Weight, selects: bool) -> Ties:
    """`selects` says that the caller will pick rows by a column."""
    pandas = sys.modules.get("pandas")
    if isinstance(graph, nx.Graph):
        ties = containers.graph_ties(graph, "weight" if weight is True else weight or None)
        weights = (each.values for each in ties.columns if each.name == "weight" and not weight)
        is_unused = not all(_is_no_weight(value) for values in weights for value in values)
        return ties.noting(containers.unused_weights_note("graph")) if is_unused else ties
    if pandas and isinstance(graph, pandas.DataFrame):
        return containers.frame_ties(graph, weight, selects=selects)
    _require_unnamed(weight)
    if isinstance(graph, np.ndarray) and graph.ndim == 2 and len(graph) > 2 == graph.shape[1]:
        return containers.row_ties(graph.tolist(), bool(weight))
    if isinstance(graph, np.ndarray) or sparse.issparse(graph):
        return containers.matrix_ties(graph, bool(weight))
    if isinstance(graph, nx.reportviews.OutEdgeView):
        is_undirected = isinstance(graph, nx.reportviews.EdgeView)
        ties = containers.row_ties(list(graph(data=True)), bool(weight))
        return replace(ties, mutual=is_undirected)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes | Mapping):
        return containers.row_ties(list(graph), bool(weight))
    raise NetworkError(f"A network is {_KINDS}. This has the type {type(graph).__name__}.")


def _is_no_weight(value: object) -> bool:
    # An array, or the NA of pandas, gives no plain answer when it is compared.
    return value is None or (np.isscalar(value) and value == 1)


def _require_own_weights(network: Network, weight: Weight) -> None:
    if weight and not (network.weighted and weight in (True, "weight")):
        has = "only the weights it was made with" if network.weighted else "no weights"
        raise ParameterError(
            f"A Network keeps {has}, so weight={weight!r} cannot be applied. "
            "Make it again from its graph or file, with the weights."
        )


def _require_unnamed(weight: Weight) -> None:
    if weight and weight not in (True, "weight"):
        raise ParameterError(
            f"weight={weight!r} works only for a NetworkX graph or a pandas table. Use "
            "weight=True, or for a file, read_network with its `columns`."
        )
