"""Global optima with a proven bound, from SCIP."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyscipopt
from pyomo.core import Suffix
from pyscipopt.scip import ExprCons, buildGenExprObj

from hingeline.solvers.algebra import Algebra, finite
from hingeline.solvers.base import Outcome
from hingeline.solvers.console import diverted, takes_interrupts
from hingeline.solvers.driver import INFEASIBLE, UNBOUNDED, Clock, Driver, Starts, Timeline
from hingeline.solvers.options import refused, typed, unknown
from hingeline.solvers.scaling import Scaled
from hingeline.solvers.trust import SCIP, conclude_warily, without_claims

DEFAULTS = {"limits/gap": 1e-6, "numerics/feastol": 1e-8}

_DERIVED = {
    "tan": lambda x: pyscipopt.sin(x) / pyscipopt.cos(x),
    "sinh": lambda x: (pyscipopt.exp(x) - pyscipopt.exp(-x)) / 2,
    "cosh": lambda x: (pyscipopt.exp(x) + pyscipopt.exp(-x)) / 2,
    "tanh": lambda x: 1 - 2 / (pyscipopt.exp(2 * x) + 1),
}


class Scip(Driver):
    """SCIP's spatial branch and bound. It gives duals for a linear program only."""

    def __init__(self, name: str, options: Mapping[str, Any] | None = None, log: bool = False) -> None:
        super().__init__(name, options, log)
        self._settings = {option: self._checked(option, given) for option, given in self.options.items()}

    def run(self, scaled: Scaled, clock: Clock, starts: Starts) -> Outcome:
        doubts, timeline = SCIP.doubts(self._settings), Timeline(scaled, clock)
        return without_claims(timeline.close(self._run(scaled, clock, timeline, bool(doubts))), doubts)

    def _run(self, scaled: Scaled, clock: Clock, timeline: Timeline, wary: bool) -> Outcome:
        with diverted(self.log):
            problem = _Problem(scaled, self._settings, self.log)
            problem.scip.includeEventhdlr(_Watcher(timeline), "timeline", "notes the bounds against time")
            ended = problem.optimise(clock)
            if ended == "inforunbd":
                problem.drop_objective()
                ended = problem.optimise(clock)
                ended = "unbounded" if problem.scip.getNSols() else ended
            if ended == "infeasible":
                return Outcome("infeasible", message=INFEASIBLE)
            if ended == "unbounded":
                return Outcome("failed", message=UNBOUNDED)
            return problem.outcome(ended, wary)

    def _checked(self, option: str, given: Any) -> Any:
        with diverted(log=False):
            trial = pyscipopt.Model()
            known = trial.getParams()
            if option not in known:
                raise unknown(self.name, option, known)
            setting = typed(self.name, option, given, type(known[option]))
            try:
                trial.setParam(option, setting)
            except (ValueError, TypeError, OverflowError):
                raise refused(self.name, option, given) from None
        return setting


