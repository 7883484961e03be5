"""Reads an objective or a row as linear terms and powers of capacities, which is what our methods know."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.core import ConcreteModel, is_fixed, quicksum, value
from pyomo.core.expr import (
    DivisionExpression,
    NegationExpression,
    PowExpression,
    ProductExpression,
    SumExpression,
)

Term = tuple[str, float]
"""A group, and the power of its capacity."""
Lines = Mapping[Term, tuple[float, float]]
"""For each term, the offset and slope of a straight line to stand for it."""


class Unreadable(Exception):
    """The expression is nonlinear in some other way."""


@dataclass
class Curve:
    """constant + Σ coefficient · variable + Σ factor · capacity[g] ^ power.

    It is `sign` times an objective, to be least, or times a row less its limit, to be at most zero.
    """

    source: Any
    sign: float = 1.0
    constant: float = 0.0
    linear: ComponentMap = field(default_factory=ComponentMap)
    powers: dict[Term, float] = field(default_factory=lambda: defaultdict(float))
    priced: set[str] = field(default_factory=set)
    """The groups whose power is written as `price`, in the formulation `piecewise`."""

    @property
    def is_concave(self) -> bool:
        return all(factor > 0 and 0 < power < 1 for (_, power), factor in self.powers.items())

    def parts(self, model: ConcreteModel) -> Iterator[float]:
        """Its terms at the model's current values."""
        yield self.constant
        yield from (coefficient * (variable.value or 0.0) for variable, coefficient in self.linear.items())
        yield from (factor * model.capacity[g].value ** power for (g, power), factor in self.powers.items())

    def excess(self, model: ConcreteModel) -> float:
        """Its value, as a share of the size of its terms."""
        parts = list(self.parts(model))
        return math.fsum(parts) / (sum(map(abs, parts)) or 1.0)

    def straightened(self, model: ConcreteModel, lines: Lines) -> Any:
        """The linear expression with these lines in place of the powers."""
        straight = (f * lines[term][1] * model.capacity[term[0]] for term, f in self.powers.items())
        offset = self.constant + sum(factor * lines[term][0] for term, factor in self.powers.items())
        return quicksum(straight) + quicksum(c * variable for variable, c in self.linear.items()) + offset

    def affordable(self, limit: float) -> Iterator[tuple[str, float]]:
        """Groups, each with a capacity beyond which a curve of positive factors must exceed `limit`."""
        room = limit - self.constant
        for variable, coefficient in self.linear.items():
            end = variable.lb if coefficient > 0 else variable.ub
            room += math.inf if end is None else -coefficient * end
        for (group, power), factor in self.powers.items():
            ratio = max(room, 0.0) / factor
            yield group, math.inf if ratio > 1e30 ** min(power, 1.0) else ratio ** (1 / power)


def read(model: ConcreteModel, source: Any, expression: Any, sign: float, price_power: float) -> Curve:
    """`sign` times an expression as a curve. The variable `price` counts as capacity to `price_power`."""
    curve, price = Curve(source, sign), model.component("price") if price_power != 1 else None

    def add(factor: float, part: Any) -> None:
        if not factor:
            return
        if not hasattr(part, "is_potentially_variable") or not part.is_potentially_variable():
            curve.constant += factor * value(part)
        elif part.is_variable_type():
            add_variable(factor, part)
        elif part.is_named_expression_type():
            add(factor, part.expr)
        elif isinstance(part, SumExpression):
            for term in part.args:
                add(factor, term)
        else:
            add_operation(factor, part)

    def add_variable(factor: float, variable: Any) -> None:
        if variable.parent_component() is price:
            curve.priced.add(variable.index())
            add_power(factor, model.capacity[variable.index()], price_power)
        elif variable.fixed:
            curve.constant += factor * value(variable)
        else:
            curve.linear[variable] = curve.linear.get(variable, 0.0) + factor

    def add_power(factor: float, base: Any, power: float) -> None:
        if power == 1:
            add(factor, base)
        elif is_fixed(base):
            curve.constant += factor * value(base) ** power
        elif base.is_variable_type() and base.parent_component() is model.capacity and power > 0:
            curve.powers[base.index(), power] += factor
        else:
            raise Unreadable

    def add_operation(factor: float, part: Any) -> None:
        first, last = part.args[0], part.args[-1]
        if isinstance(part, NegationExpression):
            add(-factor, first)
        elif isinstance(part, ProductExpression) and is_fixed(first):
            add(factor * value(first), last)
        elif isinstance(part, ProductExpression) and is_fixed(last):
            add(factor * value(last), first)
        elif isinstance(part, DivisionExpression) and is_fixed(last):
            add(factor / value(last), first)
        elif isinstance(part, PowExpression) and is_fixed(last):
            add_power(factor, first, value(last))
        elif is_fixed(part):
            curve.constant += factor * value(part)
        else:
            raise Unreadable

    try:
        add(sign, expression)
    except (ArithmeticError, ValueError, RecursionError):  # The solver says what is wrong with it.
        raise Unreadable from None
    curve.powers = {term: factor for term, factor in curve.powers.items() if factor}
    curve.linear = ComponentMap(pair for pair in curve.linear.items() if pair[1])
    return curve
