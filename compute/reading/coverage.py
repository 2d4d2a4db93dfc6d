"""The note that a network leaves out much of its file, which is shown beside every answer."""

from collections.abc import Sequence

from largesse.compute.population.network import Network
from largesse.compute.population.notes import Note, of_kind

# The share of a file's rows or nodes from which their loss is worth a caution.
MUCH = 0.2


def caution_note(left_out: Sequence[str]) -> Note:
    return Note(f"This network leaves out much of its file: {'; '.join(left_out)}.", "caution")


def caution_of(network: Network) -> str | None:
    return next(iter(of_kind(network.notes, "caution")), None)
