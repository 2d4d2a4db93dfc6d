"""CSV that spreadsheets open safely."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from compute.allocation import Allocation
from compute.coefficients import Coefficients
from compute.dataset import Dataset
from compute.errors import ParameterError
from compute.network import Network
from compute.reading.cells import looks_like_formula
from compute.reading.formats.own_tables import DONATIONS_HEADER, TIES_HEADER, WEIGHTED_TIES_HEADER


def as_text_cell(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula.

    >>> as_text_cell("=1+1"), as_text_cell("Ann")
    ("'=1+1", 'Ann')
    """
    return f"'{text}" if looks_like_formula(text) else text


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(as_text_cell, header))
    writer.writerows(
        [as_text_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    # Excel reads UTF-8 only behind a byte-order mark.
    return buffer.getvalue().encode("utf-8-sig", errors="replace")


def donations_csv(allocation: Allocation) -> bytes:
    network, edges = allocation.network, allocation.edges
    numbers = zip(
        allocation.amounts[edges].tolist(),
        network.degrees[network.donors[edges]].tolist(),
        network.degrees[network.recipients[edges]].tolist(),
        strict=True,
    )
    return to_csv(
        DONATIONS_HEADER,
        (pair + rest for pair, rest in zip(allocation.donations, numbers, strict=True)),
    )


def nodes_csv(
    dataset: Dataset, allocation: Allocation, coefficients: Coefficients | None = None
) -> bytes:
    """A row for each node. Its best recipient and its cost need `coefficients`."""
    network = dataset.network
    require_same_network(dataset, allocation)
    columns: dict[str, Sequence[object]] = {"node": network.labels}
    if dataset.groups is not None:
        columns["group"] = dataset.groups
    columns["degree"] = network.degrees.tolist()
    columns["given"] = network.sum_by_donor(allocation.amounts).tolist()
    columns["received"] = allocation.received.tolist()
    columns["payoff"] = allocation.payoffs.tolist()
    if coefficients is not None:
        best = network.recipients[network.best_edges(coefficients.gain, coefficients.tolerance)]
        columns["best_recipient"] = [network.labels[node] for node in best.tolist()]
        columns["cost"] = coefficients.cost.tolist()
    return to_csv(list(columns), zip(*columns.values(), strict=True))


def ties_csv(network: Network) -> bytes:
    """A row for each tie, under the headings that Gephi looks for."""
    edges = np.flatnonzero(network.donors < network.recipients)
    columns: dict[str, Sequence[object]] = {
        "source": [network.labels[node] for node in network.donors[edges].tolist()],
        "target": [network.labels[node] for node in network.recipients[edges].tolist()],
        "weight": network.weights[edges].tolist(),
        "type": ["undirected"] * len(edges),
        "edge_number": range(1, len(edges) + 1),
    }
    header = WEIGHTED_TIES_HEADER if network.weighted else TIES_HEADER
    return to_csv(header, zip(*(columns[heading] for heading in header), strict=True))


def require_same_network(dataset: Dataset, allocation: Allocation) -> None:
    if allocation.network.digest != dataset.network.digest:
        raise ParameterError("The allocation belongs to another network.")
