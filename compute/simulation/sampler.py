"""Runs in batches on a thread pool, with sums that no thread count or clock can change."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np

from largesse.compute.inputs.conversion import Graph, network_for
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.simulation import duels
from largesse.compute.simulation.kernels import STEP_WORK, VISITORS, WORK, Game, play
from largesse.compute.simulation.parameters import (
    STEPS,
    check_game,
    check_seed,
    check_start,
    neutral_chance,
)
from largesse.compute.support.threads import thread_count
from largesse.compute.support.types import Floats

# Work is counted in neighbors looked at. This is about what one core does in a second.
WORK_PER_SECOND = 6e8
BATCH_WORK = 0.2 * WORK_PER_SECOND
FIRST_BATCH_WORK = BATCH_WORK / 10
PIECE_WORK = BATCH_WORK / 48


def seconds_per_run(network: Graph) -> float:
    """A rough time for one run on one core, under weak selection."""
    return _work_per_run(network_for(network)) / WORK_PER_SECOND


def _work_per_run(network: Network) -> float:
    size = network.node_count
    if network.update_rule.contest == "neighbors":
        return 3.0 * (STEP_WORK * size / float(network.paces.mean()) + len(network.ties))
    # A flip moves the chance of taking over by the node's π, and a run's moves add up to 1/N.
    _, rates, stationary = network.copying()
    return 8.0 * STEP_WORK * max(size, rates.sum() / (size * rates @ stationary**2))


def thread_pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(thread_count(), thread_name_prefix="simulation")


class Sampler:
    """The sums over the runs so far of one game. `stream` sets it apart from others of one seed."""

    def __init__(
        self,
        allocation: Allocation,
        benefit: float,
        delta: float,
        seed: int,
        *,
        stream: tuple[int, ...] = (),
        max_steps: int | None = None,
        watched: Sequence[int] = (),
        start: object = None,
    ) -> None:
        self.allocation = allocation
        self.benefit, self.delta = check_game(allocation, benefit, delta)
        self.size = size = allocation.network.node_count
        self.founder = check_start(allocation.network, start)
        self.neutral = neutral_chance(allocation.network, self.founder)
        if max_steps is None:
            # A takeover needs about N² steps.
            max_steps = min(max(1000 * size**2, 10**6), int(STEPS.default))
        self.max_steps = int(STEPS.check(max_steps))
        seeds = np.random.SeedSequence(check_seed(seed), spawn_key=stream)
        self.key = seeds.generate_state(1, np.uint64)[0]
        self.watched = list(watched)
        self._guess = _work_per_run(allocation.network) * (4 if self.watched else 1)
        # A start that takes over more often than most has longer runs.
        self._guess *= max(1.0, size * self.neutral)
        self.runs = 0
        self.sums = np.zeros(WORK + 1)
        self.levels = np.zeros((len(watched), VISITORS + 1))

    def start(self, pool: Executor, runs: int, work: float) -> Iterator[tuple[Floats, Floats]]:
        """Queue about `work` more, but no further than `runs` in all."""
        # Rare takeovers are most of the work, so the guess weighs as much as N runs.
        each = (self.sums[WORK] + self._guess * self.size) / (self.runs + self.size)
        count = min(max(2, int(work / each)), runs - self.runs)
        pieces = min(count, max(1, round(count * each / PIECE_WORK)))
        bounds = [self.runs + count * piece // pieces for piece in range(pieces + 1)]
        self.runs += count
        # Built anew for each batch, so that a sweep holds few copies of a large network.
        kernel = self._kernel()
        rows = np.full(self.size + 1, -1, np.int32)
        rows[self.watched] = np.arange(len(self.watched))
        return pool.map(
            lambda span: kernel(rows, self.key, span[0], span[1], self.max_steps),
            pairwise(bounds),
        )

    def _kernel(self) -> Callable[..., tuple[Floats, Floats]]:
        network = self.allocation.network
        rule, (steps, rates, stationary) = network.update_rule, network.copying()
        ties, paces = network.ties, np.empty(0)
        if rule.contest == "neighbors" and network.update_rates is not None:
            paces = network.paces.copy()
            steps, rates = steps / paces[ties.sources], rates / paces
        game = Game(
            ties.offsets.astype(np.uint32),
            ties.targets.astype(np.uint32),
            rule.pace * steps,
            stationary,
            self.delta * self.benefit * network.on_ties(self.allocation.amounts),
            self.delta * self.allocation.paid,
            1 - rule.pace * rates,
            paces,
            -1 if self.founder is None else self.founder,
        )
        if rule.contest == "neighbors":
            return partial(play, game)
        return partial(duels.play, game, duels.Duels.of(network, game))


def advance(pool: Executor, samplers: Sequence[Sampler], runs: int) -> None:
    """Play one batch, shared among the samplers. The first is short, to show something soon."""
    started = [
        each.start(pool, runs, (BATCH_WORK if each.runs else FIRST_BATCH_WORK) / len(samplers))
        for each in samplers
    ]
    for sampler, pieces in zip(samplers, started, strict=True):
        for sums, levels in pieces:
            sampler.sums += sums
            sampler.levels += levels
