"""Trial sections, a first design made of them, and the forces in it: where the solvers start."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import ConcreteModel

from hingeline.analysis.pile_frame.elastic import Structure
from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data.structures.pile_frame import HOLLOW, Group, PileFrame, Plates, Sizes, thinnest_plate
from hingeline.data.structures.plane_frame import DIRECTIONS
from hingeline.models.pile_frame.structure import ENDS
from hingeline.models.scaling import typical

RESIZINGS = 10


class Start(NamedTuple):
    variable: Any
    number: float
    size: float
    """The variable's order of magnitude."""


def resized(group: Group, plates: Plates, factor: float, rules: SimpleNamespace) -> Plates:
    """An allowed section `factor` times as deep. What its bounds refuse goes into the plates' thickness."""
    thinnest = thinnest_plate(group, rules)
    deepest = group.max if group.is_pile else min(group.max, rules.web_slenderness * group.width / HOLLOW)
    depth = min(max(plates[0] * factor, group.min, HOLLOW * thinnest), deepest)
    thicker = (plates[0] * factor / depth) ** 2
    if group.is_pile:
        return depth, min(max(plates[1] * thicker, thinnest, depth / rules.wall_slenderness), depth / HOLLOW)
    flange = min(max(plates[1] * thicker, thinnest), depth / HOLLOW)
    web = max(plates[2] * thicker, rules.min_thickness, (depth - 2 * flange) / rules.web_slenderness)
    return depth, flange, min(web, group.width / HOLLOW)


def trial_section(group: Group, factor: float, rules: SimpleNamespace) -> Plates:
    """The smallest allowed section, resized."""
    return resized(group, resized(group, (1.0, 1.0, 1.0), 0.0, rules), factor, rules)


def first_factors(structure: Structure) -> dict[str, float]:
    """The trial sections that about meet the limits, by resizing each group to its own utilisation."""
    frame = structure.frame
    factors = dict.fromkeys(frame.groups, 3.0)
    for _ in range(RESIZINGS):
        usage = Usage(structure, trial_design(frame, factors))
        used = dict.fromkeys(
            frame.groups, max((row.utilisation.max() for row in usage.sway_limits()), default=0.0)
        )
        for parts, limits in ((frame.members, usage.member_limits()), (frame.piles, usage.pile_limits())):
            worst = np.max([limit.utilisation for limit in limits], axis=(0, 1))
            for group, utilisation in zip((part.group for part in parts.values()), worst, strict=True):
                used[group] = max(used[group], utilisation)
        factors = {
            g: min(max(factor * max(used[g], 0.1) ** 0.45, 1.0), 200.0) for g, factor in factors.items()
        }
    return factors


def trial_design(frame: PileFrame, factors: dict[str, float]) -> Sizes:
    return {name: trial_section(group, factors[name], frame.rules) for name, group in frame.groups.items()}


def analysed_state(model: ConcreteModel, usage: Usage) -> Iterator[Start]:
    """Every variable but the sizes, as the analysis of a design finds it."""
    frame, response, rules = usage.frame, usage.by_load_case, usage.frame.rules
    lengths, members = response.structure.length, response.members
    tension, moments = members.resultants[..., 0], members.end_forces[..., 2::3] * [-1.0, 1.0]
    strength = {name: rules.allowable_stress * s.section_modulus for name, s in usage.sections.items()}
    for m, (name, member) in enumerate(frame.members.items()):
        yield Start(model.compressive_stress[name], usage.compressive_stress[m], usage.compressive_stress[m])
        force = max(np.abs(tension[:, m]).max(), strength[member.group] / member.length)
        for c, case in enumerate(frame.load_cases):
            yield Start(model.axial_force[case, name], tension[c, m], force)
            for end, moment in zip(ENDS, moments[c, m], strict=True):
                if (name, end) in model.rigid_ends:
                    yield Start(model.end_moment[case, name, end], moment, strength[member.group])
    for p, (node, pile) in enumerate(frame.piles.items()):
        force = strength[pile.group] * response.piles.beta[p]
        sizes = force, max(np.abs(response.head_forces[:, p, 1]).max(), force), strength[pile.group]
        for c, case in enumerate(frame.load_cases):
            for way, number, size in zip(DIRECTIONS, response.head_forces[c, p], sizes, strict=True):
                yield Start(model.pile_force[case, node, way], number, size)

    strain, reach = rules.allowable_stress / rules.modulus, np.append(lengths, 1 / response.piles.beta).mean()
    scales = np.maximum(np.abs(response.displacements).max((0, 1)), strain * np.array([reach, reach, 1.0]))
    for case, moved in zip(frame.load_cases, response.displacements, strict=True):
        for node, motion in zip(frame.nodes, moved, strict=True):
            own = frame.supports[node].to_own(motion) if node in frame.supports else motion
            for way, number, size in zip(DIRECTIONS, own, scales, strict=True):
                if (node, way) in model.freedoms:
                    yield Start(model.displacement[case, node, way], number, size)


def start_from(starts: Iterable[Start]) -> None:
    """Give each variable its order of magnitude and, unless the user has fixed it, its starting value."""
    for variable, number, size in starts:
        typical(variable, float(size))
        if not variable.fixed:
            variable.set_value(float(number), skip_validation=True)
