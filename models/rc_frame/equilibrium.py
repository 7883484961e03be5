"""Loads that follow the sizes, and the elastic forces that they cause, by slope and deflection.

Forces are found for two actions, `dead` (G + P) and `quake` (to the right), and combined where they are used.
End moments are anticlockwise on the member, and a column's compression is positive.
"""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel, Constraint, Expression, Var, sqrt, value

from hingeline.analysis.rc_frame.elastic import Structure
from hingeline.data.structures.building import ENDS
from hingeline.models.rc_frame.layout import Layout, defined, variable
from hingeline.models.scaling import typical

if TYPE_CHECKING:
    from hingeline.analysis.rc_frame.frame import Frame

ACTIONS = ("dead", "quake")
BEAM_ENDS = ("left", "right")


def loads(m: ConcreteModel, b: Layout, demand_level: float) -> None:
    """Gravity, and the design shears Q.

    `demand_level` multiplies every demand on the frame. It is fixed at one, except to find a conflict.
    """
    m.demand_level = Var(initialize=demand_level, bounds=(0.0, 1.0))
    m.demand_level.fix()
    typical(m.demand_level, 1.0)
    weight, width = b.concrete_unit_weight, b.tributary_width

    @m.Expression(b.storeys, ACTIONS)
    def beam_load(m: ConcreteModel, s: int, action: str) -> Any:
        load = b.floor_load[s] * width + weight * b.beam_width[s] * m.beam_depth[s]
        return m.demand_level * load if action == "dead" else 0.0

    @m.Expression(b.storeys, ACTIONS)
    def column_weight(m: ConcreteModel, s: int, action: str) -> Any:
        return m.demand_level * weight * b.height[s] * m.column_size[s] ** 2 if action == "dead" else 0.0

    area = width * sum(b.span.values())
    floors = {s: b.seismic_floor_load[s] * area + weight * m.storey_volume[s] for s in b.storeys}
    _sum_from_the_roof(m, b, "weight_above", floors)
    pattern = _shear_pattern(m, b, floors)
    base_shear = m.demand_level * b.base_shear_coefficient * m.weight_above[1]
    defined(m, "design_shear", b.storeys, rule=lambda s: base_shear * pattern[s], size=b.typical_shear)


def _shear_pattern(m: ConcreteModel, b: Layout, floors: dict[int, Any]) -> dict[int, Any]:
    """Qi / Q1."""
    if b.distribution == "given":
        return b.shear_ratio
    if b.distribution == "triangular":
        levels = dict(zip(b.storeys, accumulate(b.height.values()), strict=True))
        _sum_from_the_roof(m, b, "weight_moment_above", {s: floors[s] * levels[s] for s in b.storeys})
        return {s: m.weight_moment_above[s] / m.weight_moment_above[1] if s > 1 else 1.0 for s in b.storeys}
    period = 0.02 * sum(b.height.values()) / b.metre
    shares = {s: m.weight_above[s] / m.weight_above[1] if s > 1 else 1.0 for s in b.storeys}
    return {s: a + (sqrt(a) - a**2) * 2 * period / (1 + 3 * period) for s, a in shares.items()}


def _sum_from_the_roof(m: ConcreteModel, b: Layout, name: str, terms: dict[int, Any]) -> None:
    def running_sum(s: int) -> Any:
        return terms[s] + (m.component(name)[s + 1] if s < b.roof else 0.0)

    size, floor = sum(map(value, terms.values())), value(terms[b.roof]) / 1e4
    defined(m, name, b.storeys[::-1], rule=running_sum, size=size, bounds=(floor, None))


def forces(m: ConcreteModel, b: Layout, start: Frame) -> None:
    """Member forces and joint movements, beginning at those of the starting design."""
    structure = Structure(start)
    found = {"dead": structure.under_gravity(), "quake": structure.under_shears(start.design_shears)}
    position = {"left": 0, "right": 1, "bottom": 0, "top": 1}

    def add(name: str, *index: Any, least: float) -> None:
        def analysed(*i: Any) -> float:
            place = tuple(position[k] if k in position else k - 1 for k in i[:-1])
            return m.demand_level.value * getattr(found[i[-1]], name)[place]

        size = max(least, *(float(abs(getattr(response, name)).max()) for response in found.values()))
        variable(m, name, *index, ACTIONS, start=analysed, size=size)

    add("beam_moment", b.beams, BEAM_ENDS, least=b.typical_moment)
    add("column_moment", b.column_ends, least=b.typical_moment)
    add("axial_force", b.columns, least=b.typical_shear)
    add("rotation", b.columns, least=1e-4)
    add("rise", b.columns, least=1e-4 * b.height[1])
    add("drift", b.storeys, least=1e-4 * b.height[1])


