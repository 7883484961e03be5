"""The trilinear storey curve, and the limits on its strength and drift.

Nothing is smoothed. Each min and max has a variable that can err only on the safe side, and that reaches the
exact value when the limit binds. The moment at a column's end when the frame yields is a minimum used twice:
from below for the strength, and from above for the drift at yield.
"""

from __future__ import annotations

from typing import Any

from pyomo.core import ConcreteModel, Param, value

from hingeline.data.structures.building import ENDS, LATEST_CRACK
from hingeline.models.rc_frame.equilibrium import BEAM_ENDS
from hingeline.models.rc_frame.layout import Layout, Rule, defined, variable
from hingeline.models.rc_frame.members import column_capacity, face_offset, lesser, tension_steel


def column_stiffness(m: ConcreteModel, b: Layout, s: int, j: int, on_column: Any, on_beam: Rule) -> Any:
    """The D-value method, with factors α on the column and on each beam end (storey, bay, end)."""
    column = on_column * m.column_inertia[s] / b.height[s]
    beams = sum(
        on_beam(floor, i, end) * m.beam_inertia[floor] / b.span[i]
        for floor in (s - 1, s)
        for i, end in (b.beam_ends_at(j) if floor else ())
    )
    share = beams / (4 * column + beams) if s > 1 else (column / 2 + beams) / (2 * column + beams)
    return 12 * b.concrete_modulus / b.height[s] ** 2 * share * column


def stiffness_reduction(b: Layout, steel: Any, shear_span_ratio: Any, axial_ratio: Any = 0.0) -> Any:
    """αy = (0.043 + 1.64 n pt + 0.043 a/D + 0.33 η0) (d/D)²."""
    n = b.steel_modulus / b.concrete_modulus
    return (
        0.043 + 1.64 * n * steel + 0.043 * shear_span_ratio + 0.33 * axial_ratio
    ) * b.effective_depth_ratio**2


def to_joint(m: ConcreteModel, b: Layout, s: int, end: str) -> Any:
    """From a column's moment at the beam face to that at the joint."""
    return b.height[s] / (b.height[s] - 2 * face_offset(m, b, s, end))


def storey_strength(m: ConcreteModel, b: Layout) -> None:
    """Q ≤ Qy. The least of a column's four collapse patterns has the weaker side at each end."""
    jointed = [(s, j, end) for s, j, end in b.column_ends if b.floor_at(s, end)]

    @m.Expression(b.column_ends, b.sways)
    def if_column_yields(m: ConcreteModel, s: int, j: int, end: str, sway: str) -> Any:
        return m.column_yield_moment[s, j, sway] * to_joint(m, b, s, end)

    @m.Expression(jointed, b.sways)
    def if_beams_yield(m: ConcreteModel, s: int, j: int, end: str, sway: str) -> Any:
        floor = b.floor_at(s, end)
        return b.share(floor) * sum(
            m.beam_yield_moment[floor, i, side, sway] * b.span[i] / (b.span[i] - m.column_size[floor])
            for i, side in b.beam_ends_at(j)
        )

    def weaker(*i: Any) -> float:
        return min(value(side[i]) for side in (m.if_column_yields, m.if_beams_yield) if i in side)

    variable(
        m, "collapse_moment", b.column_ends, b.sways, start=weaker, size=b.typical_moment, bounds=(0.0, None)
    )

    @m.Constraint(b.column_ends, b.sways)
    def column_hinge(m: ConcreteModel, *i: Any) -> Any:
        return m.collapse_moment[i] - m.if_column_yields[i] <= 0

    @m.Constraint(jointed, b.sways)
    def beam_hinge(m: ConcreteModel, *i: Any) -> Any:
        return m.collapse_moment[i] - m.if_beams_yield[i] <= 0

    @m.Expression(b.storeys, b.sways)
    def yield_shear(m: ConcreteModel, s: int, sway: str) -> Any:
        return sum(m.collapse_moment[s, j, end, sway] for j in b.lines for end in ENDS) / b.height[s]

    @m.Constraint(b.storeys, b.sways)
    def storey_strength(m: ConcreteModel, s: int, sway: str) -> Any:
        return m.design_shear[s] - m.yield_shear[s, sway] <= 0


def column_softening(m: ConcreteModel, b: Layout) -> None:
    """Each column end's flexibility as the frame yields, from the elastic one (0) to that at yield (1).

    On the member's trilinear curve this is max(0, (1 − c / r) / (1 − c)), with c = Mc / My and r = M / My.
    """
    least = lesser(
        m, "column_yields", list(m.if_beams_yield), lambda *i: (m.if_column_yields[i], m.if_beams_yield[i])
    )

    def reached(*i: Any) -> Any:
        return least.get(i, m.if_column_yields[i])

    defined(m, "moment_at_yield", b.column_ends, b.sways, rule=reached, size=b.typical_moment)

    @m.Expression(b.columns)
    def cracking_level(m: ConcreteModel, s: int, j: int) -> Any:
        return m.column_cracking_moment[s, j] / column_capacity(m, b, s, j, m.axial_force[s, j, "dead"])

    variable(m, "softening", b.column_ends, b.sways, start=lambda *_: 1.0, size=1.0, bounds=(0.0, 2.0))

    @m.Constraint(b.column_ends, b.sways)
    def column_cracking(m: ConcreteModel, s: int, j: int, end: str, sway: str) -> Any:
        i, crack = (s, j, end, sway), m.cracking_level[s, j]
        return m.moment_at_yield[i] * (1 - m.softening[i] * (1 - crack)) - crack * m.if_column_yields[i] <= 0