class _Watcher(pyscipopt.Eventhdlr):
    """Called by SCIP when its best point or its bound improves."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline

    def eventinit(self) -> None:
        events = pyscipopt.SCIP_EVENTTYPE
        self.model.catchEvent(events.BESTSOLFOUND | events.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: Any) -> None:
        scip = self.model
        best = scip.getSolObjVal(scip.getBestSol()) if scip.getNSols() else math.inf
        self._timeline.note(best, scip.getDualbound())


class _Problem:
    """One scaled problem inside SCIP."""

    def __init__(self, scaled: Scaled, settings: Mapping[str, Any], log: bool) -> None:
        self.scaled, program = scaled, scaled.program
        self.scip = scip = pyscipopt.Model()
        self.is_lp = scaled.is_lp
        scip.hideOutput(not log)
        if self.is_lp:  # Duals survive only if the rows reach the LP solver as they are.
            scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
            scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
            scip.disablePropagation()
        scip.setParams({**DEFAULTS, "misc/catchctrlc": takes_interrupts(), **settings})
        self._own_limit = scip.getParam("limits/time")
        self.variables = [
            scip.addVar(vtype="I" if integer else "C", lb=finite(lower), ub=finite(upper))
            for integer, lower, upper in zip(program.integer, scaled.lower, scaled.upper, strict=True)
        ]
        self._set_priorities(program.model.component("priority"))
        self._defined: dict[int, tuple[Any, Any]] = {}
        algebra = Algebra(scaled, self.variables, _function, _add, self._define, buildGenExprObj)
        self.rows = [
            scip.addCons(ExprCons(body, lhs=lower, rhs=upper)) for lower, body, upper in algebra.rows()
        ]
        objective = algebra.objective()
        if program.nonlinear_cost is not None:
            objective = self._define(objective, at_least=True)
        scip.setObjective(objective)
        if not self.is_lp and not np.isnan(program.point()).any():
            self._offer(scaled.start())

    def optimise(self, clock: Clock) -> str:
        self.scip.setParam("limits/time", min(clock.left, self._own_limit))
        try:
            self.scip.optimizeNogil()
        except Exception as error:  # PySCIPOpt raises nothing narrower, for numerical trouble too.
            return str(error).removeprefix("SCIP: ").rstrip("!")
        if self.scip.getStatus() == "userinterrupt":
            raise KeyboardInterrupt
        return self.scip.getStatus()

    def drop_objective(self) -> None:
        self.scip.freeTransform()
        self.scip.setObjective(pyscipopt.Expr())

    def outcome(self, ended: str, wary: bool) -> Outcome:
        scip, scaled = self.scip, self.scaled
        message = f"SCIP: {'optimal' if ended == 'gaplimit' and scip.getGap() <= 1e-6 else ended}."
        message = message.replace("limit.", " limit reached.")
        bound = scip.getDualbound()
        known = None if scip.isInfinity(abs(bound)) or ended != scip.getStatus() else bound
        if scip.getNSols():
            best = scip.getBestSol()
            point = np.array([best[variable] for variable in self.variables])
            duals = None
            if self.is_lp and ended == "optimal":
                found = [scip.getDualsolLinear(scip.getTransformedCons(row)) for row in self.rows]
                duals = _with_lone_rows(scaled, point, np.array(found))
            if wary:
                outcome = conclude_warily(scaled, point, scip.getSolObjVal(best), duals, message)
            else:
                outcome = scaled.conclude(point, scip.getSolObjVal(best), known, message)
            if duals is not None and outcome.has_point:
                scaled.add_duals(outcome, duals)
        else:
            known = None if known is None else known * scaled.unit
            outcome = Outcome("failed", bound=known, message=f"{message} It found no feasible point.")
        started = scip.getStage() >= pyscipopt.SCIP_STAGE.SOLVING
        outcome.iterations = scip.getNLPIterations() if started else 0
        outcome.timed_out = ended == "timelimit"
        return outcome

    def _set_priorities(self, suffix: Any) -> None:
        """SCIP branches first on the variables, or families of them, that the suffix ranks highest."""
        if isinstance(suffix, Suffix):
            for ours, variable in zip(self.scaled.program.variables, self.variables, strict=True):
                if priority := suffix.get(ours, suffix.get(ours.parent_component())):
                    self.scip.chgVarBranchPriority(variable, int(priority))

    def _define(self, expression: Any, at_least: bool = False) -> Any:
        if id(expression) not in self._defined:
            variable = self.scip.addVar(lb=None)
            self.scip.addCons(expression - variable <= 0 if at_least else expression - variable == 0)
            self._defined[id(expression)] = variable, expression
        return self._defined[id(expression)][0]

    def _offer(self, start: np.ndarray) -> None:
        solution = self.scip.createOrigSol()
        for variable, number in zip(self.variables, start.tolist(), strict=True):
            solution[variable] = number
        try:
            for variable, expression in self._defined.values():
                number = solution[expression]
                solution[variable] = number if math.isfinite(number) else 0.0
        except (ArithmeticError, ValueError, TypeError):  # The functions are undefined there.
            self.scip.freeSol(solution)
            return
        self.scip.addSol(solution)


def _with_lone_rows(scaled: Scaled, point: np.ndarray, duals: np.ndarray) -> np.ndarray:
    """SCIP makes a row of one term into a bound, with no dual. If it binds, the reduced cost is its due."""
    rows, reduced = scaled.rows, scaled.reduced_costs(duals)
    for term in rows.starts[:-1][np.diff(rows.starts) == 1]:
        row, column, coefficient = rows.row[term], rows.column[term], rows.coefficient[term]
        side = rows.lower[row] if reduced[column] * coefficient > 0 else rows.upper[row]
        if coefficient and math.isclose(coefficient * point[column], side, rel_tol=1e-8, abs_tol=1e-8):
            duals[row] += reduced[column] / coefficient
            reduced[column] = 0.0
    return duals


def _function(name: str, argument: Any) -> Any:
    return (_DERIVED.get(name) or getattr(pyscipopt, name))(argument)


def _add(terms: list[Any]) -> Any:
    """Sum the linear terms apart, which is far quicker."""
    linear = pyscipopt.quicksum(term for term in terms if not isinstance(term, pyscipopt.scip.GenExpr))
    return sum((term for term in terms if isinstance(term, pyscipopt.scip.GenExpr)), linear)
