"""Whatever a caller holds a network in, as a `Network`."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from compute import cleaning
from compute.errors import LargesseWarning, NetworkError, ParameterError
from compute.network import Network
from compute.reading import read_network
from largesse.containers import from_frame, from_matrix, from_rows, unused_weights_note

# A Network, a NetworkX graph, a matrix, a pandas table, pairs, or a path.
Graph = Any
Weight = str | bool | None

_KINDS = "a NetworkX graph, a matrix, a pandas table of ties, a list of pairs, or a path"


def as_network(graph: Graph, weight: Weight = None) -> Network:
    """Make a network out of whatever holds one.

    Directions, self-loops and repeats are dropped, and the largest component is kept. The
    result's `notes` say what changed. Every function converts its first argument in this way,
    so convert a large one once.

    Parameters
    ----------
    graph : NetworkX graph, matrix, pandas DataFrame, pairs, path or Network
        A NumPy or SciPy matrix is square, and its nodes are 0 to N − 1; a NumPy array of two
        columns holds pairs. A DataFrame is a table of ties, or a matrix if its index repeats
        its columns. A pair may have its weight as a third item.
    weight : str or bool, optional
        The edge attribute or the column that holds the weights, or True for the only ones that
        there are. By default every tie counts the same, as in the paper.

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
    attribute = "weight" if weight is True else weight or None
    pandas = sys.modules.get("pandas")
    if isinstance(graph, Network):
        return cleaning.as_network(graph, attribute)
    if isinstance(graph, nx.Graph):
        return _from_graph(graph, attribute)
    if pandas and isinstance(graph, pandas.DataFrame):
        return from_frame(graph, weight)
    if attribute not in (None, "weight"):
        raise ParameterError(
            f"weight={weight!r} works only for a NetworkX graph or a pandas table. Use "
            "weight=True, or for a file, read_network with its `columns`."
        )
    if isinstance(graph, str | os.PathLike):
        return read_network(os.fspath(graph), weighted=bool(weight))
    if isinstance(graph, np.ndarray) and graph.ndim == 2 and len(graph) > 2 == graph.shape[1]:
        return from_rows(graph.tolist(), bool(weight))
    if isinstance(graph, np.ndarray) or sparse.issparse(graph):
        return from_matrix(graph, bool(weight))
    if isinstance(graph, nx.reportviews.OutEdgeView):
        return from_rows(list(graph(data=True)), bool(weight))
    if isinstance(graph, Iterable) and not isinstance(graph, bytes | Mapping):
        return from_rows(list(graph), bool(weight))
    raise NetworkError(f"A network is {_KINDS}. This has the type {type(graph).__name__}.")


def _from_graph(graph: nx.Graph, attribute: str | None) -> Network:
    network = cleaning.as_network(graph, attribute)
    if attribute is None and any(each != 1 for *_, each in graph.edges(data="weight", default=1)):
        return replace(network, notes=(*network.notes, unused_weights_note("graph")))
    return network


def network_for(graph: Graph, weight: Weight) -> Network:
    """For a result that has no notes of its own, and so must warn of what was left out."""
    network = as_network(graph, weight)
    if not isinstance(graph, Network):
        for note in filter(cleaning.is_about_lost_nodes, network.notes):
            warnings.warn(note, LargesseWarning, stacklevel=3)
    return network
