"""The stiffness method in dense arrays, for the many small analyses of a proof."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dpotrf, dpotrs

from hingeline.analysis.truss.geometry import compatibility, spring_stretch
from hingeline.data.structures.truss import materials_of, truss_of
from hingeline.search.truss.proving.rows import group_loads

if TYPE_CHECKING:
    from hingeline.data import Case

MOST_FREEDOMS = 300
"""Past this, dense matrices are too slow."""
DENSE_UP_TO = 20_000


class Stiffness:
    """The springs count as the bars of one more group, whose area is always 1."""

    def __init__(self, case: Case) -> None:
        truss = truss_of(case)
        self.groups, self.size = len(truss.groups), len(truss.freedoms)
        self.group_of = np.append(truss.group_of, np.full(len(truss.springs.names), self.groups))
        self.rigidity = np.append(materials_of(case).modulus / truss.length, truss.springs.stiffness)[:, None]
        self.own_weight, self.weights, self._loads = truss.own_weight, group_loads(case), truss.loads.T
        stretch = sparse.vstack([compatibility(case), spring_stretch(case)], "csr")
        self.stretch, self.balance = _quick(stretch), _quick(stretch.T.tocsr())
        self.gather = _quick(sparse.csr_array(1.0 * (self.group_of == np.arange(self.groups + 1)[:, None])))
        self._assembly, self._identity = _quick(self._assembling(stretch)), np.eye(self.size)

    def loads(self, areas: np.ndarray) -> np.ndarray:
        """By freedom and state."""
        if self.weights is None:
            return self._loads
        return self._loads + np.outer(self.weights @ areas, self.own_weight)

    def matrix(self, areas: np.ndarray, springs: float = 1.0) -> np.ndarray:
        return (self._assembly @ np.append(areas, springs)).reshape(self.size, self.size)

    def solve(self, areas: np.ndarray, loads: np.ndarray | None = None) -> np.ndarray:
        """The displacements under these loads; by default, the whole inverse of the matrix."""
        factor, failed = dpotrf(self.matrix(areas).T, overwrite_a=True)
        if failed:
            raise np.linalg.LinAlgError("the stiffness matrix is singular to working precision")
        return dpotrs(factor, self._identity if loads is None else loads)[0]

    def of_bars(self, areas: np.ndarray) -> np.ndarray:
        """A column of each bar's E A / L, and then each spring's stiffness."""
        return self.rigidity * np.append(areas, 1.0)[self.group_of, None]

    def _assembling(self, stretch: sparse.csr_array) -> sparse.csr_array:
        """The matrix that takes the groups' areas to the entries of the stiffness matrix."""
        places, groups, entries = [], [], []
        for bar, group in enumerate(self.group_of):
            span = slice(*stretch.indptr[bar : bar + 2])
            ends, cosines = stretch.indices[span], stretch.data[span]
            places.append(np.add.outer(ends * self.size, ends).ravel())
            entries.append(self.rigidity[bar] * np.outer(cosines, cosines).ravel())
            groups.append(np.full(len(ends) ** 2, group))
        where = np.concatenate(places), np.concatenate(groups)
        return sparse.csr_array((np.concatenate(entries), where), (self.size**2, self.groups + 1))


def _quick(matrix: sparse.csr_array) -> Any:
    """A small matrix multiplies faster when it is dense."""
    return matrix.toarray() if matrix.shape[0] * matrix.shape[1] <= DENSE_UP_TO else matrix
