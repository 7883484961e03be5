"""Declarative Pyomo models, in the case's own units. No files, no solver calls, no printing."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from hingeline.data import Case
from hingeline.data.faults import CaseError, suggest
from hingeline.data.formats.reading import as_case
from hingeline.data.registry import lookup

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

__all__ = ["build"]


def build(case: Case | str | Path, formulation: str | None = None) -> ConcreteModel:
    """The case's model, to read, extend and pass to `solve(case, model=model)`."""
    from pyomo.common.gc_manager import PauseGC

    case = as_case(case)
    builders = lookup(case.kind, "formulations")
    name = formulation or next(iter(builders))
    if name not in builders:
        raise CaseError(f"kind {case.kind} has no Pyomo model named '{name}'. {suggest(name, builders)}")
    with PauseGC():  # A large model is a great many small objects, and none of them is garbage.
        model = builders[name](case)
    model.formulation, model.built_for, model.built_aims = name, case, _aims(model)
    return model


def has_own_objective(model: ConcreteModel) -> bool:
    """Whether a model from `build` still seeks what its case does."""
    now, built = _aims(model), model.built_aims
    return len(now) == len(built) and all(a is b for a, b in zip(now, built, strict=True))


def _aims(model: ConcreteModel) -> list[Any]:
    from pyomo.core import Objective

    active = model.component_data_objects(Objective, active=True)
    return [part for objective in active for part in (objective.expr, objective.is_minimizing())]
