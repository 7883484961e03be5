"""The sizes by which variables, constraints and the objective are divided, so that units never matter."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import Suffix

from hingeline.solvers.base import PROOF_GAP, Outcome, Rates, SolverError
from hingeline.solvers.program import Program, Rows

if TYPE_CHECKING:
    from hingeline.solvers.bridge import Bridge

Terms = tuple[np.ndarray, np.ndarray, np.ndarray]
"""The rows, columns and values of a sparse matrix."""


class Scaled:
    """A program as solvers see it: a minimisation whose variables and largest terms are of order one."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.bridge: Bridge | None = None
        self._declared = _declared_sizes(program.model)
        self.constraints = list(program.rows.constraints)
        rows = program.rows
        self.size = self._variable_sizes()
        if program.is_linear:
            self.size[np.isnan(self.size)] = 1.0
            terms, gradient = (rows.row, rows.column, rows.coefficient), program.cost
        else:
            terms, gradient = self._nonlinear_slopes()
        self.lower, self.upper = program.lower / self.size, program.upper / self.size
        self.row_size = self._row_sizes(rows, terms)
        self.rows = self._divide(rows, self.row_size)
        self._further: list[Rows] = []
        largest = float(np.abs(gradient * self.size).max(initial=0.0))
        self.unit = program.sense * self._declared.get(id(program.objective), largest or 1.0)
        """The model's objective for each unit of the scaled one; negative in a maximisation."""
        self.cost, self.offset = program.cost * self.size / self.unit, program.offset / self.unit

    @property
    def is_lp(self) -> bool:
        return self.program.is_linear and not self.program.integer.any()

    def all_rows(self) -> Rows:
        """The scaled rows, with those that `extend` took in."""
        blocks = [self.rows, *self._further]
        firsts = np.cumsum([0, *(len(block.lower) for block in blocks)])
        shifted = [
            block._replace(row=block.row + first) for block, first in zip(blocks, firsts, strict=False)
        ]
        arrays = (np.concatenate(parts) for parts in zip(*(block[1:6] for block in shifted), strict=True))
        return Rows._make([self.constraints, *arrays, self.rows.nonlinear])

    def extend(self, rows: Rows) -> Rows:
        """Take in further linear rows, and return them scaled."""
        sizes = self._row_sizes(rows, (rows.row, rows.column, rows.coefficient))
        self.constraints = self.constraints + rows.constraints
        self.row_size = np.concatenate([self.row_size, sizes])
        self._further.append(self._divide(rows, sizes))
        return self._further[-1]

    def start(self, changes: Any = None) -> np.ndarray:
        """The current values, within their bounds. A variable with none starts as near zero as it may."""
        return np.clip(np.nan_to_num(self.program.point(changes) / self.size), self.lower, self.upper)

    def load(self, point: np.ndarray) -> None:
        """Put a scaled point into the model, leaving exactly on its bound whatever lies there."""
        program = self.program
        values = np.where(point <= self.lower, program.lower, point * self.size)
        program.load(np.where(point >= self.upper, program.upper, values))

    def conclude(self, point: np.ndarray, objective: float, bound: float | None, message: str) -> Outcome:
        """Load a feasible point, and call it optimal if the bound proves it so."""
        self.load(point)
        if bound is None or not math.isfinite(bound):
            return Outcome("feasible", objective * self.unit, message=message)
        proven = objective - bound <= max(PROOF_GAP * abs(objective), 1e-12)
        status: Any = "optimal" if proven else "feasible"
        return Outcome(status, objective * self.unit, min(bound, objective) * self.unit, message)

    def add_duals(self, outcome: Outcome, of_rows: Any, of_bounds: Any = None) -> None:
        """Give an outcome the duals, in the model's units. An LP's bound duals can be derived."""
        if of_bounds is None:
            of_bounds = self.reduced_costs(of_rows)
        outcome.duals = Rates(self.constraints, np.asarray(of_rows) * self.unit / self.row_size + 0.0)
        rates = np.asarray(of_bounds) * self.unit / self.size + 0.0
        outcome.bound_duals = Rates(self.program.variables[: len(rates)], rates)

    def reduced_costs(self, duals: np.ndarray) -> np.ndarray:
        """What the rows' duals leave of an LP's costs."""
        rows = self.rows
        return self.cost - np.bincount(rows.column, rows.coefficient * duals[rows.row], len(self.cost))

    def _sizes_of(self, components: Sequence[Any]) -> np.ndarray:
        find = self._declared.get
        return np.array([find(id(c)) or find(id(c.parent_component())) for c in components], float)

    def _variable_sizes(self) -> np.ndarray:
        """Declared sizes, then guesses; NaN for a variable of which the linear rows say nothing."""
        program, rows = self.program, self.program.rows
        size = np.where(program.integer, 1.0, self._sizes_of(program.variables))
        if not np.isnan(size).any():
            return size
        reach = np.maximum(np.abs(program.lower), np.abs(program.upper))
        linear = ~np.isin(rows.row, list(rows.nonlinear))
        terms = rows.row[linear], rows.column[linear], rows.coefficient[linear]
        sides = _finite_size(rows.lower, rows.upper)
        current = np.abs(program.point())
        if not program.is_linear:  # Whoever writes a nonlinear model chooses its start with care.
            balanced = _balance(size, terms, sides, reach)
            size = np.where(np.isnan(size) & (current > 1e-6 * np.nan_to_num(balanced)), current, size)
        size = _balance(size, terms, sides, reach)
        for guess in (current, _finite_size(program.lower, program.upper)):
            size = _balance(np.where(np.isnan(size) & (guess > 0), guess, size), terms, sides, reach)
        return size

    def _nonlinear_slopes(self) -> tuple[Terms, np.ndarray]:
        from hingeline.solvers.bridge import Bridge

        program = self.program
        self.bridge = Bridge(program)
        if np.isnan(self.size).any():
            terms, _ = self.bridge.typical_slopes(np.nan_to_num(self.size, nan=1.0))
            sides = _finite_size(program.rows.lower, program.rows.upper)
            unknown = np.isnan(self.size) & ~self.bridge.enters_nonlinearly
            known = np.where(unknown, np.nan, np.nan_to_num(self.size, nan=1.0))
            self.size = np.nan_to_num(_balance(known, terms, sides, np.full(len(known), np.inf)), nan=1.0)
        return self.bridge.typical_slopes(self.size)

    def _row_sizes(self, rows: Rows, terms: Terms) -> np.ndarray:
        row, column, slope = terms
        sizes = np.zeros(len(rows.constraints))
        np.maximum.at(sizes, row, np.abs(slope) * self.size[column])
        if not sizes.all():
            sizes = np.where(sizes > 0, sizes, _finite_size(rows.lower, rows.upper))
            sizes[sizes == 0] = 1.0
        declared = self._sizes_of(rows.constraints)
        return np.where(np.isnan(declared), sizes, declared)

    def _divide(self, rows: Rows, sizes: np.ndarray) -> Rows:
        coefficient = rows.coefficient * self.size[rows.column] / sizes[rows.row]
        return rows._replace(lower=rows.lower / sizes, upper=rows.upper / sizes, coefficient=coefficient)


