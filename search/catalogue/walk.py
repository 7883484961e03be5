"""A sequence of small MILPs: analyse the designs next to this one, solve for the best move, and go there."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hingeline.search.catalogue.choice import PASSES, Choice, Steps, changed
from hingeline.search.catalogue.neighbours import Neighbours
from hingeline.search.catalogue.progress import Record
from hingeline.search.catalogue.rules import Rules
from hingeline.search.catalogue.small import Estimate, SmallModel
from hingeline.search.catalogue.solving import StepSolvers
from hingeline.search.solution import proves
from hingeline.solvers import Outcome, Solver
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.search.job import Job

METHOD = "neighbourhood search"
COUNTS = (4, 8, 6, 12)
"""How many other sections each group may move to, in one step after another."""
MOST_GROUPS, FEWEST_GROUPS = 32, 8
"""How many groups may move in one step. It falls whenever a step's MILP is too hard to give an answer."""
TIE = 1e-7
"""Designs whose objectives differ by less than this share are equally good."""
HOPELESS = 1e3
"""The utilisation that stands for any greater one."""


@dataclass
class Found:
    outcome: Outcome
    steps: Steps | None
    names: dict[str, str]
    nearest: Steps
    """The design that came nearest to passing, for a message when none did."""


def search_catalogue(
    job: Job,
    choice: Choice,
    start: Steps | None = None,
    bound: float | None = None,
    seconds: float | None = None,
    patience: int = 8,
) -> Found:
    """The best design found, which is left in the job's model. `bound` is one on its active objective."""
    walk = Walk(job, choice)
    walk.run(start, None if bound is None else walk.rules.sense * bound, seconds, patience)
    return walk.found()


