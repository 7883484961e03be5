"""Assembling and factorising a stiffness matrix whose pattern is worked out once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from hingeline.analysis.plane_frame.curves import Array, Indices

WIDEST_BAND = 150
"""Past this, a general sparse factorisation takes less time and memory than a banded one."""

Solve = Callable[[Array], Array]


class Assembly:
    """K = Σ k[p] bᵢᵀ bⱼ, where bᵢ and bⱼ are the rows `left[p]` and `right[p]` of `strains`."""

    def __init__(self, strains: Any, left: Indices, right: Indices) -> None:
        self.size = strains.shape[1]
        self._left, self._right = strains[left], strains[right]
        pair, row, column, value = _products(self._left, self._right)
        self._order = np.arange(self.size)
        if self.size:
            pattern = csr_array((np.ones(len(row)), (row, column)), (self.size, self.size))
            self._order = reverse_cuthill_mckee(pattern, symmetric_mode=True)
        self._rank = np.argsort(self._order)
        row, column = self._rank[row], self._rank[column]
        self._band = int((row - column).max(initial=0)) + 1
        if self._band <= WIDEST_BAND:
            lower = row >= column
            slots = (column * self._band + row - column)[lower]
            self._to_band = csc_array(
                (value[lower], (slots, pair[lower])), (self.size * self._band, len(left))
            )

    def factorised(self, stiffnesses: Array) -> tuple[Solve, Any]:
        """For many matrices, by row of `stiffnesses`: how to solve them, and which are positive definite.

        Loads and movements are by matrix, load case and unknown. A matrix that is not gives no movement.
        """
        count, is_banded = len(stiffnesses), self._band <= WIDEST_BAND
        if not self.size:
            return lambda loads: loads, np.ones(count, bool)
        if is_banded and (together := self._banded(stiffnesses)):
            return together, np.ones(count, bool)
        solves = [self._banded(row[None]) if is_banded else self._sparse(row) for row in stiffnesses]

        def each(loads: Array) -> Array:
            pairs = zip(solves, loads[:, None], strict=True)
            return np.concatenate([solve(load) if solve else 0 * load for solve, load in pairs])

        return each, np.array([solve is not None for solve in solves])

    def _banded(self, stiffnesses: Array) -> Solve | None:
        """The matrices stand along the diagonal of one, whose band is no wider."""
        band = (self._to_band @ stiffnesses.T).T.reshape(-1, self._band).T
        factors, failed = dpbtrf(band, lower=1, overwrite_ab=1)

        def solve(loads: Array) -> Array:
            by_case = loads[..., self._order].transpose(1, 0, 2)
            moved = dpbtrs(factors, by_case.reshape(len(by_case), -1).T, lower=1)[0]
            return moved.T.reshape(by_case.shape).transpose(1, 0, 2)[..., self._rank]

        return None if failed else solve

    def _sparse(self, stiffnesses: Array) -> Solve | None:
        """With every pivot on the diagonal, their signs are those of the eigenvalues."""
        matrix = csc_array(self._left.T @ diags_array(stiffnesses) @ self._right)
        try:
            factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        except RuntimeError:
            return None
        positive = np.array_equal(factors.perm_r, factors.perm_c) and (factors.U.diagonal() > 0).all()
        return (lambda loads: factors.solve(loads[0].T).T[None]) if positive else None


def _products(left: Any, right: Any) -> tuple[Indices, Indices, Indices, Array]:
    """Each entry of a row of `left` times each entry of the same row of `right`."""
    across = np.diff(right.indptr)
    counts = np.diff(left.indptr) * across
    pair = np.repeat(np.arange(len(counts)), counts)
    first, second = np.divmod(np.arange(len(pair)) - (np.cumsum(counts) - counts)[pair], across[pair])
    first, second = first + left.indptr[pair], second + right.indptr[pair]
    return pair, left.indices[first], right.indices[second], left.data[first] * right.data[second]
