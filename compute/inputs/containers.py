"""Ties from graphs, matrices, rows and data frames. Where these could mean two things, it asks."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from largesse.compute.population.building import labels_of
from largesse.compute.population.contents import is_relation
from largesse.compute.population.merging import usable_weights
from largesse.compute.population.notes import Note
from largesse.compute.population.ties import Column, Role, Ties, Weights
from largesse.compute.reading.tables.headings import named_ends, weight_column
from largesse.compute.support.deferred import nx
from largesse.compute.support.errors import NetworkError, ParameterError
from largesse.compute.support.wording import listed


def unused_weights_note(holder: str) -> Note:
    sentence = f"The {holder}'s weights were not used; pass weight=True to use them."
    return Note(sentence, "unused-weights")


def graph_ties(graph: "nx.Graph", weight: str | None = None) -> Ties:
    """`weight` names the edge attribute to use, if any."""
    nodes, edges = list(graph), list(graph.edges(data=True))
    position = {node: index for index, node in enumerate(nodes)}
    rows = [data for _, _, data in edges]
    if weight and rows and not any(weight in data for data in rows):
        raise NetworkError(f"No edge has the attribute {weight!r} to use as its weight.")
    columns = _columns_in(rows)
    # NetworkX numbers parallel edges itself, so only keys that are words say something.
    keys = [key for _, _, key in graph.edges(keys=True)] if graph.is_multigraph() else []
    are_kinds = all(isinstance(key, str) for key in keys) and 0 < 2 * len(set(keys)) <= len(keys)
    if are_kinds and all(column.name != "key" for column in columns):
        is_named = any(is_relation(column) for column in columns)
        columns += (Column("key", keys.copy, role=None if is_named else "relation"),)
    described = [data for _, data in graph.nodes(data=True)]
    return Ties(
        labels_of(nodes),
        np.array([position[source] for source, _, _ in edges], np.int64),
        np.array([position[target] for _, target, _ in edges], np.int64),
        Weights(usable_weights([data.get(weight, 1) for data in rows])) if weight else None,
        directed=graph.is_directed(),
        mutual=not graph.is_directed(),
        columns=columns,
        attributes={each.name: each.values for each in _columns_in(described)},
        originals=nodes,
        holder="graph",
    )


def _columns_in(rows: Sequence[Mapping[Any, object]]) -> tuple[Column, ...]:
    def values(key: object) -> list[object]:
        return [row.get(key) for row in rows]

    keys = dict.fromkeys(chain.from_iterable(filter(None, rows)))
    return tuple(Column(str(key), partial(values, key)) for key in keys)


def matrix_ties(matrix: Any, weighted: bool, nodes: Sequence[Hashable] | None = None) -> Ties:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise NetworkError(
            f"A matrix of ties is square, but this one has the shape {matrix.shape}. "
            "If its rows are ties, pass them as a list: array.tolist()."
        )
    if matrix.dtype.kind not in "biuf" or np.ma.is_masked(matrix):
        raise NetworkError(f"A matrix of ties holds only real numbers, not {matrix.dtype} or gaps.")
    entries = sparse.csr_array(matrix.astype(np.float64))
    entries.sum_duplicates()
    entries.eliminate_zeros()
    if (bad := ~np.isfinite(entries.data) | (entries.data < 0)).any():
        raise NetworkError(
            f"A matrix of ties has no gaps or negative cells, but one is {entries.data[bad][0]}."
        )
    notes = [unused_weights_note("matrix")] if not weighted and (entries.data != 1).any() else []
    is_symmetric = not (entries != entries.T).nnz
    cells = (sparse.triu(entries) if is_symmetric else entries).tocoo()
    nodes = range(matrix.shape[0]) if nodes is None else nodes
    return Ties(
        labels_of(nodes),
        cells.row,
        cells.col,
        Weights(cells.data) if weighted else None,
        directed=not is_symmetric,
        notes=tuple(notes),
        mutual=is_symmetric,
        columns=(Column("weight", cells.data.tolist),),
        originals=nodes,
        holder="matrix",
    )


def row_ties(rows: list[Any], weighted: bool) -> Ties:
    """Each row is a pair, or a pair with its weight or with NetworkX's dict of attributes."""
    if _is_matrix(rows):
        raise NetworkError(
            "These rows look like a matrix. Pass numpy.array(rows) if they are one, "
            "or tuples if each is a pair with its weight."
        )
    positions: dict[Hashable, int] = {}
    ends, described = [], []
    for number, row in enumerate(rows):
        if (
            not isinstance(row, tuple | list | np.ndarray | set | frozenset)
            or not 2 <= len(row) <= 3
        ):
            raise NetworkError(f"Item {number} is {row!r:.60}, not a pair of nodes.")
        source, target, *rest = row
        if not (_is_node(source) and _is_node(target)):
            raise NetworkError(f"Item {number} is {row!r:.60}, which lacks a node at one end.")
        ends.append([positions.setdefault(node, len(positions)) for node in (source, target)])
        extra = rest[0] if rest else {}
        described.append(extra if isinstance(extra, dict) else {"weight": extra})
    weights = [each.get("weight") for each in described]
    given = [each for each in weights if each is not None]
    if weighted and len(given) < len(rows):
        raise ParameterError(f"Item {weights.index(None)} has no weight. Add one to each pair.")
    if not weighted and any(
        isinstance(each, int | float | np.number) and each <= 0 for each in given
    ):
        raise NetworkError(
            "Some pairs have a third item of 0 or less, so they may not be ties. Leave them out, "
            "or pass weight=True, for which 0 means no tie."
        )
    unused = [unused_weights_note("list")] if given and not weighted else []
    sources, targets = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    return Ties(
        labels_of(positions),
        sources,
        targets,
        Weights(usable_weights(given)) if weighted else None,
        notes=tuple(unused),
        columns=_columns_in(described),
        originals=list(positions),
        holder="list",
    )


