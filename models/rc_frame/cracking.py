"""The first corner of the storey curve: the elastic stiffness, and the shear at which the storey cracks."""

from __future__ import annotations

from collections.abc import Callable
from math import sqrt
from typing import Any

from pyomo.core import ConcreteModel, Expression, value

from hingeline.data.structures.building import ENDS
from hingeline.models.rc_frame.equilibrium import BEAM_ENDS
from hingeline.models.rc_frame.layout import Layout, defined, is_sagging, variable
from hingeline.models.rc_frame.members import SIGNS, face_offset
from hingeline.models.rc_frame.storeys import column_stiffness, to_joint


def cracking_point(m: ConcreteModel, b: Layout) -> None:
    """Mc = 2 √Fc Z + N D / 6, the stiffness S, and Qc = S δc, with δc the mean over the storey's columns."""
    stress = 2 * sqrt(b.concrete_strength * b.kgf_per_cm2)

    @m.Expression(b.columns)
    def column_cracking_moment(m: ConcreteModel, s: int, j: int) -> Any:
        return (stress * m.column_size[s] ** 2 + m.axial_force[s, j, "dead"]) * m.column_size[s] / 6

    @m.Expression(b.storeys, BEAM_ENDS, b.sways)
    def beam_cracking_moment(m: ConcreteModel, s: int, end: str, sway: str) -> Any:
        fibre = m.beam_centroid[s] if is_sagging(end, sway) else 1 - m.beam_centroid[s]
        return stress / fibre * m.beam_inertia[s] / m.beam_depth[s]

    elastic = Expression(b.columns, rule=lambda m, s, j: column_stiffness(m, b, s, j, 1.0, lambda *_: 1.0))
    m.column_stiffness = elastic
    m.storey_stiffness = Expression(b.storeys, rule=lambda _, s: sum(elastic[s, j] for j in b.lines))
    column_cracks = _by_elastic_moments(m, b) if b.elastic_cracking else _by_mid_height(m, b)

    def cracking_shear(s: int, sway: str) -> Any:
        return sum(column_cracks(s, j, sway) for j in b.lines) / len(b.lines)

    defined(m, "cracking_shear", b.storeys, b.sways, rule=cracking_shear, size=b.typical_shear)


def _by_mid_height(m: ConcreteModel, b: Layout) -> Callable[[int, int, str], Any]:
    """The storey's shear when a column cracks, if it has no moment at mid-height."""

    def beams_crack(floor: int, j: int, sway: str) -> Any:
        return b.share(floor) * sum(m.beam_cracking_moment[floor, end, sway] for _, end in b.beam_ends_at(j))

    def column_cracks(s: int, j: int, sway: str) -> Any:
        moments = [m.column_cracking_moment[s, j] * to_joint(m, b, s, end) for end in ENDS]
        moments += [beams_crack(floor, j, sway) for floor in (s - 1, s) if floor]
        shear = sum(moments) / len(moments) / (b.height[s] / 2)
        return m.storey_stiffness[s] * shear / m.column_stiffness[s, j]

    return column_cracks


def _by_elastic_moments(m: ConcreteModel, b: Layout) -> Callable[[int, int, str], Any]:
    """The same from the elastic moments M of the sway: each section's `cracks_at` ≤ Q Mc / |M|, and ≤ Qy."""

    def sections(s: int, j: int, sway: str) -> dict[tuple[Any, ...], tuple[Any, Any]]:
        foot, head = (m.column_moment[s, j, end, "quake"] for end in ENDS)
        found = {}
        for end, moment in zip(ENDS, (foot, head), strict=True):
            at_face = moment - (foot + head) / b.height[s] * face_offset(m, b, s, end)
            found[s, j, end, "column", sway] = at_face, m.column_cracking_moment[s, j]
            floor = b.floor_at(s, end)
            for i, side in b.beam_ends_at(j) if floor else ():
                couple = sum(m.beam_moment[floor, i, each, "quake"] for each in BEAM_ENDS) / b.span[i]
                at_face = m.beam_moment[floor, i, side, "quake"] - couple * m.column_size[floor] / 2
                found[s, j, end, side, sway] = at_face, m.beam_cracking_moment[floor, side, sway]
        return found

    by_column = {(s, j, sway): sections(s, j, sway) for s, j in b.columns for sway in b.sways}
    every = {index: pair for found in by_column.values() for index, pair in found.items()}

    def first(s: int, *rest: Any) -> float:
        moment, cracking = map(value, every[s, *rest])
        shear = value(m.design_shear[s]) * cracking / max(abs(moment), 1e-9 * b.typical_moment)
        return min(shear, value(m.yield_shear[s, rest[-1]]))

    variable(m, "cracks_at", list(every), start=first, size=b.typical_shear)

    @m.Constraint(list(every), list(SIGNS))
    def section_cracking(m: ConcreteModel, *i: Any) -> Any:
        moment, cracking = every[i[:-1]]
        return SIGNS[i[-1]] * moment * m.cracks_at[i[:-1]] - cracking * m.design_shear[i[0]] <= 0

    @m.Constraint(list(every))
    def cracking_before_yield(m: ConcreteModel, *i: Any) -> Any:
        return m.cracks_at[i] - m.yield_shear[i[0], i[-1]] <= 0

    return lambda *column: sum(m.cracks_at[i] for i in by_column[column]) / len(by_column[column])
