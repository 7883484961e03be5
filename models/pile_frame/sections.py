"""Boxes and pipes: their plates, the code's limits on them, and their strength.

The formulas take numbers and Pyomo expressions alike.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

from pyomo.core import ConcreteModel, Constraint, Expression, Set, Var

from hingeline.data.structures.pile_frame import HOLLOW, MILD_STEEL, Group

BUCKLING_MODES = [(axis, branch) for axis in ("in_plane", "lateral") for branch in ("line", "hyperbola")]


class Properties(NamedTuple):
    area: Any
    inertia: Any
    lateral_inertia: Any
    section_modulus: Any
    shear_area: Any


def properties(group: Group, plates: Sequence[Any]) -> Properties:
    """The outline less the hole. The paper's X(1) is the outer size, X(2) and X(3) inner, C the width."""
    outer, inner = plates[0], plates[0] - 2 * plates[1]
    if group.is_pile:
        area, inertia = math.pi * (outer**2 - inner**2) / 4, math.pi * (outer**4 - inner**4) / 64
        return Properties(area, inertia, inertia, 2 * inertia / outer, area / 2)
    width, inner_width = group.width, group.width - 2 * plates[2]
    inertia = (width * outer**3 - inner_width * inner**3) / 12
    lateral = (outer * width**3 - inner * inner_width**3) / 12
    area = width * outer - inner_width * inner
    return Properties(area, inertia, lateral, 2 * inertia / outer, 2 * plates[2] * inner)


def positive_part(number: Any) -> Any:
    return (number + abs(number)) / 2


def buckling_stresses(
    group: Group, section: Properties, length: float, rules: SimpleNamespace
) -> dict[tuple[str, str], Any]:
    """By unbraced axis and branch. The least of these and the allowable stress is allowed in compression."""
    length *= math.sqrt(MILD_STEEL * rules.allowable_stress / rules.modulus)
    axes = {
        "in_plane": (group.buckling_factor, section.inertia),
        "lateral": (group.lateral_buckling_factor, section.lateral_inertia),
    }
    return {
        (axis, branch): rules.allowable_stress * share
        for axis, (factor, inertia) in axes.items()
        if factor and length
        for branch, share in _column_curve(factor * length * (section.area / inertia) ** 0.5, rules).items()
    }


def _column_curve(slenderness: Any, rules: SimpleNamespace) -> dict[str, Any]:
    """A straight line up to the transition and a hyperbola beyond it, as the lesser of two smooth branches.

    Optima are drawn to the corner between them, where a solver would cycle. So each branch is the curve on
    its own side, and rises from it on the other by just enough to have no corner.
    """
    transition, offset, slope = rules.buckling_transition, rules.buckling_offset, rules.buckling_slope
    beyond, at_corner = (
        positive_part(slenderness - transition),
        1 - slope * (transition - rules.buckling_plateau),
    )
    short_of = beyond - (slenderness - transition)
    curve = (at_corner + slope * short_of) * (offset + transition**2) / (offset + (transition + beyond) ** 2)
    bend = max(2 * transition * at_corner / (offset + transition**2) - slope, 0.0)
    return {"line": curve + bend * beyond, "hyperbola": curve + bend * short_of}


def resisting_moment(section: Properties, axial: Any, axial_stress: Any, rules: SimpleNamespace) -> Any:
    """RBM: the moment left to a section by an axial force whose own allowable stress is `axial_stress`."""
    return rules.allowable_stress * section.section_modulus * (1 - axial / (section.area * axial_stress))


def add_group_sets(model: ConcreteModel, groups: Mapping[Any, Group]) -> None:
    model.groups = Set(initialize=list(groups))
    model.boxes = Set(initialize=[name for name, group in groups.items() if not group.is_pile])
    model.pipes = Set(initialize=[name for name, group in groups.items() if group.is_pile])


def add_plates(model: ConcreteModel, groups: Mapping[Any, Group], rules: SimpleNamespace) -> None:
    """Each group's dimensions as variables within the code's limits, and its properties as expressions."""

    def outer_bounds(_: ConcreteModel, name: Any) -> tuple[float, float]:
        return groups[name].min, groups[name].max

    add_group_sets(model, groups)
    model.depth = Var(model.boxes, bounds=outer_bounds)
    model.flange_thickness = Var(model.boxes, bounds=(rules.min_thickness, None))
    model.web_thickness = Var(
        model.boxes, bounds=lambda _, g: (rules.min_thickness, groups[g].width / HOLLOW)
    )
    model.diameter = Var(model.pipes, bounds=outer_bounds)
    model.wall_thickness = Var(model.pipes, bounds=(rules.min_wall_thickness, None))

    model.flange_slenderness = Constraint(
        model.boxes,
        rule=lambda m, g: (
            groups[g].width - 2 * m.web_thickness[g] - rules.flange_slenderness * m.flange_thickness[g] <= 0
        ),
    )
    model.web_slenderness = Constraint(
        model.boxes,
        rule=lambda m, g: (
            m.depth[g] - 2 * m.flange_thickness[g] - rules.web_slenderness * m.web_thickness[g] <= 0
        ),
    )
    model.wall_slenderness = Constraint(
        model.pipes, rule=lambda m, g: m.diameter[g] - rules.wall_slenderness * m.wall_thickness[g] <= 0
    )
    plates = {name: plates_in(model, name, group) for name, group in groups.items()}
    model.hollow = Constraint(model.groups, rule=lambda _, g: HOLLOW * plates[g][1] - plates[g][0] <= 0)

    found = {name: properties(group, plates[name]) for name, group in groups.items()}
    for field in Properties._fields:
        by_group = {name: getattr(section, field) for name, section in found.items()}
        model.add_component(field, Expression(model.groups, initialize=by_group))


def plates_in(model: ConcreteModel, name: Any, group: Group) -> list[Any]:
    return [model.component(dimension)[name] for dimension in group.dimensions]


def properties_in(model: Any, name: Any) -> Properties:
    return Properties(*(getattr(model, field)[name] for field in Properties._fields))
