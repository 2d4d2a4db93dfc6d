"""CSV that spreadsheets open safely."""

import csv
import io
from collections.abc import Iterable, Sequence

from compute.allocation import Allocation

_FORMULA_OPENERS = ("=", "+", "-", "@", "\t", "\r", "\n")


def as_text_cell(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula.

    >>> as_text_cell("=1+1"), as_text_cell("Ann")
    ("'=1+1", 'Ann')
    """
    return f"'{text}" if text.lstrip("' ").startswith(_FORMULA_OPENERS) else text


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
        ["donor", "recipient", "amount", "donor_degree", "recipient_degree"],
        (pair + rest for pair, rest in zip(allocation.donations, numbers, strict=True)),
    )
