"""The named solver in turn with a method that makes its answers safe.

A global solve is too dear to repeat for each batch of missing rows. So after each one, LPs move to a safe
design nearby. The best of those is the answer, and the rows met on the way are those that the next needs.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace

from hingeline.analysis.assessment import Design
from hingeline.search.frame.problem import NOTHING, Candidate, Problem, better
from hingeline.search.solution import Solution, proves
from hingeline.solvers import PROOF_GAP, Outcome, Progress
from hingeline.solvers.generation import missing_rows

GAP = 1e-6
SOLVER_SHARE = 0.85
"""Of the time left, in each round. The rest is kept for making the answer safe."""

Improve = Callable[[Problem, Design], Candidate]
Turn = Callable[[float], Outcome]
"""One run of the named solver, within so many seconds."""


class Rounds:
    def __init__(self, problem: Problem, improve: Improve | None) -> None:
        self.problem, self.improve = problem, improve
        self.first = self.found = NOTHING
        """The best design from before the solver ran, and the best since."""
        self.bound = -math.inf
        self.iterations = 0
        self.progress: list[Progress] = []
        self._began = time.perf_counter()

    @property
    def best(self) -> Candidate:
        return better(self.first, self.found)

    @property
    def is_proven(self) -> bool:
        return self.best is not NOTHING and proves(self.bound, self.best.value)

    def start_from(self, design: Design) -> None:
        if self.improve:
            self.first = better(self.first, self.improve(self.problem, design))

    def run(self, turn: Turn, refine: Callable[[Design], bool] | None = None) -> Outcome:
        """Go on until a safe design is as good as the solver's answer. `refine` may change the model."""
        problem, history = self.problem, None
        while True:
            if self.best is not NOTHING:
                problem.restore(self.best)
            outcome = self._take(turn)
            history = outcome.history if history is None else history
            if not outcome.has_point or outcome.objective is None:
                break
            design, size = problem.design(), problem.size()
            self.consider(outcome)
            self.raise_bound(None)
            refined = refine is not None and refine(design)
            closed = self.best.value <= outcome.objective + GAP * abs(outcome.objective)
            at_local_vertex = outcome.bound is None and problem.is_concave and self.found is not NOTHING
            stuck = not refined and problem.size() <= size
            if closed or stuck or outcome.timed_out or (at_local_vertex and not refined):
                break
        return replace(outcome, history=history)

    def consider(self, source: Outcome) -> None:
        """Learn from the point in the model: add the rows that it breaks, and look for a safe one near it."""
        design = self.problem.design()
        as_it_is = NOTHING if missing_rows(self.problem.model) else self.problem.candidate(design, source)
        nearby = self.improve(self.problem, design) if self.improve else NOTHING
        # A descent ends no higher than it began, and on a vertex that is free of the solver's slack.
        slack = math.inf if self.problem.is_concave else GAP * abs(nearby.value)
        keeps = nearby is NOTHING or as_it_is.value < nearby.value - slack
        self.found = better(self.found, as_it_is if keeps else nearby)

    def raise_bound(self, bound: float | None, at: float | None = None) -> None:
        """Note a bound on the whole problem, and the progress that it makes."""
        if bound is not None:
            self.bound = max(self.bound, bound, 0.0 if self.problem.has_own_cost else bound)
        best = None if self.best is NOTHING else self.best.value
        step = (best, min(self.bound, self.best.value))
        if math.isfinite(self.bound) and not (self.progress and self.progress[-1][1:] == step):
            self.progress.append(Progress((time.perf_counter() if at is None else at) - self._began, *step))

    def conclude(self, last: Outcome) -> Solution:
        """The best design, left in the model, with what the bound allows us to claim of it."""
        best, bound = self.best, self.bound if math.isfinite(self.bound) else None
        outcome = replace(last, bound=bound, iterations=self.iterations, progress=self.progress)
        if best is NOTHING:
            if last.status == "infeasible":
                return Solution(replace(outcome, bound=None))
            if last.has_point:
                cause = "The time limit came" if last.timed_out else "The search ended"
                outcome.message = f"{cause} before a safe design."
            return Solution(replace(outcome, status="failed", objective=None))
        self.problem.restore(best)
        if self.is_proven and (last.timed_out or not last.has_point):
            outcome.timed_out, outcome.message = False, ""
        elif not last.has_point:
            outcome.message = f"{last.message} This is the best design that other methods found."
        outcome.status = "optimal" if self.is_proven else "local" if last.status == "local" else "feasible"
        outcome.objective = best.value
        if self.problem.is_concave:
            outcome.duals, outcome.bound_duals = best.source.duals, best.source.bound_duals
        solution = Solution(outcome, best.design)
        if self.found.value > best.value + PROOF_GAP * abs(best.value):
            solver = self.problem.job.solver_name
            solution.notes.append(
                f"This design is derived from the linear one; {solver} found none as cheap."
            )
        return solution

    def _take(self, turn: Turn) -> Outcome:
        outcome = turn(SOLVER_SHARE * (self.problem.time_left() or 0.0))
        began = time.perf_counter() - (outcome.progress[-1].seconds if outcome.progress else 0.0)
        self.iterations += outcome.iterations or 0
        if outcome.status != "infeasible" and outcome.bound is not None:
            for step in outcome.progress[:-1]:
                self.raise_bound(step.bound and min(step.bound, outcome.bound), began + step.seconds)
            self.raise_bound(outcome.bound)
        return outcome
