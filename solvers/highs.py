"""Linear and mixed-integer programs on HiGHS."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

import highspy
import numpy as np

from hingeline.solvers.base import Outcome
from hingeline.solvers.console import deferred_interrupt, diverted
from hingeline.solvers.driver import INFEASIBLE, UNBOUNDED, Clock, Driver, Starts, Timeline, listed
from hingeline.solvers.options import refused, typed, unknown
from hingeline.solvers.program import Rows
from hingeline.solvers.scaling import Scaled
from hingeline.solvers.scheduler import with_own_scheduler
from hingeline.solvers.sifting import INTERIOR, Found, Part, Sizes, sift
from hingeline.solvers.trust import HIGHS, conclude_warily, without_claims

Ended = highspy.HighsModelStatus

DEFAULTS = {
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "mip_feasibility_tolerance": 1e-8,
    "mip_rel_gap": 1e-6,
    "mip_abs_gap": 0.0,
}
LARGE = 3000
"""From this many rows, the interior-point method reaches an LP's first basis sooner than simplex."""
MANY_SIZES = 500
"""With fewer sizes to leave out, sifting costs more than it saves."""


class _Guest(highspy.Highs):
    """Works beside other users of HiGHS in this process."""

    def run(self) -> Any:
        return with_own_scheduler(super().run)