def sections(m: ConcreteModel, b: Layout) -> None:
    """A beam's inertia with its slab, and its centroid's height over its depth. A sized slab makes a T."""

    def with_slab(s: int) -> tuple[Any, Any]:
        if b.slab_thickness is None:
            return b.slab_factor, (2 + b.slab_factor) / 6
        thickness = b.slab_thickness / m.beam_depth[s]
        wings, arm = (b.slab_width / b.beam_width[s] - 1) * thickness, (1 - thickness) / 2
        shift = wings * arm / (1 + wings)
        return 1 + wings * thickness**2 + 12 * shift * arm, 0.5 + shift

    m.slab_factor = Expression(b.storeys, rule=lambda _, s: with_slab(s)[0])
    m.beam_centroid = Expression(b.storeys, rule=lambda _, s: with_slab(s)[1])
    m.beam_inertia = Expression(
        b.storeys, rule=lambda m, s: m.slab_factor[s] * b.beam_width[s] / 12 * m.beam_depth[s] ** 3
    )
    m.column_inertia = Expression(b.storeys, rule=lambda m, s: m.column_size[s] ** 4 / 12)


def member_stiffness(m: ConcreteModel, b: Layout) -> None:
    """Each member's forces follow from the movements of its ends. The bases are fixed."""
    modulus = b.concrete_modulus

    @m.Constraint(b.beams, BEAM_ENDS, ACTIONS)
    def beam_bending(m: ConcreteModel, s: int, i: int, end: str, action: str) -> Any:
        near, far, sign = (i, i + 1, 1) if end == "left" else (i + 1, i, -1)
        chord = (m.rise[s, i + 1, action] - m.rise[s, i, action]) / b.span[i]
        turn = 4 * m.rotation[s, near, action] + 2 * m.rotation[s, far, action] - 6 * chord
        fixed_end = sign * b.span[i] ** 2 / 12 * m.beam_load[s, action]
        return m.beam_moment[s, i, end, action] == modulus / b.span[i] * m.beam_inertia[s] * turn + fixed_end

    @m.Constraint(b.column_ends, ACTIONS)
    def column_bending(m: ConcreteModel, s: int, j: int, end: str, action: str) -> Any:
        rotations = (m.rotation[s - 1, j, action] if s > 1 else 0.0, m.rotation[s, j, action])
        near, far = rotations if end == "bottom" else rotations[::-1]
        turn = 4 * near + 2 * far + 6 * m.drift[s, action] / b.height[s]
        return m.column_moment[s, j, end, action] == modulus / b.height[s] * m.column_inertia[s] * turn

    @m.Constraint(b.columns, ACTIONS)
    def column_shortening(m: ConcreteModel, s: int, j: int, action: str) -> Any:
        shortening = (m.rise[s - 1, j, action] if s > 1 else 0.0) - m.rise[s, j, action]
        return m.axial_force[s, j, action] == modulus / b.height[s] * m.column_size[s] ** 2 * shortening


def joint_equilibrium(m: ConcreteModel, b: Layout) -> None:
    """Moments and vertical forces balance at each joint, and horizontal forces in each storey."""

    def beam_shear(s: int, i: int, end: str, action: str) -> Any:
        couple = (m.beam_moment[s, i, "left", action] + m.beam_moment[s, i, "right", action]) / b.span[i]
        return m.beam_load[s, action] * b.span[i] / 2 + (couple if end == "left" else -couple)

    @m.Constraint(b.columns, ACTIONS)
    def moment_balance(m: ConcreteModel, s: int, j: int, action: str) -> Any:
        above = m.column_moment[s + 1, j, "bottom", action] if s < b.roof else 0.0
        beams = sum(m.beam_moment[s, i, end, action] for i, end in b.beam_ends_at(j))
        return m.column_moment[s, j, "top", action] + above + beams == 0

    @m.Constraint(b.columns, ACTIONS)
    def vertical_balance(m: ConcreteModel, s: int, j: int, action: str) -> Any:
        above = m.axial_force[s + 1, j, action] if s < b.roof else 0.0
        beams = sum(beam_shear(s, i, end, action) for i, end in b.beam_ends_at(j))
        return m.axial_force[s, j, action] == above + beams + m.column_weight[s, action]

    def shear_balance(m: ConcreteModel, s: int, action: str) -> Any:
        moments = sum(m.column_moment[s, j, end, action] for j in b.lines for end in ENDS)
        return moments / b.height[s] == (m.design_shear[s] if action == "quake" else 0.0)

    m.shear_balance = Constraint(b.storeys, ACTIONS, rule=shear_balance)


def combined(b: Layout, force: Any, *index: Any, loading: str) -> Any:
    """A force under factored `gravity`, or under gravity with a sway `right` or `left`."""
    factors = zip(b.factors[loading], ACTIONS, strict=True)
    return sum(factor * force[*index, action] for factor, action in factors if factor)
