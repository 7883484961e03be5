"""The cheapest plastic design.

A linear model is simply re-solved with each batch of missing constraints. A global solve is too dear for
that, so after each one HiGHS moves to a safe design nearby. The best of those is the answer, and the
constraints met on the way are the ones that the next global solve needs. Under a concave cost, chords
either finish the proof that SCIP began, or confine the solver to the capacities that could still be best.
"""

from __future__ import annotations

import time
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.core import Var

from hingeline.analysis.frame.cost import total_cost
from hingeline.data import CaseError
from hingeline.data.structures.plane_frame import groups
from hingeline.models.frame.cost import moment_scale
from hingeline.search.frame.breakpoints import Breakpoints
from hingeline.search.frame.candidates import NOTHING, Candidate, Candidates, better
from hingeline.search.frame.chords import Chords
from hingeline.search.frame.relaxation import Cuts, Relaxation
from hingeline.search.job import Job
from hingeline.search.solution import LOCAL_SOLVERS, Solution, proves
from hingeline.solvers import PROOF_GAP, Outcome

GAP = 1e-6
DEFAULT_SECONDS = 120.0
"""The time limit of everything but the static LP, unless the user gives one."""
DEFAULT_STARTS = 10
SCIP_SECONDS = 1.0
"""How long SCIP has with a concave cost before branching on chords takes over the proof."""


