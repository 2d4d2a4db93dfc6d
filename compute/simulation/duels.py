"""The compiled process for contests of a pair or of the population, as duels along ties.

A trial draws a tie in proportion to the rates of copying across it, both ways together. Then one
end may copy the other. A flip does not visit the node's neighbors, since hubs flip all the time.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numba import njit

from largesse.compute.population.network import Network
from largesse.compute.simulation.kernels import (
    FALLS,
    GOLDEN,
    RISES,
    STEP_WORK,
    TIME,
    VISITORS,
    WORK,
    Game,
    add_run,
    below,
    close_visits,
    scramble,
    uniform,
)
from largesse.compute.support.types import Floats, Ints


class Duels(NamedTuple):
    """A node draws the first of its edges whose `bounds` exceed a uniform number, or none.

    `shares` is the part of a tie's rate at which its source is the one who copies.
    `given` lists the edges with a donation, from `starts`.
    """

    bounds: Floats
    shares: Floats
    starts: Ints
    given: Ints
    is_pair: bool

    @classmethod
    def of(cls, network: Network, game: Game) -> Self:
        both = game.steps, game.steps[network.reversed_ties]
        # Either direction adds up to the same rate for a tie. The more even one wastes no draws.
        draws = min(both, key=lambda rates: network.ties.sum_by_source(rates).max())
        bounds = _running_sums(game.offsets, draws / network.ties.sum_by_source(draws).max())
        given = np.flatnonzero(game.gifts).astype(np.uint32)
        starts = np.searchsorted(given, network.ties.offsets).astype(np.uint32)
        is_pair = network.update_rule.contest == "pair"
        shares = np.divide(both[0], both[0] + both[1], out=np.zeros(len(draws)), where=both[0] > 0)
        return cls(bounds, shares, starts, given, is_pair)


@njit(cache=True, nogil=True)
def _running_sums(offsets: Ints, values: Floats) -> Floats:
    for node in range(len(offsets) - 1):
        for edge in range(offsets[node] + 1, offsets[node + 1]):
            values[edge] += values[edge - 1]
    return values


@njit(cache=True, nogil=True, inline="always")
def _advantages(is_pair: bool, own: float, other: float) -> tuple[float, float]:
    """By what shares selection raises the rates at which a node, and the other, is copied."""
    if not is_pair:
        return own, other
    lead = (own - other) / 2
    # The series is as exact here as tanh, and several times as fast.
    if abs(lead) < 0.01:
        square = lead * lead
        lead *= 1 - square * (1 / 3 - square * (2 / 15 - square * 17 / 315))
    else:
        lead = math.tanh(lead)
    return lead, -lead


@njit(cache=True, nogil=True, error_model="numpy")
def _note_state(
    game: Game, duels: Duels, state: Floats, bonus: Floats, frontier: Ints, visit: Floats
) -> None:
    """Add this state's chances to be left upward and downward, and its expected duration."""
    rise = fall = 0.0
    for node in frontier:
        for edge in range(game.offsets[node], game.offsets[node + 1]):
            other = game.neighbors[edge]
            if state[other] != state[node]:
                rate = game.steps[edge] * (
                    1 + _advantages(duels.is_pair, bonus[node], bonus[other])[1]
                )
                rise += state[other] * rate
                fall += state[node] * rate
    visit[RISES] += rise / (rise + fall)
    visit[FALLS] += fall / (rise + fall)
    visit[TIME] += (len(state) + (0.0 if duels.is_pair else bonus.sum())) / (rise + fall)


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
def play(
    game: Game, duels: Duels, rows: Ints, key: np.uint64, first: int, end: int, max_steps: int
) -> tuple[Floats, Floats]:
    """As `kernels.play`."""
    offsets, neighbors, _, stationary, gifts, costs, _, _, founder = game
    bounds, shares, starts, given, is_pair = duels
    size, watched = len(costs), rows.max() + 1
    sums, levels = np.zeros(WORK + 1), np.zeros((watched, VISITORS + 1))
    visits = np.zeros((watched, TIME + 1))
    state, bonus = np.zeros(size), np.zeros(size)
    # Both ends of each tie between unlike nodes are listed. All around an `opened` node are.
    listed, opened = np.zeros(size, np.int32), np.zeros(size, np.bool_)
    frontier, misses = np.zeros(size + 1, np.uint32), np.zeros(size, np.int32)
    work = 0
    for run in range(first, end):
        stream = scramble(key + np.uint64(run) * GOLDEN)
        node = below(stream, size) if founder < 0 else np.uint32(founder)
        frontier[0], listed[node] = node, 1
        width, count, step, total = 1, 0, 0, 0.0
        # No listed node's bonus is larger in size. It is brought down again now and then.
        extreme, review = 0.0, 0
        flips = True
        while flips:
            sign = 1.0 - 2.0 * state[node]
            state[node] += sign
            count += int(sign)
            bonus[node] -= sign * costs[node]
            extreme = max(extreme, abs(bonus[node]))
            for place in range(starts[node], starts[node + 1]):
                other = neighbors[given[place]]
                bonus[other] += sign * gifts[given[place]]
                extreme = max(extreme, abs(bonus[other]))
            if not opened[node]:
                opened[node] = True
                for edge in range(offsets[node], offsets[node + 1]):
                    other = neighbors[edge]
                    extreme = max(extreme, abs(bonus[other]))
                    frontier[np.uint32(width)] = other
                    width += 1 - listed[other]
                    listed[other] = 1
            if watched and rows[count] >= 0:
                _note_state(game, duels, state, bonus, frontier[:width], visits[rows[count]])
                work += width * len(neighbors) // size

            flips = False
            while 0 < count < size and step < max_steps and not flips:
                step += 1
                stream += GOLDEN
                slot = below(stream, width)
                node = frontier[slot]
                start, stop = offsets[node], offsets[node + 1]
                degree = np.int64(stop) - np.int64(start)
                stream += GOLDEN
                draw = uniform(stream)
                # Without weights, this first guess is the edge.
                at = np.uint32(np.int64(start) + np.int64(draw * degree))
                while at > start and bounds[np.uint32(at - 1)] > draw:
                    at = np.uint32(at - 1)
                while at < stop and bounds[at] <= draw:
                    at = np.uint32(at + 1)
                other = neighbors[at] if at < stop else node
                if state[other] == state[node]:
                    misses[node] += 1
                    # Looking a node over takes its degree, so it waits for as many misses.
                    if misses[node] > degree:
                        misses[node] = 0
                        if _is_settled(neighbors[start:stop], state, state[node]):
                            width -= 1
                            frontier[slot], listed[node] = frontier[np.uint32(width)], 0
                            opened[node] = False
                            for edge in range(start, stop):
                                opened[neighbors[edge]] = False
                    continue
                if step > review:
                    extreme, review = 0.0, step + 8 * width
                    for place in range(width):
                        extreme = max(extreme, abs(bonus[frontier[place]]))
                ceiling = 1.0 + (min(extreme, 1.0) if is_pair else extreme)
                ours, theirs = _advantages(is_pair, bonus[node], bonus[other])
                share = shares[at]
                # Over all ties, the moves without selection cancel, so only the advantages count.
                lead = stationary[other] * (1.0 - share) * ours - stationary[node] * share * theirs
                total += (state[node] - state[other]) * lead / ceiling
                stream += GOLDEN
                draw = uniform(stream) * ceiling - share * (1.0 + theirs)
                flips = draw < (1.0 - share) * (1.0 + ours)
                node = node if draw < 0 else other

        for place in range(width):
            node = frontier[place]
            listed[node], opened[node], misses[node] = 0, False, 0
        add_run(sums, total, count, stationary, state)
        if count:
            state[:], bonus[:] = 0.0, 0.0
        if watched:
            close_visits(visits, levels)
        work += STEP_WORK * step
    sums[WORK] = work
    return sums, levels


@njit(cache=True, nogil=True, inline="always")
def _is_settled(neighbors: Ints, state: Floats, own: float) -> bool:
    place = 0
    while place < len(neighbors) and state[neighbors[place]] == own:
        place += 1
    return place == len(neighbors)
