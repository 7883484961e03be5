"""A user's rules and objective, as a search of the catalogue needs them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import Objective, value
from pyomo.core.expr import identify_variables

from hingeline.models.choosing import take
from hingeline.search.catalogue.additions import Added
from hingeline.search.catalogue.choice import Choice, Steps
from hingeline.search.catalogue.forms import cost_alone, option_terms, read_forms
from hingeline.search.catalogue.small import SmallModel
from hingeline.solvers import Outcome, Solver, fitting_solvers
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.search.job import Job

ROUND_OFF = 1e-8
"""How far, relative to its terms, a rule may be missed and still hold."""


class Rules:
    """Values are of the objective to be minimised: the model's active one, times `sense`."""

    def __init__(self, job: Job, choice: Choice) -> None:
        self.job, self.choice, self.sense = job, choice, 1
        self.allowed = [np.ones(len(names), bool) for names in choice.sections.values()]
        """For each group, the sections that the bounds and fixings of its variables leave it."""
        self.forms = cost_alone(np.concatenate(choice.cost))
        self.added: Added | None = None
        self.needs_solver = self._frees_state = False
        """Whether it takes a solver to tell if a design obeys the rules."""
        self._used: set[str] = set()
        self.doubts = 0
        """How many designs have been refused because a solver failed, and not by proof."""
        self._in_model: dict[str, str] = {}
        if job.given_model is not None:
            self._read(job.given_model)

    def value(self, steps: Steps) -> float | None:
        """The objective of a design, or None if it breaks a rule. The case's limits are not looked at."""
        if not all(allowed[step] for allowed, step in zip(self.allowed, steps, strict=True)):
            return None
        if self.needs_solver:
            outcome = self._completed(steps, self._frees_state)
            self.doubts += outcome.status not in ("optimal", "infeasible")
            return self.sense * (outcome.objective or 0.0) if outcome.has_point else None
        forms, terms, response = self.forms, self._dense[:, self.choice.options(steps)], self.respond(steps)
        total = terms.sum(axis=1) + forms.constant + response
        slack = ROUND_OFF * (abs(terms).sum(axis=1) + abs(forms.constant) + abs(response))
        holds = (total >= forms.lower - slack) & (total <= forms.upper + slack)
        return float(total[0]) if holds.all() else None

    def respond(self, steps: Steps) -> np.ndarray:
        """The part of each row that only an analysis of the design can give."""
        if self.forms.responses:
            self._put(steps, self._used.intersection(self.choice.finish))
        return self.forms.respond()

    def leave(self, steps: Steps) -> None:
        """Leave a design in the model, with its state and the user's own variables."""
        frees_state = self._frees_state or any(hasattr(self.job.model, n) for n in self.choice.undetermined)
        if not ((self.needs_solver or frees_state) and self._completed(steps, frees_state).has_point):
            self.put(steps)

    def put(self, steps: Steps) -> None:
        """Set the kind's variables to a design and its analysis, whatever they held."""
        self.forget()
        self._put(steps, self.choice.finish)

    def forget(self) -> None:
        """Something else has changed the model's values."""
        self._in_model = {}

    def floor(self) -> float | None:
        """A lower bound from the linear rules alone; infinite if they leave no design."""
        if not all(allowed.any() for allowed in self.allowed):
            return math.inf
        if len(self.forms.lower) == 1 and self.forms.exact[0] and not self.forms.extras:
            costs = np.split(self._dense[0], self.choice.first[1:-1])
            least = sum(cost[allowed].min() for cost, allowed in zip(costs, self.allowed, strict=True))
            return float(least + self.forms.constant[0])
        small = SmallModel(self.choice, self.forms, np.flatnonzero(np.concatenate(self.allowed)))
        unit = small.seek_objective()
        outcome = self.job.helper("highs").solve(small.model, self.job.time_left())
        if outcome.status == "infeasible":
            return math.inf
        return outcome.bound * unit if self.forms.exact[0] and outcome.bound is not None else None

    @cached_property
    def _dense(self) -> np.ndarray:
        return self.forms.table.toarray()

    def _read(self, model: Any) -> None:
        self.added = added = Added(model, [model.takes.name, *model.tied_sizes])
        self.forms = forms = read_forms(option_terms(model, self.choice), self.choice.first[-1], added)
        self.sense, rows = added.sense, added.rows
        self.allowed = [_allowed(model, group, names) for group, names in self.choice.sections.items()]
        self._used = used = {v.parent_component().name for row in rows for v in identify_variables(row.body)}
        self._frees_state = added.pinned or bool(used.intersection(self.choice.undetermined))
        self.needs_solver = bool(self._frees_state or added.unread or forms.extras or forms.unread.any())

    def _put(self, steps: Steps, finished: Iterable[str]) -> None:
        names = self.choice.names(steps)
        if names != self._in_model:
            take(self.job.model, dict(names.items() - self._in_model.items()))
            self._in_model = names
            if self.choice.fill is not None:
                self.choice.fill(steps)
            for name in finished:
                self.choice.finish[name](steps)

    def _completed(self, steps: Steps, frees_state: bool) -> Outcome:
        """Solve for what the design leaves open, which is mostly the user's own variables."""
        model, added = self.job.model, self.added
        self.put(steps)
        self.forget()
        known = [*model.takes.values(), *(v for n in model.tied_sizes for v in model.component(n).values())]
        with ExitStack() as restore:
            if added is not None and not frees_state:
                known += [variable for variable in added.state.values() if variable.value is not None]
                for row in added.own_rows:
                    row.deactivate()
                    restore.callback(row.activate)
            for variable in known:
                if not variable.fixed:
                    variable.fix()
                    restore.callback(variable.unfix)
            outcome = solve_whole(self._solver, model)
        if outcome.has_point and outcome.objective is None:
            outcome.objective = value(next(model.component_data_objects(Objective, active=True)))
        return outcome

    @cached_property
    def _solver(self) -> Solver:
        """A global solver where one fits, so that a design is refused only if it does break a rule."""
        fitting = fitting_solvers(self.job.model)
        name = next((name for name in ("highs", "scip", *fitting) if name in fitting), None)
        return self.job.helper(name) if name and self.job.assist else self.job.solver


def _allowed(model: Any, group: str, names: Any) -> np.ndarray:
    takes = [model.takes[group, name] for name in names]
    allowed = np.array([_admits(variable, 1.0) for variable in takes])
    forced = np.array([not _admits(variable, 0.0) for variable in takes])
    allowed &= forced.sum() == forced  # No other section is forced on the group.
    for size, values in model.tied_sizes.items():
        if group in values:
            allowed &= [_admits(model.component(size)[group], values[group][name]) for name in names]
    return allowed


def _admits(variable: Any, number: float) -> bool:
    slack = ROUND_OFF * abs(number)
    if variable.fixed and abs(variable.value - number) > slack:
        return False
    lower, upper = variable.bounds
    within = (lower is None or number >= lower - slack) and (upper is None or number <= upper + slack)
    return within and (variable.is_continuous() or number in variable.domain)
