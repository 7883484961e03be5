"""The design variables, the limits that need no analysis, and the objective."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel, Constraint, Expression, Objective

from hingeline.analysis.rc_frame.sizes import room, size_range
from hingeline.data.structures.building import CUT_OFF, PLACES
from hingeline.models.rc_frame.layout import Layout, variable

if TYPE_CHECKING:
    from hingeline.analysis.rc_frame.frame import Frame


def variables(m: ConcreteModel, b: Layout, start: Frame) -> None:
    """hb, D, and the steel ratios ptb, ptc and pw. Their wide bounds only keep the formulas defined."""
    ranges = zip(("beam_depth", "column_size"), size_range(start.building), room(start.building), strict=True)
    for name, (least, _), most in ranges:
        bounds = {s: (float(min(least[s - 1], most[s - 1])) / 2, float(most[s - 1])) for s in b.storeys}
        sizes = getattr(start, name)
        variable(m, name, b.storeys, start=_entries(sizes), size=float(sizes.mean()), bounds=bounds)
    for name, index, limits in (
        ("top_steel", (b.beams, PLACES), (b.min_beam_steel, b.max_beam_steel)),
        ("bottom_steel", (b.beams, PLACES), (b.min_beam_steel, b.max_beam_steel)),
        ("column_steel", (b.columns,), (b.min_column_steel, b.max_column_steel)),
        ("hoop_steel", (b.columns,), (b.min_hoop_steel, b.max_hoop_steel)),
    ):
        bounds_of_steel = (limits[0] / 2, limits[1] * 2)
        variable(
            m, name, *index, start=_entries(getattr(start, name)), size=limits[1], bounds=bounds_of_steel
        )


def _entries(array: Any) -> Any:
    return lambda *index: array[tuple(PLACES.index(i) if i in PLACES else i - 1 for i in index)]


def size_limits(m: ConcreteModel, b: Layout) -> None:
    """b ≤ hb ≤ 2ℓ/5,  ℓ/15 ≤ D ≤ (h − hb)/3,  and no column larger than the one beneath."""
    depth, size = m.beam_depth, m.column_size
    deepest, thinnest = b.beam_depth_to_span * min(b.span.values()), b.column_to_span * max(b.span.values())
    capped = [s for s in b.storeys if b.max_column_size[s] < inf]
    m.min_beam_depth = Constraint(
        b.storeys, rule=lambda _, s: depth[s] >= max(b.beam_width[s], b.min_beam_depth[s])
    )
    m.max_beam_depth = Constraint(b.storeys, rule=lambda _, s: depth[s] <= min(deepest, b.max_beam_depth[s]))
    m.min_column_size = Constraint(
        b.storeys, rule=lambda _, s: size[s] >= max(thinnest, b.min_column_size[s])
    )
    m.max_column_size = Constraint(capped, rule=lambda _, s: size[s] <= b.max_column_size[s])
    m.stocky_column = Constraint(
        b.storeys, rule=lambda _, s: size[s] <= b.column_to_height * (b.height[s] - depth[s])
    )
    m.column_taper = Constraint(b.storeys[1:], rule=lambda _, s: size[s] <= size[s - 1])


def steel_limits(m: ConcreteModel, b: Layout) -> None:
    """The least and the greatest of each steel ratio."""
    faces = {"top": m.top_steel, "bottom": m.bottom_steel}
    for name, ratios in (
        ("beam_steel", {(*index, face): steel[index] for face, steel in faces.items() for index in steel}),
        ("column_steel", m.column_steel),
        ("hoop_steel", m.hoop_steel),
    ):
        least, most = getattr(b, f"min_{name}"), getattr(b, f"max_{name}")
        m.add_component(f"min_{name}", Constraint(list(ratios), rule={i: ratios[i] >= least for i in ratios}))
        m.add_component(f"max_{name}", Constraint(list(ratios), rule={i: ratios[i] <= most for i in ratios}))


def symmetry(m: ConcreteModel, b: Layout) -> None:
    """If asked for, each steel ratio equals its mirror image."""
    pairs: dict[tuple[str, int, int], Any] = {}
    for name in ("top_steel", "bottom_steel", "column_steel", "hoop_steel") if b.symmetric else ():
        for s in b.storeys:
            row = list(m.component(name)[s, ...])
            pairs |= {(name, s, k + 1): row[k] == row[-1 - k] for k in range(len(row) // 2)}
    m.symmetry = Constraint(list(pairs), rule=pairs)


def objective(m: ConcreteModel, b: Layout) -> None:
    """Wc + α Ws, on centre-line lengths. End bars run for a quarter of the span, and hoops ring the core."""
    core = 2 * b.effective_depth_ratio - 1

    @m.Expression(b.storeys)
    def storey_volume(m: ConcreteModel, s: int) -> Any:
        beams = b.beam_width[s] * sum(b.span.values()) * m.beam_depth[s]
        return beams + len(b.lines) * b.height[s] * m.column_size[s] ** 2

    def steel_in(s: int) -> Any:
        bars = sum(
            b.span[i] * share * (m.top_steel[s, i, place] + m.bottom_steel[s, i, place])
            for i in b.bays
            for place, share in zip(PLACES, (CUT_OFF, 1 - 2 * CUT_OFF, CUT_OFF), strict=True)
        )
        columns = sum(2 * m.column_steel[s, j] + 2 * core * m.hoop_steel[s, j] for j in b.lines)
        beam_section = b.beam_width[s] * b.effective_depth_ratio * m.beam_depth[s]
        return bars * beam_section + columns * b.height[s] * m.column_size[s] ** 2

    m.concrete_volume = Expression(expr=sum(m.storey_volume.values()))
    m.steel_volume = Expression(expr=sum(map(steel_in, b.storeys)))
    rates = {
        "weight": (b.concrete_unit_weight, b.steel_unit_weight),
        "cost": (b.concrete_price, b.steel_price),
    }
    concrete, steel = rates[b.objective]
    m.objective = Objective(expr=concrete * m.concrete_volume + steel * m.steel_volume)
