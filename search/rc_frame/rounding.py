"""Sizes in whole modules, by branching: bound some sizes at multiples, and optimise everything again.

A bound is one-sided, so a size that was rounded may still move on to make up for a later choice. Each choice
leaves its opposite on a list, to which the search goes back from a dead end. With `assist`, the first choices
are those of `proposals`, which weighs all the sizes together.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.core import Objective

from hingeline.analysis.rc_frame.sizes import size_range
from hingeline.data.structures.building import Building
from hingeline.search.job import Job
from hingeline.search.rc_frame.proposals import Box, Counts, propose
from hingeline.search.rc_frame.runs import design_of, move_to, point_of, run
from hingeline.search.solution import Solution
from hingeline.solvers import PROOF_GAP, Outcome

FAMILIES = ("beam_depth", "column_size")
BATCHES = 3
ON_GRID = 1e-5
NEAR = 0.15
"""A size this little above a multiple, in modules, is first tried at that multiple."""
PROPOSALS = 8
MOST_RUNS = 200


class _Branch(NamedTuple):
    box: Box
    start: ComponentMap


def module_conflict(b: Building) -> str | None:
    """A size whose limits have no multiple of the module between them, if there is one."""
    for family, (least, most) in zip(FAMILIES, size_range(b), strict=True) if b.module else ():
        for s in np.flatnonzero(np.ceil(least / b.module - 1e-9) > most / b.module + 1e-9)[:1]:
            return (
                f"In storey {s + 1}, {family} must be from {least[s]:.4g} to {most[s]:.4g}, "
                f"where there is no multiple of the module, {b.module:g}."
            )
    return None


def round_sizes(job: Job, building: Building, continuous: Outcome) -> Solution:
    """Sizes that the user has fixed stay as they are."""
    if job.assist:
        job.credit("branching")
    details = {"continuous_objective": continuous.objective}
    tree = _Tree(job, building)
    try:
        tree.search()
    finally:
        tree.release()
    if tree.best is None:
        return Solution(_no_rounding(job, building.module), details=details)
    outcome, point = tree.best
    move_to(point)
    outcome.status, outcome.bound, outcome.history = "feasible", None, continuous.history
    outcome.iterations, outcome.timed_out = (
        tree.iterations + (continuous.iterations or 0),
        job.time_left() == 0,
    )
    outcome.message = (
        f"Sizes are rounded to multiples of {building.module:g}; another rounding may be better."
    )
    return Solution(outcome, design_of(job.model, building), details=details)


class _Tree:
    def __init__(self, job: Job, building: Building) -> None:
        self._job, self._module, self.iterations = job, building.module, 0
        self._sense = int(next(job.model.component_data_objects(Objective, active=True)).sense)
        self.best: tuple[Outcome, ComponentMap] | None = None
        self._cutoff = np.inf
        self._sizes: list[Any] = []
        root = []
        for family, ranges in zip(FAMILIES, size_range(building), strict=True):
            for size, least, most in zip(job.model.component(family).values(), *ranges, strict=True):
                if not size.fixed:
                    least, most = max(least, size.lb or 0.0), min(most, size.ub or most)
                    root.append((ceil(least / self._module - 1e-9), floor(most / self._module + 1e-9)))
                    self._sizes.append(size)
        self._root, self._bounds = tuple(root), [(size.lower, size.upper) for size in self._sizes]

    def search(self) -> None:
        """The model stands at the continuous optimum."""
        plain = self._branches(self._root)
        unfinished = list(self._try_proposals()) if self._job.assist and self._sizes and plain else []
        if self.best is None:
            for _, branches in sorted(unfinished, key=lambda pair: pair[0])[:2]:
                self._descend(branches, going_back=False)
        if self.best is None:
            self._descend(plain, going_back=True)

    def _try_proposals(self) -> Iterator[tuple[float, list[_Branch]]]:
        """Solve with no size below each. Where a size had to pass it, yield the objective and the ways on."""
        tried: list[Counts] = []
        while len(tried) < PROPOSALS and self._job.time_left() != 0:
            self.release()
            proposal = propose(self._job, self._sizes, self._root, self._module, tried)
            if proposal is None or proposal[0] in tried or self._sense * proposal[1] >= self._cutoff:
                return
            tried.append(proposal[0])
            start = point_of(self._job.model)
            box = tuple((count, most) for count, (_, most) in zip(proposal[0], self._root, strict=True))
            if (outcome := self._solve(_Branch(box, start))) is None:
                move_to(start)
            elif self._between():
                yield self._value(outcome), self._branches(box)
            elif self._value(outcome) < self._cutoff:
                self._descend(self._branches(box), going_back=False)

    def _descend(self, waiting: list[_Branch], going_back: bool) -> None:
        """Depth first, as far as a design that is better than the best."""
        for _ in range(MOST_RUNS):
            if not waiting or self._job.time_left() == 0:
                return
            branch = waiting.pop()
            outcome = self._solve(branch)
            if outcome is None or (found := self._value(outcome)) >= self._cutoff:
                if not going_back:
                    return
            elif all(least == most for least, most in branch.box):
                self.best, self._cutoff = (outcome, point_of(self._job.model)), found - PROOF_GAP * abs(found)
                return
            else:
                waiting += self._branches(branch.box)

    def _value(self, outcome: Outcome) -> float:
        return self._sense * (outcome.objective or 0.0)

    def _between(self) -> list[int]:
        """The sizes that are at no multiple."""
        steps = np.array([size.value / self._module for size in self._sizes])
        return np.flatnonzero(abs(steps - steps.round()) > ON_GRID).tolist()

    def _branches(self, box: Box) -> list[_Branch]:
        """The parts of a box that leave out the model's present sizes, with the one to try first last."""
        start, steps = point_of(self._job.model), [size.value / self._module for size in self._sizes]
        if not (between := self._between()):
            return [_Branch(tuple((round(step), round(step)) for step in steps), start)]
        boxes, chosen = [], list(box)
        for k in sorted(between, key=lambda k: _doubt(steps[k] % 1))[: ceil(len(steps) / BATCHES)]:
            least, most = chosen[k]
            down, up = (least, min(floor(steps[k]), most)), (max(ceil(steps[k]), least), most)
            falls = up[0] > most or (steps[k] % 1 < NEAR and down[1] > least)
            other, chosen[k] = (up, down) if falls else (down, up)
            boxes.append((*chosen[:k], other, *chosen[k + 1 :]))
        boxes.append(tuple(chosen))
        return [_Branch(one, start) for one in boxes if all(least <= most for least, most in one)]

    def _solve(self, branch: _Branch) -> Outcome | None:
        move_to(branch.start)
        for size, counts in zip(self._sizes, branch.box, strict=True):
            least, most = (float(f"{count * self._module:.12g}") for count in counts)
            size.bounds, size.fixed = (least, most), least == most
            size.set_value(min(max(size.value, least), most))
        outcome = run(self._job, near=True)
        self.iterations += outcome.iterations or 0
        return outcome if outcome.has_point else None

    def release(self) -> None:
        for size, bounds in zip(self._sizes, self._bounds, strict=True):
            size.bounds, size.fixed = bounds, False


def _doubt(part: float) -> float:
    """From 0, for a size at a multiple, to 1 for one that could go either way."""
    return part / NEAR if part < NEAR else (1 - part) / (1 - NEAR)


def _no_rounding(job: Job, module: float) -> Outcome:
    if job.time_left() == 0:
        return Outcome("failed", message="The time ran out while the sizes were rounded.", timed_out=True)
    message = (
        f"A design exists, but none was found in multiples of {module:g}. The search is local, so that is no "
        "proof. Try a smaller module, or wider limits on the sizes."
    )
    return Outcome("failed", message=message)
