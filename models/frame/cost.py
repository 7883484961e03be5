"""The capacities, and what they cost (Fujii's eq. 2 and 4).

cost:   minimise  Σ weight[g] · capacity[g] ^ cost_exponent,    weight = cost · length
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from pyomo.core import (
    Binary,
    Block,
    ConcreteModel,
    Constraint,
    NonNegativeReals,
    Objective,
    Param,
    Set,
    Var,
    quicksum,
)

from hingeline.data import Case
from hingeline.data.structures.load_states import has_self_weight
from hingeline.data.structures.plane_frame import groups
from hingeline.data.structures.plastic import catalogue, cost_exponent
from hingeline.models.choosing import add_choice, of_section, tie_size
from hingeline.models.frame.loading import starting_design, typical_moment
from hingeline.models.scaling import typical

GRID = range(-3, 11)
"""The first breakpoints of `piecewise`, as powers of two times the typical moment."""


def add_capacities(model: ConcreteModel, case: Case) -> None:
    """`capacity` is the plastic moment of a group, the paper's M. With a catalogue, it is a section's."""
    model.groups = Set(initialize=list(groups(case)))
    model.load_factor = Param(mutable=True, initialize=1.0)
    model.weight = Param(model.groups, mutable=True, initialize=1.0)
    model.capacity = Var(model.groups)
    set_numbers(model, case)
    if catalogue(case):
        _add_sections(model, case)


def _add_sections(model: ConcreteModel, case: Case) -> None:
    """`takes[g, s]` is 1 if group g takes section s. `self_weight` is that of a unit length."""
    sections = catalogue(case)
    model.sections = Set(initialize=list(sections))
    add_choice(model, dict.fromkeys(model.groups, sections))
    capacities = {name: row.capacity for name, row in sections.items()}
    tie_size(model, model.capacity, dict.fromkeys(model.groups, capacities))
    if has_self_weight(case):
        weights = {name: row.weight for name, row in sections.items()}
        model.self_weight = Var(model.groups, domain=NonNegativeReals, initialize=min(weights.values()))
        typical(model.self_weight, max(weights.values()))
        tie_size(model, model.self_weight, dict.fromkeys(model.groups, weights))


def set_numbers(model: ConcreteModel, case: Case) -> None:
    """The data that can change without a new model."""
    model.load_factor.set_value(case.parameters["load_factor"])
    start = starting_design(case)
    for name, group in groups(case).items():
        model.weight[name] = group.weight
        model.capacity[name].bounds = (group.min, None if math.isinf(group.max) else group.max)
        model.capacity[name].value = start[name]
    typical(model.capacity, typical_moment(case))


def moment_scale(model: ConcreteModel) -> float:
    return 1 / model.scaling_factor[model.capacity]


def add_cost(model: ConcreteModel, case: Case) -> None:
    """The objective `cost`, by the cost law or from the catalogue's prices."""
    if prices := {name: row.cost for name, row in catalogue(case).items()}:
        costs = (model.weight[g] * of_section(model, g, prices) for g in model.groups)
    else:
        costs = (model.weight[g] * model.capacity[g] ** cost_exponent(case) for g in model.groups)
    model.cost = Objective(expr=quicksum(costs))


def add_inverse_cost(model: ConcreteModel, exponent: float) -> None:
    """A concave law as the paper's eq. 3 has it, capacity from price. Its slope is finite at zero."""
    model.price_cost = Objective(expr=_add_prices(model, exponent))
    model.cost_law = Constraint(model.groups, rule=lambda m, g: m.capacity[g] <= m.price[g] ** (1 / exponent))


def _add_prices(model: ConcreteModel, exponent: float) -> object:
    """`price` is a group's cost per length, the paper's G. Returns the total."""
    size = moment_scale(model) ** exponent
    model.price = Var(model.groups, domain=NonNegativeReals, initialize=size)
    typical(model.price, size)
    return sum(model.weight[g] * model.price[g] for g in model.groups)


def add_piecewise_cost(model: ConcreteModel, case: Case) -> None:
    """Straight lines that never lie above the law. They start coarse; `solve` and `export` refine them."""
    exponent = cost_exponent(case)
    if exponent == 1:
        add_cost(model, case)
        return
    model.cost = Objective(expr=_add_prices(model, exponent))
    grid = [moment_scale(model) * 2.0**power for power in GRID]
    points = {
        name: sorted({min(max(point, group.min), group.max) for point in [0.0, *grid]})
        for name, group in groups(case).items()
    }
    set_cost_curve(model, exponent, points)


def set_cost_curve(model: ConcreteModel, exponent: float, points: Mapping[str, Sequence[float]]) -> None:
    """Make the lines exact at `points`: chords between them for a concave law, tangents for a convex one."""
    if model.component("cost_curve") is not None:
        for variable in model.cost_curve.component_objects(Var):
            model.scaling_factor.pop(variable, None)
        model.del_component("cost_curve")
    model.cost_curve = Block()
    (_add_chords if exponent < 1 else _add_tangents)(model, exponent, points)


def _add_tangents(model: ConcreteModel, exponent: float, points: Mapping[str, Sequence[float]]) -> None:
    def tangent(_: Block, group: str, k: int) -> object:
        at = points[group][k]
        return model.price[group] >= at**exponent + exponent * at ** (exponent - 1) * (
            model.capacity[group] - at
        )

    index = [(group, k) for group in points for k in range(len(points[group]))]
    model.cost_curve.tangent = Constraint(index, rule=tangent)


def _add_chords(model: ConcreteModel, exponent: float, points: Mapping[str, Sequence[float]]) -> None:
    """Chords fill in order: `filled` is the share of each that is used, and `passed` is 1 once it is full."""
    curve = model.cost_curve
    steps = {group: list(enumerate(pairwise(at))) for group, at in points.items()}
    joints = [(group, k) for group in steps for k in range(len(steps[group]) - 1)]
    curve.filled = Var([(group, k) for group in steps for k, _ in steps[group]], bounds=(0, 1))
    curve.passed = Var(joints, domain=Binary)
    typical(curve.filled, 1.0)
    curve.full_before = Constraint(joints, rule=lambda c, g, k: c.passed[g, k] <= c.filled[g, k])
    curve.empty_after = Constraint(joints, rule=lambda c, g, k: c.filled[g, k + 1] <= c.passed[g, k])

    def along(group: str, power: float) -> object:
        rises = ((high**power - low**power) * curve.filled[group, k] for k, (low, high) in steps[group])
        return points[group][0] ** power + sum(rises)

    curve.capacity = Constraint(list(points), rule=lambda _, g: model.capacity[g] == along(g, 1))
    curve.price = Constraint(list(points), rule=lambda _, g: model.price[g] == along(g, exponent))
