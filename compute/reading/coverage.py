"""The note that a network leaves out much of its file, which is shown beside every answer."""

from collections.abc import Sequence

from compute.network import Network

# The share of a file's rows or nodes from which their loss is worth a caution.
MUCH = 0.2

# A note travels with its network through links and workspaces, and is known by this opening.
_OPENING = "This network leaves out much of its file: "


def caution_note(left_out: Sequence[str]) -> str:
    return f"{_OPENING}{'; '.join(left_out)}."


def caution_of(network: Network) -> str | None:
    return next((note for note in network.notes if note.startswith(_OPENING)), None)
