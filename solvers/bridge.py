"""From Pyomo to CasADi, which gives every nonlinear method its exact sparse derivatives."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import casadi
import numpy as np

if TYPE_CHECKING:
    from hingeline.solvers.program import Program
    from hingeline.solvers.scaling import Scaled, Terms
    from hingeline.solvers.tape import Tape

_SAME_NAME = "exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh ceil floor"
OPERATIONS: dict[str, Callable[..., Any]] = {
    "product": casadi.times,
    "division": casadi.rdivide,
    "power": casadi.power,
    "negation": operator.neg,
    "abs": casadi.fabs,
    "Expr_if": casadi.if_else,
    "equal": casadi.eq,
    "below": casadi.lt,
    "at_most": casadi.le,
    **{name: getattr(casadi, name) for name in _SAME_NAME.split()},
}


class Compiled:
    """A CasADi function called on NumPy arrays. Sparse results come back as their nonzeros, by columns."""

    def __init__(self, inputs: list[casadi.SX], outputs: list[casadi.SX]) -> None:
        self.function = casadi.Function("compiled", inputs, outputs)
        self._inputs = [np.zeros(symbol.nnz()) for symbol in inputs]
        self._outputs = [np.zeros(result.nnz()) for result in outputs]
        self._buffer, self._evaluate = self.function.buffer()
        for position, array in enumerate(self._inputs):
            self._buffer.set_arg(position, memoryview(array))  # type: ignore[arg-type]
        for position, array in enumerate(self._outputs):
            self._buffer.set_res(position, memoryview(array))  # type: ignore[arg-type]

    def __call__(self, *arguments: Any) -> list[np.ndarray]:
        for array, argument in zip(self._inputs, arguments, strict=True):
            array[:] = argument
        self._evaluate()
        return [array.copy() for array in self._outputs]


class Bridge:
    """A program's objective and constraint bodies as CasADi expressions, in the model's own units."""

    def __init__(self, program: Program) -> None:
        self._program = program
        rows = program.rows
        self.symbols = symbols = casadi.SX.sym("x", len(program.variables))
        steps = _expressions(program.tape, symbols)
        shape = len(rows.constraints), len(program.variables)
        matrix = _matrix(rows.row, rows.column, rows.coefficient, shape)
        curved = casadi.SX.zeros(shape[0])
        if rows.nonlinear:
            curved[list(rows.nonlinear)] = steps[list(rows.nonlinear.values())]
        curved_cost = casadi.SX(0 if program.nonlinear_cost is None else steps[program.nonlinear_cost])
        self._curved = casadi.vertcat(curved, curved_cost)
        self.objective = casadi.dot(casadi.DM(program.cost), symbols) + program.offset + curved_cost
        self.bodies = casadi.densify(casadi.mtimes(matrix, symbols) + curved)
        self.gradient = casadi.densify(casadi.gradient(self.objective, symbols))
        self.jacobian = casadi.jacobian(self.bodies, symbols)

    @property
    def enters_nonlinearly(self) -> np.ndarray:
        return np.array(casadi.which_depends(self._curved, self.symbols, 1, False), bool)

    def typical_slopes(self, size: np.ndarray) -> tuple[Terms, np.ndarray]:
        """The Jacobian and the gradient near the start: at it, they may vanish or be infinite."""
        program = self._program
        slopes = Compiled([self.symbols], [self.jacobian, self.gradient])
        start = np.clip(np.nan_to_num(program.point()), program.lower, program.upper)
        spread = 0.02 + 0.03 * (np.arange(1, len(start) + 1) * math.sqrt(2) % 1)
        step = np.where(np.abs(start) < 0.1 * size, 10 * size, np.abs(start)) * spread
        above, below = program.upper - start, start - program.lower
        near = start + np.where(above >= below, np.minimum(step, above / 2), -np.minimum(step, below / 2))
        jacobian, gradient = (
            np.where(np.isfinite(first), first, np.nan_to_num(second, posinf=0.0, neginf=0.0))
            for first, second in zip(slopes(near), slopes(start), strict=True)
        )
        return (*pattern(self.jacobian), jacobian), gradient


class Smooth:
    """The scaled problem as functions: minimise `objective` with `row_lower <= bodies <= row_upper`."""

    def __init__(self, scaled: Scaled) -> None:
        bridge = scaled.bridge or Bridge(scaled.program)
        self.lower, self.upper = scaled.lower, scaled.upper
        self.row_lower, self.row_upper = scaled.rows.lower, scaled.rows.upper
        self.symbols = casadi.SX.sym("z", len(scaled.size))
        size, row_size = casadi.DM(scaled.size), casadi.DM(scaled.row_size)
        parts = [bridge.objective, bridge.bodies, bridge.gradient, bridge.jacobian]
        objective, bodies, gradient, jacobian = casadi.substitute(
            parts, [bridge.symbols], [size * self.symbols]
        )
        self.objective, self.bodies = objective / scaled.unit, bodies / row_size
        self.gradient = gradient * size / scaled.unit
        self.pattern = row, column = pattern(jacobian)
        self.jacobian = jacobian * casadi.DM(jacobian.sparsity(), scaled.size[column] / scaled.row_size[row])
        self._values = Compiled([self.symbols], [self.objective, self.bodies])

    def values(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        """The objective and the constraint bodies."""
        objective, bodies = self._values(point)
        return float(objective[0]), bodies

    @cached_property
    def slopes(self) -> Compiled:
        """From a point to the gradient, and the Jacobian's entries in the order of `pattern`."""
        return Compiled([self.symbols], [self.gradient, self.jacobian])

    def finite_slopes(self, point: np.ndarray) -> list[np.ndarray]:
        """The slopes, taken just inside the bounds if on them one is infinite, as a root's is at zero."""
        slopes = self.slopes(point)
        if all(np.isfinite(part).all() for part in slopes):
            return slopes
        margin = 1e-9 * np.minimum(self.upper - self.lower, 1.0)
        return self.slopes(np.clip(point, self.lower + margin, self.upper - margin))

    def jacobian_at(self, point: np.ndarray) -> np.ndarray:
        """The Jacobian of the constraint bodies, as a dense matrix."""
        matrix = np.zeros((len(self.row_lower), len(point)))
        matrix[self.pattern] = self.finite_slopes(point)[1]
        return matrix

    def for_scipy(self) -> dict[str, Any]:
        """The problem as `fun`, `jac`, `bounds` and `constraints` for `scipy.optimize.minimize`."""
        from scipy.optimize import Bounds, NonlinearConstraint

        def constraint(rows: np.ndarray) -> Any:
            sides = self.row_lower[rows], self.row_upper[rows]
            return NonlinearConstraint(
                lambda x: self.values(x)[1][rows], *sides, lambda x: self.jacobian_at(x)[rows]
            )

        equal = self.row_lower == self.row_upper
        return {
            "fun": lambda x: self.values(x)[0],
            "jac": lambda x: self.finite_slopes(x)[0],
            "bounds": Bounds(self.lower, self.upper),
            "constraints": [constraint(rows) for rows in (equal, ~equal) if rows.any()],
        }

    def excess(self, bodies: np.ndarray) -> np.ndarray:
        """How far each constraint is violated; infinitely, where it cannot be evaluated."""
        nearest = np.clip(bodies, self.row_lower, self.row_upper)
        with np.errstate(invalid="ignore"):
            return np.where(np.isfinite(bodies), np.abs(bodies - nearest), np.inf)


