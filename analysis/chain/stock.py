"""The sections that a frame's groups can take, and how a choice among them collapses."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hingeline.analysis.assessment import Design, Named
from hingeline.analysis.frame.checking import collapses_of
from hingeline.analysis.frame.collapse import Collapse, Hinge
from hingeline.analysis.rc_section.interaction import polygon, sides
from hingeline.analysis.rc_section.section import Section
from hingeline.data import Case
from hingeline.data.rc_section.grid import frontier
from hingeline.data.rc_section.laws import Law, fit_laws
from hingeline.data.schemas.rc_family import family_of
from hingeline.data.structures.load_states import strength_states
from hingeline.data.structures.plane_frame import PlaneFrame, groups, strength_frame
from hingeline.data.structures.plastic import catalogue, weighed_frame

Choice = dict[str, int]
"""Each group's section, by its place in the stock: weakest and cheapest first."""

SAME_CAPACITY = 1e-6
SHORTFALL = 1e-5
"""A choice fails if a collapse factor is short by more than this share: above any solver's tolerance."""


class Stock:
    def __init__(self, case: Case, load_cases: Sequence[str] | None = None) -> None:
        """A search may name the `load_cases` that can govern. The check takes them all."""
        self.case, self.family = case, family_of(case)
        self.frame, self.groups = strength_frame(case), groups(case)
        self.load_cases = list(load_cases or self.frame.load_cases)
        self.load_factor: float = case.parameters["load_factor"]
        self.names = list(catalogue(case))
        self.capacity, self.price = frontier(self.family).capacity, frontier(self.family).cost
        self.allowed = {
            name: np.flatnonzero((group.min <= self.capacity) & (self.capacity <= group.max))
            for name, group in self.groups.items()
        }
        self._analysed: tuple[Choice, dict[str, Collapse]] = ({}, {})

    @cached_property
    def law(self) -> Law | None:
        """The fit of the form that the paper gives this shape."""
        return next(iter(fit_laws(self.family).values()), None)

    def section(self, index: int) -> Section:
        return Section.of(self.family, frontier(self.family).row(index))

    def round_up(self, design: Design) -> Choice:
        """The sections named; for a bare capacity the cheapest that has it, or else the strongest."""
        least = np.array([design[name] for name in self.groups])
        nearest = np.abs(least[:, None] - self.capacity).argmin(axis=1)
        short = self.capacity[nearest] < least * (1 - SAME_CAPACITY)
        found = dict(zip(self.groups, np.minimum(nearest + short, len(self.names) - 1).tolist(), strict=True))
        return found | self.choice_of(
            {g: size.section for g, size in design.items() if isinstance(size, Named)}
        )

    def choice_of(self, names: Mapping[str, str]) -> Choice:
        return {group: self.names.index(name) for group, name in names.items()}

    def design(self, choice: Choice) -> Design:
        return {group: Named(self.capacity[index], self.names[index]) for group, index in choice.items()}

    def cost(self, choice: Choice | None) -> float:
        if choice is None:
            return math.inf
        return math.fsum(self.groups[name].weight * self.price[index] for name, index in choice.items())

    def in_bending(self, choice: Choice) -> PlaneFrame:
        """The frame under its loads and the weight of these sections, yielding as the case itself says."""
        frame = weighed_frame(self.case, {group: self._weight(index) for group, index in choice.items()})
        return replace(frame, load_cases={name: frame.load_cases[name] for name in self.load_cases})

    def with_interaction(self, choice: Choice) -> PlaneFrame:
        """The same frame, whose groups also yield on their sections' polygons."""
        frame = self.in_bending(choice)
        own = {group: sides(self.section(k), float(self.capacity[k])) for group, k in choice.items()}
        return replace(frame, yield_sides={group: frame.yield_sides[group] + own[group] for group in own})

    def collapses(self, choice: Choice) -> dict[str, Collapse]:
        """By load case. The last answer is kept, since one step of a search starts where another ended."""
        if choice != self._analysed[0]:
            self._analysed = dict(choice), collapses_of(self.with_interaction(choice), self.design(choice))
        return self._analysed[1]

    def fails(self, collapse: Collapse) -> bool:
        return collapse.factor < self.load_factor * (1 - SHORTFALL)

    def is_common(self, hinge: Hinge) -> bool:
        """Whether a hinge yields on a side that every section has: pure bending, or one of the case's own."""
        moment, axial = _side(hinge)
        common = self.frame.yield_sides[self.frame.members[hinge.member].group]
        return any(math.isclose(moment, m) and math.isclose(axial, a) for m, a in common)

    def reach(self, hinge: Hinge) -> np.ndarray:
        """What a unit of this hinge's flow would dissipate in each section."""
        if self.is_common(hinge):
            return self.capacity
        moment, axial = _side(hinge)
        compressions, moments, firsts = self._corners
        return np.maximum.reduceat(moment * moments + axial * compressions, firsts)

    def resistance(self, load_case: str, collapse: Collapse) -> tuple[dict[str, np.ndarray], float]:
        """What each group would set against a mechanism in each section, and the given loads' work on it.

        A section's hinges dissipate, and its factored weight does work. `collapse` is one of the latest.
        """
        found: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(self.names)))
        for hinge in collapse.hinges:
            found[self.frame.members[hinge.member].group] += hinge.flow * self.reach(hinge)
        work = collapse.work
        if factor := next(
            state.self_weight for state in strength_states(self.case) if state.name == load_case
        ):
            for group, by_unit_weight in collapse.work_of_weight().items():
                by_section = factor * by_unit_weight * self._weights
                found[group] -= self.load_factor * by_section
                work -= by_section[self._analysed[0][group]]
        return dict(found), float(work)

    def _weight(self, index: int) -> float:
        unit_weight = self.case.parameters["unit_weight"]
        return unit_weight * self.section(index).concrete_area if unit_weight else 0.0

    @cached_property
    def _weights(self) -> np.ndarray:
        return np.array([self._weight(index) for index in range(len(self.names))])

    @cached_property
    def _corners(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The corners of every section's polygon, end to end, and where each polygon begins."""
        polygons = [polygon(self.section(k), float(capacity)) for k, capacity in enumerate(self.capacity)]
        compressions, moments = np.concatenate(polygons, axis=1)
        return compressions, moments, np.cumsum([0, *(len(one.moment) for one in polygons[:-1])])


def _side(hinge: Hinge) -> tuple[float, float]:
    """The coefficients of |moment| and of compression in the side on which a hinge yields."""
    return abs(hinge.rotation) / hinge.flow, -hinge.extension / hinge.flow
