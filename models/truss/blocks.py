"""The families of variables and constraints. Equation numbers are those of Ishikawa, Mihara and Katsuki."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Objective, Set, Var, quicksum

from hingeline.data.structures.truss import Limits, inertias_of, sections_of, truss_of
from hingeline.models.adding import add_gradually, shortness
from hingeline.models.truss.data import Freedom, TrussData

if TYPE_CHECKING:
    from hingeline.data import Case

Force = Callable[[str, str], Any]
"""The tension in a member, given the load case and the member."""
SpringForce = Callable[[str, Freedom], Any]
"""The same for a spring."""


def add_areas(model: ConcreteModel, case: Case, limits: Limits | None = None) -> None:
    """The sets, the area of each group (X) within its bounds, eq. 1e, and the weight (V), eq. 1a."""
    truss = TrussData(case, limits)
    model.groups = Set(initialize=truss.groups)
    model.members = Set(initialize=truss.members)
    model.freedoms = Set(initialize=truss.freedoms, dimen=2)
    model.springs = Set(initialize=list(truss.spring_stiffness), dimen=2)
    model.load_cases = Set(initialize=truss.load_cases, dimen=1)
    model.strength_cases = Set(initialize=truss.strength_cases, dimen=1)
    model.service_cases = Set(initialize=truss.service_cases, dimen=1)
    model.analysed_cases = Set(initialize=[c for c in truss.load_cases if c not in truss.superposed], dimen=1)
    model.area = Var(model.groups, bounds=truss.area_bounds)
    model.weight = Objective(expr=quicksum(truss.weight[group] * model.area[group] for group in truss.groups))


def add_elastic_state(model: ConcreteModel, case: Case) -> None:
    """Stresses (σ) and displacements (u) under the loads, tied by Hooke's law."""
    truss = TrussData(case)
    model.stress = Var(model.load_cases, model.members)
    model.displacement = Var(model.load_cases, model.freedoms)

    @model.Constraint(model.analysed_cases, model.members)
    def compatibility(model: ConcreteModel, load_case: str, member: str) -> Any:
        elastic_stress = quicksum(
            truss.modulus[member] / truss.length[member] * cosine * model.displacement[load_case, node, axis]
            for (node, axis), cosine in truss.cosines[member].items()
        )
        return model.stress[load_case, member] == elastic_stress

    superpose(model, case, model.stress, model.displacement)


def superpose(model: ConcreteModel, case: Case, *responses: Var) -> None:
    """A combination that is a sum of others has the same sum of their responses, and no analysis."""
    shares = TrussData(case).superposed
    for response in responses if shares else ():
        rows = {
            key: response[key]
            == quicksum(s * response[(other, *key[1:])] for other, s in shares[key[0]].items())
            for key in response
            if key[0] in shares
        }
        model.add_component(f"superposed_{response.local_name}", Constraint(list(rows), rule=rows))


def add_equilibrium(model: ConcreteModel, case: Case, force: Force | None) -> None:
    """The forces, which are area times stress unless given, balance the loads."""
    area = member_areas(model, case)
    force = force or (lambda load_case, member: area[member] * model.stress[load_case, member])
    model.equilibrium = balance(model, case, force)


