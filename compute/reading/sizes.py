"""Checks that refuse an oversized file before its size costs time or memory."""

from largesse.compute.support.errors import LimitError
from largesse.compute.support.limits import MEGABYTE, limits, variable_name

# Contact lists repeat their ties, so a file may hold more records than a network may hold ties.
_RECORDS_PER_TIE = 3
_FEWEST_RECORDS = 1_000_000


def upload_allowance() -> int:
    return int(limits().max_upload_mb * MEGABYTE)


def require_upload(size: int) -> None:
    limits().require("max_upload_mb", size / MEGABYTE, f"The file is {size / MEGABYTE:,.4g} MB")


def unpacked_allowance() -> int:
    return int(limits().max_unpacked_mb * MEGABYTE)


def require_unpacked(size: int) -> None:
    limits().require("max_unpacked_mb", size / MEGABYTE, "The file is too large once unpacked")


def require_nodes(count: int) -> None:
    limits().require("max_nodes", count, f"The file has {count:,} nodes")


def record_allowance() -> int:
    return max(_RECORDS_PER_TIE * limits().max_edges, _FEWEST_RECORDS)


def require_records(count: int, kind: str) -> None:
    if count > (most := record_allowance()):
        raise LimitError(
            f"The file has more than {most:,} {kind}, too many for the limit of "
            f"{limits().max_edges:,} ties ({variable_name('max_edges')})."
        )
