"""The cost, and the limits on stress, shear, bearing and displacement. Both formulations share them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import pyomo.core as pyomo
from pyomo.core import ConcreteModel, Constraint, Objective, Var, atan, cos, exp, sin, sqrt, value

from hingeline.data.structures.pile_frame import PileFrame
from hingeline.data.structures.plane_frame import DIRECTIONS
from hingeline.models.pile_frame.peaks import peaks
from hingeline.models.pile_frame.rows import Limit, Row, add_rows
from hingeline.models.pile_frame.sections import (
    BUCKLING_MODES,
    buckling_stresses,
    positive_part,
    properties_in,
    resisting_moment,
)
from hingeline.models.pile_frame.spans import Stretch
from hingeline.models.pile_frame.structure import combined, end_moments, is_pinned, moved, own_weight

SIDES = {"positive": 1, "negative": -1}
SENSES = {"tension": 1, "compression": -1}
SLIGHT = 1e-4
"""The share of a pile's strength below which a force has no say in where its peak is sought."""


def add_cost(model: ConcreteModel, frame: PileFrame) -> None:
    prices = {name: frame.groups[name].cost * length for name, length in frame.lengths.items()}
    model.cost = Objective(expr=sum(price * model.area[name] for name, price in prices.items()))


def add_limits(model: ConcreteModel, frame: PileFrame) -> None:
    """The limits that depend on the loads, once the variables have their starting values."""
    rules, states = frame.rules, frame.states.values()
    strength, service = [s.name for s in states if s.strength], [s.name for s in states if s.service]
    limits: list[tuple[Limit, Any, list[str], tuple[str, ...]]] = [
        (_member_stress, frame.members, strength, ("stress",)),
        (_member_shear, frame.members, strength, ("shear",)),
        (_pile_strength, frame.piles, strength, ("pile_stress", "pile_shear")),
        (_bearing, frame.piles, strength, ("bearing", "uplift")),
    ]
    if rules.sway_limit is not None:
        limits.append((_sway, frame.nodes, service, ("sway",)))
    if rules.pile_head_limit is not None:
        limits.append((_pile_head_sway, frame.piles, service, ("pile_head_sway",)))
    for family in (family for *_, families in limits for family in families):
        model.add_component(family, Constraint(pyomo.Any))
    add_rows(
        model, frame, [task for limit, parts, names, _ in limits for task in product([limit], names, parts)]
    )


def add_buckling(model: ConcreteModel, frame: PileFrame) -> None:
    """`compressive_stress` is the allowable one: the least over both axes, and at most that in tension."""
    allowable = frame.rules.allowable_stress
    model.compressive_stress = Var(model.members, bounds=(1e-4 * allowable, allowable))
    model.buckling = Constraint(model.members, BUCKLING_MODES)
    for name, member in frame.members.items():
        group, section = frame.groups[member.group], properties_in(model, member.group)
        for mode, stress in buckling_stresses(group, section, member.length, frame.rules).items():
            model.buckling[name, *mode] = model.compressive_stress[name] - stress <= 0


def _stretches(m: Any, frame: PileFrame, state: str, name: str) -> list[Stretch]:
    factors, member = frame.factors[state], frame.members[name]
    weight, tension = own_weight(m, frame, member.group), combined(m.axial_force, factors, name)
    return m.spans[name].stretches(factors, weight, tension, end_moments(m, factors, member))


def _member_stress(m: Any, frame: PileFrame, state: str, name: str) -> Iterator[Row]:
    """|M| ≤ RBM all along a member. In each stretch, the excess of one over the other is a cubic.

    Each row is a share of the section's strength, times the share of the allowable stress that buckling
    leaves. Without that factor a tie's rows gain endless slack as its `compressive_stress` falls, which
    leads a barrier method astray.
    """
    rules, member = frame.rules, frame.members[name]
    section = properties_in(m, member.group)
    for stretch, (sense, pull) in product(_stretches(m, frame, state, name), SENSES.items()):
        stress = rules.allowable_stress if pull > 0 else m.compressive_stress[name]
        lost = pull * rules.allowable_stress * section.section_modulus / (section.area * stress)
        resisted = [resisting_moment(section, pull * stretch.tension[0], stress, rules)]
        resisted += [0.0 if _is_zero(more) else -more * lost for more in stretch.tension[1:]]
        weight = stress / (rules.allowable_stress**2 * section.section_modulus)
        for side, sign in SIDES.items():
            excess = [sign * moment - r for moment, r in zip(stretch.moment, resisted, strict=True)]
            for place, height, found_at in peaks(excess, stretch, member.length, stretch.is_parabola):
                if not (
                    place in ("start", "end") and is_pinned(member, place) and _is_covered(stretch, sign)
                ):
                    yield Row("stress", (name, place, side, sense), weight * height, found_at=found_at)


