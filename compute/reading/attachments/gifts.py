"""A file of observed gifts: any file of ties, but they need not hold together."""

from contextlib import suppress

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties, Weights
from largesse.compute.reading.attachments.allocations import read_donations
from largesse.compute.reading.cells import to_numbers
from largesse.compute.reading.entry import read, read_table
from largesse.compute.reading.options import ReadOptions
from largesse.compute.support.errors import AmbiguousError, NetworkError, ReadError
from largesse.compute.support.wording import quoted


def read_gifts(data: bytes, filename: str, network: Network) -> Ties:
    """The names in `network` tell a small table's headings from its first row."""
    try:
        return _as_network_file(data, filename) or _as_pairs(data, filename, network)
    except ReadError as error:
        advice = " Save the gifts as a table with the headings donor and recipient."
        raise ReadError(f"In {quoted(filename)}: {error}{advice}") from error


def _as_network_file(data: bytes, filename: str) -> Ties | None:
    """None for a plain list of pairs that makes no network, or no clear one."""
    try:
        return read(data, filename).ties
    except NetworkError:
        return None
    except AmbiguousError as error:
        # Which relations count is chosen later, so any answer to that gives the same rows.
        if error.offers and all(offer.keys() == {"where"} for offer in error.offers):
            return read(data, filename, ReadOptions(**error.offers[-1])).ties
        with suppress(ReadError):
            if read_table(data, filename).width == 2:
                return None
        raise


def _as_pairs(data: bytes, filename: str, network: Network) -> Ties:
    donations, notes, semicolons = read_donations(data, filename, network)
    names = [name for each in donations for name in (each.donor, each.recipient)]
    labels, ends = np.unique(names, return_inverse=True)
    amounts = to_numbers([each.amount for each in donations], semicolons=semicolons)[0]
    return Ties(labels.tolist(), ends[::2], ends[1::2], Weights(amounts), True, tuple(notes))
