"""Bounds on a concave problem, from LPs alone.

Over a box of capacities a concave cost is no less than its chords. So a design that beats a given one must
have chords that do, and pushing each capacity as far as that allows shrinks the box. `narrow` does this once
for the whole problem, which is what a global solver most lacks. `branch` also splits the boxes.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from hingeline.search.frame.boxes import Box, ChordLp, Stopped
from hingeline.search.frame.problem import Limits, Problem
from hingeline.search.frame.rounds import Rounds
from hingeline.solvers import PROOF_GAP, Outcome

NEARLY = 0.01
"""A safe design is sought near a point that exceeds no cap by more than this share."""


def narrow(problem: Problem, best: float) -> Limits:
    """Limits on the capacities of every design whose objective is no more than `best`."""
    ceiling = best + 1e-6 * abs(best)
    limits: Limits = problem.reach(ceiling)
    with suppress(Stopped):
        lp = ChordLp(problem)
        box = lp.box(limits)
        problem.job.credit("highs")
        problem.job.credit("narrowing by chords")
        while (smaller := lp.shrink(box, ceiling)) is not None:
            before, after = (lp.sags(one, one.mean(axis=0)).sum() for one in (box, smaller))
            box, limits = smaller, lp.limits(smaller)
            if not 1e-6 * len(limits) < after < 0.9 * before:
                break
    return limits


def branch(rounds: Rounds) -> None:
    """Raise the bound until it meets the best design, or time runs out. It is infinite if there is none."""
    with suppress(Stopped):
        tree = _Tree(rounds)
        rounds.problem.job.credit("branching on chords")
        while tree.boxes and tree.boxes[0][0] < tree.ceiling:
            tree.split_lowest()
            rounds.raise_bound(tree.bound)
        rounds.raise_bound(tree.bound)


class _Tree:
    def __init__(self, rounds: Rounds) -> None:
        self.rounds, self.problem, self.lp = rounds, rounds.problem, ChordLp(rounds.problem)
        self.order = itertools.count()
        self.boxes = [(rounds.bound, next(self.order), self.lp.box(self.problem.reach(rounds.best.value)))]
        self.discarded = math.inf
        """A bound on all that is in no box."""

    @property
    def ceiling(self) -> float:
        """Only a design below this is worth finding."""
        best = self.rounds.best.value
        return best if math.isinf(best) else best - PROOF_GAP / 2 * abs(best)

    @property
    def bound(self) -> float:
        return min(self.discarded, self.boxes[0][0] if self.boxes else math.inf)

    def split_lowest(self) -> None:
        (bound, _, whole), ceiling = self.boxes[0], self.ceiling
        parts = list(self._parts(whole, bound, ceiling))
        heapq.heappop(self.boxes)
        self.discarded = min(self.discarded, ceiling)
        for bound, box in parts:
            heapq.heappush(self.boxes, (bound, next(self.order), box))

    def _parts(self, whole: Box, bound: float, ceiling: float) -> Iterator[tuple[float, Box]]:
        """What is left of a box below the ceiling, in parts, each with its bound."""
        lp = self.lp
        if (box := lp.shrink(whole, ceiling)) is None or (point := lp.cheapest(box, ceiling)) is None:
            return
        x = point[lp.columns].clip(*box)
        bound, errors = max(bound, float(lp.values(point, box)[0]) * lp.unit), lp.sags(box, x)
        if self._learns_from(point, ceiling):
            yield bound, box
        elif errors.max() <= 1e-9 * len(errors):
            self.discarded = min(self.discarded, bound)
        else:
            worst = errors.argmax()
            for side in (0, 1):
                half = box.copy()
                half[side, worst] = (x[worst] + box[:, worst].mean()) / 2
                yield bound, half

    def _learns_from(self, point: np.ndarray, ceiling: float) -> bool:
        """Whether a point that seems better leads to a better design, or to rows that the LP lacked."""
        lp, rounds = self.lp, self.rounds
        seeming, *excesses = lp.values(point)
        if seeming * lp.unit >= ceiling or (excesses > NEARLY * np.abs(lp.constants[1:]) + 1e-7).any():
            return False
        best, size = rounds.best.value, self.problem.size()
        lp.scaled.load(point)
        rounds.consider(Outcome("feasible"))
        if grown := self.problem.size() > size:
            lp.compile()
        return grown or rounds.best.value < best - 1e-9 * abs(rounds.best.value)
