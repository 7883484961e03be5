"""Block F. Mode k is at least ω if vᵀ (K - ω² M) v ≥ 0 for every v that is M-orthogonal to the lower modes.

For a fixed v that is linear in the areas. For mode 1 every such row holds in every safe design. For a higher
mode a row holds only near the design whose lower modes it was made from.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList
from pyomo.core.expr import LinearExpression
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from hingeline.data.structures.truss import limits_of, materials_of, truss_of
from hingeline.models.generated import add_generator
from hingeline.models.truss.data import TrussData
from hingeline.models.truss.vanishing import switched_off

if TYPE_CHECKING:
    from hingeline.data import Case

BROKEN = 2e-5
"""The share by which ω² may fall short of its limit."""
TRACE = 1e-9
"""The share of the largest area that stands in for none, so that every node has a mass."""
SPARE_MODES = 6
"""How many modes above the highest limited one give rows."""
DEPTH, MOST_SPANS, SETTLED = 3, 50, 1e-5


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

    def modes(self, areas: np.ndarray, near: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The lowest ω², and by freedom and mode their shapes, with vᵀ M v = 1. `near` holds guesses.

        Rayleigh and Ritz's method, on spans that inverse iteration improves. It moves many shapes at once,
        and so finds repeated modes. The spare modes, above the limited ones, are only roughly right.
        """
        sizes = np.append(np.maximum(areas, TRACE * (areas.max() or 1.0)), 1.0)
        stiffness, mass = (_assembled(s, sizes @ k) for s, k in (self._stiffness, self._mass))
        limited, shift = max(self.squares), 1e-3 * min(self.squares.values())
        count, shifted = min(limited + SPARE_MODES, self.size), (stiffness + shift * mass).tocsc()
        if self.size <= 2 * DEPTH * count:
            squares, shapes = _ritz(shifted, mass, np.eye(self.size), count)
            return squares - shift, shapes
        factors = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        shapes = np.random.default_rng(0).normal(size=(self.size, count if near is None else 3))
        shapes, before = (shapes if near is None else np.hstack([near, shapes])), np.full(limited, np.inf)
        for _ in range(MOST_SPANS):
            span = [shapes]
            for _ in range(DEPTH - 1):
                span.append(factors.solve(mass @ span[-1]))
            squares, shapes = _ritz(shifted, mass, linalg.qr(np.hstack(span), mode="economic")[0], count)
            if (before - squares[:limited] <= SETTLED * squares[:limited]).all():
                break
            before = squares[:limited]
        return squares - shift, shapes

    def reduced(self, shapes: np.ndarray) -> dict[int, np.ndarray]:
        """For each limited mode, Vᵀ (K / ω² - M) V, where V holds the shapes of that mode and those above.

        Each is an array of matrices: one for a unit of each group's area, and then a constant one.
        """
        count = shapes.shape[1]
        stiffness, mass = (
            (k @ np.einsum("ti,tj->tij", *[s @ shapes] * 2).reshape(-1, count**2)).reshape(-1, count, count)
            for s, k in (self._stiffness, self._mass)
        )
        return {k: (stiffness / least - mass)[:, k - 1 :, k - 1 :] for k, least in self.squares.items()}


def broken_rows(reduced: np.ndarray, areas: np.ndarray, by: float) -> np.ndarray:
    """The rows within a span that these areas break most: a coefficient on each area, and then a constant."""
    margins, mixes = np.linalg.eigh(np.tensordot(np.append(areas, 1.0), reduced, 1))
    worst = mixes[:, margins < -by]
    return ((reduced @ worst) * worst).sum(axis=1).T


def _assembled(terms: sparse.csr_array, factors: np.ndarray) -> sparse.csc_array:
    scaled = terms.data * np.repeat(factors, np.diff(terms.indptr))
    return terms.T @ sparse.csr_array((scaled, terms.indices, terms.indptr), terms.shape)


def _ritz(stiffness: Any, mass: Any, span: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The best modes within a span. The greatest 1 / ω² are sought, since they come out most accurately."""
    inverses, mixes = linalg.eigh(span.T @ (mass @ span), span.T @ (stiffness @ span))
    inverses, mixes = np.maximum(inverses[::-1][:count], 1e-16 * inverses[-1]), mixes[:, ::-1][:, :count]
    return 1 / inverses, span @ mixes / np.sqrt(inverses)


def limit_frequencies(model: ConcreteModel, case: Case, first_only: bool = False) -> None:
    """Rows on `model.area`, generated on demand: `frequency` for mode 1, and `higher_frequency`."""
    modes = list(limits_of(case).frequency)
    if 1 in modes:
        model.frequency = ConstraintList()
        add_generator(model, partial(_Rows(case, [1]).add, "frequency"))
    if (higher := [mode for mode in modes if mode > 1]) and not first_only:
        model.higher_frequency = ConstraintList()
        add_generator(model, partial(_Rows(case, higher).add, "higher_frequency"), valid=False)


@contextmanager
def without_frequency_rows(model: ConcreteModel) -> Iterator[None]:
    """For a search that makes its own rows. Those of higher modes, made for other designs, are set aside."""
    stale = [row for row in getattr(model, "higher_frequency", {}).values() if row.active]
    model.frequencies_wait = True
    try:
        with switched_off(stale):
            yield
    finally:
        model.frequencies_wait = False


def as_inequality(model: ConcreteModel, case: Case, row: np.ndarray, *slack: Any) -> Any:
    """One of `broken_rows`, with any variables that may make up what it lacks."""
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
        rows = model.component(name)
        if getattr(model, "frequencies_wait", False) or np.array_equal(areas, getattr(rows, "made_at", ())):
            return []
        rows.made_at, reduced = areas, self.pencil.reduced(self.pencil.modes(areas)[1])
        broken = (row for mode in self.modes for row in broken_rows(reduced[mode], areas, BROKEN))
        return [rows.add(as_inequality(model, self.case, row)) for row in broken]
