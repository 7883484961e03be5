"""The families of variables and constraints. Equation numbers are those of Ishikawa, Mihara and Katsuki."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel, Constraint, Objective, Set, Var, quicksum

from hingeline.data.structures.truss import Limits, truss_of

if TYPE_CHECKING:
    from hingeline.data import Case

Force = Callable[[str, str], Any]
"""The tension in a member, given the load case and the member."""


def add_areas(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """The area of each group (X) within its bounds, eq. 1e, and the weight (V), eq. 1a."""
    truss, density = truss_of(case), case.parameters["density"]
    model.groups = Set(initialize=truss.groups)
    model.members = Set(initialize=truss.members)
    model.load_cases = Set(initialize=truss.load_cases)
    model.freedoms = Set(initialize=truss.freedoms, dimen=2)
    bounds = zip(limits.least.tolist(), limits.greatest.tolist(), strict=True)
    model.area = Var(model.groups, bounds=dict(zip(truss.groups, bounds, strict=True)))
    lengths = zip(truss.groups, truss.group_length.tolist(), strict=True)
    model.weight = Objective(expr=quicksum(density * length * model.area[group] for group, length in lengths))


def add_elastic_state(model: ConcreteModel, case: Case) -> None:
    """Stresses (σ) and displacements (u) under the service loads, tied by Hooke's law."""
    cosines, length = case.derived(direction_cosines), by_member(case, truss_of(case).length)
    modulus = case.parameters["modulus"]
    model.stress = Var(model.load_cases, model.members)
    model.displacement = Var(model.load_cases, model.freedoms)

    @model.Constraint(model.load_cases, model.members)
    def compatibility(model: ConcreteModel, load_case: str, member: str) -> Any:
        elastic_stress = quicksum(
            modulus / length[member] * cosine * model.displacement[load_case, node, axis]
            for (node, axis), cosine in cosines[member].items()
        )
        return model.stress[load_case, member] == elastic_stress


def add_equilibrium(model: ConcreteModel, case: Case, force: Force | None) -> None:
    """The forces, which are area times stress unless given, balance the service loads."""
    area = member_areas(model, case)
    force = force or (lambda load_case, member: area[member] * model.stress[load_case, member])
    model.equilibrium = balance(model, case, force)


def limit_stress(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block S, eq. 1b."""
    tension, compression = by_member(case, limits.tension), by_member(case, limits.compression)
    for (_, member), stress in model.stress.items():
        stress.bounds = -compression[member], tension[member]


def limit_displacement(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block D, eq. 1c."""
    allowed = dict(zip(truss_of(case).freedoms, limits.displacement.tolist(), strict=True))
    for (_, node, axis), displacement in model.displacement.items():
        displacement.bounds = -allowed[node, axis], allowed[node, axis]


def limit_buckling(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block B. With an inertia of β A², Euler's stress π² E β A / L² is linear in the area."""
    area, slope = member_areas(model, case), euler_slopes(case, limits)

    @model.Constraint(model.load_cases, model.members)
    def buckling(model: ConcreteModel, load_case: str, member: str) -> Any:
        if slope[member] == math.inf:
            return Constraint.Skip
        return -model.stress[load_case, member] - slope[member] * area[member] <= 0


def limit_collapse(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block U, eq. 1d, by the static theorem: forces within yield balance the loads times the factor (α₀)."""
    area, yield_stress = member_areas(model, case), case.parameters["yield_stress"]
    model.collapse_force = force = Var(model.load_cases, model.members)
    model.collapse_equilibrium = balance(model, case, lambda *bar: force[bar], limits.collapse_factor or 0.0)

    @model.Constraint(model.load_cases, model.members)
    def tension_yield(model: ConcreteModel, load_case: str, member: str) -> Any:
        return force[load_case, member] - yield_stress * area[member] <= 0

    @model.Constraint(model.load_cases, model.members)
    def compression_yield(model: ConcreteModel, load_case: str, member: str) -> Any:
        return -force[load_case, member] - yield_stress * area[member] <= 0


def limit_statical_stress(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block S for any forces that balance the service loads, whether or not the bars would take them up."""
    area = member_areas(model, case)
    allowed = {1: by_member(case, limits.tension), -1: by_member(case, limits.compression)}
    model.service_force = force = Var(model.load_cases, model.members)
    model.equilibrium = balance(model, case, lambda *bar: force[bar])

    @model.Constraint(model.load_cases, model.members, list(allowed))
    def stress_limit(model: ConcreteModel, load_case: str, member: str, sign: int) -> Any:
        if allowed[sign][member] == math.inf:
            return Constraint.Skip
        return sign * force[load_case, member] - allowed[sign][member] * area[member] <= 0


def direction_cosines(case: Case) -> dict[str, dict[tuple[str, str], float]]:
    """For each member, its elongation for a unit of each free displacement of its ends."""
    truss = truss_of(case)
    at, free = dict(zip(truss.nodes, truss.position.tolist(), strict=True)), set(truss.freedoms)
    cosines = {}
    for row in case.rows("members"):
        length = math.dist(at[row.start], at[row.end])
        cosines[row.member] = {
            (node, axis): (here - there) / length
            for node, other in ((row.start, row.end), (row.end, row.start))
            for axis, here, there in zip(truss.axes, at[node], at[other], strict=True)
            if (node, axis) in free and abs(here - there) > 1e-12 * length
        }
    return cosines


def size_of(variable: Var) -> float:
    """The typical size that an indexed variable has been given."""
    return 1 / variable.model().scaling_factor[variable]


def euler_slopes(case: Case, limits: Limits) -> dict[str, float]:
    """Each member's buckling stress for a unit of area."""
    modulus = case.parameters["modulus"]
    return by_member(case, math.pi**2 * modulus * limits.inertia_factor / truss_of(case).length ** 2)


def member_areas(model: ConcreteModel, case: Case) -> dict[str, Any]:
    return {row.member: model.area[row.group] for row in case.rows("members")}


def by_member(case: Case, values: Any) -> dict[str, float]:
    return dict(zip(truss_of(case).members, values.tolist(), strict=True))


def balance(model: ConcreteModel, case: Case, force: Force, factor: float = 1.0) -> Constraint:
    """At each free displacement, the members' forces balance the loads times `factor`."""
    truss = truss_of(case)
    meeting: dict[tuple[str, str], dict[str, float]] = {freedom: {} for freedom in truss.freedoms}
    for member, cosines in case.derived(direction_cosines).items():
        for freedom, cosine in cosines.items():
            meeting[freedom][member] = cosine
    loads = {
        load_case: dict(zip(truss.freedoms, row, strict=True))
        for load_case, row in zip(truss.load_cases, (factor * truss.loads).tolist(), strict=True)
    }

    def rule(model: ConcreteModel, load_case: str, node: str, axis: str) -> Any:
        resisted = quicksum(cosine * force(load_case, bar) for bar, cosine in meeting[node, axis].items())
        return resisted, loads[load_case][node, axis]

    return Constraint(model.load_cases, model.freedoms, rule=rule)
