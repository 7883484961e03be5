"""The choice of sections, which every formulation shares, so that one rule holds in all."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import (
    ConcreteModel,
    ConstraintList,
    Objective,
    Set,
    UnitInterval,
    Var,
    VarList,
    log,
    quicksum,
)

from hingeline.analysis.steel_frame.codes import require_covered
from hingeline.data.sections import Section
from hingeline.data.structures.steel_frame import steel_groups
from hingeline.models.choosing import add_choice, of_section, tie_size
from hingeline.models.scaling import typical

if TYPE_CHECKING:
    from hingeline.data import Case

SIZES = {"nominal_weight": "weight"} | {
    name: name for name in ("area", "inertia", "section_modulus", "plastic_modulus", "depth", "width")
}
"""The variables by group, each with the property of the section that it equals."""


def add_sections(model: ConcreteModel, case: Case, relaxed: bool = False) -> None:
    """`takes[group, section]`, the `SIZES` that every section on offer has, and the objective `weight`.

    If `relaxed`, a group may take shares of several sections, and each size is their geometric mean.
    The arithmetic mean of a tiny and a huge section would be far stiffer than any real one of its weight.
    """
    groups = steel_groups(case)
    require_covered(case, {name: group.sections for name, group in groups.items()})
    model.groups = Set(initialize=list(groups))
    add_choice(model, {name: group.sections for name, group in groups.items()})
    if relaxed:
        model.takes.domain = UnitInterval
        model.logarithm, model.geometric_means, model.means = VarList(), ConstraintList(), []
    for name, field in SIZES.items():
        values = {g: {k: getattr(s, field) for k, s in groups[g].sections.items()} for g in groups}
        if not any(math.isnan(value) for offered in values.values() for value in offered.values()):
            model.add_component(name, size := Var(model.groups))
            for group, offered in values.items():
                span(size[group], list(offered.values()))
            (_tie_by_logarithms if relaxed else tie_size)(model, size, values)
    model.weight = Objective(
        expr=quicksum(g.length * model.nominal_weight[name] for name, g in groups.items())
    )


def of_sections(model: ConcreteModel, case: Case, group: str, measure: Callable[[Section], float]) -> Any:
    """Any function of the section that a group takes, as a linear expression."""
    return of_section(
        model, group, {name: measure(s) for name, s in steel_groups(case)[group].sections.items()}
    )


def picked(model: ConcreteModel, group: str, values: Iterable[float]) -> Any:
    """The same, from a value for each of the group's sections in their order."""
    return of_section(model, group, dict(zip(model.offered[group], values, strict=True)))


def offered(case: Case, group: str) -> Section:
    """A group's sections, with each property as an array."""
    return case.derived(_offered)[group]


def span(variable: Any, values: Any) -> None:
    """Bound and scale a variable by the positive values that it can have."""
    variable.bounds = float(np.min(values)), float(np.max(values))
    typical(variable, float(np.median(values)))


def geometric_mean(model: ConcreteModel, variable: Any, group: str, values: Any) -> None:
    """Make a variable the mean of these values, by the shares that the group takes.

    Its logarithm is a variable too, which keeps the long sum out of the nonlinear row.
    """
    middle, logarithm = float(np.median(values)), model.logarithm.add()
    logarithms = np.log(np.divide(values, middle)).tolist()
    typical(logarithm, 1.0)
    model.geometric_means.add(picked(model, group, logarithms) - logarithm == 0)
    model.geometric_means.add(log(variable / middle) == logarithm)
    names = model.offered[group]
    model.means += [
        (v, group, dict(zip(names, of, strict=True)))
        for v, of in ((variable, values), (logarithm, logarithms))
    ]


def _tie_by_logarithms(model: ConcreteModel, size: Var, values: dict[str, dict[str, float]]) -> None:
    for group, by_section in values.items():
        geometric_mean(model, size[group], group, list(by_section.values()))
    model.tied_sizes[size.local_name] = values


def _offered(case: Case) -> dict[str, Section]:
    return {name: Section(*np.array(list(g.sections.values())).T) for name, g in steel_groups(case).items()}
