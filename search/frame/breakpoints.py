"""Where the lines of the `piecewise` formulation meet the cost law."""

from __future__ import annotations

import math
from bisect import bisect

from hingeline.analysis.assessment import Design
from hingeline.models.frame.cost import GRID, moment_scale, set_cost_curve
from hingeline.search.frame.problem import Limits, Problem
from hingeline.solvers import Outcome


class Breakpoints:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.scale = problem, moment_scale(problem.model)
        self.lines: dict[str, list[float]] = {}
        self.guessed = False
        priced = {name for curve in problem.curves for name in curve.priced}
        self.points: dict[str, list[float]] = {name: [] for name in problem.groups if name in priced}

    def add(self, design: Design) -> bool:
        """Make the lines exact at this design too. Returns whether any point was new."""
        new = [
            name for name in design if name in self.points and self._is_new(design[name], self.points[name])
        ]
        for name in new:
            self.points[name].append(design[name])
            # A cap is approached from one side, and only slowly unless the chord beyond shortens too.
            for beside in _neighbours(self.lines.get(name, []), design[name]) if self.problem.caps else ():
                if self._is_new(near := design[name] + (beside - design[name]) / 4, self.points[name]):
                    self.points[name].append(near)
        return bool(new)

    def solve(self, limits: Limits, seconds: float) -> Outcome:
        """Draw the lines between these limits, which hold every design that could be best, and solve.

        Chords need two ends. If one has to be guessed, a better design may lie beyond it: nothing is proven.
        """
        problem, lines, self.guessed = self.problem, self.lines, False
        for name, points in self.points.items():
            capacity = problem.model.capacity[name]
            least, most = (capacity.value, capacity.value) if capacity.fixed else limits[name]
            ends = [least]
            if problem.exponent < 1:
                self.guessed |= math.isinf(most)
                most = max(self.scale * 2.0 ** GRID[-1], 2 * least) if math.isinf(most) else most
                ends.append(most)
            inside = [point for point in points if least < point < most and self._is_new(point, ends)]
            lines[name] = sorted({*ends, *inside})
        set_cost_curve(problem.model, problem.exponent, lines)
        outcome = problem.job.solver.solve(problem.model, seconds)
        if self.guessed:
            outcome.status, outcome.bound = "feasible" if outcome.has_point else "failed", None
        return outcome

    def _is_new(self, size: float, points: list[float]) -> bool:
        return all(abs(size - point) > 1e-7 * max(size, 1e-3 * self.scale) for point in points)


def _neighbours(points: list[float], size: float) -> list[float]:
    place = bisect(points, size)
    return points[max(place - 1, 0) : place + 1]
