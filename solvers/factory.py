"""Any other solver that Pyomo's own factories can find, such as GLPK or Gurobi."""

from __future__ import annotations

import logging
import math
import re
import subprocess
from collections.abc import Mapping
from functools import partial
from io import StringIO
from typing import Any

import numpy as np
import pyomo.environ as pyomo
from pyomo.common.errors import ApplicationError, PyomoException
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.base import LegacySolverWrapper
from pyomo.opt import TerminationCondition as Ended

from hingeline.solvers import trust
from hingeline.solvers.algebra import Algebra, finite
from hingeline.solvers.base import Outcome, SolverError
from hingeline.solvers.console import diverted
from hingeline.solvers.driver import INFEASIBLE, UNBOUNDED, Clock, Driver, Starts
from hingeline.solvers.program import Program
from hingeline.solvers.registry import integrality, nonlinearity, suggest
from hingeline.solvers.scaling import Scaled

_LINEAR_ONLY = ("glpk", "cbc", "highs")
_CONTINUOUS_ONLY = ("ipopt", "conopt", "snopt", "minos")
_GLOBAL = ("baron", "couenne", "gurobi", "maingo", "scip")
_SOLVED = (Ended.optimal, Ended.globallyOptimal, Ended.locallyOptimal)
_NO_OPTIMUM = (Ended.unbounded, Ended.infeasibleOrUnbounded)
_CBC_COMPLAINT = re.compile(
    r"No match for|Short match|Multiple matches|is illegal|valid range is|Possible options"
)
_GRACE = 30
"""The seconds that CBC may overrun its limit before it is stopped, and its best point lost."""


def find(name: str) -> Any:
    """Pyomo's interface to an installed solver, or None. An unregistered name is never run as a program."""
    if name not in pyomo.SolverFactory:
        return None
    with diverted(log=False), LoggingIntercept(StringIO(), "pyomo"):
        try:
            solver = pyomo.SolverFactory(name)
            return solver if solver.available(exception_flag=False) else None
        except Exception:  # Each interface fails in its own way when its solver is missing.
            return None