def beam_softening(m: ConcreteModel, b: Layout) -> None:
    """The same for each beam end, which stays short of yield where the columns at its joint are the weaker.

    Without the parameter `beam_softening`, every beam end counts as yielded.
    """
    if not b.beam_softening:
        return
    ends = [(s, i, end, sway) for s, i in b.beams for end in BEAM_ENDS for sway in b.sways]
    variable(m, "beam_softening", ends, start=lambda *_: 1.0, size=1.0, bounds=(0.0, 2.0))
    variable(m, "beam_cracking_level", ends, start=lambda *_: 0.3, size=1.0, bounds=(0.0, LATEST_CRACK))

    @m.Constraint(ends)
    def beam_cracks_first(m: ConcreteModel, s: int, i: int, end: str, sway: str) -> Any:
        cracked = m.beam_cracking_level[s, i, end, sway] * m.beam_yield_moment[s, i, end, sway]
        return cracked - m.beam_cracking_moment[s, end, sway] <= 0

    @m.Constraint(ends)
    def beam_cracking(m: ConcreteModel, s: int, i: int, end: str, sway: str) -> Any:
        j, crack = i + (end == "right"), m.beam_cracking_level[s, i, end, sway]
        above = m.moment_at_yield[s + 1, j, "bottom", sway] if s < b.roof else 0.0
        reached, strength = m.moment_at_yield[s, j, "top", sway] + above, m.if_beams_yield[s, j, "top", sway]
        return (
            reached * (1 - m.beam_softening[s, i, end, sway] * (1 - crack)) - crack * strength / b.share(s)
            <= 0
        )


def secant(at_yield: Any, softening: Any) -> Any:
    """α of a member end whose flexibility has gone this far from the elastic one to that at yield."""
    return at_yield / (at_yield + softening * (1 - at_yield))


def yield_drift(m: ConcreteModel, b: Layout) -> None:
    """The columns' mean δy, by the D-value method on secant stiffnesses. A yielded beam has no slab."""

    @m.Expression(b.columns)
    def column_reduction(m: ConcreteModel, s: int, j: int) -> Any:
        size = m.column_size[s]
        axial_ratio = m.axial_force[s, j, "dead"] / (b.concrete_strength * size**2)
        return stiffness_reduction(b, m.column_steel[s, j], m.clear_height[s] / (2 * size), axial_ratio)

    def mean_secant(s: int, j: int, sway: str) -> Any:
        return sum(secant(m.column_reduction[s, j], m.softening[s, j, end, sway]) for end in ENDS) / 2

    defined(m, "column_secant", b.columns, b.sways, rule=mean_secant, size=0.5, bounds=(1e-3, None))

    def column_drift(s: int, j: int, sway: str) -> Any:
        def on_beam(floor: int, i: int, end: str) -> Any:
            shear_span = (b.span[i] - m.column_size[floor]) / (2 * m.beam_depth[floor])
            steel = tension_steel(m, floor, i, end, sway)
            at_yield = stiffness_reduction(b, steel, shear_span) / m.slab_factor[floor]
            return secant(at_yield, m.beam_softening[floor, i, end, sway]) if b.beam_softening else at_yield

        shear = sum(m.moment_at_yield[s, j, end, sway] for end in ENDS) / b.height[s]
        return shear / column_stiffness(m, b, s, j, m.column_secant[s, j, sway], on_beam)

    def mean_drift(s: int, sway: str) -> Any:
        return sum(column_drift(s, j, sway) for j in b.lines) / len(b.lines)

    defined(m, "yield_drift", b.storeys, b.sways, rule=mean_drift, size=b.height[1] / 100)


def plastic_drift(m: ConcreteModel, b: Layout) -> None:
    """δp ≤ δ. With t = max(0, (Q − Qc) / (Qy − Qc)), the curve gives δp = Q/S + t (δy − Qy/S)."""
    m.drift_limit = Param(b.storeys, initialize=b.drift_limit, mutable=True)
    variable(m, "cracked_share", b.storeys, b.sways, start=lambda *_: 0.5, size=1.0, bounds=(0.0, 1.0))

    @m.Constraint(b.storeys, b.sways)
    def storey_cracking(m: ConcreteModel, s: int, sway: str) -> Any:
        cracking = m.cracking_shear[s, sway]
        return (
            m.design_shear[s] - cracking - m.cracked_share[s, sway] * (m.yield_shear[s, sway] - cracking) <= 0
        )

    @m.Constraint(b.storeys, b.sways)
    def plastic_drift(m: ConcreteModel, s: int, sway: str) -> Any:
        share = m.cracked_share[s, sway]
        elastic = (m.design_shear[s] - share * m.yield_shear[s, sway]) / m.storey_stiffness[s]
        return elastic + share * m.yield_drift[s, sway] <= m.drift_limit[s] * b.height[s]
