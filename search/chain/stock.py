"""The sections that a frame's groups can take, and how a choice among them collapses."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import cached_property

import numpy as np

from hingeline.analysis.assessment import Design
from hingeline.analysis.frame.collapse import Collapse, Hinge, analyses
from hingeline.analysis.rc_section.interaction import polygon, sides
from hingeline.analysis.rc_section.section import Section
from hingeline.data import Case
from hingeline.data.rc_section.catalogue import section_names
from hingeline.data.rc_section.grid import frontier
from hingeline.data.rc_section.laws import Law, fit_laws
from hingeline.data.schemas.rc_family import family_of
from hingeline.data.structures.plane_frame import groups, plane_frame
from hingeline.models.rc_section.frame import with_catalogue

Choice = dict[str, int]
"""Each group's section, by its place in the stock: weakest and cheapest first."""

SAME_CAPACITY = 1e-6
SHORTFALL = 1e-5
"""A choice fails if a collapse factor is short by more than this share: above any solver's tolerance."""


class Stock:
    def __init__(self, case: Case) -> None:
        self.family = family_of(case)
        self.case = with_catalogue(case)
        self.frame, self.groups = plane_frame(self.case), groups(self.case)
        self.load_factor: float = case.parameters["load_factor"]
        self.names = section_names(self.family)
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
        """The cheapest section with each capacity, or else the strongest."""
        least = np.array([design[name] for name in self.groups])
        nearest = np.abs(least[:, None] - self.capacity).argmin(axis=1)
        short = self.capacity[nearest] < least * (1 - SAME_CAPACITY)
        return dict(zip(self.groups, np.minimum(nearest + short, len(self.names) - 1).tolist(), strict=True))

    def design(self, choice: Choice) -> Design:
        return {name: float(self.capacity[index]) for name, index in choice.items()}

    def cost(self, choice: Choice | None) -> float:
        if choice is None:
            return math.inf
        return math.fsum(self.groups[name].weight * self.price[index] for name, index in choice.items())

    def with_interaction(self, choice: Choice) -> Case:
        """The plain frame whose groups yield on their sections' polygons, and on the case's own sides."""
        rows = [vars(row) for row in self.case.rows("interaction")]
        for name, index in choice.items():
            own = sides(self.section(index), float(self.capacity[index]))
            rows += [{"group": name, "moment": moment, "axial": axial} for moment, axial in own]
        return self.case.with_tables(interaction=rows)

    def collapses(self, choice: Choice) -> dict[str, Collapse]:
        """By load case. The last answer is kept, since one step of a search starts where another ended."""
        if choice != self._analysed[0]:
            frame, design = plane_frame(self.with_interaction(choice)), self.design(choice)
            self._analysed = dict(choice), {name: one.run(design) for name, one in analyses(frame).items()}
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

    def dissipation(self, collapse: Collapse) -> dict[str, np.ndarray]:
        """What each group's hinges in a mechanism would dissipate in each section."""
        found: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(self.names)))
        for hinge in collapse.hinges:
            found[self.frame.members[hinge.member].group] += hinge.flow * self.reach(hinge)
        return dict(found)

    @cached_property
    def _corners(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The corners of every section's polygon, end to end, and where each polygon begins."""
        polygons = [polygon(self.section(k), float(capacity)) for k, capacity in enumerate(self.capacity)]
        compressions, moments = np.concatenate(polygons, axis=1)
        return compressions, moments, np.cumsum([0, *(len(one.moment) for one in polygons[:-1])])


def _side(hinge: Hinge) -> tuple[float, float]:
    """The coefficients of |moment| and of compression in the side on which a hinge yields."""
    return abs(hinge.rotation) / hinge.flow, -hinge.extension / hinge.flow
