"""The cost, and the limits on stress, shear, bearing and displacement. Both formulations share them."""

from __future__ import annotations

import math
from typing import Any

from pyomo.core import ConcreteModel, Constraint, Objective, Set, Var, atan, cos, exp, sin, sqrt

from hingeline.data.structures.pile_frame import PileFrame
from hingeline.models.pile_frame.sections import (
    BUCKLING_MODES,
    buckling_stresses,
    positive_part,
    properties_in,
    resisting_moment,
)
from hingeline.models.pile_frame.structure import ENDS, end_moments, is_pinned, member_load

SIDES = {"positive": 1, "negative": -1}
SENSES = {"tension": 1, "compression": -1}
SLIGHT = 1e-4
"""The share of a pile's strength below which a force has no say in where its peak is sought."""


def add_limits(model: ConcreteModel, frame: PileFrame) -> None:
    _add_buckling(model, frame)
    _add_member_stress(model, frame)
    _add_member_shear(model, frame)
    _add_pile_strength(model, frame)
    _add_bearing(model, frame)
    _add_displacement_limits(model, frame)
    prices = {name: frame.groups[name].cost * length for name, length in frame.lengths.items()}
    model.cost = Objective(expr=sum(price * model.area[name] for name, price in prices.items()))


def _add_buckling(model: ConcreteModel, frame: PileFrame) -> None:
    """`compressive_stress` is the allowable one: the least over both axes, and at most that in tension."""
    allowable = frame.rules.allowable_stress
    model.compressive_stress = Var(model.members, bounds=(1e-4 * allowable, allowable))
    model.buckling = Constraint(model.members, BUCKLING_MODES)
    for name, member in frame.members.items():
        group, section = frame.groups[member.group], properties_in(model, member.group)
        for mode, stress in buckling_stresses(group, section, member.length, frame.rules).items():
            model.buckling[name, *mode] = model.compressive_stress[name] - stress <= 0


def _add_member_stress(model: ConcreteModel, frame: PileFrame) -> None:
    """|M| ≤ RBM all along each member.

    The excess of one over the other is a parabola. On the side to which the member's load bends it, its top
    may lie in the span. Otherwise it is greatest at an end.

    Each row is a share of the section's strength, times the share of the allowable stress that buckling
    leaves. Without that factor a tie's rows gain endless slack as its `compressive_stress` falls, which
    leads a barrier method astray.
    """
    rules = frame.rules
    model.stress = Constraint(model.load_cases, model.members, [*ENDS, "span"], list(SIDES), list(SENSES))
    for case, name in model.load_cases * model.members:
        member = frame.members[name]
        section, (along, across) = properties_in(model, member.group), member_load(frame, case, member)
        for sense, pull in SENSES.items():
            stress = rules.allowable_stress if pull > 0 else model.compressive_stress[name]
            tensions = (model.axial_force[case, name] + share * along for share in (0.5, -0.5))
            resisted = [resisting_moment(section, pull * tension, stress, rules) for tension in tensions]
            weight = stress / (rules.allowable_stress**2 * section.section_modulus)
            for side, sign in SIDES.items():
                first, last = (
                    sign * m - r for m, r in zip(end_moments(model, case, member), resisted, strict=True)
                )
                bulge = -sign * across * member.length / 2
                if bulge > 0:
                    excess = _top_of_parabola(first, last, bulge)
                    model.stress[case, name, "span", side, sense] = weight * excess <= 0
                    continue
                for end, excess in zip(ENDS, (first, last), strict=True):
                    if not is_pinned(member, end) or (sign > 0 and not across):
                        model.stress[case, name, end, side, sense] = weight * excess <= 0


def _top_of_parabola(first: Any, last: Any, bulge: float) -> Any:
    """The most of first (1 − x) + last x + bulge x (1 − x), for x from 0 to 1."""
    vertex = 0.5 + (last - first) / (2 * bulge)
    at = (1 + abs(vertex) - abs(vertex - 1)) / 2
    return first + at * (last - first + bulge * (1 - at))