def _is_node(value: object) -> bool:
    is_gap = value is None or (isinstance(value, float | np.floating) and np.isnan(value))
    return isinstance(value, Hashable) and not is_gap


def _is_matrix(rows: list[Any]) -> bool:
    def is_its_row(row: Any) -> bool:
        is_listed = isinstance(row, list | np.ndarray) and len(row) == len(rows)
        return is_listed and all(isinstance(cell, int | float | np.number) for cell in row)

    return len(rows) > 2 and all(map(is_its_row, rows))


def frame_ties(frame: Any, weight: str | bool | None, *, selects: bool = False) -> Ties:
    """`selects` says that the caller has conditions on which rows are ties."""
    headings = [str(each) for each in frame.columns]
    if len(frame) > 2 and sorted(headings) == sorted(map(str, frame.index)):
        order = [headings.index(label) for label in labels_of(frame.index)]
        try:
            values = frame.iloc[:, order].to_numpy(dtype=float)
        except (TypeError, ValueError):
            raise NetworkError(
                "This table is a matrix, but not all its cells are numbers."
            ) from None
        return matrix_ties(values, bool(weight), frame.index.tolist())
    used = _tie_columns(headings, weight)
    chosen = frame.iloc[:, used]
    if (gaps := chosen.isna().any(axis=1)).any():
        raise NetworkError(
            f"Row {gaps.idxmax()} of the table has an empty cell. Drop such rows with dropna()."
        )
    rows = list(zip(*(chosen.iloc[:, place].tolist() for place in range(len(used))), strict=True))
    others = [place for place in range(len(headings)) if place not in used]
    if not selects:
        _require_ties_only(frame, rows, others)
    ties = row_ties(rows, bool(weight))
    if others and not selects:
        names = listed([headings[place] for place in others])
        ties = ties.noting(f"Every row was taken as a tie, whatever is in {names}.")
    roles: dict[int, Role] = dict(zip(used, ("end", "end", "weight"), strict=False))
    columns = (
        Column(heading, partial(_cells, frame, place), place + 1, roles.get(place))
        for place, heading in enumerate(headings)
    )
    return replace(ties, columns=tuple(columns))


def _cells(frame: Any, place: int) -> list[object]:
    column = frame.iloc[:, place]
    return [None if is_gap else cell for cell, is_gap in zip(column, column.isna(), strict=True)]


def _tie_columns(headings: list[str], weight: str | bool | None) -> list[int]:
    """The places of the two ends, and of the weight if one is wanted."""
    weights = []
    if weight:
        place = headings.index(weight) if weight in headings else None
        place = weight_column(headings, range(len(headings))) if weight is True else place
        if place is None:
            raise ParameterError(f"Name the column of weights, one of {listed(headings, 20)}.")
        weights = [place]
    others = [place for place in range(len(headings)) if place not in weights]
    ends = named_ends(headings) or (others if len(others) == 2 else None)
    if ends is None:
        raise NetworkError(
            f"It is not clear which of the columns {listed(headings, 20)} are the ends of a tie. "
            "Name them source and target, or pass only those two."
        )
    return [*ends, *weights]


def _require_ties_only(frame: Any, rows: list[Any], others: list[int]) -> None:
    """A row for every pair, with answers beside it, would pass for the complete network."""
    size = len({node for row in rows for node in row[:2] if isinstance(node, Hashable)})
    if len(rows) < size * (size - 1) // 2 or any(len(row) > 2 for row in rows[:1]):
        return
    for place in others:
        if not frame.iloc[:, place].fillna(0).astype(bool).all():
            raise NetworkError(
                f"The table has a row for every pair, and {frame.columns[place]!r} may say which "
                "are ties. Keep only the rows that are, as where="
                f"'{frame.columns[place]}=1' would, or pass only the two columns of nodes."
            )
