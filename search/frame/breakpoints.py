"""Where the lines of the `piecewise` formulation meet the cost law."""

from __future__ import annotations

import math
from collections.abc import Mapping

from hingeline.analysis.assessment import Design
from hingeline.data import CaseError
from hingeline.data.structures.plane_frame import groups
from hingeline.models.frame.cost import moment_scale, set_cost_curve
from hingeline.search.job import Job

Limits = Mapping[str, tuple[float, float]]


class Breakpoints:
    def __init__(self, job: Job) -> None:
        self.model, self.groups = job.model, groups(job.case)
        self.exponent = job.case.parameters["cost_exponent"]
        self.points: dict[str, list[float]] = {}

    def draw(self) -> None:
        set_cost_curve(self.model, self.exponent, self.points)

    def add(self, design: Design, cost: float, limits: Limits) -> bool:
        """Make the piecewise cost exact at this design too. Returns whether any point was new."""
        new, small = False, 1e-3 * moment_scale(self.model)
        for name, size in design.items():
            points = self.points[name] = self.points.get(name) or self._ends(name, cost, limits)
            if all(abs(size - point) > 1e-7 * max(size, small) for point in points):
                self.points[name], new = sorted([*points, size]), True
        return new

    def _ends(self, name: str, cost: float, limits: Limits) -> list[float]:
        """A group's least capacity and, for chords, the most it can have in a design that beats `cost`."""
        least, most = limits.get(name) or self.model.capacity[name].bounds
        if self.exponent > 1:
            return [least or 0.0]
        if weight := self.groups[name].weight:
            most = min((cost / weight) ** (1 / self.exponent), math.inf if most is None else most)
        if most is None:
            raise CaseError(
                f"piecewise needs a max for group {name}, which costs nothing. Give one in groups."
            )
        return sorted({least or 0.0, most})
