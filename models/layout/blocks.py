"""The linear programme of plastic design: forces that balance the loads, in bars strong enough for them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Objective, Set, Var, quicksum
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from hingeline.models.layout.bars import Bar, Bars
from hingeline.models.scaling import typical

Terms = list[tuple[float, Any]]
"""Factors and the variables that they multiply."""


def plastic_design(
    bars: Bars, load_cases: Sequence[str] | None = None, lean: bool = False, elastic: bool = False
) -> ConcreteModel:
    """The least volume of these bars.

    A `lean` model of one load case has no variables for the areas, which follow from the forces.
    An `elastic` one may leave loads unbalanced, and seeks the least of that instead.
    """
    model = ConcreteModel("layout")
    add_forces(model, bars, list(bars.loads) if load_cases is None else load_cases)
    if not (lean and len(model.load_cases) == 1):
        add_areas(model, bars)
    if elastic:
        add_shortfall(model, bars)
    else:
        add_volume(model, bars)
    add_equilibrium(model, bars, elastic)
    return model


def add_forces(model: ConcreteModel, bars: Bars, load_cases: Sequence[str]) -> None:
    """Each bar's force is its tension less its compression."""
    model.bars = Set(initialize=bars.names, dimen=2)
    model.freedoms = Set(initialize=bars.freedoms, dimen=2)
    model.load_cases = Set(initialize=load_cases, dimen=1)
    model.length = bars.length
    model.position = dict(zip(bars.layout.nodes, map(tuple, bars.layout.position.tolist()), strict=True))
    model.tension = Var(model.load_cases, model.bars, domain=NonNegativeReals)
    model.compression = Var(model.load_cases, model.bars, domain=NonNegativeReals)
    for force in (model.tension, model.compression):
        typical(force, _typical_force(bars))


def add_areas(model: ConcreteModel, bars: Bars) -> None:
    """Each area is at least what any load case needs."""
    model.area = Var(model.bars, domain=NonNegativeReals)
    typical(model.area, _typical_force(bars) / min(bars.layout.tension_limit, bars.layout.compression_limit))

    @model.Constraint(model.load_cases, model.bars)
    def strength(model: ConcreteModel, load_case: str, start: str, end: str) -> Any:
        return (
            total([*needed_area(model, bars, load_case, (start, end)), (-1.0, model.area[start, end])]) <= 0
        )


def needed_area(model: ConcreteModel, bars: Bars, load_case: str, bar: Bar) -> Terms:
    key, layout = (load_case, *bar), bars.layout
    return [
        (1 / layout.tension_limit, model.tension[key]),
        (1 / layout.compression_limit, model.compression[key]),
    ]


def areas_of(model: ConcreteModel, bars: Bars) -> dict[Bar, Terms]:
    """Each bar's area: its own variable, or in a lean model what the one load case needs."""
    if model.component("area") is not None:
        return {bar: [(1.0, area)] for bar, area in model.area.items()}
    load_case = model.load_cases.first()
    return {bar: needed_area(model, bars, load_case, bar) for bar in bars.names}


def add_volume(model: ConcreteModel, bars: Bars) -> None:
    """Each bar counts as longer by the joint cost."""
    joint, area = bars.layout.joint_cost, areas_of(model, bars)
    volume = [((length + joint) * share, x) for bar, length in bars.length.items() for share, x in area[bar]]
    model.volume = Objective(expr=total(volume))


def add_shortfall(model: ConcreteModel, bars: Bars) -> None:
    """The load left unbalanced at each freedom, in either direction."""
    model.shortfall = Var(model.load_cases, model.freedoms, [1, -1], domain=NonNegativeReals)
    typical(model.shortfall, _typical_force(bars))
    model.unbalanced = Objective(expr=quicksum(model.shortfall.values()))


def add_equilibrium(model: ConcreteModel, bars: Bars, elastic: bool) -> None:
    """At each freedom the forces balance the load, and half the weight of each bar that ends there."""
    unit_weight = {
        s.name: float(w) for s, w in zip(bars.layout.states, bars.layout.unit_weights, strict=True)
    }
    area = areas_of(model, bars) if any(unit_weight.values()) else {}
    tension, compression = (
        {name: {bar: force[(name, *bar)] for bar in bars.names} for name in model.load_cases}
        for force in (model.tension, model.compression)
    )

    @model.Constraint(model.load_cases, model.freedoms)
    def equilibrium(model: ConcreteModel, load_case: str, node: str, axis: str) -> Any:
        meeting, load = bars.cosines[node, axis], bars.loads[load_case][node, axis]
        terms = [(cosine, tension[load_case][bar]) for bar, cosine in meeting]
        terms += [(-cosine, compression[load_case][bar]) for bar, cosine in meeting]
        if weight := unit_weight[load_case]:
            terms += [(-weight * half * k, x) for bar, half in bars.hanging[node, axis] for k, x in area[bar]]
        if elastic:
            terms += [(sign, model.shortfall[load_case, node, axis, sign]) for sign in (1, -1)]
        return (total(terms), load) if terms or load else Constraint.Skip


def total(terms: Terms) -> LinearExpression:
    """The sum of factors times variables. Pyomo's operators would take longer than the solver."""
    return LinearExpression(list(map(MonomialTermExpression, terms)))


def _typical_force(bars: Bars) -> float:
    return float(np.abs(bars.layout.free_loads).max())
