"""A `pile-frame` case joined up, with every default filled in, in the case's units. No mechanics here."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any, NamedTuple

from hingeline.data.case import Case
from hingeline.data.faults import Fault
from hingeline.data.schema import SELF_WEIGHT
from hingeline.data.schemas.pile_frame import BY_GROUP, BY_PILE, CONSTANTS, STRESS
from hingeline.data.structures.load_states import LoadState, load_states
from hingeline.data.structures.plane_frame import LoadCase, Member, PlaneFrame, Support, plane_frame
from hingeline.data.units import unit_size

BOX = ("depth", "flange_thickness", "web_thickness")
PIPE = ("diameter", "wall_thickness")
HOLLOW = 4.0
"""A section is at least this many times as deep, and as wide, as the plate that bounds it is thick."""
MILD_STEEL = 1500.0
"""Young's modulus over the allowable stress, for the steel to which the buckling constants refer."""

Plates = tuple[float, ...]
"""The dimensions of one section, in the order of `BOX` or `PIPE`."""
Sizes = dict[str, Plates]
"""A design, by group."""


class Group(NamedTuple):
    """`min` and `max` bound the depth or diameter. The last three are for boxes only."""

    is_pile: bool
    min: float
    max: float
    cost: float
    width: float
    buckling_factor: float
    lateral_buckling_factor: float

    @property
    def dimensions(self) -> tuple[str, ...]:
        return PIPE if self.is_pile else BOX


class Pile(NamedTuple):
    node: str
    group: str
    length: float
    subgrade_modulus: float
    skin_friction: float
    tip_resistance: float
    axial_stiffness_factor: float


@dataclass(frozen=True)
class PileFrame:
    plane: PlaneFrame
    """The frame above ground, under the load cases that are analysed."""
    gravity: dict[str, float]
    """Each load case's factor on the frame's own weight."""
    states: dict[str, LoadState]
    """What the design must carry: the combinations, or else each load case alone."""
    factors: dict[str, dict[str, float]]
    """By state, the factors on the load cases."""
    piles: dict[str, Pile]
    """By the node at the head."""
    groups: dict[str, Group]
    rules: SimpleNamespace
    """Every parameter as an attribute."""

    @property
    def nodes(self) -> dict[str, tuple[float, float]]:
        return self.plane.nodes

    @property
    def members(self) -> dict[str, Member]:
        return self.plane.members

    @property
    def supports(self) -> dict[str, Support]:
        return self.plane.supports

    @property
    def held(self) -> set[tuple[str, str]]:
        return self.plane.held

    @property
    def load_cases(self) -> dict[str, LoadCase]:
        return self.plane.load_cases

    @property
    def lengths(self) -> dict[str, float]:
        """The total length of each group."""
        lengths = dict.fromkeys(self.groups, 0.0)
        parts: list[Member | Pile] = [*self.members.values(), *self.piles.values()]
        for part in parts:
            lengths[part.group] += part.length
        return lengths

    @property
    def hinges(self) -> set[str]:
        """The nodes with no rotation of their own, since nothing is rigidly joined to them."""
        rigid = {m.start for m in self.members.values() if not m.pinned_start}
        rigid |= {m.end for m in self.members.values() if not m.pinned_end}
        rigid |= {node for node, support in self.supports.items() if "rz" in support.springs}
        return self.nodes.keys() - rigid - self.piles.keys()


def pile_frame(case: Case) -> PileFrame:
    """With combinations, the frame's weight is a load case of its own. Without, it joins each load case."""
    frame, rules = plane_frame(case), _rules(case)
    piles = {
        row.node: Pile(row.node, row.group, *(_own(row, f.name, getattr(rules, f.name)) for f in BY_PILE))
        for row in case.rows("piles")
    }
    states = {state.name: state for state in load_states(case)}
    if case.rows("combinations"):
        factors = {
            name: state.factors | ({SELF_WEIGHT: state.self_weight} if state.self_weight else {})
            for name, state in states.items()
        }
        used = {name: None for each in factors.values() for name in each} or {SELF_WEIGHT: None}
        gravity = {name: float(name == SELF_WEIGHT and bool(rules.unit_weight)) for name in used}
    else:
        factors = {name: {name: 1.0} for name in states}
        gravity = {name: state.self_weight for name, state in states.items()}
    plane = replace(frame, load_cases={name: frame.load_cases.get(name, LoadCase()) for name in gravity})
    return PileFrame(plane, gravity, states, factors, piles, _groups(case, rules), rules)


def as_design(frame: PileFrame, sizes: Sizes) -> dict[str, float]:
    """Sizes under their public names, such as `beam.depth`."""
    return {
        f"{name}.{dimension}": float(size)
        for name, group in frame.groups.items()
        for dimension, size in zip(group.dimensions, sizes[name], strict=True)
    }


def thinnest_plate(group: Group, rules: SimpleNamespace) -> float:
    """The least thickness of a pile's wall, or of a flange between the thinnest webs."""
    if group.is_pile:
        return rules.min_wall_thickness
    return max(rules.min_thickness, (group.width - 2 * rules.min_thickness) / rules.flange_slenderness)


def impossible_sections(case: Case) -> Iterator[Fault]:
    """Limits on sizes that leave a group no hollow section."""
    rules, rows = _rules(case), {row.group: row for row in case.rows("groups")}

    def fault(message: str, name: str, column: str) -> Fault:
        in_table = getattr(rows.get(name), column, None) is not None
        return case.fault(message, "groups", rows[name], column) if in_table else case.fault(message)

    for name in ("flange_slenderness", "web_slenderness", "wall_slenderness"):
        if getattr(rules, name) <= HOLLOW:
            yield case.fault(f"{name} leaves no hollow section. Give more than {HOLLOW:g}.")
            return
    for name, group in _groups(case, rules).items():
        least = max(group.min, HOLLOW * thinnest_plate(group, rules))
        narrowest = HOLLOW * max(rules.min_thickness, least / rules.web_slenderness)
        if group.max < least:
            message = f"the smallest section allowed in '{name}' measures {least:.6g}. Give at least that."
            yield fault(message, name, "max")
        elif not group.is_pile and group.width <= narrowest:
            message = f"a box of '{name}' has no room between its webs. Give a width above {narrowest:.6g}."
            yield fault(message, name, "width")


def _rules(case: Case) -> SimpleNamespace:
    kgf, cm = unit_size(case, "kgf", "cm")
    values = dict(case.parameters)
    for name, (_, default, unit, _) in CONSTANTS.items():
        if values[name] is None:
            values[name] = default * {"length": cm, STRESS: kgf / cm**2}[unit]
    return SimpleNamespace(**values)


def _groups(case: Case, rules: SimpleNamespace) -> dict[str, Group]:
    rows = {row.group: row for row in case.rows("groups")}
    is_pile = {row.group: table == "piles" for table in ("members", "piles") for row in case.rows(table)}
    return {
        name: Group(
            pile,
            _own(rows.get(name), "min", rules.min_diameter if pile else rules.min_depth),
            _own(rows.get(name), "max", math.inf),
            _own(rows.get(name), "cost", rules.pile_cost if pile else 1.0),
            *(_own(rows.get(name), field.name, getattr(rules, field.name)) for field in BY_GROUP),
        )
        for name, pile in is_pile.items()
    }


def _own(row: Any, column: str, otherwise: float) -> float:
    cell = getattr(row, column, None)
    return otherwise if cell is None else cell
