"""A Pyomo model as arrays, in its own units. Every solver starts from this."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Constraint, Objective, Var, value
from pyomo.core.base.var import ScalarVar, VarData
from pyomo.core.expr.numeric_expr import (
    LinearExpression,
    MonomialTermExpression,
    NegationExpression,
    ProductExpression,
    SumExpression,
)
from pyomo.repn.linear import LinearRepn, LinearRepnVisitor

from hingeline.solvers.base import SolverError
from hingeline.solvers.components import check_components, check_domains, is_interval
from hingeline.solvers.tape import Tape

ROUND_OFF = 1e-7
"""How far, relative to its terms, a condition on fixed values alone may miss and still hold."""


class Rows(NamedTuple):
    """Constraints `lower <= linear terms + nonlinear part <= upper`, with the terms in row order."""

    constraints: list[Any]
    lower: np.ndarray
    upper: np.ndarray
    row: np.ndarray
    column: np.ndarray
    coefficient: np.ndarray
    nonlinear: dict[int, int]
    """Row to the step of the tape that holds its nonlinear part."""

    @property
    def starts(self) -> np.ndarray:
        """Where each row's terms begin, and where the last row's end."""
        return np.searchsorted(self.row, np.arange(len(self.constraints) + 1)).astype(np.int32)


class Program:
    """The active part of a model. Its columns are the free variables that the rows or the objective use."""

    def __init__(self, model: ConcreteModel) -> None:
        check_components(model)
        self.model = model
        self.variables: list[Any] = []
        self.columns: dict[int, int] = {}
        self.contradictions: list[str] = []
        """What makes the model infeasible before any solver sees it."""
        self.tape = Tape(self._column)
        self._visitor = LinearRepnVisitor({})
        with PauseGC():
            costs = self._read_objective()
            self.rows = self.read_rows(model.component_data_objects(Constraint, active=True))
            self._read_variables()
        self.cost = np.zeros(len(self.variables))
        self.cost[list(costs)] = list(costs.values())

    @property
    def is_linear(self) -> bool:
        return not self.tape.steps

    def read_rows(self, constraints: Iterable[Any]) -> Rows:
        """Compile constraints. Those with no free variable are checked here and left out."""
        kept: list[Any] = []
        lowers, uppers, counts, nonlinear = [], [], [], {}
        keys: list[int] = []
        coefficients: list[float] = []
        for constraint in constraints:
            lower, upper, body = self._read_constraint(constraint)
            if lower is None and upper is None:
                continue
            if not body.linear and body.nonlinear is None:
                if not _holds(lower, body.constant, upper, _largest_term(constraint.body)):
                    self.contradictions.append(
                        f"{constraint.name} cannot hold with the values that are fixed"
                    )
                continue
            if body.nonlinear is not None:
                nonlinear[len(kept)] = self.tape.record(body.nonlinear)
            kept.append(constraint)
            lowers.append(-math.inf if lower is None else lower - body.constant)
            uppers.append(math.inf if upper is None else upper - body.constant)
            counts.append(len(body.linear))
            keys += body.linear
            coefficients += body.linear.values()
        row = np.repeat(np.arange(len(kept)), counts)
        numbers = _floats(lowers), _floats(uppers), _floats(coefficients)
        rows = Rows(kept, numbers[0], numbers[1], row, self._columns_of(keys), numbers[2], nonlinear)
        self._check_rows(rows)
        return rows

    def point(self, changes: Mapping[Any, float] | None = None) -> np.ndarray:
        """The variables' values when the model was read, under `changes`; NaN where there is none."""
        point = self._values.copy()
        for variable, number in (changes or {}).items():
            if id(variable) in self.columns:
                point[self.columns[id(variable)]] = number
        return point

    def load(self, point: np.ndarray) -> None:
        """Put a point into the model. Unused variables get the allowed value nearest their own, or zero."""
        point = np.where(self.integer, np.round(point), np.clip(point, self.lower, self.upper)) + 0.0
        for variable, number in zip(self.variables, point.tolist(), strict=True):
            variable.set_value(number, skip_validation=True)
        for variable in self._unused:
            lower, upper = _interval(variable)
            number = min(max(variable.value or 0.0, lower), upper)
            variable.set_value(round(number) if variable.is_integer() else number, skip_validation=True)

    def _column(self, variable: Any) -> int:
        column = self.columns.setdefault(id(variable), len(self.variables))
        if column == len(self.variables):
            self.variables.append(variable)
        return column

    def _columns_of(self, keys: list[int]) -> np.ndarray:
        for key in dict.fromkeys(keys):
            self._column(self._visitor.var_map[key])
        return np.fromiter(map(self.columns.__getitem__, keys), np.int32, len(keys))

    def _read_constraint(self, constraint: Any) -> tuple[float | None, float | None, Any]:
        try:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            return lower, upper, self._plain_sum(body) or self._visitor.walk_expression(body)
        except (ValueError, ArithmeticError) as error:
            raise SolverError(f"The constraint {constraint.name} cannot be evaluated: {error}") from error

    def _plain_sum(self, body: Any) -> LinearRepn | None:
        """The commonest row, a sum of numbers times free variables, read without a walk."""
        if type(body) is not LinearExpression:
            return None
        found, variables = LinearRepn(), self._visitor.var_map
        linear = found.linear
        for term in body.args:
            factor, variable = term.args if type(term) is MonomialTermExpression else (1.0, term)
            if (
                type(factor) not in (float, int)
                or type(variable) not in (VarData, ScalarVar)
                or variable.fixed
            ):
                return None
            key = id(variable)
            linear[key], variables[key] = linear.get(key, 0.0) + factor, variable
        if not all(linear.values()):
            found.linear = {key: factor for key, factor in linear.items() if factor}
        return found

    def _read_objective(self) -> dict[int, float]:
        objectives = list(self.model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            names = ", ".join(objective.name for objective in objectives)
            raise SolverError(f"The model has several active objectives ({names}); deactivate all but one.")
        self.objective = objectives[0] if objectives else None
        self.sense = int(objectives[0].sense) if objectives else 1
        aim = objectives[0].expr if objectives else 0.0
        body = self._plain_sum(aim) or self._visitor.walk_expression(aim)
        numbers = _floats([body.constant, *body.linear.values()])
        if not np.isfinite(numbers).all():
            raise SolverError(
                f"The objective {objectives[0].name} holds a number that is missing or infinite."
            )
        self.offset = float(numbers[0])
        self.nonlinear_cost = None if body.nonlinear is None else self.tape.record(body.nonlinear)
        return dict(zip(self._columns_of(list(body.linear)).tolist(), numbers[1:], strict=True))

    def _read_variables(self) -> None:
        check_domains(self.variables)
        self.lower, self.upper = np.array([_interval(v) for v in self.variables], float).reshape(-1, 2).T
        self.integer = np.array([not variable.is_continuous() for variable in self.variables], bool)
        self._values = np.array([variable.value for variable in self.variables], float)
        crossed = [self.variables[column] for column in np.flatnonzero(self.lower > self.upper)]
        self._unused = []
        for variable in self.model.component_data_objects(Var, active=True):
            if id(variable) in self.columns:
                continue
            if not variable.fixed:
                check_domains([variable])
                self._unused.append(variable)
                lower, upper = _interval(variable)
                crossed += [variable] if lower > upper else []
            elif variable.value is not None and not _may_be(variable, variable.value):
                self.contradictions.append(f"{variable.name} is fixed outside its bounds or domain")
        self.contradictions += [f"the bounds of {variable.name} leave it no value" for variable in crossed]

    def _check_rows(self, rows: Rows) -> None:
        undefined = np.isnan(rows.lower) | np.isnan(rows.upper)
        undefined[rows.row[~np.isfinite(rows.coefficient)]] = True
        if undefined.any():
            name = rows.constraints[int(undefined.argmax())].name
            raise SolverError(f"The constraint {name} holds a number that is missing or infinite.")
        for row in np.flatnonzero(rows.lower > rows.upper):
            self.contradictions.append(f"the lower side of {rows.constraints[row].name} is above its upper")


def _floats(numbers: list[Any]) -> np.ndarray:
    """Pyomo's marks for undefined numbers become NaN."""
    try:
        return np.array(numbers, float)
    except (TypeError, ValueError):
        return np.array([number if isinstance(number, int | float) else math.nan for number in numbers])


def _interval(variable: Any) -> tuple[float, float]:
    lower, upper = variable.bounds
    if variable.is_integer():
        lower = None if lower is None else math.ceil(lower - ROUND_OFF)
        upper = None if upper is None else math.floor(upper + ROUND_OFF)
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def _may_be(variable: Any, number: float) -> bool:
    if not variable.is_continuous():
        if not is_interval(variable.domain):
            return number in variable.domain and _holds(variable.lb, number, variable.ub, 0.0)
        if abs(number - round(number)) > 1e-5:
            return False
    lower, upper = _interval(variable)
    return _holds(lower, number, upper, 0.0)


def _holds(lower: float | None, number: float, upper: float | None, size: float) -> bool:
    slack = ROUND_OFF * max(size, abs(number))
    return (lower is None or number >= lower - slack) and (upper is None or number <= upper + slack)


def _largest_term(expression: Any, depth: int = 6) -> float:
    """The size of what was added up to give a constant, against which its round-off is judged."""
    if depth and hasattr(expression, "args"):
        if isinstance(expression, ProductExpression):
            return math.prod(_largest_term(factor, depth - 1) for factor in expression.args)
        if (
            isinstance(expression, SumExpression | NegationExpression)
            or expression.is_named_expression_type()
        ):
            return max((_largest_term(term, depth - 1) for term in expression.args), default=0.0)
    is_free = getattr(expression, "fixed", True) is False
    return 0.0 if is_free else abs(value(expression, exception=False) or 0.0)
