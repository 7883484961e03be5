"""How much of each limit a design uses, at the worst point along every member and down every pile."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hingeline.analysis.pile_frame.elastic import Structure
from hingeline.analysis.pile_frame.sections import Section, compressive_stress, section_of
from hingeline.analysis.plane_frame.curves import Peak
from hingeline.analysis.stability import Array
from hingeline.data.structures.pile_frame import Sizes

SIDES = np.array([1.0, -1.0])[:, None, None, None]
SAMPLES = np.linspace(0.0, 1.0, 17)
ZOOMS = 5


class Limit(NamedTuple):
    """One limit's utilisations, by load state and by each of `names`."""

    label: str
    names: list[str]
    utilisation: Array


def peak(branches: Callable[[Array], Array], reach: Array) -> Peak:
    """Search from 0 to `reach`, closing in on the best sample.

    `branches` gives [branch, load state, part, point]. Each branch has one summit, and is searched by itself.
    """
    low, high = np.zeros((len(reach), 1)), reach[:, None]
    for _ in range(ZOOMS):
        points = low + (high - low) * SAMPLES
        values = branches(points)
        best = np.take_along_axis(np.broadcast_to(points, values.shape), values.argmax(-1)[..., None], -1)
        step = (high - low) * SAMPLES[1]
        low, high = np.maximum(best - step, 0.0), np.minimum(best + step, reach[:, None])
    summits = values.max(-1)
    return Peak(summits.max(0), np.take_along_axis(best[..., 0], summits.argmax(0)[None], 0)[0])


class Usage:
    """A design analysed, and its forces set against its strengths."""

    def __init__(self, structure: Structure, sizes: Sizes) -> None:
        self.frame = frame = structure.frame
        self.sections = {name: section_of(group, sizes[name]) for name, group in frame.groups.items()}
        self.by_load_case = structure.respond(self.sections)
        self.response = self.by_load_case.by_state()
        states = frame.states.values()
        self.for_strength, self.for_service = np.array([(s.strength, s.service) for s in states]).T[..., None]
        """Which load states each sort of limit applies to. In the others its utilisation is zero."""
        self._judge_members()
        self._judge_piles()

    def _judge_members(self) -> None:
        frame, response, rules = self.frame, self.response.members, self.frame.rules
        members = frame.members.values()
        area, modulus, shear_area = _properties(self.sections[m.group] for m in members)
        self.compressive_stress = np.array(
            [
                compressive_stress(frame.groups[m.group], self.sections[m.group], m.length, rules)
                for m in members
            ]
        )
        pulled, pushed = area * rules.allowable_stress, -area * self.compressive_stress
        axial = response.tension.times(1 / np.array([pulled, pulled, pushed, pushed])[:, None])
        bending = response.moment.times(
            np.tile(SIDES[..., 0], (2, 1, 1)) / (modulus * rules.allowable_stress)
        )
        used, position = (axial + bending).highest()
        worst = np.take_along_axis(position, used.argmax(0)[None], 0)[0]
        self.stress = Peak(used.max(0) * self.for_strength, worst)
        self.shear = response.shear.largest().value / (shear_area * rules.allowable_shear) * self.for_strength
        self._strengths = pulled, pushed, modulus * rules.allowable_stress

    def worst_forces(self) -> tuple[Array, Array]:
        """The tension and the moment where each member is most stressed, on the worse side of a load."""
        response, (pulled, pushed, bent) = self.response.members, self._strengths
        at = self.stress.position[:, None] * np.array([[1.0], [1 - 1e-12]])
        tension, moment = (
            np.array([curve[state].at(np.arange(len(bent)), at[state]) for state in range(len(at))])
            for curve in (response.tension, response.moment)
        )
        side = (np.maximum(tension / pulled, tension / pushed) + abs(moment) / bent).argmax(1)[:, None]
        return np.take_along_axis(tension, side, 1)[:, 0], np.take_along_axis(moment, side, 1)[:, 0]

    def _judge_piles(self) -> None:
        """Each half wave is a twenty-third of the one above it, so the search stops after the first."""
        response, rules, piles = self.response, self.frame.rules, self.frame.piles.values()
        area, modulus, shear_area = _properties(self.sections[p.group] for p in piles)
        half_wave = math.pi / response.piles.beta
        self.pile_moment = peak(lambda z: SIDES * response.pile_moment(z), half_wave)
        self.thrust = -response.head_forces[..., 1]
        stress = np.abs(self.thrust) / area + self.pile_moment.value / modulus
        self.pile_stress = stress / rules.allowable_stress * self.for_strength
        shear = peak(lambda z: SIDES * response.pile_shear(z), half_wave).value
        self.pile_shear = shear / shear_area / rules.allowable_shear * self.for_strength
        radius = np.array([self.sections[p.group].depth / 2 for p in piles])
        shaft = 2 * math.pi * radius * np.array([p.length * p.skin_friction for p in piles])
        tip = math.pi * radius**2 * np.array([p.tip_resistance for p in piles])
        own = (rules.unit_weight or 0.0) * area * [p.length for p in piles]
        borne = self.thrust + np.outer([state.self_weight for state in self.frame.states.values()], own)
        self.bearing = np.maximum(borne, 0.0) * rules.bearing_safety / (shaft + tip) * self.for_strength
        self.uplift = np.maximum(-self.thrust, 0.0) * rules.uplift_safety / shaft * self.for_strength

    def member_limits(self) -> Iterator[Limit]:
        yield Limit("stress in member", list(self.frame.members), self.stress.value)
        yield Limit("shear in member", list(self.frame.members), self.shear)

    def pile_limits(self) -> Iterator[Limit]:
        heads = list(self.frame.piles)
        yield Limit("stress in the pile at", heads, self.pile_stress)
        yield Limit("shear in the pile at", heads, self.pile_shear)
        yield Limit("bearing of the pile at", heads, self.bearing)
        yield Limit("uplift of the pile at", heads, self.uplift)
        yield from self.pile_head_limits()

    def pile_head_limits(self) -> Iterator[Limit]:
        if (allowed := self.frame.rules.pile_head_limit) is not None:
            sway = np.abs(self.response.head_motion[..., 0])
            yield Limit(
                "displacement of the pile at", list(self.frame.piles), sway / allowed * self.for_service
            )

    def sway_limits(self) -> Iterator[Limit]:
        if (allowed := self.frame.rules.sway_limit) is not None:
            sway = np.abs(self.response.displacements[..., 0])
            yield Limit("sway of node", list(self.frame.nodes), sway / allowed * self.for_service)

    def limits(self) -> list[Limit]:
        """Every limit that depends on the loads."""
        return [*self.member_limits(), *self.pile_limits(), *self.sway_limits()]


def _properties(sections: Iterable[Section]) -> Array:
    """Area, section modulus and shear area, each over the members or piles."""
    return np.array([(s.area, s.section_modulus, s.shear_area) for s in sections]).reshape(-1, 3).T
