"""How B/C changes with every weight and rate at once, from one more solve (the adjoint method).

With G the walk's generator, η its coalescence times and A the rule's matrix, the costs and gains
are the entries of Z = −Aη. Then d⟨F, Z⟩ = ⟨dG, 2Λη⟩ − ⟨dA, Fη⟩, where Λ solves the pair equations
of the reversed walk. The rest is the chain rule from G and A back to weights and rates.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from largesse.compute.coalescence.memory import available_memory, fits_exactly, memory_needed
from largesse.compute.coalescence.solve import adjoint_times, times_and_coefficients
from largesse.compute.coalescence.walk import Walk
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.support.errors import LimitError, ParameterError
from largesse.compute.support.limits import MEGABYTE, limits, variable_name
from largesse.compute.support.types import Floats, Progress, no_progress

_BYTES_PER_PAIR = 48
TOLERANCE = 1e-10


def derivative_memory(network: Network) -> int:
    return memory_needed(network) + _BYTES_PER_PAIR * network.node_count**2


def require_derivable(network: Network) -> None:
    network.require_one_way_limit()
    if not network.update_rule.is_declared:
        raise ParameterError("Improvements are worked out only for the built-in update rules.")
    if not fits_exactly(network):
        raise LimitError(
            f"Improvements need exact thresholds, and {network.node_count:,} nodes are beyond "
            f"their limit, which is at most {limits().max_exact_nodes:,} "
            f"({variable_name('max_exact_nodes')})."
        )


@dataclass(frozen=True, eq=False)
class Derivatives:
    """Of B/C with the donations held: `by_weight[i, j]` by the weight with which i copies j, tied
    or not, and `by_rate[i]` by the logarithm of i's update rate."""

    by_weight: Floats
    by_rate: Floats


@dataclass(frozen=True, eq=False)
class SolvedPopulation:
    """All on the time scale of `walk`, on which no cost or gain depends."""

    network: Network
    walk: Walk
    times: Floats
    coefficients: Coefficients
    progress: Progress

    @classmethod
    def of(cls, network: Network, progress: Progress = no_progress) -> Self:
        require_derivable(network)
        if (needed := _BYTES_PER_PAIR * network.node_count**2) > available_memory():
            raise LimitError(
                f"Improvements on {network.node_count:,} nodes need over {needed / MEGABYTE:,.0f} "
                "MB of memory, which is not available."
            )
        walk = Walk.on(network)
        return cls(network, walk, *times_and_coefficients(network, walk, progress), progress)

    @cached_property
    def _steps(self) -> sparse.csr_array:
        """q. Where a node may keep its strategy, that is a step to itself."""
        walk, steps = self.walk, self.network.ties.matrix(self.walk.steps)
        if self.network.update_rule.contest != "neighbors":
            return steps
        return sparse.csr_array(steps + sparse.diags_array(self.network.paces - walk.rates))

    @cached_property
    def _flows(self) -> sparse.csr_array:
        return sparse.csr_array(sparse.diags_array(self.walk.stationary) @ self._steps)

    @cached_property
    def _chances(self) -> sparse.csr_array:
        return sparse.csr_array(sparse.diags_array(1 / self.network.paces) @ self._steps)

    @cached_property
    def contest(self) -> sparse.csr_array:
        """A."""
        flows, kind = self._flows, self.network.update_rule.contest
        taken, given = (sparse.diags_array(flows.sum(axis=axis)) for axis in (1, 0))
        if kind == "neighbors":
            return sparse.csr_array(given - self._chances.T @ flows)
        if kind == "pair":
            return sparse.csr_array((taken + given - flows - flows.T) / 2)
        return sparse.csr_array(taken - flows.T)

    def adjoint(self, form: sparse.csr_array, tolerance: float = TOLERANCE) -> Floats:
        """Λ for F."""
        shares = self.walk.stationary
        product, inverse = self.contest.T @ form, sparse.diags_array(1 / shares)
        source = (inverse @ (product + product.T) @ inverse / -2).toarray()
        found = adjoint_times(self.network, self.walk, source, tolerance, self.progress)
        found *= shares
        found *= shares[:, None]
        return found

    def potential(self, values: Floats, *, transposed: bool = False) -> Floats:
        """R·values, or values·R, for R = (1πᵀ − G)⁻¹ − 1πᵀ."""
        walk = self.walk
        matrix = self.network.ties.matrix(-walk.steps).toarray()
        matrix += walk.stationary
        matrix.flat[:: walk.size + 1] += walk.rates
        if transposed:
            return np.linalg.solve(matrix.T, values) - values.sum() * walk.stationary
        return np.linalg.solve(matrix, values) - walk.stationary @ values

    def forms(self, allocation: Allocation) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The F of B, and that of C."""
        given = self.network.gifts.matrix(allocation.amounts)
        return sparse.csr_array(given.T), sparse.csr_array(sparse.diags_array(allocation.paid))

    def derivatives(self, allocation: Allocation, tolerance: float = TOLERANCE) -> Derivatives:
        threshold, (of_benefit, of_cost) = (
            evaluate(allocation, self.coefficients),
            self.forms(allocation),
        )
        # Where no donor pays, B alone is what counts.
        level, scale = (threshold.efficiency, threshold.cost) if threshold.cost else (0.0, 1.0)
        form = sparse.csr_array((of_benefit - level * of_cost) / scale)
        by_step = self.adjoint(2 * form, tolerance) @ self.times
        by_step -= by_step.diagonal().copy()[:, None]
        by_contest = -form @ self.times
        by_flow, shares = self._by_flow(by_contest), self.walk.stationary
        # The flows are πq, and π itself moves with every step.
        potential = self.potential(_row_products(self._steps, by_flow))
        by_flow += potential
        by_flow -= potential[:, None]
        by_flow *= shares[:, None]
        by_step += by_flow
        del by_flow
        by_rate = _row_products(self._steps, by_step)
        return Derivatives(self._by_weight(by_step, by_contest), by_rate)

    def _by_flow(self, by_contest: Floats) -> Floats:
        kind, own = self.network.update_rule.contest, by_contest.diagonal()
        if kind == "neighbors":
            return np.asarray(own - self._chances @ by_contest)
        if kind == "pair":
            return (own + own[:, None] - by_contest - by_contest.T) / 2
        return own[:, None] - by_contest.T

    def _by_weight(self, by_step: Floats, by_contest: Floats) -> Floats:
        """It uses up `by_step`."""
        network, weights, paces = self.network, self.network.adjacency, self.network.paces
        if network.update_rule.contest == "population":
            # Each parent divides one offspring among those who copy it.
            strengths, mean = weights.sum(axis=0), _row_products(self._steps.T, by_step.T)
            by_step *= (self.walk.rates / (weights @ (1 / strengths)))[:, None]
            by_step -= mean
            by_step /= strengths
        else:
            by_step *= paces[:, None]
            if network.update_rule.contest == "neighbors":
                by_step -= self._flows @ np.ascontiguousarray(by_contest.T)
            by_step -= (_row_products(weights, by_step) / network.strengths)[:, None]
            by_step *= (self.walk.rates / paces / network.strengths)[:, None]
        np.fill_diagonal(by_step, 0)
        return by_step


def _row_products(matrix: sparse.sparray, dense: Floats) -> Floats:
    entries = matrix.tocoo()
    products = entries.data * dense[entries.row, entries.col]
    return np.asarray(np.bincount(entries.row, products, len(dense)), np.float64)