def _add_member_shear(model: ConcreteModel, frame: PileFrame) -> None:
    def shear(m: ConcreteModel, case: str, name: str, side: str) -> Any:
        member = frame.members[name]
        first, last = end_moments(m, case, member)
        force = SIDES[side] * (last - first) / member.length + abs(member_load(frame, case, member)[1]) / 2
        return force / (frame.rules.allowable_shear * m.shear_area[member.group]) <= 1

    model.shear = Constraint(model.load_cases, model.members, list(SIDES), rule=shear)


def _add_pile_strength(model: ConcreteModel, frame: PileFrame) -> None:
    """The moment Mp and the shear Sp of eq. 2, each at its peak: at the head or below ground."""
    rules = frame.rules

    def stress(m: ConcreteModel, case: str, node: str, side: str, sense: str) -> Any:
        section = properties_in(m, frame.piles[node].group)
        push, pull, turn = (m.pile_force[case, node, direction] for direction in ("x", "y", "rz"))
        strength = rules.allowable_stress * section.section_modulus
        moment = _crest(SIDES[side] * turn, SIDES[side] * (turn - push / m.beta[node]), SLIGHT * strength)
        return moment / strength + SENSES[sense] * pull / (rules.allowable_stress * section.area) <= 1

    def shear(m: ConcreteModel, case: str, node: str, side: str) -> Any:
        push, turn = (SIDES[side] * m.pile_force[case, node, direction] for direction in ("x", "rz"))
        strength = rules.allowable_shear * m.shear_area[frame.piles[node].group]
        return _crest(push, 2 * m.beta[node] * turn - push, SLIGHT * strength) / strength <= 1

    model.pile_stress = Constraint(model.load_cases, model.piles, list(SIDES), list(SENSES), rule=stress)
    model.pile_shear = Constraint(model.load_cases, model.piles, list(SIDES), rule=shear)


def _crest(a: Any, b: Any, slight: Any) -> Any:
    """The most of exp(−t) (a cos t + b sin t) for t = βx ≥ 0, wherever that exceeds the most of its negative.

    The wave rises from the head if b > a, to a crest at tan t = (b − a) / (a + b). Where that is over 2,
    the head's value of the other sign is the greater, so `beyond` is free to keep the slopes continuous.
    """
    rise = positive_part(b - a)
    beyond = positive_part(rise / 2 - a - b)
    at = atan(rise / sqrt((a + b) ** 2 + beyond**2 + slight**2))
    return exp(-at) * (a * cos(at) + b * sin(at))


def _add_bearing(model: ConcreteModel, frame: PileFrame) -> None:
    """The static formula: the shaft and the tip carry a thrust, and the shaft alone a pull."""
    rules = frame.rules
    model.bearing = Constraint(model.load_cases, model.piles)
    model.uplift = Constraint(model.load_cases, model.piles)
    for case, node in model.load_cases * model.piles:
        pile, pull = frame.piles[node], model.pile_force[case, node, "y"]
        shaft = math.pi * model.diameter[pile.group] * pile.length * pile.skin_friction
        tip = math.pi * model.diameter[pile.group] ** 2 / 4 * pile.tip_resistance
        model.bearing[case, node] = -pull - (shaft + tip) / rules.bearing_safety <= 0
        model.uplift[case, node] = pull - shaft / rules.uplift_safety <= 0


def _add_displacement_limits(model: ConcreteModel, frame: PileFrame) -> None:
    for name, nodes, limit in (
        ("sway", frame.nodes, frame.rules.sway_limit),
        ("pile_head_sway", frame.piles, frame.rules.pile_head_limit),
    ):
        if limit is not None:
            moving = Set(initialize=[node for node in nodes if (node, "x") in model.freedoms])
            rows = Constraint(model.load_cases, moving, list(SIDES))
            model.add_component(name, rows)
            for case, node, side in rows.index_set():
                rows[case, node, side] = SIDES[side] * model.displacement[case, node, "x"] <= limit
