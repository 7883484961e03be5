"""Importing this registers each of our solvers with Pyomo, as in `SolverFactory("hingeline.ipopt")`."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from importlib import metadata
from itertools import takewhile
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.common.errors import ApplicationError
from pyomo.common.tee import TeeStream, capture_output
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus
from pyomo.opt import TerminationCondition as Ended

from hingeline.solvers.base import Outcome, SolverError
from hingeline.solvers.driver import UNBOUNDED
from hingeline.solvers.generation import sense_of, solve_whole
from hingeline.solvers.registry import SOLVERS, get_solver, is_installed, model_size

__all__ = ["Interface"]

_WITHOUT_EFFECT = ("symbolic_solver_labels", "keepfiles", "report_timing", "warmstart", "suffixes")
"""Pyomo's keywords about files, which we do not write, and about starts and duals, which we always use."""
_BOUND_SUFFIXES = {"rc": 0, "ipopt_zL_out": 1, "ipopt_zU_out": -1}
"""Each with the side of the bounds that it covers: both, the lower or the upper."""


class Interface:
    """One of our solvers behind Pyomo's usual interface. It generates the rows that a model lacks."""

    solver: str

    def __init__(self, options: Mapping[str, Any] | None = None, **_: Any) -> None:
        self.name = f"hingeline.{self.solver}"
        self.options = Bunch(**(options or {}))

    def __enter__(self) -> Interface:
        return self

    def __exit__(self, *_: object) -> None:
        return None

    def available(self, exception_flag: bool = True) -> bool:
        if exception_flag and not is_installed(self.solver):
            raise ApplicationError(f"The solver {self.name} is not installed.")
        return is_installed(self.solver)

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        """That of the package which holds the solver."""
        return tuple(
            map(int, takewhile(str.isdigit, metadata.version(SOLVERS[self.solver].package).split(".")))
        )

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | None = None,
        options_string: str = "",
        logfile: str | None = None,
        **others: Any,
    ) -> SolverResults:
        """Without `load_solutions` the model keeps its values, until `model.solutions.load_from(results)`."""
        if strangers := [name for name in others if name not in _WITHOUT_EFFECT]:
            raise SolverError(f"{self.name} has no keyword {strangers[0]!r}. A solver's own go in options.")
        given = {**self.options, **OptSolver._options_string_to_dict(options_string), **(options or {})}
        solver = get_solver(self.solver, given, log=bool(tee or logfile))
        before = [] if load_solutions else [(v, v.value) for v in _variables(model)]
        began = time.perf_counter()
        with _logged(tee, logfile):
            outcome = solve_whole(solver, model, timelimit)
        results = _results(self.name, model, outcome, time.perf_counter() - began)
        if outcome.has_point and load_solutions:
            _load_suffixes(model, outcome)
        elif outcome.has_point:
            _attach_solution(results, model, outcome)
        for variable, number in before:
            variable.set_value(number, skip_validation=True)
        return results


@contextmanager
def _logged(tee: bool, logfile: str | None) -> Iterator[None]:
    """Our solvers log to standard error, and Pyomo's users expect standard output or their file."""
    with ExitStack() as stack:
        streams: list[Any] = [sys.stdout] if tee else []
        if logfile:
            streams.append(stack.enter_context(open(logfile, "w", encoding="utf-8")))
        if streams:
            stack.enter_context(capture_output(TeeStream(*streams), capture_fd=True))
        yield


def _ending(outcome: Outcome) -> tuple[Ended, SolverStatus]:
    if outcome.status in ("optimal", "local"):
        return Ended.optimal if outcome.status == "optimal" else Ended.locallyOptimal, SolverStatus.ok
    if outcome.status == "infeasible":
        return Ended.infeasible, SolverStatus.warning
    if outcome.timed_out:
        return Ended.maxTimeLimit, SolverStatus.aborted
    if outcome.message == UNBOUNDED:
        return Ended.unbounded, SolverStatus.warning
    if "iteration" in outcome.message:
        return Ended.maxIterations, SolverStatus.warning
    return Ended.feasible if outcome.has_point else Ended.noSolution, SolverStatus.warning


def _results(name: str, model: Any, outcome: Outcome, seconds: float) -> SolverResults:
    results = SolverResults()
    problem, solver = results.problem, results.solver
    solver.name, solver.time, solver.wallclock_time = name, seconds, seconds
    solver.message = solver.termination_message = outcome.message
    solver.termination_condition, solver.status = _ending(outcome)
    solver.statistics.black_box.number_of_iterations = outcome.iterations
    problem.name, problem.sense = model.name, sense_of(model)
    problem.number_of_variables, problem.number_of_constraints = model_size(model)
    sides = ("lower_bound", "upper_bound")[:: int(problem.sense)]
    for side, number in zip(sides, (outcome.bound, outcome.objective), strict=True):
        if number is not None:
            setattr(problem, side, number)
    return results


def _variables(model: Any) -> Sequence[Any]:
    """The free variables, with those that lie in an inactive block or outside this one."""
    from pyomo.common.collections import ComponentSet
    from pyomo.util.vars_from_expressions import get_vars_from_components

    used = get_vars_from_components(model, (pyo.Constraint, pyo.Objective), active=True)
    return [v for v in ComponentSet([*model.component_data_objects(pyo.Var), *used]) if not v.fixed]


def _suffix_values(model: Any, outcome: Outcome) -> Iterator[tuple[str, Any, float]]:
    yield from (("dual", row, rate) for row, rate in outcome.duals.items())
    sense = int(sense_of(model))
    for name, side in _BOUND_SUFFIXES.items():
        for variable, rate in outcome.bound_duals.items():
            yield name, variable, rate if side * sense * rate >= 0 else 0.0


def _load_suffixes(model: Any, outcome: Outcome) -> None:
    from pyomo.core.base.suffix import active_import_suffix_generator

    wanted = dict(active_import_suffix_generator(model))
    for suffix in wanted.values():
        suffix.clear_all_values()
    for name, component, number in _suffix_values(model, outcome) if wanted else ():
        if name in wanted:
            wanted[name][component] = number


def _attach_solution(results: SolverResults, model: Any, outcome: Outcome) -> None:
    solution, symbols = Solution(), SymbolMap()
    statuses = {"optimal": SolutionStatus.optimal, "local": SolutionStatus.locallyOptimal}
    solution.status, solution._cuid = statuses.get(outcome.status, SolutionStatus.feasible), False

    def symbol(component: Any) -> str:
        return symbols.getSymbol(component, lambda part: part.name)

    for variable in _variables(model):
        solution.variable[symbol(variable)] = {"Value": variable.value}
    for aim in model.component_data_objects(pyo.Objective, active=True):
        solution.objective[symbol(aim)] = {"Value": outcome.objective}
    for name, component, number in _suffix_values(model, outcome):
        if name == "dual":
            solution.constraint[symbol(component)] = {"Dual": number}
        elif model.component(name) is not None:  # Pyomo lowers the first letter again.
            solution.variable[symbol(component)][name[0].upper() + name[1:]] = number
    results.solution.insert(solution)
    results._smap = symbols


for _name, _entry in SOLVERS.items():
    pyo.SolverFactory.register(f"hingeline.{_name}", doc=f"Hingeline's {_name}, for {_entry.takes}")(
        type(f"Hingeline{_entry.class_name}", (Interface,), {"solver": _name})
    )
