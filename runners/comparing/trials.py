"""One timed solve of a comparison."""

from __future__ import annotations

import sys
import time
from collections.abc import Collection
from typing import NamedTuple

from hingeline.data import Case
from hingeline.reports.record import strict
from hingeline.runners.comparing.entries import Methods, is_available
from hingeline.runners.engine.attempts import Record, failure_of
from hingeline.runners.engine.work import Work
from hingeline.runners.request import Request
from hingeline.runners.result import Result
from hingeline.runners.solving import solve

SHORT_SECONDS = 5.0

_KEPT = (
    *("status", "objective", "bound", "verified", "max_utilisation", "timed_out", "message"),
    *("model_objective", "model_bound", "assisted_by", "notes", "warnings"),
)
_COMMON = ("rules", "objective", "time_limit", "starts", "seed", "assist", "strict")


class Trial(NamedTuple):
    case: Case
    formulation: str
    solver: str


class Trials(Work):
    def __init__(self, methods: Methods, request: Request, kinds: Collection[str]) -> None:
        super().__init__(kinds, request.time_limit)
        self._formulations, self._solvers, self._options = (
            methods.formulations,
            methods.solvers,
            methods.options,
        )
        self._common = {name: getattr(request, name) for name in _COMMON}

    def solve(self, task: Trial) -> Record:
        """A short run that had to import libraries is made again, so that the first row is timed fairly."""
        self.prepare(self._solvers.get(task.solver, task.solver))
        modules = len(sys.modules)
        record = self._timed(task)
        if len(sys.modules) > modules and record["seconds"] < SHORT_SECONDS:
            return self._timed(task)
        return record

    def case_of(self, task: Trial) -> Case:
        return task.case

    def is_known(self, task: Trial) -> bool:
        """A worker lacks a solver that the script has put in Pyomo's own factory."""
        return is_available(self._solvers.get(task.solver, task.solver))

    def _timed(self, trial: Trial) -> Record:
        case, formulation, solver = trial
        pieces = self._formulations.get(formulation, formulation), self._solvers.get(solver, solver)
        began = time.perf_counter()
        try:
            result = solve(case, *pieces, options=self._options.get(solver), **self._common)
            return strict({"seconds": time.perf_counter() - began} | _record(result))
        except Exception as error:
            return {"seconds": time.perf_counter() - began} | failure_of(error, case)


def _record(result: Result) -> Record:
    record, effort = {name: getattr(result, name) for name in _KEPT}, result.effort
    record["variables"], record["constraints"] = result.model_size or (None, None)
    record["iterations"] = effort["iterations"] or (None if effort["starts"] else result.iterations)
    record |= {
        "solver_seconds": effort["seconds"],
        "starts": effort["starts"],
        "reached_best": effort["reached_best"],
    }
    for table, name in (("history", "histories"), ("progress", "progress")):
        if table in result.tables:
            record[name] = result.tables[table].to_dict("list")
    if result.success:
        record |= {"designs": result.sizes, "shadow_prices": result.shadow_prices}
        record["sections"] = result.details.get("sections")
    return record