class Highs(Driver):
    """HiGHS, which keeps its basis from one `resolve` to the next."""

    def __init__(self, name: str, options: Mapping[str, Any] | None = None, log: bool = False) -> None:
        super().__init__(name, options, log)
        self._highs = new_highs()
        self.settings = {option: self._set(option, given) for option, given in self.options.items()}
        self._doubts = HIGHS.doubts(self.settings)
        self._own_limit = self._highs.getOptionValue("time_limit")[1]
        self._scaled: Scaled | None = None

    def solve(self, model: Any, time_limit: float | None = None, starts: Starts = ()) -> Outcome:
        self._scaled = None
        return super().solve(model, time_limit, starts)

    def resolve(self, model: Any, added: Sequence[Any], time_limit: float | None = None) -> Outcome:
        clock, scaled = Clock(time_limit), self._scaled
        if scaled is None or scaled.program.model is not model:
            return self.solve(model, time_limit)
        program = scaled.program
        constraints = (c for part in added for c in (part.values() if part.is_indexed() else [part]))
        rows = program.read_rows(constraint for constraint in constraints if constraint.active)
        if program.contradictions or not program.is_linear or len(program.variables) > len(scaled.size):
            return self.solve(model, clock.left)
        add_rows(self._highs, scaled.extend(rows))
        if self._highs.getNumRow() > 10_000 and "simplex_dual_edge_weight_strategy" not in self.options:
            # Devex pricing: exact steepest-edge weights would cost a solve for every row, at every round.
            self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        return self._optimise(scaled, clock)

    def run(self, scaled: Scaled, clock: Clock, starts: Starts) -> Outcome:
        if sifted := self._sift(scaled, clock):
            return sifted
        highs, integer = self._highs, np.flatnonzero(scaled.program.integer).astype(np.int32)
        highs.clearModel()
        add_columns(highs, scaled.cost, scaled.lower, scaled.upper)
        highs.changeObjectiveOffset(scaled.offset)
        add_rows(highs, scaled.rows)
        if len(integer):
            highs.changeColsIntegrality(len(integer), integer, np.ones(len(integer), np.uint8))
            if not np.isnan(scaled.program.point()).any():
                start = scaled.start()
                highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        self._scaled = scaled
        return self._optimise(scaled, clock)

    def _sift(self, scaled: Scaled, clock: Clock) -> Outcome | None:
        """An LP that marks many sizes is solved on a few at a time, unless the user has chosen a method."""
        ranks = scaled.program.model.component("entry_rank")
        if not (ranks and scaled.is_lp) or self._doubts or {"solver", "time_limit"} & set(self.options):
            return None
        sizes = Sizes(scaled, ranks)
        if np.count_nonzero(sizes.marked & (sizes.rank > 0)) < MANY_SIZES:
            return None
        counts: list[int] = []
        outcome = sift(sizes, partial(self._solve_part, scaled, clock, counts), lambda: bool(clock.left))
        return outcome and replace(outcome, iterations=sum(counts))

    def _solve_part(
        self, scaled: Scaled, clock: Clock, counts: list[int], part: Part, vertex: bool
    ) -> Found | None:
        highs, columns = new_highs(), part.columns
        method = {"solver": "ipm"} if vertex else INTERIOR
        for option, setting in {**self.settings, **method, "output_flag": self.log}.items():
            highs.setOptionValue(option, setting)
        with diverted(log=True) if self.log else nullcontext():
            add_columns(highs, scaled.cost[columns], scaled.lower[columns], scaled.upper[columns])
            add_rows(highs, part.matrix)
            ended = _run_once(highs, np.inf if vertex else clock.left, mixed=False)
        counts.append(_iterations(highs))
        if ended != Ended.kOptimal:
            return None
        solution, point, duals = (
            highs.getSolution(),
            np.zeros(len(scaled.cost)),
            np.zeros(len(scaled.row_size)),
        )
        point[columns], duals[part.rows] = solution.col_value, solution.row_dual
        return Found(float(scaled.cost @ point + scaled.offset), point, duals)

    def _set(self, option: str, given: Any) -> Any:
        status, current = self._highs.getOptionValue(option)
        if status != highspy.HighsStatus.kOk:
            raise unknown(self.name, option, dir(highspy.HighsOptions))
        if isinstance(current, str) and isinstance(given, bool):
            given = "on" if given else "off"
        setting = typed(self.name, option, given, type(current))
        if self._highs.setOptionValue(option, setting) != highspy.HighsStatus.kOk:
            raise refused(self.name, option, given)
        self._highs.setOptionValue("output_flag", False)
        return setting

    def _optimise(self, scaled: Scaled, clock: Clock) -> Outcome:
        timeline = Timeline(scaled, clock)
        ended = self._run(clock, not scaled.is_lp, timeline.note)
        if ended in (Ended.kInfeasible, Ended.kUnbounded, Ended.kUnboundedOrInfeasible):
            return without_claims(self._without_optimum(scaled, ended, clock), self._doubts)
        outcome = self._outcome(scaled, ended)
        outcome.iterations = _iterations(self._highs)
        outcome.timed_out = ended == Ended.kTimeLimit
        return without_claims(outcome if scaled.is_lp else timeline.close(outcome), self._doubts)

    def _outcome(self, scaled: Scaled, ended: Any) -> Outcome:
        highs, info = self._highs, self._highs.getInfo()
        message = f"HiGHS: {highs.modelStatusToString(ended).lower()}."
        objective, solved = info.objective_function_value, ended == Ended.kOptimal
        bound = info.mip_dual_bound if not scaled.is_lp else objective if solved else -np.inf
        if not solved and info.primal_solution_status != highspy.kSolutionStatusFeasible:
            known = bound * scaled.unit if np.isfinite(bound) and ended == Ended.kTimeLimit else None
            return Outcome("failed", bound=known, message=f"{message} It found no feasible point.")
        solution = highs.getSolution()
        point = np.array(solution.col_value)
        duals = solution.row_dual if scaled.is_lp and solved and solution.dual_valid else None
        if self._doubts:
            outcome = conclude_warily(scaled, point, objective, duals, message)
        else:
            outcome = scaled.conclude(point, objective, bound, message)
        if duals is not None and outcome.has_point:
            scaled.add_duals(outcome, duals, solution.col_dual)
        return outcome

    def _run(self, clock: Clock, mixed: bool, note: Callable[[float, float], None] | None = None) -> Any:
        highs = self._highs
        highs.setOptionValue("output_flag", self.log)
        if mixed and note:
            for check in (highs.cbMipInterrupt, highs.cbMipImprovingSolution):
                check.subscribe(lambda e: note(e.data_out.mip_primal_bound, e.data_out.mip_dual_bound))
        with diverted(log=True) if self.log else nullcontext():
            ended = run_highs(highs, Clock(min(clock.left, self._own_limit)), mixed, "solver" in self.options)
        highs.cbMipImprovingSolution.clear()
        highs.setOptionValue("output_flag", False)
        return ended

    def _without_optimum(self, scaled: Scaled, ended: Any, clock: Clock) -> Outcome:
        """Presolve may not know infeasible from unbounded; the same constraints with no objective tell."""
        highs, mixed = self._highs, bool(scaled.program.integer.any())
        if ended == Ended.kUnboundedOrInfeasible:
            self._scaled, count = None, len(scaled.size)
            highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.zeros(count))
            ended = self._run(clock, mixed)
        if ended == Ended.kInfeasible:
            return Outcome(
                "infeasible", message=INFEASIBLE + ("" if mixed else self._conflict(scaled, clock))
            )
        if ended in (Ended.kOptimal, Ended.kUnbounded):
            return Outcome("failed", message=UNBOUNDED)
        message = "HiGHS could not tell whether the model is infeasible or unbounded."
        return Outcome("failed", message=message, timed_out=ended == Ended.kTimeLimit)

    def _conflict(self, scaled: Scaled, clock: Clock) -> str:
        """The constraints that weigh most in the proof of infeasibility, if that is quick to find."""
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + min(clock.left, 1.0))
        _, found, ray = with_own_scheduler(self._highs.getDualRay)
        weight = np.abs(ray) if found else np.zeros(0)
        rows = np.argsort(-weight, kind="stable")[: np.count_nonzero(weight > 1e-9 * weight.max(initial=0.0))]
        names = [scaled.constraints[row].name for row in rows]
        return f" The conflict lies in {listed(names)}." if names else ""