def limit_stress(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block S, eq. 1b."""
    truss = TrussData(case, limits)
    for load_case, member in model.strength_cases * model.members:
        model.stress[load_case, member].bounds = -truss.compression_limit[member], truss.tension_limit[member]


def limit_displacement(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block D, eq. 1c."""
    allowed = TrussData(case, limits).displacement_limit
    for load_case, node, axis in model.service_cases * model.freedoms:
        model.displacement[load_case, node, axis].bounds = -allowed[node, axis], allowed[node, axis]


def limit_buckling(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block B: no stress of compression is above Euler's."""
    euler = euler_stresses(model, case, limits)

    @model.Constraint(model.strength_cases, model.members)
    def buckling(model: ConcreteModel, load_case: str, member: str) -> Any:
        return -model.stress[load_case, member] - euler[member] <= 0 if member in euler else Constraint.Skip


def euler_stresses(model: ConcreteModel, case: Case, limits: Limits) -> dict[str, Any]:
    """π² E I / (A L²), by limited member. It is linear in an area with I = β A², or in the choices."""
    truss = TrussData(case, limits)
    if not limits.listed_inertia:
        slopes = truss.euler_slope.items()
        return {bar: slope * model.area[truss.group[bar]] for bar, slope in slopes if slope < math.inf}
    area, inertia = sections_of(case), inertias_of(case)
    return {
        bar: quicksum(
            math.pi**2
            * truss.modulus[bar]
            * inertia[g][n]
            / (a * truss.length[bar] ** 2)
            * model.choice[g, n]
            for n, a in area[g].items()
        )
        for bar, g in truss.group.items()
    }


def limit_collapse(model: ConcreteModel, case: Case, limits: Limits | None = None) -> None:
    """Block U, eq. 1d, by the static theorem: forces within yield balance the loads times the factor (α₀)."""
    truss, area = TrussData(case, limits), member_areas(model, case)
    model.collapse_force = force = Var(model.strength_cases, model.members)
    model.collapse_reaction = reaction = Var(model.strength_cases, model.springs)
    model.collapse_equilibrium = _statical_balance(model, case, force, reaction, truss.collapse_factor or 0.0)

    @model.Constraint(model.strength_cases, model.members)
    def tension_yield(model: ConcreteModel, load_case: str, member: str) -> Any:
        return force[load_case, member] - truss.yield_stress[member] * area[member] <= 0

    @model.Constraint(model.strength_cases, model.members)
    def compression_yield(model: ConcreteModel, load_case: str, member: str) -> Any:
        return -force[load_case, member] - truss.yield_stress[member] * area[member] <= 0


def start_from_short_bars(model: ConcreteModel, case: Case) -> None:
    """Of very many bars few are used. HiGHS may leave the long ones out until the duals ask for them."""
    truss = truss_of(case)
    rank = shortness(truss.ends, truss.length, len(truss.axes))
    by_group = np.full(len(truss.groups), rank.max())
    np.minimum.at(by_group, truss.group_of, rank)
    add_gradually(model, model.area.values(), by_group)


def limit_statical_stress(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block S for any forces that balance the loads, whether or not the bars would take them up."""
    truss, area = TrussData(case, limits), member_areas(model, case)
    allowed = {1: truss.tension_limit, -1: truss.compression_limit}
    model.service_force = force = Var(model.strength_cases, model.members)
    model.service_reaction = reaction = Var(model.strength_cases, model.springs)
    model.equilibrium = _statical_balance(model, case, force, reaction, 1.0)

    @model.Constraint(model.strength_cases, model.members, list(allowed))
    def stress_limit(model: ConcreteModel, load_case: str, member: str, sign: int) -> Any:
        if allowed[sign][member] == math.inf:
            return Constraint.Skip
        return sign * force[load_case, member] - allowed[sign][member] * area[member] <= 0


def balance(
    model: ConcreteModel,
    case: Case,
    force: Force,
    factor: float = 1.0,
    load_cases: Any = None,
    spring_force: SpringForce | None = None,
) -> Constraint:
    """At each freedom, the members and springs balance the loads and the bars' weight, times `factor`.

    By default that is in the analysed load cases, and a spring's force follows `model.displacement`.
    """
    truss = TrussData(case)

    def by_hooke(load_case: str, spring: Freedom) -> Any:
        cosines = truss.spring_cosines[spring].items()
        return truss.spring_stiffness[spring] * sum(
            c * model.displacement[(load_case, *at)] for at, c in cosines
        )

    def rule(_: Any, load_case: str, node: str, axis: str) -> Any:
        resisted = quicksum(
            cosine * force(load_case, bar) for bar, cosine in truss.meeting[node, axis].items()
        )
        for spring, cosine in truss.springs_meeting[node, axis].items():
            resisted += cosine * (spring_force or by_hooke)(load_case, spring)
        resisted -= factor * truss.own_weight(model.area, load_case, (node, axis))
        return resisted, factor * truss.loads[load_case][node, axis]

    return Constraint(model.analysed_cases if load_cases is None else load_cases, model.freedoms, rule=rule)


def _statical_balance(
    model: ConcreteModel, case: Case, force: Var, reaction: Var, factor: float
) -> Constraint:
    """A spring never yields, so it may take any force."""
    return balance(
        model, case, lambda *bar: force[bar], factor, model.strength_cases, lambda c, at: reaction[(c, *at)]
    )


def size_of(variable: Var) -> float:
    """The typical size that an indexed variable has been given."""
    return 1 / variable.model().scaling_factor[variable]


def member_areas(model: ConcreteModel, case: Case) -> dict[str, Any]:
    return {row.member: model.area[row.group] for row in case.rows("members")}
