"""Nonlinear expressions as one flat list of steps, in which whatever is shared appears once."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pyomo.core.expr import ExternalFunctionExpression
from pyomo.core.expr import numeric_expr as numeric
from pyomo.core.expr import relational_expr as relational
from pyomo.core.expr.numvalue import is_potentially_variable, value

from hingeline.solvers.base import SolverError

_OPERATIONS = (
    (numeric.SumExpression, "sum"),
    (numeric.ProductExpression, "product"),
    (numeric.DivisionExpression, "division"),
    (numeric.PowExpression, "power"),
    (numeric.NegationExpression, "negation"),
    (numeric.Expr_ifExpression, "Expr_if"),
    (relational.EqualityExpression, "equal"),
)


class Tape:
    """Each step is an operation and the earlier steps it acts on; a leaf holds a column or a number."""

    def __init__(self, column: Callable[[Any], int]) -> None:
        self.steps: list[tuple[str, Any]] = []
        self._column = column
        self._positions: dict[tuple[str, Any], int] = {}
        self._seen: dict[int, int] = {}
        self._nodes: list[Any] = []  # Keeps the ids in `_seen` from being reused.

    @property
    def operations(self) -> set[str]:
        return {operation for operation, _ in self.steps} - {"variable", "number"}

    def record(self, expression: Any) -> int:
        """Add a Pyomo expression, however deep, and return the step that holds its value."""
        seen, pending = self._seen, [expression]
        while pending:
            node = pending[-1]
            if id(node) in seen:
                pending.pop()
                continue
            step = self._leaf(node)
            if step is None:
                waiting = [child for child in node.args if id(child) not in seen]
                if waiting:
                    pending += waiting
                    continue
                step = (_operation(node), tuple(seen[id(child)] for child in node.args))
            seen[id(node)] = self._positions.setdefault(step, len(self.steps))
            if seen[id(node)] == len(self.steps):
                self.steps.append(step)
            self._nodes.append(node)
        return seen[id(expression)]

    def play(self, variables: Sequence[Any], operations: Mapping[str, Callable[..., Any]]) -> list[Any]:
        """The value of every step, in the arithmetic of `operations`."""
        values: list[Any] = []
        for operation, operands in self.steps:
            if operation == "variable":
                values.append(variables[operands])
            elif operation == "number":
                values.append(operands)
            else:
                values.append(operations[operation](*[values[step] for step in operands]))
        return values

    def batches(self) -> list[tuple[str, list[int]]]:
        """The steps of one operation and one depth together, each batch after those that it needs."""
        depths: list[int] = []
        batches: dict[tuple[int, str], list[int]] = {}
        for step, (operation, operands) in enumerate(self.steps):
            is_leaf = operation in ("variable", "number")
            depths.append(0 if is_leaf else 1 + max(map(depths.__getitem__, operands), default=0))
            batches.setdefault((depths[step], operation), []).append(step)
        return [(operation, steps) for (_, operation), steps in sorted(batches.items())]

    def _leaf(self, node: Any) -> tuple[str, Any] | None:
        if not is_potentially_variable(node) or (node.is_variable_type() and node.fixed):
            return "number", float(value(node))
        return ("variable", self._column(node)) if node.is_variable_type() else None


def _operation(node: Any) -> str:
    for expression_type, operation in _OPERATIONS:
        if isinstance(node, expression_type):
            return operation
    if node.is_named_expression_type():
        return "sum"
    if isinstance(node, numeric.UnaryFunctionExpression):
        return node.getname()
    if isinstance(node, relational.InequalityExpression):
        return "below" if node.strict else "at_most"
    part = (
        f"external function {node.getname()}"
        if isinstance(node, ExternalFunctionExpression)
        else f"expression {node}"
    )
    raise SolverError(f"No solver here can take the {part}; write it with Pyomo's own functions.")