class PyomoSolver(Driver):
    """Hands a scaled copy of the model to Pyomo's interface, and checks the point that comes back."""

    def __init__(self, name: str, options: Mapping[str, Any] | None = None, log: bool = False) -> None:
        super().__init__(name, options, log)
        self._solver = find(name)
        if self._solver is None:
            known = name in pyomo.SolverFactory
            problem = (
                f"The solver {name} is not installed" if known else f"There is no solver called {name!r}"
            )
            raise SolverError(f"{problem}. {suggest()}")
        self._settings = self._checked_options()
        self._doubts = self._harmless().doubts(self._settings)

    def obstacle(self, program: Program) -> str | None:
        if self._is_one_of(_LINEAR_ONLY):
            return nonlinearity(program)
        return integrality(program) if self._is_one_of(_CONTINUOUS_ONLY) else None

    def run(self, scaled: Scaled, clock: Clock, starts: Starts) -> Outcome:
        try:
            outcome = self._run(scaled, clock)
        except subprocess.TimeoutExpired:
            outcome = Outcome("failed", message=f"{self.name} overran the time limit.", timed_out=True)
        if outcome.timed_out and not outcome.has_point:
            outcome = _start_if_feasible(scaled, outcome)
        return trust.without_claims(outcome, self._doubts)

    def _harmless(self) -> trust.Harmless:
        families = {"highs": trust.HIGHS, "scip": trust.SCIP, "cbc": trust.PROGRAMS, "glpk": trust.PROGRAMS}
        if self._is_one_of(_CONTINUOUS_ONLY):  # These claim no proof.
            return trust.Harmless(".*", {})
        return next((known for family, known in families.items() if family in self.name), trust.OTHERS)

    def _checked_options(self) -> dict[str, Any]:
        """HiGHS's interfaces and CBC would pass over an option that they do not know."""
        if "highs" in self.name:
            from hingeline.solvers.highs import Highs

            return Highs(self.name, self.options).settings
        if self.name == "cbc":
            for option, given in self.options.items():
                command = [self._solver.executable(), f"-{option}", *str(given).split(), "-quit"]
                trial = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
                if _CBC_COMPLAINT.search(trial.stdout):
                    raise SolverError(
                        f"cbc has no option {option!r} that takes {given!r}. See CBC's manual for others, "
                        "such as ratioGap, maxNodes and threads."
                    )
        return self.options

    def _run(self, scaled: Scaled, clock: Clock) -> Outcome:
        copy = _scaled_copy(scaled)
        results = self._call(copy, scaled, clock)
        ended = results.solver.termination_condition
        if ended == Ended.infeasible and (not clock.left or {"tmlim", "sec", "seconds"} & set(self.options)):
            ended = Ended.maxTimeLimit  # GLPK says infeasible of a run cut short before its first point.
        if ended in _NO_OPTIMUM:
            ended = self._second_look(copy, scaled, clock)
        proves = self._is_one_of(_GLOBAL) or (
            scaled.program.is_linear and not self._is_one_of(_CONTINUOUS_ONLY)
        )
        if ended == Ended.infeasible and proves:
            return Outcome("infeasible", message=INFEASIBLE)
        if ended == Ended.unbounded:
            return Outcome("failed", message=UNBOUNDED)
        message = f"{self.name}: {ended}."
        if _load(copy, results):
            outcome = self._outcome(copy, scaled, results, proves, message)
        else:
            outcome = Outcome("failed", message=f"{message} It found no feasible point.")
        outcome.timed_out = ended == Ended.maxTimeLimit or (ended not in _SOLVED and not clock.left)
        return outcome

    def _is_one_of(self, families: tuple[str, ...]) -> bool:
        return any(family in self.name for family in families)

    def _call(self, copy: Any, scaled: Scaled, clock: Clock) -> Any:
        solver, options = self._solver, dict(self._settings)
        keywords: dict[str, Any] = {"load_solutions": False, "tee": self.log}
        if self.name == "glpk":  # Its presolver does not report why it stopped.
            options.setdefault("nopresol", "")
        if math.isfinite(clock.left):
            whole_seconds = max(math.ceil(clock.left), 1)
            if self.name == "glpk":  # Pyomo would kill it at the limit, before it has written its best point.
                options.setdefault("tmlim", whole_seconds)
            elif self.name == "cbc":  # Likewise. Of two limits on its command line, CBC keeps the last.
                options = {"seconds": max(clock.left, 0.01), **options}
                keywords["timelimit"] = whole_seconds + _GRACE
            else:
                keywords["timelimit"] = (
                    clock.left if isinstance(solver, LegacySolverWrapper) else whole_seconds
                )
        complaints = StringIO()
        with diverted(self.log), LoggingIntercept(complaints, "pyomo", logging.ERROR):
            try:
                run = partial(solver.solve, copy, options=options, **keywords)
                if "highs" not in self.name:
                    return run()
                from hingeline.solvers.scheduler import with_own_scheduler

                return with_own_scheduler(run)
            except (ApplicationError, PyomoException, ValueError, RuntimeError, TypeError, KeyError) as error:
                if isinstance(error, NotImplementedError) and copy.dual.import_enabled():
                    copy.dual.direction = pyomo.Suffix.LOCAL  # This interface gives no duals.
                    return self._call(copy, scaled, clock)
                detail = " ".join(" ".join(complaints.getvalue().splitlines()[-2:] or [str(error)]).split())
                advice = "Check its options." if self.options else suggest(scaled.program)
                raise SolverError(
                    f"{self.name} refused the model or an option: {detail.rstrip('.')}. {advice}"
                ) from error

    def _second_look(self, copy: Any, scaled: Scaled, clock: Clock) -> Any:
        """Tell infeasible from unbounded, by the same constraints with no objective."""
        objective, copy.objective.expr = copy.objective.expr, 0 * copy.x[0]
        again = self._call(copy, scaled, clock).solver.termination_condition
        copy.objective.expr = objective
        if again in _SOLVED:
            return Ended.unbounded
        # With no objective nothing is unbounded, though Pyomo says so of any LP that GLPK finds infeasible.
        return Ended.infeasible if again in (*_NO_OPTIMUM, Ended.infeasible) else Ended.unknown

    def _outcome(self, copy: Any, scaled: Scaled, results: Any, proves: bool, message: str) -> Outcome:
        objective, solved = pyomo.value(copy.objective), results.solver.termination_condition in _SOLVED
        point = np.array([variable.value for variable in copy.x.values()])
        duals = None
        if solved and len(copy.dual) >= len(copy.rows) and not scaled.program.integer.any():
            duals = np.array([copy.dual.get(row, 0.0) for row in copy.rows.values()])
        reported = results.problem.lower_bound
        bound = reported if isinstance(reported, int | float) else None
        if solved and scaled.is_lp:
            bound = objective
        if self._doubts:
            outcome = trust.conclude_warily(scaled, point, objective, duals, message)
        else:
            outcome = scaled.conclude(point, objective, bound if proves else None, message)
        if solved and not proves and outcome.has_point:
            outcome.status = "local"
        if duals is not None and outcome.has_point:
            scaled.add_duals(outcome, duals)
        return outcome


