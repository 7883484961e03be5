"""The limits that hold a design where it is, and what each costs."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from hingeline.solvers import Outcome

NEGLIGIBLE = 1e-6
"""A limit is left out if moving it by its own typical size changes the objective by less than this share."""


class Binding(NamedTuple):
    constraint: str
    family: str
    shadow_price: float
    """The objective's rate of change as the limit's constant side rises, in the case's units."""


def binding_limits(outcome: Outcome) -> list[Binding]:
    """Inequalities and variable bounds with a shadow price, in a fixed order."""
    floor = NEGLIGIBLE * abs(outcome.objective or 0.0)
    found = [
        Binding(label(constraint), constraint.parent_component().local_name, price)
        for constraint, price in outcome.duals.items()
        if price and not constraint.equality and abs(price) * row_size(constraint, floor / abs(price)) > floor
    ]
    for variable, price in outcome.bound_duals.items():
        if abs(price) * size_of(variable) > floor:
            side = "min" if price > 0 else "max"
            family = f"{variable.parent_component().local_name}.{side}"
            found.append(Binding(f"{label(variable)}.{side}", family, price))
    return sorted(found)


def label(data: Any) -> str:
    index = data.index()
    name = data.parent_component().name
    if index is None:
        return name
    return f"{name}[{','.join(map(str, index)) if isinstance(index, tuple) else index}]"


def size_of(variable: Any) -> float:
    """A variable's value, or its typical size if that is greater."""
    factors = variable.model().component("scaling_factor")
    factor = factors and (factors.get(variable) or factors.get(variable.parent_component()))
    return max(abs(variable.value or 0.0), 1 / factor if factor else 0.0)


def row_size(constraint: Any, enough: float = math.inf) -> float:
    """How far the constraint's body moves when one of its variables moves by its typical size.

    Any size over `enough` will do, which one term of a linear row can usually show.
    """
    from pyomo.core import value
    from pyomo.core.expr import LinearExpression, identify_variables
    from pyomo.core.expr.calculus.diff_with_pyomo import reverse_ad

    body = constraint.body
    if type(body) is LinearExpression:
        for term in body.args:
            varies = type(term) not in (int, float) and term.is_potentially_variable()
            if varies and (size := abs(term(exception=False) or 0.0)) > enough:
                return size
        terms = zip(body.linear_coefs, body.linear_vars, strict=True)
        return max((abs(value(factor)) * size_of(variable) for factor, variable in terms), default=0.0)
    try:
        slopes = reverse_ad(body)
        return max(abs(slopes[v]) * size_of(v) for v in identify_variables(body))
    except (ArithmeticError, ValueError, RuntimeError):  # no slope here, so keep the limit in view
        return float("inf")
