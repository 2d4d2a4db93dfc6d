"""The pair equations of one-way copying through a real Schur form: slower, but with no breakdown.

With the diagonal included they are a Lyapunov equation, whose source has N unknowns on its
diagonal. Those follow from η_ii = 0, by GMRES without restarts, which ends within N steps.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.lapack import dtrsyl
from scipy.sparse.linalg import LinearOperator, gmres

from largesse.compute.coalescence.blocks import RowWorkers
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.residual import SolvedTimes, refined
from largesse.compute.coalescence.walk import Walk
from largesse.compute.support.types import Floats

_SECONDS_PER_CUBED_NODE = 1e-9
# LAPACK's solver uses no matrix products, so it gets only blocks this small.
_BLOCK = 48
_TOLERANCE = 1e-12


def solve_by_schur(walk: Walk, workers: RowWorkers, meter: Meter) -> SolvedTimes:
    return refined(walk, _schur_form(walk, meter).correction, workers, meter, "the Schur method")


def schur_correction(walk: Walk, meter: Meter) -> Callable[[Floats], Floats]:
    """A function that solves the equations for a right side."""
    form = _schur_form(walk, meter)
    # Its first answer is the coalescence times, from which it builds all others.
    form.correction(np.ones(0))
    return form.correction


def _schur_form(walk: Walk, meter: Meter) -> "_SchurForm":
    meter.phase(0.3)
    return meter.during(lambda: _SchurForm(walk, meter), _SECONDS_PER_CUBED_NODE * walk.size**3)


class _SchurForm:
    """Of G − 1πᵀ, in which the walk's zero eigenvalue has moved to −1."""

    def __init__(self, walk: Walk, meter: Meter) -> None:
        self._walk, self._meter = walk, meter
        steps = sparse.csr_array((walk.steps, walk.neighbors, walk.offsets), (walk.size,) * 2)
        shifted = steps.toarray() - np.diag(walk.rates) - walk.stationary
        self._triangle, self._basis = linalg.schur(shifted, check_finite=False)
        self._factors = linalg.lu_factor(shifted, overwrite_a=True, check_finite=False)
        self._times: Floats | None = None

    def correction(self, residual: np.ndarray) -> Floats:
        """Zero on the diagonal, with Gδ + δGᵀ = −residual off it."""
        shares = self._walk.stationary
        if self._times is None:
            # The first residual is 1 throughout, which a source on the diagonal alone can give.
            source = self._source_for(np.full(len(shares), -1.0))
            self._times = (self._solve(np.diag(source)) + 1) / (shares**2 @ source)
            return self._times
        right = -residual.astype(np.float64)
        right += np.diag(self._source_for(-self._solve(right).diagonal()))
        return self._solve(right) - (shares @ right @ shares) * self._times

    def _source_for(self, diagonal: Floats) -> Floats:
        """The diagonal source whose solution has this diagonal."""
        size, basis, scales = len(diagonal), self._basis, 2 * self._walk.rates
        self._meter.phase(0.7)

        def solved_diagonal(unknown: Floats) -> Floats:
            turned = self._in_basis(basis.T * (scales * unknown) @ basis)
            self._meter.reach(0)
            return np.einsum("ij,ij->i", turned, basis) + 2 * self._margin(turned)

        def report(residual: float) -> None:
            self._meter.reach(np.log(max(residual, _TOLERANCE)) / np.log(_TOLERANCE))

        operator = LinearOperator((size, size), solved_diagonal, dtype=np.float64)
        options = {"restart": size, "maxiter": 1, "callback": report, "callback_type": "pr_norm"}
        return scales * gmres(operator, diagonal, rtol=_TOLERANCE, **options)[0]

    def _solve(self, right: Floats) -> Floats:
        """A Z with GZ + ZGᵀ = right − (πᵀ·right·π)·11ᵀ."""
        turned = self._in_basis(self._basis.T @ right @ self._basis)
        solution, margin = turned @ self._basis.T, self._margin(turned)
        return (solution + solution.T) / 2 + margin + margin[:, None]

    def _in_basis(self, right: Floats) -> Floats:
        """The shifted equation's solution X, as X·basis. It uses up `right`."""
        _lyapunov(self._triangle, right)
        return self._basis @ right

    def _margin(self, turned: Floats) -> Floats:
        """What to add to each row and column of X, to undo the shift."""
        pulled = turned @ (self._basis.T @ self._walk.stationary)
        return -linalg.lu_solve(self._factors, pulled, check_finite=False)


def _halves(triangle: Floats) -> tuple[slice, slice]:
    """They do not cut the 2×2 block of a complex pair."""
    middle = len(triangle) // 2
    middle += bool(triangle[middle, middle - 1])
    return slice(middle), slice(middle, None)


def _lyapunov(triangle: Floats, right: Floats) -> None:
    """Overwrite a symmetric `right` with the X of TX + XTᵀ = right."""
    if len(triangle) <= _BLOCK:
        _sylvester(triangle, triangle, right)
        return
    top, low = _halves(triangle)
    _lyapunov(triangle[low, low], right[low, low])
    right[top, low] -= triangle[top, low] @ right[low, low]
    _sylvester(triangle[top, top], triangle[low, low], right[top, low])
    right[low, top] = right[top, low].T
    product = triangle[top, low] @ right[low, top]
    right[top, top] -= product + product.T
    _lyapunov(triangle[top, top], right[top, top])


def _sylvester(left: Floats, other: Floats, right: Floats) -> None:
    """Overwrite `right` with the X of left·X + X·otherᵀ = right."""
    if max(right.shape) <= _BLOCK:
        solution, scale, _ = dtrsyl(left, other, right, tranb="T")
        right[:] = solution / scale
    elif len(left) < len(other):
        _sylvester(other, left, right.T)
    else:
        top, low = _halves(left)
        _sylvester(left[low, low], other, right[low])
        right[top] -= left[top, low] @ right[low]
        _sylvester(left[top, top], other, right[top])
