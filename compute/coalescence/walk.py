"""The random walk on a network, in the forms that the solvers use."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from compute.errors import SolverError
from compute.network import Network
from compute.types import Floats, Ints

# Above this share of all pairs, a dense BLAS product is faster than a loop over edges.
DENSE_SHARE = 0.06
# Products of two stationary probabilities must not underflow.
SMALLEST_WEIGHT_RATIO = 1e-100


@dataclass(frozen=True, eq=False)
class Walk:
    """Step probabilities in CSR order, and π. The overall scale of the weights is gone."""

    offsets: Ints
    neighbors: Ints
    steps: Floats
    stationary: Floats

    @classmethod
    def on(cls, network: Network) -> Self:
        weights = network.weights / network.weights.max()
        if weights.min() < SMALLEST_WEIGHT_RATIO:
            raise SolverError(
                "The weights differ by more than 100 orders of magnitude. "
                "Drop the weakest ties or turn weights off."
            )
        strengths = network.sum_by_donor(weights)
        return cls(
            # Fresh arrays of fixed types, so that each kernel is compiled only once.
            network.offsets.astype(np.int32),
            network.recipients.astype(np.int32),
            weights / np.repeat(strengths, network.degrees),
            strengths / strengths.sum(),
        )

    @property
    def size(self) -> int:
        return len(self.stationary)

    @property
    def is_dense(self) -> bool:
        return len(self.steps) > DENSE_SHARE * self.size**2

    def origins(self, rows: slice) -> Ints:
        """For each edge that leaves `rows`, its row counted from the first of them."""
        degrees = np.diff(self.offsets[rows.start : rows.stop + 1])
        return np.repeat(np.arange(len(degrees)), degrees)

    def edges(self, rows: slice) -> slice:
        return slice(self.offsets[rows.start], self.offsets[rows.stop])

    def dense_product(self, rows: slice, matrix: np.ndarray) -> np.ndarray:
        """Some rows of P·matrix, by BLAS. Columns of P that none of them reaches are left out."""
        edges = self.edges(rows)
        first, end = self.neighbors[edges].min(), self.neighbors[edges].max() + 1
        block = np.zeros((rows.stop - rows.start, end - first), matrix.dtype)
        block[self.origins(rows), self.neighbors[edges] - first] = self.steps[edges]
        return block @ matrix[first:end]

    def symmetric_steps(self) -> sparse.csr_array:
        """A = W/(s sᵀ), which has the eigenvalues of P."""
        root = np.sqrt(self.stationary)
        values = self.steps * np.repeat(root, np.diff(self.offsets)) / root[self.neighbors]
        return sparse.csr_array((values, self.neighbors, self.offsets), (self.size, self.size))
