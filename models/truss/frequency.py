"""Block F. Mode k is at least ω if vᵀ (K - ω² M) v ≥ 0 for every v that is M-orthogonal to the lower modes.

For a fixed v that is linear in the areas. For mode 1 every such row holds in every safe design. For a higher
mode a row holds only near the design whose lower modes it was made from.
"""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList
from pyomo.core.expr import LinearExpression
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, eigsh

from hingeline.data.structures.truss import limits_of, materials_of, truss_of
from hingeline.models.generated import add_generator
from hingeline.models.truss.data import TrussData

if TYPE_CHECKING:
    from hingeline.data import Case

BROKEN = 2e-5
"""The share by which ω² may fall short of its limit."""
TRACE = 1e-9
"""The share of the largest area that stands in for none, so that every node has a mass."""
DENSE_UP_TO = 200
_LOCAL: Any = {}


class Pencil:
    """K and M as sums of squares: vᵀ K v = Σ k (S v)², where each k is constant or a multiple of an area."""

    def __init__(self, case: Case) -> None:
        truss, data, materials = truss_of(case), TrussData(case), materials_of(case)
        self.squares = {mode: (math.tau * least) ** 2 for mode, least in limits_of(case).frequency.items()}
        """By limited mode: the least ω²."""
        self.size, self._constant = len(truss.freedoms), len(truss.groups)
        place = {freedom: number for number, freedom in enumerate(truss.freedoms)}
        stretches = [*data.cosines.values(), *data.spring_cosines.values()]
        entries = [(c, row, place[at]) for row, cosines in enumerate(stretches) for at, c in cosines.items()]
        values, *places = zip(*entries, strict=True)
        self._stiffness = self._squares(
            sparse.csr_array((values, places), (len(stretches), self.size)),
            np.append(materials.modulus / truss.length, truss.springs.stiffness),
            truss.group_of,
        )
        # A bar of mass m whose ends move by a and b has m (|a|² + |b|² + |a + b|²) / 6.
        at_nodes = [
            sparse.csr_array((along, (truss.node_of, range(self.size))), (len(truss.nodes), self.size))
            for along in truss.direction.T
        ]
        starts, ends = (sparse.vstack([moves[nodes] for moves in at_nodes]) for nodes in truss.ends.T)
        width, sixth = len(truss.axes), materials.mass_density * truss.length / 6
        self._mass = self._squares(
            sparse.vstack([starts, ends, starts + ends, *at_nodes], "csr"),
            np.append(np.tile(sixth, 3 * width), np.tile(truss.masses, width)),
            np.tile(truss.group_of, 3 * width),
        )

    def _squares(self, terms: sparse.csr_array, factors: np.ndarray, groups: np.ndarray) -> tuple[Any, Any]:
        """S, and k by group and term. The terms after those of `groups` go into one more, constant, group."""
        groups = np.append(groups, np.full(len(factors) - len(groups), self._constant))
        terms.eliminate_zeros()
        return terms, sparse.csr_array(
            (factors, (groups, range(len(groups)))), (self._constant + 1, len(groups))
        )

    def modes(self, areas: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The lowest ω², and by freedom and mode their shapes, with vᵀ M v = 1."""
        sizes = np.append(np.maximum(areas, TRACE * (areas.max() or 1.0)), 1.0)
        stiffness, mass = (
            s.T @ s.multiply((sizes @ k)[:, None]).tocsr() for s, k in (self._stiffness, self._mass)
        )
        count, shift = min(count, self.size), 1e-3 * min(self.squares.values())
        if self.size > max(DENSE_UP_TO, 2 * count):
            start = np.random.default_rng(0).normal(size=self.size)
            try:
                squares, shapes = eigsh(stiffness, count, mass, sigma=-shift, v0=start, tol=1e-9)
                return np.sort(squares), shapes[:, np.argsort(squares)]
            except ArpackError:
                pass
        last = self.size - count, self.size - 1
        inverses, shapes = linalg.eigh(
            mass.toarray(), (stiffness + shift * mass).toarray(), subset_by_index=last
        )
        return 1 / inverses[::-1] - shift, (shapes / np.sqrt(inverses))[:, ::-1]

    def within(self, shapes: np.ndarray, areas: np.ndarray, mode: int) -> np.ndarray:
        """Vᵀ (K / ω² - M) V at these areas, for the columns V of `shapes` and the limit ω of a mode."""
        sizes = np.append(areas, 1.0)
        parts = [(s @ shapes, sizes @ k) for s, k in (self._stiffness, self._mass)]
        stiffness, mass = (moved.T @ (k[:, None] * moved) for moved, k in parts)
        return stiffness / self.squares[mode] - mass

    def rows(self, shapes: np.ndarray, mode: int) -> np.ndarray:
        """For each column v, vᵀ (K / ω² - M) v: its coefficient on each area, and then its constant."""
        stiffness, mass = (k @ (s @ shapes) ** 2 for s, k in (self._stiffness, self._mass))
        return (stiffness / self.squares[mode] - mass).T


def limit_frequencies(model: ConcreteModel, case: Case, first_only: bool = False) -> None:
    """Rows on `model.area`, generated on demand: `frequency` for mode 1, and `higher_frequency`."""
    modes = list(limits_of(case).frequency)
    if 1 in modes:
        model.frequency = ConstraintList()
        add_generator(model, partial(_Rows(case, [1]).add, "frequency"))
    if (higher := [mode for mode in modes if mode > 1]) and not first_only:
        model.higher_frequency = ConstraintList()
        add_generator(model, partial(_Rows(case, higher).add, "higher_frequency"), **_LOCAL)


def as_inequality(model: ConcreteModel, case: Case, row: np.ndarray, *slack: Any) -> Any:
    """One of `Pencil.rows`, with any variables that may make up what it lacks."""
    variables = [*(model.area[group] for group in truss_of(case).groups), *slack]
    terms = [*row[:-1].tolist(), *(1.0 for _ in slack)]
    return LinearExpression(linear_coefs=terms, linear_vars=variables) >= -float(row[-1])


class _Rows:
    """The generator of the rows of some modes."""

    def __init__(self, case: Case, modes: list[int]) -> None:
        self.case, self.modes, self.pencil = case, modes, Pencil(case)

    def add(self, name: str, model: ConcreteModel) -> list[Any]:
        """A row that the model has already is met as closely as the solver can, and is not added again."""
        areas = np.array([max(model.area[g].value or 0.0, 0.0) for g in truss_of(self.case).groups])
        rows, shapes = model.component(name), self.pencil.modes(areas, self.modes[-1] + 3)[1]
        if np.array_equal(areas, getattr(rows, "made_at", None)):
            return []
        rows.made_at = areas
        every = np.vstack([self.pencil.rows(shapes[:, mode - 1 :], mode) for mode in self.modes])
        return [
            rows.add(as_inequality(model, self.case, row))
            for row in every[every @ np.append(areas, 1) < -BROKEN]
        ]