def _declared_sizes(model: Any) -> dict[int, float]:
    """Sizes by the id of their component. An outer block's word overrules an inner one's."""
    sizes: dict[int, float] = {}
    for block in model.block_data_objects(active=True):
        suffix = block.component("scaling_factor")
        for component, factor in suffix.items() if isinstance(suffix, Suffix) else ():
            if not 0 < abs(factor) < math.inf:
                raise SolverError(
                    f"The scaling factor of {component.name} is {factor}; give 1 / typical size."
                )
            sizes.setdefault(id(component), 1 / abs(factor))
    return sizes


def _finite_size(lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    sides = np.abs([lower, upper])
    return np.where(np.isfinite(sides), sides, 0.0).max(axis=0)


def _balance(size: np.ndarray, terms: Terms, sides: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """Fill in unknown sizes: a variable is as large as it must be to matter in the median of its rows."""
    row, column, slope = terms
    size, slope = size.copy(), np.abs(slope)
    while True:
        known = sides.copy()
        np.fmax.at(known, row, slope * size[column])
        usable = np.isnan(size[column]) & (known[row] > 0) & (slope > 0)
        if not usable.any():
            return size
        columns, guesses = column[usable], known[row[usable]] / slope[usable]
        order = np.lexsort((guesses, columns))
        found, first, count = np.unique(columns[order], return_index=True, return_counts=True)
        limit = np.where(reach[found] > 0, reach[found], np.inf)
        size[found] = np.minimum(guesses[order][first + count // 2], limit)
