"""CSV that spreadsheets open safely."""

import re
from collections.abc import Collection, Iterable, Sequence
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.reading.cells import with_guard
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.formats.own_tables import (
    DONATIONS_HEADER,
    TIES_HEADER,
    WEIGHTED_TIES_HEADER,
)
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.errors import MissingPackageError, ParameterError
from largesse.compute.support.types import Ints

if TYPE_CHECKING:
    from pandas import DataFrame

_NEEDS_QUOTES = re.compile(r'[,;|"\t\r\n]')

Columns = dict[str, Sequence[object]]


def as_text_cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula, wherever it splits it.

    >>> as_text_cell("=1+1"), as_text_cell("Ann"), as_text_cell("a;=1+1;b")
    ("'=1+1", 'Ann', "a;'=1+1;b")
    """
    return with_guard(text)


def csv_line(cells: Iterable[object]) -> str:
    def written(cell: object) -> str:
        if cell is None or isinstance(cell, Real):
            return "" if cell is None else str(cell)
        text = as_text_cell(str(cell))
        # The csv module would quote for commas alone.
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    return ",".join(map(written, cells)) + "\r\n"


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    # Excel reads UTF-8 only behind a byte-order mark.
    return "".join(map(csv_line, [header, *rows])).encode("utf-8-sig", errors="replace")


def columns_csv(columns: Columns) -> bytes:
    return to_csv(list(columns), zip(*columns.values(), strict=True))


def data_frame(columns: Columns) -> "DataFrame":
    try:
        from pandas import DataFrame
    except ImportError:
        raise MissingPackageError("to_pandas() needs pandas: pip install pandas") from None
    return DataFrame(columns)


def donation_columns(allocation: Allocation, nodes: Sequence[object]) -> Columns:
    """A row for each donation. `nodes` are what to call the nodes, in label order."""
    network, edges = allocation.network, allocation.edges
    ends = network.gifts.sources[edges], network.gifts.targets[edges]
    names = [[nodes[node] for node in end.tolist()] for end in ends]
    degrees = [network.degrees[end].tolist() for end in ends]
    values = [*names, allocation.amounts[edges].tolist(), *degrees]
    columns: Columns = dict(zip(DONATIONS_HEADER, values, strict=True))
    if (groups := network.groups) is not None:
        for role, end in zip(("donor", "recipient"), ends, strict=True):
            columns[f"{role}_group"] = [groups[node] for node in end.tolist()]
    return columns | _rule_column([network.update_rule.name] * len(edges))


def node_columns(
    allocation: Allocation,
    coefficients: Coefficients | None,
    nodes: Sequence[object],
    groups: Sequence[str] | None = None,
) -> Columns:
    """A row for each node. Its best recipient and its cost need `coefficients`."""
    network = allocation.network
    columns: Columns = {"node": list(nodes)}
    if (groups := groups or network.groups) is not None:
        columns["group"] = groups
    columns["degree"] = network.degrees.tolist()
    columns["given"] = network.gifts.sum_by_source(allocation.amounts).tolist()
    columns["received"] = allocation.received.tolist()
    columns["payoff"] = allocation.payoffs.tolist()
    if coefficients is not None:
        coefficients.require_for(network)
        gifts = network.gifts
        best = gifts.by_node(gifts.targets[gifts.best(coefficients.gain, coefficients.tolerance)])
        columns["best_recipient"] = [nodes[node] if node >= 0 else None for node in best.tolist()]
        columns["cost"] = coefficients.cost.tolist()
    if network.update_rates is not None:
        columns["update_rate"] = network.update_rates.tolist()
    columns |= attribute_columns(network, {*columns, "update"})
    return columns | _rule_column([network.update_rule.name] * network.node_count)


def attribute_columns(network: Network, taken: Collection[str]) -> Columns:
    """Under their own names, unless those are `taken`. "group" is not given twice."""
    return {
        f"{name} (attribute)" if name in taken else name: values
        for name, values in network.attributes.items()
        if not (name == network.selection.group == "group" and name in taken)
    }


def threshold_columns(thresholds: Iterable[tuple[str, Threshold]]) -> Columns:
    """A row for each allocation."""
    names, values = zip(*thresholds, strict=True)
    columns: Columns = {
        "allocation": list(names),
        "verdict": [each.verdict for each in values],
        "critical_ratio": [each.critical_ratio for each in values],
        "benefit_over_cost": [each.efficiency for each in values],
        "estimated": [each.estimated for each in values],
        "interval_low": [each.interval and each.interval[0] for each in values],
        "interval_high": [each.interval and each.interval[1] for each in values],
    }
    return columns | _rule_column([each.update for each in values])


def _rule_column(rules: Sequence[str]) -> Columns:
    """A table without it is for the default rule."""
    return {"update": rules} if set(rules) - {DEATH_BIRTH.name} else {}


def donations_csv(allocation: Allocation) -> bytes:
    return columns_csv(donation_columns(allocation, allocation.network.labels))


def nodes_csv(
    dataset: Dataset, allocation: Allocation, coefficients: Coefficients | None = None
) -> bytes:
    require_same_network(dataset, allocation)
    labels = dataset.network.labels
    return columns_csv(node_columns(allocation, coefficients, labels, dataset.groups))


def ties_csv(network: Network) -> bytes:
    """A row for each tie, under the headings that Gephi looks for."""
    if not network.has_plain_ties:
        return columns_csv(_one_way_columns(network))
    edges = network.forward_ties
    columns: Columns = {
        "source": [network.labels[node] for node in network.ties.sources[edges].tolist()],
        "target": [network.labels[node] for node in network.ties.targets[edges].tolist()],
        "weight": network.weights[edges].tolist(),
        "type": ["undirected"] * len(edges),
        "edge_number": range(1, len(edges) + 1),
    }
    header = WEIGHTED_TIES_HEADER if network.weighted else TIES_HEADER
    return columns_csv({heading: columns[heading] for heading in header})


def uses_of_ties(network: Network) -> tuple[Ints, dict[str, np.ndarray]]:
    """The positions in `ties` along which there is copying or a possible gift, and which."""
    copies, may_give = network.weights > 0, network.on_ties(np.ones(len(network.gifts), bool))
    used = np.flatnonzero(copies | may_give)
    # A weight of 0 would say that a row for a gift alone is no tie.
    uses = {"weight": np.where(copies, network.weights, 1.0)}
    uses |= {"copies": copies.astype(int), "may_give": may_give.astype(int)}
    return used, {name: values[used] for name, values in uses.items()}


def _one_way_columns(network: Network) -> Columns:
    used, uses = uses_of_ties(network)
    ends = {"source": network.ties.sources[used], "target": network.ties.targets[used]}
    columns: Columns = {
        name: [network.labels[x] for x in end.tolist()] for name, end in ends.items()
    }
    columns["type"] = ["directed"] * len(used)
    return columns | {name: values.tolist() for name, values in uses.items()}


def require_same_network(dataset: Dataset, allocation: Allocation) -> None:
    if allocation.network.digest != dataset.network.digest:
        raise ParameterError("The allocation belongs to another network.")
