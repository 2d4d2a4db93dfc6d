"""Which ways each drawn tie runs, for copying and for gifts. assets/network/ways.js shows them."""

from typing import TypedDict

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.support.types import Ints, Mask

NEITHER, AHEAD, BACK, BOTH = range(4)


class Ways(TypedDict):
    """For each tie: NEITHER, AHEAD (from its source to its target), BACK or BOTH.

    A tie `leans` one way if it is copied with at most half that weight the other way.
    """

    copies: list[int]
    leans: list[int]
    gives: list[int]


def coded(network: Network, ties: Ints, holds: Mask) -> list[int]:
    """The ways in which something holds on these ties. `holds` is in the order of all ties."""
    return (AHEAD * holds[ties] + BACK * holds[network.reversed_ties[ties]]).tolist()


def ways_of(network: Network, ties: Ints) -> Ways | None:
    """None where every tie runs both ways for both."""
    if network.has_plain_ties:
        return None
    back, weights = network.reversed_ties, network.weights
    return Ways(
        copies=coded(network, ties, weights > 0),
        leans=coded(network, ties, (weights > 0) & (weights >= 2 * weights[back])),
        gives=coded(network, ties, network.on_ties(np.ones(len(network.gifts), bool))),
    )