class Walk:
    """The search, which can be run again from other starts. It keeps the best design that it has seen."""

    def __init__(self, job: Job, choice: Choice, rules: Rules | None = None, use_highs: bool = False) -> None:
        """With `use_highs`, the small MILPs go to HiGHS whichever solver the job names."""
        self.job, self.choice, self.rules = job, choice, rules or Rules(job, choice)
        self.random = np.random.default_rng(job.seed)
        self.record = Record(job, self.rules.sense)
        self.best: Steps | None = None
        self.value, self.timed_out, self.moves = math.inf, False, 0
        self.nearest, self._least_excess = np.zeros(len(choice.sections), int), math.inf
        self._tried: dict[bytes, Steps] = {}
        self._deadline, self._moving = math.inf, MOST_GROUPS
        self._solvers = StepSolvers(job, use_highs)
        self.raise_bound(self.rules.floor() if job.assist else None)

    @property
    def bound(self) -> float | None:
        """On the objective that is minimised. It is infinite if there can be no design."""
        return None if self.record.bound == -math.inf else self.record.bound

    @bound.setter
    def bound(self, bound: float | None) -> None:
        self.raise_bound(bound)

    @property
    def cutoff(self) -> float:
        """A design must be below this to be better than the best, and not just its equal."""
        return self.value - TIE * abs(self.value) if self.best is not None else math.inf

    @property
    def is_settled(self) -> bool:
        return self.bound == math.inf if self.best is None else proves(self.bound, self.value)

    def raise_bound(self, bound: float | None) -> None:
        self.record.note(self.value, -math.inf if bound is None else bound)

    def run(
        self,
        start: Steps | None,
        bound: float | None = None,
        seconds: float | None = None,
        patience: int = 8,
        restarts: int = 2,
    ) -> None:
        """Walk from `start`, then from near the best design, until `restarts` walks in a row gain nothing.

        A walk ends after `patience` steps without a gain.
        """
        self.raise_bound(bound if all(allowed.any() for allowed in self.rules.allowed) else math.inf)
        if self.is_settled:
            return
        self.rules.forget()
        self.job.credit(self._solvers.name)
        limits = [limit for limit in (seconds, self.job.time_left()) if limit is not None]
        self._deadline = time.perf_counter() + min(limits, default=math.inf)
        self.job.credit(METHOD)
        self.near = near = Neighbours(self.choice, self.rules.allowed, self.random)
        stride = 1 if start is not None else max(max(map(len, near.efficient)) // 6, 1)
        here, idle = near.strongest() if start is None else np.asarray(start, int), 0
        while True:
            before = self.value, self._least_excess
            self._walk(self._obeying(here), stride, patience)
            idle = 0 if (self.value, self._least_excess) < before else idle + 1
            if idle >= restarts or self._is_over():
                return
            here, stride = self.shaken(), 1

    def shaken(self) -> Steps:
        """A design some way from the best, from which a walk may find another valley. Call `run` first."""
        return self.near.shaken(self.nearest if self.best is None else self.best)

    def offer(self, steps: Steps, usage: np.ndarray | None = None) -> float:
        """Keep a design if it is the best so far. The answer is its objective, or infinity if it fails."""
        usage = self._usage(steps) if usage is None else usage
        excess = max(usage.max(initial=0.0) - PASSES, 0.0)
        if excess < self._least_excess:
            self.nearest, self._least_excess = steps, excess
        value = None if excess else self.rules.value(steps)
        if value is not None and value < self.value:
            self.best, self.value = steps, value
            self.raise_bound(None)
        return math.inf if value is None else value

    def found(self) -> Found:
        """What has been found, with the best design left in the model."""
        sense, names = self.rules.sense, {}
        if self.best is not None:
            self.rules.leave(self.best)
            names, proven = self.choice.names(self.best), proves(self.bound, self.value)
            ending = "The time limit ended the search" if self.timed_out else "The search stopped improving"
            message = f"{ending}, so a better choice of sections may exist."
            outcome = Outcome("feasible", sense * self.value, message=message)
            if proven:
                outcome = Outcome("optimal", sense * self.value, message="No choice of sections is better.")
        elif self.bound == math.inf:
            outcome = Outcome("infeasible", message="No choice of sections obeys the rules.")
        else:
            when = " within the time limit" if self.timed_out else ""
            outcome = Outcome("failed", message=f"The search found no choice of sections that passes{when}.")
        outcome.bound, outcome.progress = self.record.reported_bound, self.record.closed()
        outcome.iterations = self.moves
        outcome.timed_out = self.timed_out and outcome.status in ("feasible", "failed")
        return Found(outcome, self.best, names, self.nearest)

    def _walk(self, here: Steps, stride: int, patience: int) -> None:
        """Long strides come first, and shorten whenever one gains nothing."""
        record, idle = (math.inf, math.inf), 0.0
        while True:
            usage = self._usage(here)
            self._tried[here.tobytes()] = here
            standing = self.offer(here, usage), usage.max(initial=0.0)
            if standing < record:
                record, idle = standing, 0.0
            else:
                stride, idle = max(stride // 2, 1), idle + (stride == 1) * min(self._moving / len(here), 1.0)
            if idle >= patience or self._is_over():
                return
            before, solver = self.value, self._solvers.thorough if idle > 1 else self._solvers.brief
            there = self._move(here, usage, COUNTS[self.moves % len(COUNTS)], stride, solver)
            if self.value < before and not self._promises(there):
                there = self.best
            here = here if there is None else there

    def _promises(self, steps: Steps | None) -> bool:
        """Whether a design would be better than the best, if it passed."""
        value = None if steps is None else self.rules.value(steps)
        return value is not None and value < self.value

    def _move(self, here: Steps, usage: np.ndarray, count: int, stride: int, solver: Solver) -> Steps | None:
        self.moves += 1
        options, usages, responses = self._survey(here, usage, count, stride)
        if self._is_over():
            return None
        now = self.rules.respond(here)
        response = Estimate(np.nan_to_num(now), np.nan_to_num(responses - now).T)
        small = SmallModel(self.choice, self.rules.forms, options)
        small.seek_objective(response)
        small.estimate_rules(response)
        small.estimate_limits(limits := Estimate(usage, (usages - usage).T))
        for design in () if self.rules.needs_solver else small.exchanges(here, limits, response, self.cutoff):
            self._offer_neighbour(design)
        small.forbid(self._tried.values())
        outcome = solve_whole(solver, small.model, self._left())
        if outcome.status == "failed" and len(here) > MOST_GROUPS:
            self._moving = max(3 * self._moving // 4, FEWEST_GROUPS)
        return small.steps() if outcome.has_point else None

    def _survey(self, here: Steps, usage: np.ndarray, count: int, stride: int) -> tuple[np.ndarray, ...]:
        """The options of one step, with a row of utilisations and one of responses for each."""
        rules, now, found = self.rules, self.rules.respond(here), []
        moving = self.random.permutation(len(here)) < self._moving
        for group, (first, step) in enumerate(zip(self.choice.first, here.tolist(), strict=False)):
            found.append((first + step, usage, now))
            if not moving[group] or self._left() == 0:
                continue
            others = self.near.around(group, step, count, stride)
            if len(rules.forms.lower) > 1 or rules.needs_solver:
                others = np.union1d(others, self.near.shared(here, group, count // 2))
            rows = _capped(self.choice.usage_with(here, group, others)) if len(others) else ()
            for other, row in zip(others, rows, strict=True):
                design = changed(here, group, other)
                found.append((first + other, row, rules.respond(design)))
                if not rules.needs_solver and row.max(initial=0.0) <= PASSES:
                    self._offer_neighbour(design)
        return tuple(map(np.array, zip(*found, strict=True)))

    def _offer_neighbour(self, design: Steps) -> None:
        """A quick reanalysis may be approximate, so a design is kept only on a whole one."""
        value = self.rules.value(design)
        if value is not None and value < self.value:
            self.offer(design)

    def _obeying(self, steps: Steps) -> Steps:
        """The nearest design that obeys the linear rules."""
        allowed = np.concatenate(self.rules.allowed)
        if len(self.rules.forms.lower) == 1 and allowed[self.choice.options(steps)].all():
            return steps
        small = SmallModel(self.choice, self.rules.forms, np.flatnonzero(allowed))
        small.seek(self.near.distances(steps)[allowed])
        return small.steps() if self._solvers.thorough.solve(small.model, self._left()).has_point else steps

    def _usage(self, steps: Steps) -> np.ndarray:
        return _capped(self.choice.usage(steps))

    def _left(self) -> float | None:
        return None if self._deadline == math.inf else max(self._deadline - time.perf_counter(), 0.0)

    def _is_over(self) -> bool:
        if self.is_settled:
            return True
        self.timed_out = self._left() == 0
        return self.timed_out


def _capped(usage: np.ndarray) -> np.ndarray:
    return np.clip(np.nan_to_num(usage, nan=HOPELESS), -HOPELESS, HOPELESS)