def _is_zero(number: Any) -> bool:
    return isinstance(number, int | float) and not number


def _is_covered(stretch: Stretch, sign: int) -> bool:
    """With no moment at a pin, a row for the other side already holds the axial force there."""
    return sign < 0 or (stretch.is_parabola and value(stretch.moment[2]) > 0)


def _member_shear(m: Any, frame: PileFrame, state: str, name: str) -> Iterator[Row]:
    """The shear is at most a parabola. Under a uniform load it is greatest at a known end."""
    member, stretches = frame.members[name], _stretches(m, frame, state, name)
    strength = frame.rules.allowable_shear * m.shear_area[member.group]
    for stretch, (side, sign) in product(stretches, SIDES.items()):
        shear = [sign * coefficient for coefficient in stretch.shear]
        found = list(peaks(shear, stretch, member.length, bends_one_way=True))
        for place, force, _ in [found[int(value(shear[1]) > 0)]] if stretch.is_parabola else found:
            index = (name, side) if stretch.is_parabola and len(stretches) == 1 else (name, side, place)
            yield Row("shear", index, force / strength, 1.0)


def _pile_strength(m: Any, frame: PileFrame, state: str, node: str) -> Iterator[Row]:
    """The moment Mp and the shear Sp of eq. 2, each at its peak: at the head or below ground."""
    rules, section, beta = frame.rules, properties_in(m, frame.piles[node].group), m.beta[node]
    push, pull, turn = (combined(m.pile_force, frame.factors[state], node, way) for way in DIRECTIONS)
    bending, shearing = (
        rules.allowable_stress * section.section_modulus,
        rules.allowable_shear * section.shear_area,
    )
    for side, sign in SIDES.items():
        moment = _crest(sign * turn, sign * (turn - push / beta), SLIGHT * bending)
        for sense, pulling in SENSES.items():
            used = moment / bending + pulling * pull / (rules.allowable_stress * section.area)
            yield Row("pile_stress", (node, side, sense), used, 1.0)
        shear = _crest(sign * push, sign * (2 * beta * turn - push), SLIGHT * shearing)
        yield Row("pile_shear", (node, side), shear / shearing, 1.0)


def _crest(a: Any, b: Any, slight: Any) -> Any:
    """The most of exp(−t) (a cos t + b sin t) for t = βx ≥ 0, wherever that exceeds the most of its negative.

    The wave rises from the head if b > a, to a crest at tan t = (b − a) / (a + b). Where that is over 2,
    the head's value of the other sign is the greater, so `beyond` is free to keep the slopes continuous.
    """
    rise = positive_part(b - a)
    beyond = positive_part(rise / 2 - a - b)
    at = atan(rise / sqrt((a + b) ** 2 + beyond**2 + slight**2))
    return exp(-at) * (a * cos(at) + b * sin(at))


def _bearing(m: Any, frame: PileFrame, state: str, node: str) -> Iterator[Row]:
    """The static formula: the shaft and tip carry a thrust and the pile's weight, and the shaft a pull."""
    rules, pile = frame.rules, frame.piles[node]
    pull = combined(m.pile_force, frame.factors[state], node, "y")
    weight = frame.states[state].self_weight * pile.length * own_weight(m, frame, pile.group)
    shaft = math.pi * m.diameter[pile.group] * pile.length * pile.skin_friction
    tip = math.pi * m.diameter[pile.group] ** 2 / 4 * pile.tip_resistance
    bearing, holding = (shaft + tip) / rules.bearing_safety, shaft / rules.uplift_safety
    yield Row("bearing", (node,), weight - pull - bearing, size=bearing)
    yield Row("uplift", (node,), pull - holding, size=holding)


def _sway(m: Any, frame: PileFrame, state: str, node: str) -> Iterator[Row]:
    return _within("sway", node, moved(m, frame, frame.factors[state], node)[0], frame.rules.sway_limit)


def _pile_head_sway(m: Any, frame: PileFrame, state: str, node: str) -> Iterator[Row]:
    sway = moved(m, frame, frame.factors[state], node)[0]
    return _within("pile_head_sway", node, sway, frame.rules.pile_head_limit)


def _within(family: str, node: str, sway: Any, limit: float) -> Iterator[Row]:
    return (Row(family, (node, side), sign * sway, limit, limit) for side, sign in SIDES.items())
