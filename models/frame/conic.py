"""The peak of moment inside a span, by exact convex constraints. The model then lacks no rows.

Where the moment bulges, let t run from 0 to 1. A bulging curve lies below each of its tangents, so it is
within capacity just if some tangent is, at both ends. Those ends exceed the curve's own by

    k · crest²        and  k · (1 − crest)²                    under a uniform load, at t = crest
    w · rise^1.5 / 3  and  w · (rise^1.5 / 3 − rise / 2 + 1/6)  under a triangular one, at t² = rise

where the bulges are k t (1 − t) and w t (1 − t²) / 6. A trapezoidal load is one of each. `reserve` keeps that
much capacity to spare at the two ends. It is linear in `drop` and `rise_drop`, which stand for the powers:

    peak:          crest²    ≤  drop
    rising_peak:   rise^1.5  ≤  rise_drop
"""

from __future__ import annotations

from typing import Any, NamedTuple

from pyomo.core import Any as AnyIndex
from pyomo.core import ConcreteModel, Constraint, Set, Var

from hingeline.models.frame.loading import Side
from hingeline.models.frame.peaks import can_peak
from hingeline.models.frame.static import place_of, strength
from hingeline.models.scaling import typical


class Bulge(NamedTuple):
    """The part of a piece in which a side's demand bulges, from its less loaded end to the other."""

    side: Side
    light: float
    heavy: float
    uniform: float
    """k above."""
    triangular: float
    """w above."""


def add_cones(model: ConcreteModel, sides: list[Side]) -> None:
    bulges = {
        (*place_of(side, side.piece.start), side.name): _bulge(side) for side in sides if can_peak(side)
    }
    model.bulges = Set(initialize=list(bulges), dimen=4)
    model.uneven = Set(initialize=[at for at, bulge in bulges.items() if bulge.triangular], dimen=4)
    for name, index in (
        ("crest", model.bulges),
        ("drop", model.bulges),
        ("rise", model.uneven),
        ("rise_drop", model.uneven),
    ):
        model.add_component(name, Var(index, bounds=(0, 1), initialize=0.5))
        typical(model.component(name), 1.0)
    model.peak = Constraint(model.bulges, rule=lambda m, *at: m.crest[at] ** 2 <= m.drop[at])
    model.rising_peak = Constraint(model.uneven, rule=lambda m, *at: m.rise[at] ** 1.5 <= m.rise_drop[at])
    model.reserve = Constraint(AnyIndex)
    for at, bulge in bulges.items():
        capacity = model.capacity[bulge.side.member.group]
        for position, spare in zip((bulge.light, bulge.heavy), _spare(model, at, bulge), strict=True):
            end = "start" if position == min(bulge.light, bulge.heavy) else "end"
            model.reserve[*at, end] = strength(
                model, bulge.side, position, capacity - model.load_factor * spare
            )


def _spare(model: ConcreteModel, at: tuple[str, ...], bulge: Bulge) -> tuple[Any, Any]:
    """By how much the tangent exceeds the curve, at the light end and at the heavy one."""
    k, w = bulge.uniform, bulge.triangular
    light, heavy = k * model.drop[at], k * (model.drop[at] - 2 * model.crest[at] + 1)
    if w:
        light += w * model.rise_drop[at] / 3
        heavy += w * (model.rise_drop[at] / 3 - model.rise[at] / 2 + 1 / 6)
    return light, heavy


def _bulge(side: Side) -> Bulge:
    """The load is minus the curve's second derivative. Where that changes sign, the bulge ends."""
    (_, _, c2, c3), start, end = side.from_loads, side.piece.start, side.piece.end
    (least, light), (most, heavy) = sorted([(-2 * c2, start), (-2 * c2 - 6 * c3 * (end - start), end)])
    if least < 0:
        least, light = 0.0, heavy + (light - heavy) * most / (most - least)
    return Bulge(side, light, heavy, least / 2 * (heavy - light) ** 2, (most - least) * (heavy - light) ** 2)
