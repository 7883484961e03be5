"""The peak of moment inside a span, by exact convex constraints. The model then lacks no rows.

Along a piece, let t run from 0 to 1, and let r₀ and r₁ be the reserves of capacity at its ends.
"""

from __future__ import annotations

from typing import Any

from pyomo.core import Any as AnyIndex
from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Set, Var

from hingeline.models.frame.cost import moment_scale
from hingeline.models.frame.loading import Side
from hingeline.models.frame.peaks import can_peak
from hingeline.models.frame.static import place_of, strength
from hingeline.models.scaling import typical

Index = tuple[str, ...]


def add_cones(model: ConcreteModel, sides: list[Side]) -> None:
    peaking = {(*place_of(side, side.piece.start), side.name): side for side in sides if can_peak(side)}
    model.reserve = Constraint(AnyIndex)
    _add_parabolas(model, {index: side for index, side in peaking.items() if not side.from_loads[3]})
    _add_cubics(model, {index: side for index, side in peaking.items() if side.from_loads[3]})


def _add_parabolas(model: ConcreteModel, sides: dict[Index, Side]) -> None:
    """Under a uniform load, the moment is within capacity if it lies under a parabola that touches it.

    With k the bulge of the load's own parabola, that one is  capacity − k (t − crest)², and so

        peak:     crest²  ≤  drop
        reserve:  r₀  ≥  k · drop,      r₁  ≥  k · (drop + 1 − 2 crest)
    """
    model.parabolas = Set(initialize=list(sides), dimen=4)
    model.crest = Var(model.parabolas, bounds=(0, 1), initialize=0.5, doc="the peak's place in its piece")
    model.drop = Var(model.parabolas, bounds=(0, 1), initialize=0.5)
    typical(model.crest, 1.0)
    typical(model.drop, 1.0)
    model.peak = Constraint(model.parabolas, rule=lambda m, *at: m.crest[at] ** 2 <= m.drop[at])
    for at, side in sides.items():
        bulge = -side.from_loads[2] * (side.piece.end - side.piece.start) ** 2 * model.load_factor
        _keep(model, at, side, bulge * model.drop[at], bulge * (model.drop[at] + 1 - 2 * model.crest[at]))


def _add_cubics(model: ConcreteModel, sides: dict[Index, Side]) -> None:
    """Under a trapezoidal load the reserve is a cubic,  r₀ (1 − t) + r₁ t − t (1 − t) (k₀ (1 − t) + k₁ t).

    By Lukács's theorem it is nowhere negative just if it is (1 − t) σ₀ + t σ₁, where each
    σ = outer u² + 2 cross u v + inner v² is a sum of squares, in (u, v) = (1 − t, t) for σ₀, and (t, 1 − t)
    for σ₁. With e for either end and o for the other,

        cubic_peak:   cross[e]²  ≤  outer[e] · inner[e]
        reserve:      r[e]  ≥  outer[e]
        cubic_terms:  2 cross[e] + inner[o]  =  2 outer[e] + outer[o] − k[e]
    """
    model.cubics = Set(initialize=[(*at, end) for at in sides for end in (0, 1)], dimen=5)
    size = moment_scale(model)
    model.outer = Var(model.cubics, domain=NonNegativeReals, initialize=size)
    model.inner = Var(model.cubics, domain=NonNegativeReals, initialize=size)
    model.cross = Var(model.cubics, initialize=0.0)
    for variable in (model.outer, model.inner, model.cross):
        typical(variable, size)
    model.cubic_peak = Constraint(model.cubics, rule=lambda m, *e: m.cross[e] ** 2 <= m.outer[e] * m.inner[e])

    @model.Constraint(model.cubics)
    def cubic_terms(m: ConcreteModel, *e: Any) -> Any:
        side, o = sides[e[:4]], (*e[:4], 1 - e[4])
        (_, _, c2, c3), length = side.from_loads, side.piece.end - side.piece.start
        bulge = -(c2 + (1 + e[4]) * c3 * length) * length**2 * m.load_factor
        return 2 * m.cross[e] + m.inner[o] == 2 * m.outer[e] + m.outer[o] - bulge

    for at, side in sides.items():
        _keep(model, at, side, model.outer[*at, 0], model.outer[*at, 1])


def _keep(model: ConcreteModel, at: Index, side: Side, at_start: Any, at_end: Any) -> None:
    """reserve: so much of the capacity is to spare at the piece's ends."""
    capacity = model.capacity[side.member.group]
    model.reserve[*at, "start"] = strength(model, side, side.piece.start, capacity - at_start)
    model.reserve[*at, "end"] = strength(model, side, side.piece.end, capacity - at_end)
