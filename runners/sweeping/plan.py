"""What the points of a sweep have in common, and the solving of one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from threadpoolctl import threadpool_limits

from hingeline.data import Case
from hingeline.reports.record import strict
from hingeline.runners.attempts import Record, failure_of, load_solver
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.request import choose_method
from hingeline.runners.result import Result
from hingeline.runners.solving import run_job
from hingeline.runners.sweeping.keys import METHOD_KEYS
from hingeline.search.job import Job

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

Point = Mapping[str, Any]
"""The value of each varied key."""


@dataclass(frozen=True)
class Plan:
    """The case, and the arguments of `solve` that no point changes."""

    case: Case
    formulation: str | None
    solver: str | None
    options: dict[str, Any]
    time_limit: float | None
    starts: int | None
    seed: int

    @property
    def settings(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "case"}


class Runner:
    """Solves points one after another. It keeps a model while the kind can move it to the next point."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._built: dict[str, tuple[Case, ConcreteModel]] = {}
        self._loaded: set[str] = set()
        self._thread_limits = ExitStack()

    def close(self) -> None:
        self._thread_limits.close()

    def solve(self, point: Point) -> Record:
        try:
            return _record(self._result(point))
        except Exception as error:
            return failure_of(error)

    def _result(self, point: Point) -> Result:
        plan = self._plan
        case = plan.case.with_settings({key: v for key, v in point.items() if key not in METHOD_KEYS})
        formulation, solver = choose_method(
            case, point.get("formulation") or plan.formulation, point.get("solver") or plan.solver
        )
        if solver not in self._loaded:
            self._loaded.add(solver)
            load_solver(solver)
            # One BLAS thread, the solver's own included, so that sums are rounded alike in every process.
            self._thread_limits.enter_context(threadpool_limits(1))
        job = Job(case, formulation, solver, plan.options, plan.time_limit, plan.starts, plan.seed)
        if formulation in self._built:
            old, model = self._built.pop(formulation)
            job.built_model = model if kind_of(case).update(model, old, case) else None
        result = run_job(job)
        if job.built_model is not None:
            self._built[formulation] = case, job.built_model
        return result


def _record(result: Result) -> Record:
    """It holds no timing, so that it is the same on every run."""
    names = ("status", "objective", "verified", "bound", "max_utilisation", "timed_out", "message")
    details = {
        name: value for name, value in strict(result.details).items() if not isinstance(value, list | dict)
    }
    record = {name: getattr(result, name) for name in names}
    prices = _shadow_prices(result)
    record |= {"binding": list(prices), "prices": list(prices.values())}
    return strict(record | {"design": result.sizes, "quantities": result.quantities | details})


def _shadow_prices(result: Result) -> dict[str, float]:
    """By the names that last from point to point. Constraints that share one add their prices."""
    name, prices = kind_of(result.case).limit_name, defaultdict[str, float](float)
    for constraint, price in result.shadow_prices.items():
        prices[name(constraint)] += price
    return dict(sorted(prices.items()))
