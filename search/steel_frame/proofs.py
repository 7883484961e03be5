"""Lower bounds: from the lightest sections, from statics, and by trying every lighter design."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, UnitInterval, quicksum

from hingeline.analysis.steel_frame.designs import Designs
from hingeline.models.choosing import taken
from hingeline.models.steel_frame.statical import has_statical_bound, statical, strong_enough
from hingeline.search.catalogue import PASSES, Found, Walk
from hingeline.solvers import Outcome, Solver
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.search.job import Job

MOST_STATICAL = 4_000
"""Members times load states, past which the statical model takes too long to be of use."""
BOUND_SECONDS = 8.0
BOUND_OPTIONS = {"mip_max_nodes": 50, "mip_allow_restart": False, "mip_pscost_minreliable": 0}
"""For HiGHS. Nearly all of the bound comes at the root."""
BATCH = 1_000


class Prover:
    """Keeps the walk's bound. Costs are of the objective that is minimised, which may be the user's."""

    def __init__(self, job: Job, designs: Designs, walk: Walk, default_limit: float) -> None:
        self.job, self.designs, self.walk, self._default_limit = job, designs, walk, default_limit
        self._forms = forms = walk.rules.forms
        self._table = forms.table.toarray()
        self._plain = forms.exact & ~forms.extra.toarray().any(axis=1)
        """The objective and the rules that are linear in the choice alone."""
        self._costs = np.split(self._table[0] * self._plain[0], walk.choice.first[1:-1])
        self.allowed = [
            one & other
            for one, other in zip(walk.rules.allowed, strong_enough(job.case).values(), strict=True)
        ]
        self._has_bounded = self.timed_out = False
        self.raise_bound(self._floor() if self._plain[0] or self._floor() == math.inf else None)

    def raise_bound(self, bound: float | None) -> None:
        """By one that holds for every design that is better than the best."""
        self.walk.raise_bound(None if bound is None else min(bound, self.walk.value))

    def time_left(self) -> float:
        return self.job.time_left(self._default_limit) or 0.0

    def is_out_of_time(self, needed: float) -> bool:
        self.timed_out |= self.time_left() <= needed
        return self.time_left() <= needed

    def solve(self, solver: Solver, model: ConcreteModel, share: float = 1.0) -> Outcome:
        return solve_whole(solver, model, share * self.time_left())

    def found(self) -> Found:
        self.walk.timed_out |= self.timed_out
        return self.walk.found()

    def try_all(self, work: float) -> None:
        """Analyse every design that would beat the best, the cheapest first, if there are few enough."""
        if (
            self.walk.is_settled
            or (listed := self._better(int(work * self._speed() / (self.designs.size + 8)))) is None
        ):
            return
        self.job.credit("enumeration")
        (many, costs), doubts = listed, self.walk.rules.doubts
        for first in range(0, len(many), BATCH):
            if self._plain[0] and self.walk.rules.doubts == doubts:
                self.raise_bound(float(costs[first]))
            if self.walk.is_settled or not self._try(
                many[first : first + BATCH], costs[first : first + BATCH]
            ):
                return
        if self.walk.rules.doubts == doubts:  # A solver that failed on the rules has ruled nothing out.
            self.raise_bound(math.inf)

    def _speed(self) -> float:
        return 0.2 if self.job.case.parameters["second_order"] else 1.0

    def _try(self, many: Any, costs: Any) -> bool:
        """Whether there was time for them all."""
        options = self.walk.choice.first[:-1] + many
        for row in np.flatnonzero(self._plain[1:]) + 1:
            terms = self._table[row][options]
            total, slack = terms.sum(axis=1) + self._forms.constant[row], 1e-6 * abs(terms).sum(axis=1)
            obey = (total >= self._forms.lower[row] - slack) & (total <= self._forms.upper[row] + slack)
            many, costs, options = many[obey], costs[obey], options[obey]
        while len(many) and self.time_left():
            used = self.designs.least_usage(many)
            if used.min() > PASSES and self.walk.best is None:
                self.walk.offer(many[used.argmin()])
            order = np.lexsort(
                (used, (costs / (abs(costs).max() or 1.0)).round(12))
            )  # Of equals, the safest.
            many, costs = (part[order[used[order] <= PASSES]] for part in (many, costs))
            tried = 0
            for steps, cost in zip(many, costs, strict=True):
                if self._plain[0] and cost >= self.walk.cutoff:
                    return True
                tried, usage = tried + 1, self.designs.usage(steps)
                self.walk.offer(steps, usage)
                if usage.max(initial=0.0) > PASSES or not self.time_left():
                    break  # It has shown a new mechanism, which may rule out many of the rest.
            many, costs = many[tried:], costs[tried:]
        self.timed_out |= bool(len(many))
        return not len(many)

    def _better(self, most: int) -> tuple[Any, Any] | None:
        """The designs that cost less than the best, with their costs, in order. None if they are too many."""
        kept = [np.flatnonzero(mask) for mask in self._affordable()]
        kept = [
            steps[np.argsort(costs[steps], kind="stable")]
            for steps, costs in zip(kept, self._costs, strict=True)
        ]
        many, spent, room = np.zeros((1, 0), int), np.zeros(1), self._room()
        for steps, costs in zip(kept, self._costs, strict=True):
            extra = costs[steps] - costs[steps].min(initial=math.inf)
            counts = np.searchsorted(extra, room - spent)
            if counts.sum() > most:
                return None
            parent = np.repeat(np.arange(len(counts)), counts)
            place = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
            many, spent = np.column_stack([many[parent], steps[place]]), spent[parent] + extra[place]
        order = np.argsort(spent, kind="stable")
        return many[order], spent[order] + self._floor()

    def _floor(self) -> float:
        pairs = zip(self._costs, self.allowed, strict=True)
        return float(
            sum(costs[mask].min(initial=math.inf) for costs, mask in pairs) + self._forms.constant[0]
        )

    def _room(self) -> float:
        """How much more than the floor a better design can cost."""
        return self.walk.cutoff - self._floor() if self._plain[0] else math.inf

    def _affordable(self) -> list[Any]:
        pairs, room = zip(self._costs, self.allowed, strict=True), self._room()
        return [mask & (costs - costs[mask].min() < room) for costs, mask in pairs]

    def bound_statically(self, to_the_end: bool = False) -> None:
        """The least cost of any design that has some forces in equilibrium within its strength.

        `to_the_end` gives it half the time that is left, and no limit on branching.
        """
        job, walk = self.job, self.walk
        if (
            self.walk.is_settled
            or self._has_bounded
            or self.designs.size > MOST_STATICAL
            or not has_statical_bound(job.case)
        ):
            return
        if not self.time_left() or not (self._plain[0] or walk.best is None):
            return
        self._has_bounded = True
        model = statical(job.case, None if walk.best is None else self.designs.names(walk.best))
        unit = self._restrict(model)
        options = {} if to_the_end else BOUND_OPTIONS
        if job.solver_name == "highs" and job.solver_class is None:
            solver = job.tuned_solver(options)
        else:
            solver = job.helper("highs", options) if job.assist else job.solver
        seconds = self.time_left() / 2 if to_the_end else min(BOUND_SECONDS, self.time_left())
        deadline = self.time_left() - seconds
        model.takes.domain = UnitInterval  # The LP gives a bound long before the MILP's presolve ends.
        self._note_bound(solver.solve(model, self.time_left()), unit)
        model.takes.domain = Binary
        if not self.walk.is_settled and self.time_left() > deadline:
            outcome = solve_whole(solver, model, self.time_left() - deadline)
            if outcome.has_point:
                walk.offer(self.designs.steps(taken(model)))
            self._note_bound(outcome, unit)

    def _note_bound(self, outcome: Outcome, unit: float) -> None:
        if outcome.status == "infeasible":
            self.raise_bound(math.inf)
        elif outcome.bound is not None and self._plain[0]:
            self.raise_bound(outcome.bound * unit + self._forms.constant[0])

    def _restrict(self, model: ConcreteModel) -> float:
        """Give the statical model the linear rules and objective, the latter in the unit that is returned."""
        takes, forms = list(model.takes.values()), self._forms
        for variable, is_kept in zip(takes, np.concatenate(self._affordable()), strict=True):
            if not is_kept:
                variable.fix(0)

        def summed(factors: Any) -> Any:
            return quicksum(
                (float(factors[k]) * takes[k] for k in np.flatnonzero(factors)), start=0 * takes[0]
            )

        model.rules = ConstraintList()
        for row in np.flatnonzero(self._plain[1:] & self._table[1:].any(axis=1)) + 1:
            lower, upper = (
                float(side - forms.constant[row]) for side in (forms.lower[row], forms.upper[row])
            )
            model.rules.add((lower, summed(self._table[row]), upper))
        costs = np.concatenate(self._costs)
        unit = float(np.median(abs(costs))) or 1.0
        model.weight.set_value(summed(costs / unit))
        return unit
