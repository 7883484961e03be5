"""From a case to its model: a formulation, then the user's rules, then their objective."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hingeline.data import Case
from hingeline.data.faults import CaseError, suggest
from hingeline.data.formats.reading import as_case
from hingeline.data.pieces import blaming, name_of
from hingeline.data.registry import lookup, own_formulations

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

Formulation = Callable[[Case], "ConcreteModel"]
Rule = Callable[..., Any]
"""A function of a model and its case. A rule changes the model; an objective returns an expression."""


def build(
    case: Case | str | Path,
    formulation: str | Formulation | None = None,
    *,
    rules: Sequence[Rule] = (),
    objective: Rule | None = None,
) -> ConcreteModel:
    """The case's model, to read, extend and pass to `solve(case, model=model)`."""
    case = as_case(case)
    model = adopt(assemble(case, formulation))
    apply(model, case, rules, objective)
    return model


def assemble(case: Case, formulation: str | Formulation | None = None) -> ConcreteModel:
    """The formulation's model, for a search that no user will change."""
    from pyomo.common.gc_manager import PauseGC
    from pyomo.core import Block

    builders = lookup(case.kind, "formulations")
    name = name_of(formulation or next(iter(builders)))
    is_own = callable(formulation) or name not in builders
    builder = (
        formulation if callable(formulation) else builders.get(name) or own_formulations(case.kind).get(name)
    )
    if builder is None:
        raise CaseError(f"kind {case.kind} has no Pyomo model named '{name}'. {suggest(name, builders)}")
    # A large model is a great many small objects, and none of them is garbage.
    with PauseGC(), blaming("formulation", builder) if is_own else nullcontext():
        model = builder(case)
    if not isinstance(model, Block):
        raise CaseError(f"formulation {name} returned {type(model).__name__}. Let it return its Pyomo model.")
    model.formulation, model.built_for, model.built_aims = name, case, _aims(model)
    model.own_builder = builder if is_own else None
    if len(model.built_aims) != 2:
        raise CaseError(f"formulation {name} must build a model with one active objective. Give it one.")
    return model


def adopt(model: ConcreteModel) -> ConcreteModel:
    """Note what a model holds now, so that what is added from here on is known to be the user's."""
    from pyomo.core import Constraint, Var

    model.built_parts = {part.name for part in model.component_objects(Constraint)}
    model.built_limits = [(v, (v.bounds, v.fixed, v.domain.name)) for v in model.component_data_objects(Var)]
    return model


def apply(model: ConcreteModel, case: Case, rules: Sequence[Rule], objective: Rule | None) -> None:
    """Change a built model by each rule in turn, and then give it the objective."""
    from pyomo.core import Component, Objective

    for rule in rules:
        with blaming("rule", rule):
            returned = rule(model, case)
        loose = isinstance(returned, Component) and returned is not model and returned.parent_block() is None
        if loose or (hasattr(returned, "is_expression_type") and returned.is_expression_type()):
            raise CaseError(
                f"rule {name_of(rule)} returned something that is not in the model, so it would be lost. "
                f"Write model.{name_of(rule)} = Constraint(expr=...)."
            )
    if objective is not None:
        with blaming("objective", objective):
            aim = objective(model, case)
        if not (hasattr(aim, "is_numeric_type") and aim.is_numeric_type() and not aim.is_fixed()):
            raise CaseError(
                f"objective {name_of(objective)} must return an expression in the model's variables, to "
                f"minimise. It returned {type(aim).__name__}."
            )
        for old in list(model.component_data_objects(Objective, active=True)):
            old.deactivate()
        model.del_component("chosen_objective")
        model.chosen_objective = Objective(expr=aim)


def has_own_objective(model: ConcreteModel) -> bool:
    """Whether a model from `build` still seeks what its case does."""
    now, built = _aims(model), model.built_aims
    return len(now) == len(built) and all(a is b for a, b in zip(now, built, strict=True))


def _aims(model: ConcreteModel) -> list[Any]:
    from pyomo.core import Objective

    active = model.component_data_objects(Objective, active=True)
    return [part for objective in active for part in (objective.expr, objective.is_minimizing())]