def _start_if_feasible(scaled: Scaled, stopped: Outcome) -> Outcome:
    """A solver that had no time to find a point is no worse off than the one that it was given."""
    start = scaled.start()
    if not scaled.program.is_linear or trust.violation(scaled, start) > trust.FEASIBLE / 100:
        return stopped
    message = f"{stopped.message} The starting point is kept."
    outcome = scaled.conclude(start, float(scaled.cost @ start + scaled.offset), None, message)
    outcome.timed_out = True
    return outcome


def _scaled_copy(scaled: Scaled) -> Any:
    program, copy = scaled.program, pyomo.ConcreteModel()
    copy.x = pyomo.Var(range(len(scaled.size)), initialize=dict(enumerate(scaled.start().tolist())))
    for variable, lower, upper, integer in zip(
        copy.x.values(), scaled.lower, scaled.upper, program.integer, strict=True
    ):
        variable.domain = pyomo.Integers if integer else pyomo.Reals
        variable.bounds = finite(lower), finite(upper)
    copy.defined, copy.definitions, copy.rows = (
        pyomo.VarList(),
        pyomo.ConstraintList(),
        pyomo.ConstraintList(),
    )

    def define(expression: Any) -> Any:
        variable = copy.defined.add()
        variable.value = pyomo.value(expression, exception=False)
        copy.definitions.add(variable == expression)
        return variable

    algebra = Algebra(scaled, list(copy.x.values()), lambda name, x: getattr(pyomo, name)(x), sum, define)
    for row in algebra.rows():
        copy.rows.add(row)
    copy.objective = pyomo.Objective(expr=algebra.objective())
    wanted = not program.integer.any() and program.is_linear
    copy.dual = pyomo.Suffix(direction=pyomo.Suffix.IMPORT if wanted else pyomo.Suffix.LOCAL)
    return copy


def _load(copy: Any, results: Any) -> bool:
    """Load the solver's point into the copy, and say whether there is one and it is feasible."""
    if not len(results.solution):
        return False
    with diverted(log=False), LoggingIntercept(StringIO(), "pyomo"):
        try:
            copy.solutions.load_from(results)
            limited = [(x.lb, x.value, x.ub) for x in copy.x.values()]
            limited += [(round(x.value), x.value, round(x.value)) for x in copy.x.values() if x.is_integer()]
            limited += [(row.lb, row(), row.ub) for row in (*copy.rows.values(), *copy.definitions.values())]
        except (ValueError, ArithmeticError):
            return False
    lower, number, upper = np.array(limited, float).T
    return bool(
        np.isfinite(number).all() and not (np.fmax(lower - number, number - upper) > trust.FEASIBLE).any()
    )
