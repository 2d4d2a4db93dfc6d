"""A random connected network with the degrees of a given one, by swapping the ends of ties.

Only ties of one sort swap, so each node keeps its number of every sort: in and out, one-way and
two-way, for copying and for gifts. A weight stays with its tie.
"""

from dataclasses import replace

import numpy as np
from numba import njit

from largesse.compute.ensembles.tie_list import TieList
from largesse.compute.population.network import Network
from largesse.compute.support.types import Ints, Mask

# For each of the two phases of `_shuffle`.
_SWAPS_PER_TIE, _FEWEST_SWAPS = 10, 3000


def rewired(network: Network, draws: np.random.Generator) -> Network:
    ties, sorts, is_mutual = _sorted_ties(network)
    starts, stops = (np.searchsorted(sorts, sorts, side) for side in ("left", "right"))
    ends, copies = ties.ends.copy(), ties.weights > 0
    _shuffle(ends, starts, stops, is_mutual, copies, network.node_count, network.one_way, draws)
    return replace(ties, ends=ends).population(network)


def _sorted_ties(network: Network) -> tuple[TieList, Ints, Mask]:
    """Those of one sort together and facing one way; their sorts; which have no front."""
    ties = TieList.of(network)
    # A reverse weight lets the other end copy too, but the tie is still a one-way tie.
    echo = network.selection.reverse_weight * ties.weights[:, ::-1] * (1 + 1e-9)
    uses = (ties.weights > 0) + 2 * (ties.weights > echo) + 4 * ties.gives
    sides = np.argsort(uses, axis=1, kind="stable")
    rows = np.arange(len(ties))[:, None]
    facing, uses = ties.rows((rows, sides)), uses[rows, sides]
    sorts = 8 * uses[:, 0] + uses[:, 1]
    order = np.argsort(sorts, kind="stable")
    return facing.rows(order), sorts[order], (uses[:, 0] == uses[:, 1])[order]


@njit(cache=True, nogil=True)
def _shuffle(
    ends: Ints,
    starts: Ints,
    stops: Ints,
    is_mutual: Mask,
    copies: Mask,
    size: int,
    one_way: bool,
    draws: np.random.Generator,
) -> None:
    """Swap in batches, and take back a batch that breaks the network apart.

    The first phase finds a length of batch that mostly succeeds. The second holds that length,
    since only then is every connected outcome equally likely. Batches vary around it, since
    in a sparse network it can take a second swap to mend what the first one broke.
    """
    count = len(ends)
    is_tied = np.zeros((size, size), np.bool_)
    for tie in range(count):
        _mark(is_tied, ends, tie, True)
    length, tried, saved = 1.0, 0, ends.copy()
    phase = max(_SWAPS_PER_TIE * count, _FEWEST_SWAPS)
    while tried < 2 * phase:
        batch = 1 + int(draws.random() * (2 * length + 1))
        for _ in range(batch):
            one = int(draws.random() * count)
            other = starts[one] + int(draws.random() * (stops[one] - starts[one]))
            if draws.random() < 0.5:
                _swap(is_tied, ends, one, other, 1)
            elif is_mutual[one]:
                _swap(is_tied, ends, one, other, 0)
            else:
                third = starts[one] + int(draws.random() * (stops[one] - starts[one]))
                _rotate(is_tied, ends, (one, other, third))
        tried += batch
        holds = _reaches_all(ends, copies, size)
        holds = holds and (not one_way or _reaches_all(ends, copies[:, ::-1], size))
        if holds:
            saved[:] = ends
        else:
            for tie in range(count):
                _mark(is_tied, ends, tie, False)
            ends[:] = saved
            for tie in range(count):
                _mark(is_tied, ends, tie, True)
        if tried < phase:
            length = min(1.3 * length, count / 2) if holds else max(0.6 * length, 1.0)


@njit(cache=True, nogil=True)
def _mark(is_tied: Mask, ends: Ints, tie: int, value: bool) -> None:
    is_tied[ends[tie, 0], ends[tie, 1]] = is_tied[ends[tie, 1], ends[tie, 0]] = value


@njit(cache=True, nogil=True)
def _swap(is_tied: Mask, ends: Ints, one: int, other: int, side: int) -> None:
    """Exchange the second end of `one` and that `side` of `other`, unless a pair would repeat."""
    first, second = ends[one, 0], ends[one, 1]
    third, fourth = ends[other, 1 - side], ends[other, side]
    if first == fourth or third == second or is_tied[first, fourth] or is_tied[third, second]:
        return
    _mark(is_tied, ends, one, False)
    _mark(is_tied, ends, other, False)
    ends[one, 1], ends[other, side] = fourth, second
    _mark(is_tied, ends, one, True)
    _mark(is_tied, ends, other, True)


@njit(cache=True, nogil=True)
def _rotate(is_tied: Mask, ends: Ints, ties: tuple[int, int, int]) -> None:
    """Hand on the second ends of three one-way ties. No swaps could turn a triangle around."""
    if ties[0] == ties[1] or ties[1] == ties[2] or ties[2] == ties[0]:
        return
    before = ends[ties[0], 1], ends[ties[1], 1], ends[ties[2], 1]
    for tie in ties:
        _mark(is_tied, ends, tie, False)
    for place in range(3):
        tie, end = ties[place], before[(place + 1) % 3]
        if ends[tie, 0] == end or is_tied[ends[tie, 0], end]:
            for done in range(place):
                _mark(is_tied, ends, ties[done], False)
            for each in range(3):
                ends[ties[each], 1] = before[each]
                _mark(is_tied, ends, ties[each], True)
            return
        ends[tie, 1] = end
        _mark(is_tied, ends, tie, True)


@njit(cache=True, nogil=True)
def _reaches_all(ends: Ints, leads: Mask, size: int) -> bool:
    """From node 0, where `leads` says from which of its ends a tie can be followed."""
    latest, earlier = np.full(size, -1), np.empty(2 * len(ends), np.int64)
    for tie in range(len(ends)):
        for side in range(2):
            if leads[tie, side]:
                earlier[2 * tie + side] = latest[ends[tie, side]]
                latest[ends[tie, side]] = 2 * tie + side
    is_reached, queue = np.zeros(size, np.bool_), np.zeros(size, np.int64)
    is_reached[0], done, found = True, 0, 1
    while done < found < size:
        way = latest[queue[done]]
        while way >= 0:
            node = ends[way // 2, 1 - way % 2]
            if not is_reached[node]:
                is_reached[node], queue[found] = True, node
                found += 1
            way = earlier[way]
        done += 1
    return found == size