def new_highs() -> highspy.Highs:
    """A silent HiGHS with our tolerances."""
    highs = _Guest()
    highs.setOptionValue("output_flag", False)
    for option, setting in DEFAULTS.items():
        highs.setOptionValue(option, setting)
    return highs


def add_columns(highs: highspy.Highs, cost: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
    none = np.zeros(0, np.int32)
    highs.addCols(len(cost), cost, lower, upper, 0, none, none, np.zeros(0))


def add_rows(highs: highspy.Highs, rows: Rows) -> None:
    count, terms = len(rows.lower), len(rows.column)
    highs.addRows(count, rows.lower, rows.upper, terms, rows.starts[:-1], rows.column, rows.coefficient)


def run_highs(highs: highspy.Highs, clock: Clock, mixed: bool = False, method_chosen: bool = False) -> Any:
    """Solve the model as it stands, and return how that ended. Only simplex may say it has no optimum."""
    if not (mixed or method_chosen) and highs.getNumRow() >= LARGE and not highs.getBasis().valid:
        highs.setOptionValue("solver", "ipm")
        ended = _run_once(highs, clock.left, mixed)
        highs.setOptionValue("solver", "choose")
        if ended in (Ended.kOptimal, Ended.kTimeLimit):
            return ended
        highs.clearSolver()
    ended = _run_once(highs, clock.left, mixed)
    if ended in (Ended.kUnknown, Ended.kSolveError, Ended.kNotset):  # A kept basis can be beyond mending.
        highs.clearSolver()
        ended = _run_once(highs, clock.left, mixed)
    return ended


def _iterations(highs: highspy.Highs) -> int:
    info = highs.getInfo()
    return max(info.simplex_iteration_count, 0) + max(info.ipm_iteration_count, 0)


def _run_once(highs: highspy.Highs, seconds: float, mixed: bool) -> Any:
    # The LP solvers' clock runs on from one call to the next; the MIP solver's starts afresh.
    highs.setOptionValue("time_limit", seconds + (0.0 if mixed else highs.getRunTime()))
    checks = [highs.cbMipInterrupt] if mixed else [highs.cbSimplexInterrupt, highs.cbIpmInterrupt]
    with deferred_interrupt() as pressed:
        for check in checks:
            check.subscribe(lambda event: event.interrupt(pressed.is_set()))
        highs.run()
        for check in checks:
            check.clear()
    return highs.getModelStatus()
