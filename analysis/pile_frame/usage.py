"""How much of each limit a design uses, at the worst point along every member and down every pile."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hingeline.analysis.pile_frame.elastic import Response, Structure
from hingeline.analysis.pile_frame.sections import Section, compressive_stress, section_of
from hingeline.analysis.stability import Array
from hingeline.data.structures.pile_frame import Sizes

SIDES = np.array([1.0, -1.0])[:, None, None, None]
SAMPLES = np.linspace(0.0, 1.0, 17)
ZOOMS = 5


class Peak(NamedTuple):
    """The largest value of something and where it lies, by load case and member or pile."""

    value: Array
    position: Array


class Limit(NamedTuple):
    """One limit's utilisations, by load case and by each of `names`."""

    label: str
    names: list[str]
    utilisation: Array


def peak(branches: Callable[[Array], Array], reach: Array) -> Peak:
    """Search from 0 to `reach`, closing in on the best sample.

    `branches` gives [branch, load case, part, point]. Each branch has one summit, and is searched by itself.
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
        self.response = Response(structure, self.sections)
        self._judge_members(structure.length)
        self._judge_piles()

    def _judge_members(self, length: Array) -> None:
        frame, response, rules = self.frame, self.response, self.frame.rules
        members = frame.members.values()
        area, modulus, shear_area = _properties(self.sections[m.group] for m in members)
        self.compressive_stress = np.array(
            [
                compressive_stress(frame.groups[m.group], self.sections[m.group], m.length, rules)
                for m in members
            ]
        )
        pulled, pushed = np.full(len(length), rules.allowable_stress), -self.compressive_stress
        axial_strength = area * np.array([pulled, pulled, pushed, pushed])[:, None, :, None]
        bending_strength = np.concatenate([SIDES, SIDES]) * modulus * rules.allowable_stress
        self.stress = peak(
            lambda x: response.tension(x) / axial_strength + response.moment(x) / bending_strength, length
        )
        ends = length[:, None] * np.array([0.0, 1.0])
        self.shear = (np.abs(response.shear(ends)) / shear_area).max(-1) / rules.allowable_shear

    def _judge_piles(self) -> None:
        """Each half wave is a twenty-third of the one above it, so the search stops after the first."""
        response, rules, piles = self.response, self.frame.rules, self.frame.piles.values()
        area, modulus, shear_area = (row[:, 0] for row in _properties(self.sections[p.group] for p in piles))
        half_wave = math.pi / response.piles.beta
        self.pile_moment = peak(lambda z: SIDES * response.pile_moment(z), half_wave)
        self.thrust = -response.head_forces[..., 1]
        stress = np.abs(self.thrust) / area + self.pile_moment.value / modulus
        self.pile_stress = stress / rules.allowable_stress
        shear = peak(lambda z: SIDES * response.pile_shear(z), half_wave).value
        self.pile_shear = shear / shear_area / rules.allowable_shear
        radius = np.array([self.sections[p.group].depth / 2 for p in piles])
        shaft = 2 * math.pi * radius * np.array([p.length * p.skin_friction for p in piles])
        tip = math.pi * radius**2 * np.array([p.tip_resistance for p in piles])
        self.bearing = np.maximum(self.thrust, 0.0) * rules.bearing_safety / (shaft + tip)
        self.uplift = np.maximum(-self.thrust, 0.0) * rules.uplift_safety / shaft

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
            yield Limit("displacement of the pile at", list(self.frame.piles), sway / allowed)

    def sway_limits(self) -> Iterator[Limit]:
        if (allowed := self.frame.rules.sway_limit) is not None:
            sway = np.abs(self.response.displacements[..., 0])
            yield Limit("sway of node", list(self.frame.nodes), sway / allowed)

    def limits(self) -> list[Limit]:
        """Every limit that depends on the loads."""
        return [*self.member_limits(), *self.pile_limits(), *self.sway_limits()]


def _properties(sections: Iterable[Section]) -> Array:
    """Area, section modulus and shear area, each a column over the members or piles."""
    return np.array([(s.area, s.section_modulus, s.shear_area) for s in sections]).reshape(-1, 3).T[..., None]
