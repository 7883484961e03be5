"""The strength of sections, columns and joints. An absolute value is two constraints, one for each sign."""

from __future__ import annotations

from typing import Any

from pyomo.core import ConcreteModel, Expression, value

from hingeline.data.structures.building import ENDS
from hingeline.models.rc_frame.equilibrium import combined
from hingeline.models.rc_frame.layout import Layout, defined, is_sagging, variable

SIGNS = {"positive": 1, "negative": -1}


def beam_capacity(m: ConcreteModel, b: Layout, s: int, steel: Any) -> Any:
    """Mu = 0.9 a fy d."""
    return (
        0.9 * b.steel_strength * b.beam_width[s] * b.effective_depth_ratio**2 * m.beam_depth[s] ** 2 * steel
    )


def column_capacity(
    m: ConcreteModel, b: Layout, s: int, j: int, axial: Any, steel_factor: float = 1.0
) -> Any:
    """0.8 φ a fy D + 0.5 N D (1 − N / Fc D²)."""
    size = m.column_size[s]
    steel = 0.8 * steel_factor * b.steel_strength * m.column_steel[s, j] * size**3
    return steel + 0.5 * axial * (size - axial / (b.concrete_strength * size))


def tension_steel(m: ConcreteModel, s: int, i: int, end: str, sway: str) -> Any:
    return (m.bottom_steel if is_sagging(end, sway) else m.top_steel)[s, i, end]


def face_offset(m: ConcreteModel, b: Layout, s: int, end: str) -> Any:
    """From a column's end to the face of the beams there."""
    floor = b.floor_at(s, end)
    return m.beam_depth[floor] / 2 if floor else 0.0


def lesser(m: ConcreteModel, name: str, index: list[Any], pair: Any) -> dict[Any, Any]:
    """Each min(A, B) that the optimiser would like to be small, as λA + (1 − λ)B with λ a variable `name`.

    No λ from 0 to 1 gives less than the minimum, and one gives it exactly.
    """
    pairs = {i: pair(*i) for i in index}

    def leaning(*i: Any) -> float:
        return 0.9 if value(pairs[i][0]) < value(pairs[i][1]) else 0.1

    variable(m, name, index, start=leaning, size=1.0, bounds=(0.0, 1.0))
    choice = m.component(name)
    return {i: second + choice[i] * (first - second) for i, (first, second) in pairs.items()}


def column_strength(m: ConcreteModel, b: Layout) -> None:
    """|M| within eq. 4 at the beam faces, and N / D² ≤ 0.3 Fc in an earthquake."""
    loadings = list(b.factors)
    m.compression = Expression(
        b.columns, loadings, rule=lambda m, s, j, loading: combined(b, m.axial_force, s, j, loading=loading)
    )

    @m.Expression(b.column_ends, loadings)
    def face_moment(m: ConcreteModel, s: int, j: int, end: str, loading: str) -> Any:
        moments = {e: combined(b, m.column_moment, s, j, e, loading=loading) for e in ENDS}
        return moments[end] - sum(moments.values()) / b.height[s] * face_offset(m, b, s, end)

    @m.Expression(b.columns, loadings)
    def reduced_capacity(m: ConcreteModel, s: int, j: int, loading: str) -> Any:
        return column_capacity(m, b, s, j, m.compression[s, j, loading], b.column_strength_factor)

    @m.Constraint(b.column_ends, list(SIGNS), loadings)
    def column_strength(m: ConcreteModel, s: int, j: int, end: str, sign: str, loading: str) -> Any:
        return SIGNS[sign] * m.face_moment[s, j, end, loading] - m.reduced_capacity[s, j, loading] <= 0

    @m.Constraint(b.columns, b.sways)
    def axial_stress(m: ConcreteModel, s: int, j: int, sway: str) -> Any:
        return m.compression[s, j, sway] - b.axial_limit * b.concrete_strength * m.column_size[s] ** 2 <= 0


def strong_column(m: ConcreteModel, b: Layout) -> None:
    """ΣMyc ≥ β ΣMyb at each joint."""

    def yield_moment(s: int, j: int, sway: str) -> Any:
        return column_capacity(m, b, s, j, m.compression[s, j, sway])

    defined(m, "column_yield_moment", b.columns, b.sways, rule=yield_moment, size=b.typical_moment)

    @m.Expression(b.beams, ("left", "right"), b.sways)
    def beam_yield_moment(m: ConcreteModel, s: int, i: int, end: str, sway: str) -> Any:
        return beam_capacity(m, b, s, tension_steel(m, s, i, end, sway))

    @m.Expression(b.columns, b.sways)
    def beams_at_joint(m: ConcreteModel, s: int, j: int, sway: str) -> Any:
        return sum(m.beam_yield_moment[s, i, end, sway] for i, end in b.beam_ends_at(j))

    @m.Constraint([(s, j) for s, j in b.columns if s < b.roof or b.strong_column_at_roof], b.sways)
    def strong_column(m: ConcreteModel, s: int, j: int, sway: str) -> Any:
        columns = sum(m.column_yield_moment[k, j, sway] for k in (s, s + 1) if k <= b.roof)
        return m.demand_level * b.strong_column_factor * m.beams_at_joint[s, j, sway] - columns <= 0


def column_shear(m: ConcreteModel, b: Layout) -> None:
    """The hoops carry the shear of a column that yields at its foot, and at its head or in the beams there.

    (Myc + min(Myc, share of ΣMyb)) / h0 ≤ D j (fs + 0.5 wft (pw − 0.002)), from the AIJ standard of 1971.
    """
    concrete = 1.5 * min(b.concrete_strength / 30, 5 * b.kgf_per_cm2 + b.concrete_strength / 100)
    m.clear_height = Expression(
        b.storeys, rule=lambda m, s: b.height[s] - sum(face_offset(m, b, s, end) for end in ENDS)
    )

    def sides(s: int, j: int, sway: str) -> tuple[Any, Any]:
        return m.column_yield_moment[s, j, sway], b.share(s) * m.beams_at_joint[s, j, sway]

    head = lesser(m, "head_yields", list(m.column_yield_moment), sides)

    @m.Constraint(b.columns, b.sways)
    def column_shear(m: ConcreteModel, s: int, j: int, sway: str) -> Any:
        stress = concrete + 0.5 * b.hoop_strength * (m.hoop_steel[s, j] - 0.002)
        strength = 7 / 8 * b.effective_depth_ratio * m.column_size[s] ** 2 * stress
        shear = (m.column_yield_moment[s, j, sway] + head[s, j, sway]) / m.clear_height[s]
        return m.demand_level * shear - strength <= 0
