"""Plastic collapse with axial force: exactly for one design, and from known mechanisms for many."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from hingeline.analysis.frame.axial import with_squash_loads
from hingeline.analysis.frame.collapse import Collapse, analyses
from hingeline.analysis.plane_frame.curves import Array
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.analysis.steel_frame.usage import Usage
from hingeline.data.sections import Section
from hingeline.data.structures.plane_frame import combine
from hingeline.data.structures.steel_frame import YIELD_CORNERS, YIELD_SURFACE

MOST_KEPT = 120


def collapses(structure: Structure, table: Array) -> dict[int, Collapse]:
    """By the number of each strength state. `table` is by property and group."""
    given, frame, sections = structure.case.parameters, structure.frame, Section(*table)
    moments, squash = (
        dict(zip(structure.groups, (given["yield_stress"] * size).tolist(), strict=True))
        for size in (sections.plastic_modulus, sections.area)
    )
    weights = structure.sizes(sections)[2][structure.group_of]
    own = frame.weight(dict(zip(structure.members, weights.tolist(), strict=True)))
    loads = {
        str(number): combine(
            [(1.0, frame.combined(state)), *([(state.self_weight, own)] if state.self_weight else [])]
        )
        for number, state in enumerate(structure.states)
        if state.strength
    }
    sprung = {(node, way) for node, support in frame.supports.items() for way in support.springs}
    rigid = replace(frame, load_cases=loads, held=frame.held | sprung)  # A spring never yields.
    yielding = with_squash_loads(rigid, moments, squash, YIELD_SURFACE)
    return {int(number): analysis.run(moments) for number, analysis in analyses(yielding).items()}


def first_yield_share(usage: Usage) -> float:
    """How near the elastic forces are to the yield surface. Collapse is no nearer."""
    structure, response, s = usage.structure, usage.first_order, usage.sections
    moment = response.moment[structure.strength].times(1 / s.plastic_modulus)
    tension = response.tension[structure.strength].times(1 / s.area)
    ones = np.ones(len(structure.members))
    sums = (
        moment.times(m * ones) + tension.times(sign * n * ones) for m, n in YIELD_SURFACE for sign in (1, -1)
    )
    return (
        max(np.abs(curve.range()).max(initial=0.0) for curve in sums)
        / structure.case.parameters["yield_stress"]
    )


class Mechanisms:
    """The ways of collapse that have been met. Each bounds the collapse factor of every design from above."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self._number = (
            structure,
            {name: index for index, name in enumerate(structure.members)},
        )
        self.known: dict[Hashable, Array] = {}
        """A row for each hinge: its load state, member, position, rotation and extension."""

    def add(self, state: int, collapse: Collapse) -> None:
        """It replaces one that has the same hinges in nearly the same places."""
        rows = [(state, self._number[h.member], h.position, h.rotation, h.extension) for h in collapse.hinges]
        length = self.structure.skeleton.length
        key = frozenset(
            (state, member, round(4 * at / length[member]), turn > 0) for _, member, at, turn, _ in rows
        )
        if rows:
            self.known.pop(key, None)
            self.known[key] = np.array(rows)
        if len(self.known) > MOST_KEPT:
            del self.known[next(iter(self.known))]

    def shares(self, usage: Usage, mechanisms: Sequence[Array]) -> Array:
        """The loads' work over the hinges', by design and mechanism.

        By virtual work, the loads do the work that any forces in equilibrium with them do at the hinges.
        Where a force jumps at a hinge, the side that does less is taken.
        """
        response, sections = usage.first_order, usage.sections
        if not mechanisms:
            return sections.area[..., :0]
        state, member, position, rotation, extension = np.concatenate(mechanisms).T
        member, own = member.astype(int), (..., state.astype(int), np.arange(len(state)))
        step = 1e-10 * self.structure.skeleton.length[member]
        before, after = (
            response.moment.at(member, at)[own] * rotation + response.tension.at(member, at)[own] * extension
            for at in (position - step, position + step)
        )
        turning = sections.plastic_modulus[..., member] * np.abs(rotation)
        pulling = sections.area[..., member] * np.abs(extension)
        resisted = np.maximum.reduce([m * turning + n * pulling for m, n in YIELD_CORNERS])
        first = np.cumsum([0, *map(len, mechanisms[:-1])])
        work, resisted = (np.add.reduceat(a, first, axis=-1) for a in (np.minimum(before, after), resisted))
        return work / (self.structure.case.parameters["yield_stress"] * resisted)
