"""Which parts of a Pyomo model the solvers honour. Any other is refused by name, never passed over."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from hingeline.solvers.base import SolverError

_HONOURED = "Block Var Param Set SetOf RangeSet Constraint Objective Expression Suffix BuildAction BuildCheck"
_INERT = "BooleanVar ExternalFunction Port Connector"
"""These limit nothing until a constraint uses them, and then that constraint is judged."""
_TAKEN = frozenset(f"{_HONOURED} {_INERT}".split())


def _after(transformation: str) -> str:
    return f'Rewrite it first, with TransformationFactory("{transformation}").apply_to(model).'


_REMEDIES = {
    "Disjunction": _after("gdp.bigm"),
    "Disjunct": _after("gdp.bigm"),
    "Complementarity": _after("mpec.simple_nonlinear"),
    "LogicalConstraint": _after("core.logical_to_linear"),
    "SOSConstraint": "Write it with binary variables (for a Piecewise, pw_repn='INC').",
    "ContinuousSet": _after("dae.collocation"),
    "DerivativeVar": _after("dae.collocation"),
    "Integral": _after("dae.collocation"),
    "Arc": _after("network.expand_arcs"),
}
_FIRST = ("Disjunction", "ContinuousSet")
"""These bring other components with them, and are the ones to name."""


def require_supported(model: Any) -> None:
    """Raise `SolverError` if the model has an active component or a domain that the solvers cannot honour."""
    from pyomo.core import Var

    check_components(model)
    check_domains(model.component_data_objects(Var, active=True))


def check_components(model: Any) -> None:
    from pyomo.core.base.block import BlockData

    if not isinstance(model, BlockData) or not model.parent_component().is_constructed():
        raise SolverError(
            f"The model is of type {type(model).__name__}. Give a ConcreteModel, or use create_instance."
        )
    strangers = []
    for block in model.block_data_objects(active=True):
        if numbers := block.component("sosno"):
            strangers.append(("SOSConstraint", numbers.name))
        for ctype in block.collect_ctypes(descend_into=False):
            if ctype.__name__ not in _TAKEN:
                parts = block.component_objects(ctype, active=True, descend_into=False)
                strangers += [(ctype.__name__, part.name) for part in parts if _has_effect(part)]
    if strangers:
        kind, name = min(strangers, key=lambda stranger: (stranger[0] not in _FIRST, stranger))
        remedy = _REMEDIES.get(kind, "Write it with ordinary variables and constraints.")
        raise SolverError(f"The model's {kind} {name} is not supported as it stands. {remedy}")


def check_domains(variables: Iterable[Any]) -> None:
    """A free variable must range over an interval, of real numbers or of whole ones."""
    sound = set()
    for variable in variables:
        domain = variable.domain
        if id(domain) in sound or variable.fixed:
            continue
        if not is_interval(domain):
            raise SolverError(
                f"The domain of {variable.name} is not an interval of real or whole numbers, which is not "
                "supported. Give it one, and choose among the values with a binary variable for each."
            )
        sound.add(id(domain))


def is_interval(domain: Any) -> bool:
    start, end, step = domain.get_interval()
    whole = step == 1 and all(side is None or side % 1 == 0 for side in (start, end))
    return step == 0 or whole


def _has_effect(component: Any) -> bool:
    kind = component.ctype.__name__
    if kind == "ContinuousSet":
        return "scheme" not in component.get_discretization_info()
    if kind in ("DerivativeVar", "Integral") or not hasattr(component, "values"):
        return True
    return any(getattr(part, "active", True) for part in component.values())
