"""The estimate from start to end: longer walks until they settle, then more probes."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from largesse.compute.coalescence.memory import available_memory, require_estimable
from largesse.compute.coalescence.spectrum import Spectrum
from largesse.compute.coalescence.walk import Walk
from largesse.compute.estimation import effort
from largesse.compute.estimation.lanes import WIDTH
from largesse.compute.estimation.leveling import Leveler
from largesse.compute.estimation.probes import Probes
from largesse.compute.estimation.repeating import (
    Assignment,
    Scatter,
    Values,
    diagonal,
    measure,
    run_assignment,
)
from largesse.compute.estimation.stopping import ChosenDonations
from largesse.compute.estimation.sweeps import Sweeper
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.uncertainty import Repeats
from largesse.compute.support.errors import LimitError, SolverError
from largesse.compute.support.limits import MEGABYTE
from largesse.compute.support.ranges import SEED
from largesse.compute.support.types import Progress, no_progress

STAGE = "Estimating"
UNFINISHED = "The estimate was not finished, so its interval is wide."
_SLOW = (
    "Walks on this network mix so slowly that the estimate had not settled after about "
    "{horizon:,} steps. Its interval is widened for that, by extrapolation."
)
_NOISY = "The estimate reached its limit of work before its interval became narrow."

_FIRST_HORIZON, _LAST_HORIZON = 4, 65_536
# Beyond this horizon one linear step no longer removes the noise of another set of probes from w.
_LONGEST_SHARED = 256
# Measured against exact values, a guess at the rest runs low after short walks and high after long.
_CAUTION, _LATE_CAUTION = {4: 3.0, 16: 3.0, 64: 1.5}, 0.8


def estimates(
    network: Network,
    seed: int = 0,
    progress: Progress = no_progress,
    scatter: Scatter | None = None,
    *,
    only_last: bool = False,
) -> Generator[Coefficients, None, None]:
    """Ever better costs and gains. All but the last carry the caveat `UNFINISHED`."""
    seed = int(SEED.check(seed))
    require_estimable(network)
    need, available = effort.memory_needed(network), available_memory()
    if need > available:
        raise LimitError(
            f"An estimate for {network.node_count:,} nodes needs about {need / MEGABYTE:,.0f} MB "
            f"of memory, above the {available / MEGABYTE:,.0f} MB available."
        )
    progress(STAGE, 0.0)
    with ThreadPoolExecutor(effort.threads_for(network)) as pool:
        estimator = _Estimator(network, seed, progress, scatter, pool)
        try:
            stages = estimator.stages(only_last)
            while True:
                # BLAS's idle threads would spin on the cores that the kernels need.
                with threadpool_limits(1):
                    found = next(stages, None)
                if found is None:
                    return
                yield found
        finally:
            estimator.sweeper.stopped = True
            pool.shutdown(cancel_futures=True)


class _Estimator:
    def __init__(
        self,
        network: Network,
        seed: int,
        progress: Progress,
        scatter: Scatter | None,
        pool: ThreadPoolExecutor,
    ) -> None:
        self._network, self._seed, self._scatter = network, seed, scatter
        self._progress, self._pool = progress, pool
        self._generator = np.random.default_rng(seed)
        walk = Walk.on(network)
        roots, steps = np.sqrt(walk.stationary), effort.spectrum_steps(network)
        self._spectrum = pool.submit(lambda: Spectrum.of(walk.symmetric_steps(), roots, steps))
        self._mean_rate = float(walk.stationary @ walk.rates)
        self.sweeper = Sweeper.on(network, walk)
        self._horizon = _FIRST_HORIZON * effort.stride(network, self._mean_rate)
        self._source = self._leveler.start()
        self._blocks = effort.first_blocks(network)
        # Changes between horizons, each for one unit of the unseen share.
        self._rates: list[Values] = []
        self._passes, self._budget = 0, effort.most_passes(network)

    def stages(self, only_last: bool) -> Iterator[Coefficients]:
        probes, before = self._draw(), self._start()
        while True:
            choice = self._climb(probes, before)
            is_settled = choice.is_settled(self._drifts(), self._unseen)
            if is_settled or not self._can_climb():
                break
            if not only_last:
                yield self._result(choice, self._repeats(choice, is_early=True))
            self._horizon, before = 4 * self._horizon, choice.values
        repeats = self._repeats(choice)
        while (
            not (is_sharp := self._is_noiseless or choice.is_sharp(repeats)) and self._can_widen()
        ):
            if not only_last:
                yield self._result(choice, repeats)
            earlier, choice = choice.allocation, self._widen()
            repeats = self._repeats(choice)
            repeats = replace(repeats, regret=choice.regret(repeats, earlier))
        caveat = "" if is_sharp else _NOISY
        if not is_settled:
            caveat = _SLOW.format(horizon=int(self._moves))
        yield self._result(choice, replace(repeats, caveat=caveat))

    def _result(self, choice: ChosenDonations, repeats: Repeats) -> Coefficients:
        cost, gain = choice.values
        # Noise must not make a donation pay its donor, or the optimum would make all of them.
        return Coefficients.of(self._network, cost.clip(0), gain.astype(float), repeats)

    def _start(self) -> Values:
        """Walks of no steps: what the first horizon is held against."""
        walk, network, half = self.sweeper.walk, self._network, self._source / 2
        far, shares = walk.reach - 1, walk.stationary * walk.reach / 2
        paces, ties = network.paces, network.ties
        if second_step := self.sweeper.second_step:
            shares = second_step.shares
        gain = far * walk.steps * np.repeat(half / paces, ties.counts) - shares[walk.neighbors]
        return self._of_gifts(
            (half * (1 + far * (1 - walk.rates / paces)) - shares, gain.astype(np.float32))
        )

    def _fit(self, probes: Probes) -> None:
        probing = partial(self._diagonal, probes=probes)
        self._source = self._leveler.fit(self._source, probing, self._tolerance)

    def _climb(self, probes: Probes, before: Values) -> ChosenDonations:
        seen = self._spectrum.result().share_after(self._horizon // 4) if self._rates else 1.0
        # If w has little left to move, the linear step of each measure will do.
        if self._needs_refits or seen > 3 * self._tolerance:
            self._fit(probes)
        after, seen = self._measure(probes), seen - self._unseen
        cost, gain = ((new - old) / max(seen, 1e-9) for new, old in zip(after, before, strict=True))
        # Two horizons can agree by chance, so the change before the last counts too.
        self._rates = [*self._rates[-1:], (cost.astype(np.float32), gain)]
        return ChosenDonations(self._network, after)

    def _drifts(self) -> list[Values]:
        """Guesses at what all longer walks would change."""
        share = self._unseen * _CAUTION.get(int(self._moves), _LATE_CAUTION)
        return [(share * cost, share * gain) for cost, gain in self._rates]

    def _widen(self) -> ChosenDonations:
        self._blocks *= 2
        probes = self._draw()
        if self._needs_refits or self._is_noiseless:
            self._fit(probes)
        return ChosenDonations(self._network, self._measure(probes))

    def _repeats(self, choice: ChosenDonations, *, is_early: bool = False) -> Repeats:
        values = [choice.values] * 2 if self._is_noiseless else self._repeat(is_early)
        costs, gains = (np.array(part, np.float32) for part in zip(*values, strict=True))
        if not (np.isfinite(costs.sum()) and np.isfinite(gains.sum())):
            raise SolverError(
                "The weights differ too much for an estimate. "
                "Drop the weakest ties or turn weights off."
            )
        unseen, shares = self._unseen, self.sweeper.walk.stationary
        by_cost, by_gain = map(np.array, zip(*self._drifts(), strict=True))
        return Repeats(costs, gains, by_cost, by_gain, shares, unseen, 0.5, self._seed, UNFINISHED)

    def _repeat(self, is_early: bool) -> list[Values]:
        refit = self._needs_refits and not is_early
        if not (refit or is_early):
            # The choices have followed the noise in w, which must be gone when they are scored.
            fresh = self._diagonal(self._source, self._draw())
            self._source = self._leveler.improved(self._source, fresh)
        count, blocks = (
            effort.repeat_count(self._network, is_early),
            1 if is_early else self._blocks // 4,
        )
        # Early rounds are only for show, and must leave no trace in the last.
        generator = (
            np.random.default_rng([self._seed, self._horizon]) if is_early else self._generator
        )
        seeds = generator.integers(2**63, size=count).tolist()
        work = Assignment(self._source, self._horizon, max(blocks, 1 + refit), refit, seeds)
        self._passes += effort.passes_for(
            self._horizon, count * work.blocks * (4 if refit else not is_early)
        )
        if self._scatter and not is_early:
            self.sweeper.release_memory()
            found = self._scatter(work)
        else:
            found = run_assignment(self.sweeper, self._leveler, work, self._each)
        return list(map(self._of_gifts, found))

    def _of_gifts(self, along_ties: Values) -> Values:
        return along_ties[0], self._network.on_gifts(along_ties[1])

    def _can_widen(self) -> bool:
        return self._passes + self._passes_for(20 if self._needs_refits else 8) <= self._budget

    def _can_climb(self) -> bool:
        """Each horizon takes twice as long, and the last must still be scored."""
        scoring = 64 if self._needs_refits or 4 * self._moves > _LONGEST_SHARED else 8
        to_come = 2.2 * (self._passes_for(5) + effort.passes_for(self._horizon, scoring))
        return self._horizon < _LAST_HORIZON and self._passes + to_come <= self._budget

    @property
    def _leveler(self) -> Leveler:
        return Leveler(self.sweeper.walk, self._horizon)

    @property
    def _moves(self) -> float:
        """How often a typical walk moves within the horizon, to the nearest power of 4."""
        return max(4.0 ** round(math.log(self._horizon * self._mean_rate, 4)), _FIRST_HORIZON)

    @property
    def _unseen(self) -> float:
        return self._spectrum.result().share_after(self._horizon)

    @property
    def _tolerance(self) -> float:
        """Fitting w more finely than the probes' noise would be wasted."""
        return 0.001 if self._is_noiseless else max(0.1 / self._blocks, 0.01)

    @property
    def _needs_refits(self) -> bool:
        """With personal rates, a slow neighbor magnifies whatever error is left in w."""
        return self._moves > _LONGEST_SHARED or self._network.update_rates is not None

    @property
    def _is_noiseless(self) -> bool:
        return WIDTH * self._blocks >= self._network.node_count

    def _passes_for(self, sweeps: int) -> int:
        return effort.passes_for(self._horizon, sweeps * self._blocks)

    def _draw(self) -> Probes:
        return Probes.draw(self.sweeper.walk, self._blocks, self._generator)

    def _diagonal(self, values: np.ndarray, probes: Probes) -> np.ndarray:
        self._passes += self._passes_for(1)
        return diagonal(self.sweeper, values, self._horizon, probes, self._each)

    def _measure(self, probes: Probes) -> Values:
        self._passes += self._passes_for(1)
        source = self.sweeper.source(self._source, self._horizon, with_paths=True)
        return self._of_gifts(measure(self.sweeper, self._leveler, source, probes, self._each))

    def _each(self, work: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        """Like `map`, on the pool. This thread reports meanwhile, and so can be stopped."""
        futures = [self._pool.submit(work, item) for item in items][::-1]
        while futures:
            while not wait(futures[-1:], 0.1).done:
                self._report()
            self._report()
            yield futures.pop().result()

    def _report(self) -> None:
        # How long it will take is known only at the end, and most take a small part of the budget.
        self._progress(
            STAGE, float(np.log1p(40 * min(self._passes / self._budget, 1)) / np.log(42))
        )
