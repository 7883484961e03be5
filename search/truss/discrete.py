"""Sections from a catalogue: the search and the proofs take turns, until one settles it or time is up."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from hingeline.analysis.truss.sizing import first_design
from hingeline.data.structures.truss import limits_of, truss_of
from hingeline.models import has_own_objective
from hingeline.models.choosing import taken
from hingeline.models.truss.energy import with_work_tangents
from hingeline.search.catalogue import Rules, Walk
from hingeline.search.job import Job
from hingeline.search.solution import proves
from hingeline.search.truss.candidates import Candidate, candidate
from hingeline.search.truss.choice import TrussChoice
from hingeline.search.truss.continuous import TIME_LIMIT, explained, ideal_areas
from hingeline.search.truss.proofs import STATICAL, conflict, relax
from hingeline.search.truss.proving import by_forces
from hingeline.search.truss.proving.trees import METHOD, Rows, SectionJudge, can_branch, catalogue_rows
from hingeline.solvers import Outcome, fitting_solvers
from hingeline.solvers.driver import INFEASIBLE
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.data import Case
    from hingeline.search.truss.proving.branching import Tree

FEW_DESIGNS = 1e5
"""Among so few, branching finds the best design sooner than the search does."""
FIRST_BOXES, SOME_BOXES = 400, 100
KEPT_BACK = 0.015
"""The share of the time limit that is left for the check."""
WIDE_GAP = 0.08
SHORT_WALK, LONG_WALK = 3, 8
"""The steps without a gain that end a walk."""


def choose_sections(job: Job) -> Candidate:
    best = None
    if job.assist and not job.is_local:
        search = _Search(job)
        best = search.run() if search.fits_the_model() else None
    if best is None:
        best = candidate(job, solve_whole(job.solver, job.model, job.time_left(TIME_LIMIT)))
    return best if best.outcome.has_point else explained(best, conflict(job.case))


class _Search:
    """Every design found goes to `walk`, and so does every bound."""

    def __init__(self, job: Job) -> None:
        self.job, self.case, self.truss = job, job.case, TrussChoice(job)
        self.choice, self.limits = self.truss.choice, limits_of(job.case)
        self.rules = Rules(job, self.choice)
        self.walk = Walk(job, self.choice, self.rules, use_highs=job.solver_name == "scip")
        self._cut_short = False
        self.branches = can_branch(job.case, self.rules.forms)

    def fits_the_model(self) -> bool:
        """A user may have changed our own rows. Then our analysis no longer says what their model does."""
        if (added := self.rules.added) is None:
            return True
        if added.eased:
            return False
        if added.pinned or not all(allowed.any() for allowed in self.rules.allowed):
            return True
        self.rules.put(np.array([np.flatnonzero(allowed)[-1] for allowed in self.rules.allowed]))
        return added.equations_hold()

    def run(self) -> Candidate:
        stages, _ = self._stages(), self.job.model  # Building the model is part of the time allowed.
        while not self._is_over() and (stage := next(stages, None)):
            stage()
        if self.walk.best is None and self.walk.bound != math.inf:
            self._round(first_design(self.case, self.limits))
        self.walk.timed_out = self._cut_short or self._left() == 0
        found = self.walk.found()
        if found.outcome.status == "infeasible":
            found.outcome.message = INFEASIBLE
        return candidate(self.job, found.outcome)

    def _stages(self) -> Iterator[Callable[[], None]]:
        """Cheap stages come first, since any of them may settle the matter."""
        yield self._bound_statically
        is_plain_milp = not self.limits.service and max(self.limits.frequency, default=1) == 1
        if is_plain_milp:
            yield from (self._start, self._walk_near, self._whole) if self.limits.frequency else [self._whole]
            return
        if sum(math.log(allowed.sum()) for allowed in self.rules.allowed) <= math.log(FEW_DESIGNS):
            yield self._branch_briefly
        yield self._start
        if truss_of(self.case).determinate and by_forces.few_forces(self.case):
            yield self._by_forces
        yield from (self._walk_near, self._branch_briefly, self._walk_far)
        if not self.branches:
            yield self._whole
        elif not self._rows.cover_rules:
            yield partial(self._whole, 0.6)
        yield self._branch_on

    def _bound_statically(self) -> None:
        relaxed = relax(self._smooth, self._left(0.2))
        if relaxed.infeasible:
            self.walk.raise_bound(math.inf)
        elif self.job.given_model is None or has_own_objective(self.job.given_model):
            self.walk.raise_bound(relaxed.bound)
        if relaxed.areas is not None:
            self.job.credit(STATICAL)
            self._round(relaxed.areas)

    def _start(self) -> None:
        """The search starts from the continuous optimum, rounded."""
        job, smooth = self.job, self._smooth
        areas = ideal_areas(job, smooth, self._left(0.2))
        self._first = self._round(first_design(smooth, limits_of(smooth)) if areas is None else areas)

    def _round(self, areas: np.ndarray) -> np.ndarray:
        self.job.credit("rounding")
        self.walk.offer(steps := self.truss.rounded(areas, self.rules.allowed, self._left(0.1)))
        return steps

    def _walk_near(self) -> None:
        self._walk(0.5, SHORT_WALK, restarts=0)

    def _walk_far(self) -> None:
        self._walk(0.3 if self.branches else 0.6, LONG_WALK, restarts=1)

    def _walk(self, share: float, patience: int, restarts: int) -> None:
        start = self._first if self.walk.best is None else self.walk.best
        self.walk.run(start, None, self._left(share), patience, restarts)

    def _branch_briefly(self) -> None:
        self._branch(0.25, FIRST_BOXES)

    def _branch_on(self) -> None:
        """While the gap is wide the boxes say little of where a better design lies, so the walks go on."""
        walk = self.walk
        while self.branches and not self._is_over() and not self._tree.is_done:
            self._branch(1.0, SOME_BOXES)
            if not self._is_over() and not walk.value - walk.record.bound < WIDE_GAP * abs(walk.value):
                walk.run(walk.shaken(), None, self._left(), LONG_WALK, restarts=0)

    def _branch(self, share: float, boxes: int) -> None:
        """Once the gap is that of a proof, a few more boxes mostly close it altogether."""
        if self.branches:
            self.job.credit(METHOD)
            self._tree.grow(self._left(share), boxes)
            if proves(self.walk.bound, self.walk.value):
                self._tree.grow(self._left(share), SOME_BOXES)

    def _by_forces(self) -> None:
        """Where the forces are known, that formulation is a MILP as small as the choice itself."""
        rules, smooth = self.rules, limits_of(self._smooth)
        model = by_forces.narrowed_model(self.case, smooth.least, smooth.greatest)
        for choice, allowed in zip(model.choice.values(), np.concatenate(rules.allowed), strict=True):
            choice.setub(int(allowed))
        rows = [] if rules.added is None else rules.added.rows
        proof = by_forces.prove_by_forces(
            self.job, model, rules.forms, rows, self.walk.cutoff, self._left(0.7)
        )
        if proof.outcome.has_point:
            self.walk.offer(self.choice.steps(taken(model)))
        self.walk.raise_bound(proof.bound)

    def _whole(self, share: float = 1.0) -> None:
        """The user's own model, by the named solver if it can take it."""
        job, walk = self.job, self.walk
        if walk.best is not None and self._left(share) < job.build_seconds:  # Too little even to pass it on.
            self._cut_short = share == 1
            return
        if walk.best is not None:
            self.rules.leave(walk.best)
        solver = job.solver
        if job.solver_name == "highs" and "highs" not in (fitting := fitting_solvers(job.model)) and fitting:
            solver = job.helper(fitting[0])
        tighten = "D" in self.limits.blocks and hasattr(job.model, "section_stress") and walk.best is not None
        tighten &= not truss_of(self.case).own_weight.any()
        with with_work_tangents(job.model, self.case) if tighten else nullcontext():
            outcome = solve_whole(solver, job.model, self._left(share))
        self._cut_short = outcome.timed_out and share == 1
        self._take_up(outcome)

    def _take_up(self, outcome: Outcome) -> None:
        steps = self.choice.steps(taken(self.job.model)) if outcome.has_point else None
        self.rules.forget()
        if steps is not None:
            self.walk.offer(steps)
        if outcome.status == "infeasible" and self.walk.best is None:
            self.walk.raise_bound(math.inf)
        elif outcome.bound is not None:
            self.walk.raise_bound(self.rules.sense * outcome.bound)

    @cached_property
    def _smooth(self) -> Case:
        return self.truss.continuous(self.rules.allowed)

    @cached_property
    def _rows(self) -> Rows:
        return catalogue_rows(self.walk, self.truss.properties, self.truss.buckles)

    @cached_property
    def _tree(self) -> Tree:
        return self._rows.tree(SectionJudge(self.walk, self._rows), self.walk.value)

    def _left(self, share: float = 1.0) -> float:
        kept_back = KEPT_BACK * (self.job.time_limit or TIME_LIMIT)
        return share * max((self.job.time_left(TIME_LIMIT) or 0.0) - kept_back, 0.0)

    def _is_over(self) -> bool:
        return self.walk.is_settled or self._left() == 0
