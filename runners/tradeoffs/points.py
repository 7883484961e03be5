"""One point of a front: the best design in one objective, and among its equals the best in the other."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from hingeline.data import Case, CaseError
from hingeline.data.pieces import blaming, name_of
from hingeline.models.building import Rule
from hingeline.runners.checking import within_range
from hingeline.runners.engine.attempts import Record, failure_of
from hingeline.runners.engine.work import Work
from hingeline.runners.request import Request
from hingeline.runners.result import Result
from hingeline.runners.solving import run_job
from hingeline.runners.sweeping.rows import record_of

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

SAME = 1e-6
"""Two values of an objective that differ by less than this share are equal."""
SLACKS = (1e-9, SAME)
"""How far an objective may exceed its least value while the other is improved; tried in turn."""
CHEAPEST, BEST_IN_SECOND = "cheapest", "best in the second"


class _Found(NamedTuple):
    result: Result
    cost: float | None
    """The value of the model's own objective, which is what a cap on it must be stated in."""
    second: float | None

    @property
    def is_usable(self) -> bool:
        return self.result.success and self.cost is not None and self.second is not None


class Tracer(Work):
    """A task is one of the two ends, or a cap on the second objective, which is the request's."""

    def __init__(self, case: Case, request: Request) -> None:
        limit = request.time_limit
        super().__init__([case.kind], limit and limit * (1 + len(SLACKS)))
        assert request.objective is not None
        self._case, self._request, self._second = case, replace(request, sized=False), request.objective

    def solve(self, task: str | float) -> Record:
        try:
            with within_range():
                if task == BEST_IN_SECOND:
                    return self._best_in_second()
                return self._cheapest(None if task == CHEAPEST else float(task))
        except Exception as error:
            return failure_of(error, self._case)

    def case_of(self, task: str | float) -> Case:
        return self._case

    def _cheapest(self, cap: float | None) -> Record:
        """A cap with a shadow price can be lowered only at a cost, so no equal design is better."""
        first = self._solve(False, cap)
        if not first.result.success or first.cost is None or first.result.shadow_prices.get("second_cap"):
            return self._record(first)
        tied = self._among_equals(True, first.cost)
        if not tied.is_usable or not _within(tied.result.objective, first.result.objective, 10 * SAME):
            return self._record(
                first, self._doubt(f"no design of this cost has less {name_of(self._second)}")
            )
        if first.second is not None and _within(first.second, tied.second, SAME):
            return self._record(first)
        return self._record(tied) | _claims(first.result, tied.result)

    def _best_in_second(self) -> Record:
        first = self._solve(True, None)
        if not first.is_usable or first.second is None:
            reason = f"No least {name_of(self._second)} was found; if it has none, bound the sizes."
            return self._record(first) | {"message": f"{reason} {first.result.message}"}
        tied = self._among_equals(False, first.second)
        if not tied.is_usable or not _within(tied.result.objective, first.result.objective, 10 * SAME):
            unproven: Record = {
                "status": "feasible",
                "model_objective": first.cost,
                "model_bound": None,
                "binding": [],
                "prices": [],
            }
            return (
                self._record(first, self._doubt(f"no cheaper design has this {name_of(self._second)}"))
                | unproven
            )
        stopped = self._doubt(f"this is the least {name_of(self._second)}") * first.result.timed_out
        return self._record(tied, stopped) | {"timed_out": first.result.timed_out or tied.result.timed_out}

    def _among_equals(self, seeks_second: bool, least: float) -> _Found:
        for slack in SLACKS:
            found = self._solve(seeks_second, least + slack * (abs(least) or 1.0))
            if found.is_usable or found.result.timed_out:
                break
        return found

    def _solve(self, seeks_second: bool, cap: float | None) -> _Found:
        """Minimise one objective, with the other at most `cap`."""
        from pyomo.core import value

        both = partial(
            both_objectives, second=self._second, capped="cost" if seeks_second else "second", cap=cap
        )
        request = replace(
            self._request, rules=[*self._request.rules, both], objective=_second if seeks_second else None
        )
        job = request.job(self._case)
        job.began += self.prepare(job.solver_class or job.solver_name)
        result = run_job(job, request)
        if not result.sizes:
            return _Found(result, None, None)
        return _Found(result, *(value(job.model.aims[name], exception=False) for name in ("cost", "second")))

    def _record(self, found: _Found, doubts: list[str] | None = None) -> Record:
        record = record_of(found.result) | {"second": found.second and float(found.second)}
        return record | ({"warnings": [*found.result.warnings, *doubts]} if doubts else {})

    def _doubt(self, claim: str) -> list[str]:
        return [
            f"A point of the front may be improvable: the search could not confirm that {claim}. "
            "Allow more time or starts, or try another solver."
        ]


def both_objectives(model: ConcreteModel, case: Case, second: Rule, capped: str, cap: float | None) -> None:
    """Name both objectives in the model, and hold one of them to a cap."""
    from pyomo.core import Constraint, Expression, Objective
    from pyomo.core.expr import is_potentially_variable

    cost = next(model.component_data_objects(Objective, active=True)).expr
    with blaming("objective", second):
        other = second(model, case)
        if not is_potentially_variable(other) or other.is_logical_type():
            raise CaseError(
                f"the objective {name_of(second)} must return an expression in the model's variables."
            )
    model.aims = Expression(["cost", "second"], initialize={"cost": cost, "second": other})
    if cap is not None:
        model.add_component(f"{capped}_cap", Constraint(expr=(cost if capped == "cost" else other) <= cap))


def _second(model: ConcreteModel, case: Case) -> Any:
    return model.aims["second"].expr


def _within(value: float | None, least: float | None, share: float) -> bool:
    return value is not None and least is not None and value <= least + share * abs(least)


def _claims(cheapest: Result, tied: Result) -> Record:
    """What was shown of the cost holds for a design that costs the same."""
    names = ("status", "bound", "message", "model_objective", "model_bound", "binding", "prices")
    record = record_of(cheapest)
    return {name: record[name] for name in names} | {"timed_out": cheapest.timed_out or tied.timed_out}
