"""The compiled process for a contest of neighbors, and what it shares with that along ties.

Indices are unsigned, which spares every array access Numba's test for a negative one.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from largesse.compute.support.types import Floats, Ints

# What `play` sums over runs: the selection total and the outcome, each with its square.
TOTAL, TOTAL_SQUARED, OUTCOME, OUTCOME_SQUARED, UNFINISHED, WORK = range(6)
# What it sums for each watched count of cooperators. NET is RISES minus FALLS within one run.
RISES, FALLS, TIME, NET_SQUARED, NET_TIME, TIME_SQUARED, VISITORS = range(7)

# The fixed cost of a step, in units of one neighbor looked at.
STEP_WORK = 12
GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Game(NamedTuple):
    """A network and its donations as raw arrays. `gifts` and `costs` are multiplied by δ.

    `steps` are the neutral rates of copying along the network's ties, and `stays` what they leave
    of 1. If there are `paces`, a node that is drawn takes its turn with that chance.
    `founder` is the first cooperator, or −1 if each run draws its own.
    """

    offsets: Ints
    neighbors: Ints
    steps: Floats
    stationary: Floats
    gifts: Floats
    costs: Floats
    stays: Floats
    paces: Floats
    founder: int = -1


@njit(cache=True, nogil=True)
def scramble(bits: np.uint64) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood 2014)."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@njit(cache=True, nogil=True)
def uniform(bits: np.uint64) -> float:
    return np.int64(scramble(bits) >> np.uint64(11)) * 2.0**-53


@njit(cache=True, nogil=True)
def below(bits: np.uint64, bound: int) -> np.uint32:
    """A whole number under `bound`, which is at most 2²⁴."""
    return np.uint32(((scramble(bits) >> np.uint64(24)) * np.uint64(bound)) >> np.uint64(40))


@njit(cache=True, nogil=True, error_model="numpy")
def _note_state(game: Game, state: Floats, bonus: Floats, frontier: Ints, visit: Floats) -> None:
    """Add this state's chances to be left upward and downward, and its expected duration."""
    offsets, neighbors, steps = game.offsets, game.neighbors, game.steps
    rise = fall = 0.0
    for node in frontier:
        unlike, everyone = 0.0, game.stays[node] * (1.0 + bonus[node])
        for edge in range(offsets[node], offsets[node + 1]):
            other = neighbors[edge]
            pull = steps[edge] * (1.0 + bonus[other])
            everyone += pull
            unlike += pull * abs(state[other] - state[node])
        if len(game.paces):
            unlike *= game.paces[node]
        rise += (1.0 - state[node]) * unlike / everyone
        fall += state[node] * unlike / everyone
    visit[RISES] += rise / (rise + fall)
    visit[FALLS] += fall / (rise + fall)
    visit[TIME] += len(state) / (rise + fall)


@njit(cache=True, nogil=True)
def close_visits(visits: Floats, levels: Floats) -> None:
    """Move one run's visits into the sums. A run reaches the counts in order, from 1 up."""
    for row in range(len(visits)):
        time, net = visits[row, TIME], visits[row, RISES] - visits[row, FALLS]
        if time == 0:
            break
        for column in (RISES, FALLS, TIME):
            levels[row, column] += visits[row, column]
            visits[row, column] = 0.0
        levels[row, NET_SQUARED] += net * net
        levels[row, NET_TIME] += net * time
        levels[row, TIME_SQUARED] += time * time
        levels[row, VISITORS] += 1


@njit(cache=True, nogil=True, inline="always")
def add_run(sums: Floats, total: float, count: int, stationary: Floats, state: Floats) -> None:
    outcome = 0.0
    if count:
        # A run that is cut off counts as its chance to take over under neutral drift.
        outcome = (stationary * state).sum() if count < len(state) else 1.0
        sums[UNFINISHED] += count < len(state)
    sums[TOTAL] += total
    sums[TOTAL_SQUARED] += total * total
    sums[OUTCOME] += outcome
    sums[OUTCOME_SQUARED] += outcome * outcome


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
def play(
    game: Game, rows: Ints, key: np.uint64, first: int, end: int, max_steps: int
) -> tuple[Floats, Floats]:
    """Play the runs numbered `first` to `end`, each from a random stream of its own.

    `rows[count]` is the row in which to record a count of cooperators, or −1.
    """
    offsets, neighbors, steps, stationary, gifts, costs, stays, paces, founder = game
    size, watched, is_paced = len(costs), rows.max() + 1, len(paces) > 0
    sums, levels = np.zeros(WORK + 1), np.zeros((watched, VISITORS + 1))
    visits = np.zeros((watched, TIME + 1))
    state, bonus = np.zeros(size), np.zeros(size)
    # Only nodes with an unlike neighbor can change. The frontier lists them all, and drops
    # the others when they are drawn, which keeps branches out of the loop over neighbors.
    unlike, listed = np.zeros(size, np.int32), np.zeros(size, np.int32)
    frontier = np.zeros(size + 1, np.uint32)
    work = 0
    for run in range(first, end):
        stream = scramble(key + np.uint64(run) * GOLDEN)
        node = below(stream, size) if founder < 0 else np.uint32(founder)
        frontier[0], listed[node] = node, 1
        width, count, step, total = 1, 0, 0, 0.0
        flips = True
        while flips:
            new = 1.0 - state[node]
            sign = 2.0 * new - 1.0
            state[node] = new
            count += int(sign)
            bonus[node] -= sign * costs[node]
            start, stop = offsets[node], offsets[node + 1]
            for edge in range(start, stop):
                other = neighbors[edge]
                bonus[other] += sign * gifts[edge]
                unlike[other] += np.int64(sign * (1.0 - 2.0 * state[other]))
                frontier[np.uint32(width)] = other
                width += 1 - listed[other]
                listed[other] = 1
            unlike[node] = np.int64(stop) - np.int64(start) - unlike[node]
            if watched and rows[count] >= 0:
                _note_state(game, state, bonus, frontier[:width], visits[rows[count]])
                work += width * len(neighbors) // size

            flips = False
            while 0 < count < size and step < max_steps and not flips:
                stream += GOLDEN
                place = below(stream, width)
                node = frontier[place]
                if unlike[node] == 0:
                    width -= 1
                    frontier[place], listed[node] = frontier[np.uint32(width)], 0
                    continue
                if is_paced:
                    stream += GOLDEN
                    if uniform(stream) >= paces[node]:
                        work += STEP_WORK
                        continue
                step += 1
                stream += GOLDEN
                start, stop = offsets[node], offsets[node + 1]
                neutral, of_all = stays[node] * state[node], stays[node] * bonus[node]
                of_cooperators = state[node] * of_all
                for edge in range(start, stop):
                    other = neighbors[edge]
                    share = steps[edge] * state[other]
                    neutral += share
                    of_cooperators += share * bonus[other]
                    of_all += steps[edge] * bonus[other]
                # The chance to copy a cooperator is `neutral + shift`.
                shift = (of_cooperators - neutral * of_all) / (1.0 + of_all)
                total += stationary[node] * shift
                copies = uniform(stream) * (1.0 + of_all) < neutral + of_cooperators
                flips = copies != (state[node] == 1.0)
                work += STEP_WORK + int(np.int64(stop) - np.int64(start))

        for slot in range(width):
            listed[frontier[slot]] = 0
        add_run(sums, total, count, stationary, state)
        if count:
            state[:], bonus[:], unlike[:] = 0.0, 0.0, 0
        if watched:
            close_visits(visits, levels)
    sums[WORK] = work
    return sums, levels