class Search:
    def __init__(self, job: Job, cuts: Cuts) -> None:
        self.job, self.groups = job, groups(job.case)
        self.discrete = bool(job.case.rows("catalogue"))
        self.exponent = 1.0 if self.discrete else job.case.parameters["cost_exponent"]
        self.linear = self.exponent == 1 and not self.discrete
        self.piecewise = job.formulation == "piecewise" and not self.linear
        unlimited = self.linear and job.formulation != "mechanism"
        self.relaxation = Relaxation(job, cuts, None if unlimited else DEFAULT_SECONDS)
        self.concave = self.exponent < 1 and self.relaxation.has_own_cost
        self.local = job.solver_name in LOCAL_SOLVERS
        self.safe, self.points = Candidates(self.relaxation, self.exponent), Breakpoints(job)
        self.limits: dict[str, tuple[float, float]] = {}
        self.notes: list[str] = []

    def run(self) -> Solution:
        needs_slope = self.concave and self.local and not self.piecewise
        with self.relaxation.with_finite_slope() if needs_slope else nullcontext():
            return self._run()

    def _run(self) -> Solution:
        relaxation, solver = self.relaxation, self.job.solver
        if not self.linear and relaxation.can_reprice():
            solution = self._alternate()
        elif self.piecewise:
            raise CaseError(
                "piecewise takes only linear additions on capacities and forces. Use another formulation."
            )
        else:
            outcome = relaxation.converge(solver, self._starts(moment_scale(relaxation.model)))
            solution = Solution(outcome, relaxation.design() if outcome.has_point else None)
        if solution.design is not None:
            solution.tables = relaxation.cuts.tables(solution.design)
        return solution

    def _alternate(self) -> Solution:
        relaxation = self.relaxation
        outcome = relaxation.cheapest({name: group.weight for name, group in self.groups.items()})
        if not outcome.has_point:
            return Solution(replace(outcome, bound=None))
        linear_design = relaxation.design()
        from_linear = self.safe.near(linear_design)
        outcome, found = self._rounds(from_linear, self._starts(max(linear_design.values())))
        best = better(from_linear, found)
        if (
            self._may_hand_over()
            and outcome.timed_out
            and best is not NOTHING
            and not proves(outcome.bound, best.cost)
        ):
            best = found = self._branch_on_chords(outcome, best)
        if best is NOTHING or outcome.status == "infeasible":
            return Solution(replace(outcome, status="failed" if outcome.has_point else outcome.status))

        relaxation.load(best.design)
        proven = proves(outcome.bound, best.cost)
        if proven and outcome.timed_out:
            outcome.timed_out, outcome.message = False, ""
        outcome.status = "optimal" if proven else "local" if outcome.status == "local" else "feasible"
        outcome.objective = best.cost
        if self.exponent < 1:  # At a vertex, the tangent's duals are those of the concave law itself.
            outcome.duals = best.source.duals
            outcome.bound_duals = ComponentMap(
                pair for pair in best.source.bound_duals.items() if pair[0].value
            )
        solution = Solution(outcome, best.design, notes=self.notes)
        if found.cost > best.cost * (1 + PROOF_GAP):
            solution.notes.append(
                f"This design is derived from the linear one; {self.job.solver_name} found none as cheap."
            )
        if not self.discrete:
            linear_cost = total_cost(self.job.case, linear_design)
            saving = linear_cost - best.cost if linear_cost > best.cost * (1 + 1e-9) else 0.0
            solution.quantities = {"linear_design_cost": linear_cost, "saving_over_linear": saving}
        return solution

    def _rounds(self, incumbent: Candidate, starts: list[Any]) -> tuple[Outcome, Candidate]:
        """Run the chosen solver until a safe design costs no more than its answer."""
        relaxation, found = self.relaxation, NOTHING
        iterations, bounds, spent = 0, [], 0.0
        while True:
            if (best := better(incumbent, found)) is not NOTHING:
                if self._needs_narrowing() and best.cost:
                    self.limits = Chords(relaxation).narrow(best.cost)
                relaxation.load(best.design)
                if self.piecewise:
                    self.points.add(best.design, best.cost, self.limits)
                    self.points.draw()
            # The rest of the time is kept for making the answer safe.
            seconds = 0.85 * (relaxation.time_left() or 0.0)
            if self._may_hand_over():
                seconds = min(seconds / 2, max(SCIP_SECONDS - spent, 0.0))
            began = time.perf_counter()
            with relaxation.confined(self.limits):
                outcome = self.job.solver.solve(relaxation.model, seconds, starts)
            spent += time.perf_counter() - began
            iterations += outcome.iterations or 0
            bounds += [] if outcome.bound is None else [max(outcome.bound, 0.0)]  # No cost is negative.
            if not outcome.has_point or outcome.objective is None:
                break
            design, size, starts = relaxation.design(), relaxation.size(), []
            as_it_is = NOTHING if relaxation.cuts.add() else self.safe.as_it_is(design, outcome)
            nearby = self.safe.near(design)
            found = better(found, as_it_is if nearby is NOTHING else nearby)
            refined = self.piecewise and self.points.add(design, best.cost, self.limits)
            closed = min(found.cost, best.cost) <= outcome.objective + GAP * abs(outcome.objective)
            at_local_vertex = outcome.bound is None and self.exponent < 1
            if closed or at_local_vertex or outcome.timed_out or not (refined or relaxation.size() > size):
                break
        return replace(outcome, iterations=iterations, bound=max(bounds, default=None)), found

    def _may_hand_over(self) -> bool:
        """SCIP is left to itself where the user has set its options."""
        plain_scip = self.job.solver_name == "scip" and not self.job.options
        return plain_scip and self.concave and not self.piecewise and self._has_chords

    def _needs_narrowing(self) -> bool:
        return self.concave and not (self.local or self._may_hand_over()) and self._has_chords

    @cached_property
    def _has_chords(self) -> bool:
        """Whether a capacity with a price is free, and no variable of the user's is an integer."""
        model = self.relaxation.model
        free = any(group.weight and not model.capacity[name].fixed for name, group in self.groups.items())
        own = (v for v in model.component_data_objects(Var) if v.parent_block().name != "cost_curve")
        return free and all(variable.is_continuous() for variable in own)

    def _branch_on_chords(self, outcome: Outcome, best: Candidate) -> Candidate:
        """Raise the outcome's bound, and return the best design met on the way."""

        def improve() -> float:
            nonlocal best
            design = self.relaxation.design()
            self.relaxation.cuts.add()
            best = better(best, self.safe.near(design))
            return best.cost

        left = 1 - (outcome.bound or 0.0) / best.cost
        bound = Chords(self.relaxation).close_gap(best.cost, improve)
        if bound is not None and bound > (outcome.bound or 0.0):
            outcome.bound = bound
            self.notes.append(
                f"SCIP had a gap of {left:.2%} when its turn ended. "
                "The bound is from branching on chords, with HiGHS."
            )
        outcome.timed_out = self.relaxation.time_left() == 0
        cause = "The time limit" if outcome.timed_out else "Numerical trouble"
        outcome.message = "" if proves(outcome.bound, best.cost) else f"{cause} came before the proof."
        return best

    def _starts(self, size: float) -> list[Any]:
        """Random designs up to twice `size`, for a local solver."""
        count = (self.job.starts or (DEFAULT_STARTS if self.exponent < 1 else 1)) - 1
        if not count or self.discrete or self.piecewise:
            return []
        least, most = np.array([(group.min, group.max) for group in self.groups.values()]).T
        draws = (
            np.random.default_rng(self.job.seed).uniform(0.0, 2 * size, (count, len(least))).clip(least, most)
        )
        return [
            ComponentMap(self.relaxation.values(dict(zip(self.groups, row, strict=True))))
            for row in draws.tolist()
        ]
