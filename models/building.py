"""From a case to its model: a formulation, then the user's rules, then their objective."""

from __future__ import annotations

from collections.abc import Callable, Sequence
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
    from pyomo.common.gc_manager import PauseGC

    case = as_case(case)
    builders = lookup(case.kind, "formulations")
    name = name_of(formulation or next(iter(builders)))
    own = None
    if callable(formulation) or name not in builders:
        own = formulation if callable(formulation) else own_formulations(case.kind).get(name)
        if own is None:
            raise CaseError(f"kind {case.kind} has no Pyomo model named '{name}'. {suggest(name, builders)}")
    with PauseGC():  # A large model is a great many small objects, and none of them is garbage.
        if own is None:
            model = builders[name](case)
        else:
            with blaming("formulation", own):
                model = own(case)
    model.formulation, model.built_for, model.built_aims = name, case, _aims(model)
    apply(model, case, rules, objective)
    return model


def apply(model: ConcreteModel, case: Case, rules: Sequence[Rule], objective: Rule | None) -> None:
    """Change a built model by each rule in turn, and then give it the objective."""
    from pyomo.core import Objective

    for rule in rules:
        with blaming("rule", rule):
            rule(model, case)
    if objective is not None:
        with blaming("objective", objective):
            aim = objective(model, case)
        for old in model.component_data_objects(Objective, active=True):
            old.deactivate()
        model.chosen_objective = Objective(expr=aim)


def has_own_objective(model: ConcreteModel) -> bool:
    """Whether a model from `build` still seeks what its case does."""
    now, built = _aims(model), model.built_aims
    return len(now) == len(built) and all(a is b for a, b in zip(now, built, strict=True))


def _aims(model: ConcreteModel) -> list[Any]:
    from pyomo.core import Objective

    active = model.component_data_objects(Objective, active=True)
    return [part for objective in active for part in (objective.expr, objective.is_minimizing())]
