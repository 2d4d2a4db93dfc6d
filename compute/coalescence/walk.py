"""The random walk on a network, in the forms that the solvers use."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from largesse.compute.population.network import Network
from largesse.compute.support.errors import SolverError
from largesse.compute.support.types import Floats, Ints

# Above this share of all pairs, a dense BLAS product is faster than a loop over edges.
DENSE_SHARE = 0.06
# Up to this size either takes microseconds, and BLAS spares loading the compiled loops.
ALWAYS_DENSE = 128
# Products of two stationary probabilities must not underflow.
SMALLEST_WEIGHT_RATIO = 1e-100


@dataclass(frozen=True, eq=False)
class Walk:
    """The rates of its steps in CSR order, their sum for each node, and π.

    The scale of the weights is gone, and a stiff walk is slowed until no eigenvalue of L = I − A
    exceeds 2. The rule's own rates are `pace` times these. `reach` is the rule's. The steps
    follow the network's `ties`, so they are 0 between nodes that can only give to each other.
    """

    offsets: Ints
    neighbors: Ints
    steps: Floats
    stationary: Floats
    rates: Floats
    pace: float
    reach: int
    one_way: bool = False

    @classmethod
    def on(cls, network: Network) -> Self:
        if network.adjacency.data.min() / network.adjacency.data.max() < SMALLEST_WEIGHT_RATIO:
            raise SolverError(
                "The weights differ by more than 100 orders of magnitude. "
                "Drop the weakest ties or turn weights off."
            )
        (steps, rates, stationary), rule, speed = network.copying(), network.update_rule, 1.0
        if rates.max() > 1:
            # No eigenvalue exceeds the sum of the rates at the two ends of some tie.
            ends = network.adjacency.nonzero()
            speed = max(1.0, float((rates[ends[0]] + rates[ends[1]]).max()) / 2)
            steps, rates = steps / speed, rates / speed
        # Fresh arrays of fixed types, so that each kernel is compiled only once.
        ties = network.ties.offsets.astype(np.int32), network.ties.targets.astype(np.int32)
        fastest = 1.0 if network.update_rates is None else float(network.update_rates.max())
        return cls(
            *ties,
            steps,
            stationary,
            rates,
            speed * rule.pace * fastest,
            rule.reach,
            network.one_way,
        )

    def reversed(self, network: Network) -> Self:
        """The walk that steps to those who copy a node. It differs only for one-way copying."""
        if not self.one_way:
            return self
        ties = network.ties
        flows = self.stationary[ties.sources] * self.steps
        steps = flows[network.reversed_ties] / self.stationary[ties.sources]
        return replace(self, steps=steps, rates=ties.sum_by_source(steps))

    @property
    def is_even(self) -> bool:
        """Whether every node is left at the rate 1."""
        return bool((self.rates == 1).all())

    @property
    def size(self) -> int:
        return len(self.stationary)

    @property
    def is_dense(self) -> bool:
        return self.size <= ALWAYS_DENSE or len(self.steps) > DENSE_SHARE * self.size**2

    def origins(self, rows: slice) -> Ints:
        """For each step that leaves `rows`, its row counted from the first of them."""
        degrees = np.diff(self.offsets[rows.start : rows.stop + 1])
        return np.repeat(np.arange(len(degrees)), degrees)

    def edges(self, rows: slice) -> slice:
        return slice(self.offsets[rows.start], self.offsets[rows.stop])

    def dense_product(self, rows: slice, matrix: np.ndarray) -> np.ndarray:
        """Some rows of steps·matrix, by BLAS. Columns that none of them reaches are left out."""
        edges = self.edges(rows)
        first, end = self.neighbors[edges].min(), self.neighbors[edges].max() + 1
        block = np.zeros((rows.stop - rows.start, end - first), matrix.dtype)
        block[self.origins(rows), self.neighbors[edges] - first] = self.steps[edges]
        return block @ matrix[first:end]

    def symmetric_values(self) -> Floats:
        """The entries of A along the edges."""
        root = np.sqrt(self.stationary)
        return self.steps * np.repeat(root, np.diff(self.offsets)) / root[self.neighbors]

    def symmetric_steps(self) -> sparse.csr_array:
        """A, which has the eigenvalues of P: the steps, with 1 − rates on the diagonal."""
        values = self.symmetric_values()
        matrix = sparse.csr_array((values, self.neighbors, self.offsets), (self.size, self.size))
        return matrix if self.is_even else matrix + sparse.diags_array(1 - self.rates)