def pattern(matrix: casadi.SX) -> tuple[np.ndarray, np.ndarray]:
    """The row and column of each nonzero."""
    row, column = matrix.sparsity().get_triplet()
    return np.array(row, np.int32), np.array(column, np.int32)


def _expressions(tape: Tape, symbols: casadi.SX) -> casadi.SX:
    """Every step of the tape. A call into CasADi costs far more than its arithmetic, so each does a batch."""
    values = casadi.SX.zeros(len(tape.steps))
    for operation, steps in tape.batches():
        operands = [tape.steps[step][1] for step in steps]
        if operation == "variable":
            values[steps] = symbols[operands]
        elif operation == "number":
            values[steps] = casadi.DM(operands)
        elif operation == "sum":
            terms = [term for parts in operands for term in parts]
            row = np.repeat(np.arange(len(steps)), [len(parts) for parts in operands])
            adding = _matrix(row, np.arange(len(terms)), np.ones(len(terms)), (len(steps), len(terms)))
            values[steps] = casadi.densify(casadi.mtimes(adding, values[terms]))
        else:
            values[steps] = OPERATIONS[operation](
                *(values[list(part)] for part in zip(*operands, strict=True))
            )
    return values


def _matrix(row: np.ndarray, column: np.ndarray, entries: np.ndarray, shape: tuple[int, int]) -> casadi.DM:
    return casadi.DM.triplet(row.tolist(), column.tolist(), casadi.DM(entries), *shape)
