"""The small MILP of one step: a few sections for each group, and each limit as a sum of separate changes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, NonNegativeReals, Objective, Var
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression

from hingeline.models.generated import on_demand
from hingeline.search.catalogue.choice import Choice, Steps
from hingeline.search.catalogue.forms import Forms

PENALTY = 50.0
"""The cost of exceeding a limit by some share, in the same shares of the objective."""
FIRST_ROWS, MORE_ROWS = 40, 20
"""The limits stated at first, and added each time that the answer breaks others."""
EXCHANGES, SIEVED_ROWS, LEEWAY = 8, 300, 5e-4
"""How many changes of two groups are proposed, by how many limits, and how far over those they may seem."""
NEGLIGIBLE = 1e-7


class Estimate(NamedTuple):
    """Some quantities at the present design, and a column of their changes for each option."""

    now: np.ndarray
    change: np.ndarray


class SmallModel:
    """One of these `options` for each group, under the rules that are linear."""

    def __init__(self, choice: Choice, forms: Forms, options: np.ndarray) -> None:
        self.choice, self.forms, self.options = choice, forms, options
        self.groups = choice.group_of[options]
        self.model = model = ConcreteModel("one step")
        model.takes = Var(range(len(options)), domain=Binary)
        model.extras = Var(range(len(forms.extras)))
        for copy, variable in zip(model.extras.values(), forms.extras, strict=True):
            copy.domain, copy.bounds = variable.domain, variable.bounds
        model.excess = Var(domain=NonNegativeReals)
        model.rows = ConstraintList()
        self._takes, self._extras = list(model.takes.values()), list(model.extras.values())
        self._table, self._extra = forms.table[:, options].toarray(), forms.extra.toarray()
        for group in range(len(choice.sections)):
            model.rows.add(self._sum(1.0 * (self.groups == group)) == 1)
        for row in (np.flatnonzero(forms.exact[1:]) + 1).tolist():
            self._rule(row, self._table[row], forms.constant[row], 0.0)

    def steps(self) -> Steps:
        """The design that the solved model holds."""
        return self.options[self._point() > 0.5] - self.choice.first[:-1]

    def seek(self, costs: np.ndarray) -> None:
        self.model.aim = Objective(expr=self._sum(costs))

    def seek_objective(self, response: Estimate | None = None) -> float:
        """Minimise the objective and the excess over the limits. The answer is the objective's unit."""
        costs, constant = self._estimated(0, response)
        largest = np.zeros(len(self.choice.sections))
        np.maximum.at(largest, self.groups, abs(costs))
        unit = float(largest.sum() + abs(constant)) or 1.0
        if self._extra[0].any():
            sizes = [abs(variable.value or 0.0) for variable in self.forms.extras]
            unit = float(largest.sum() + abs(constant) + abs(self._extra[0]) @ sizes) or 1.0
        aim = self._sum(costs / unit, self._extra[0] / unit) + float(constant) / unit
        self.model.aim = Objective(expr=aim + PENALTY * self.model.excess)
        return unit

    def estimate_rules(self, response: Estimate) -> None:
        """The rules that need an analysis. Like the limits, they may be exceeded at a price."""
        for row in self.forms.responses.keys() - {0}:
            costs, constant = self._estimated(row, response)
            sides = [side for side in (self.forms.lower[row], self.forms.upper[row]) if np.isfinite(side)]
            size = max(*map(abs, sides), abs(response.now[row]), abs(costs).max()) or 1.0
            self._rule(row, costs, constant, size)

    def estimate_limits(self, usage: Estimate) -> None:
        """Only limits that some choice here could break are kept, and of those the nearest come first."""
        starts = np.flatnonzero(np.diff(self.groups, prepend=-1))
        rise = np.maximum.reduceat(usage.change, starts, axis=1).sum(axis=1)
        near = np.flatnonzero(usage.now + rise > 1)
        marks = usage.now[near] + usage.change[near] @ np.cos(np.arange(len(self.options)))
        near = near[np.unique(marks.round(9), return_index=True)[1]]  # Symmetry makes many limits alike.
        room, change = 1 - usage.now[near], usage.change[near]
        change[abs(change) < NEGLIGIBLE] = 0.0
        waiting = np.ones(len(near), bool)

        def stated(rows: np.ndarray) -> Iterator[Any]:
            waiting[rows] = False
            return (self._sum(change[row]) - self.model.excess <= float(room[row]) for row in rows)

        def broken(model: ConcreteModel) -> Iterator[Any]:
            over = (change @ self._point() - room - model.excess.value) * waiting
            return stated(np.argsort(-over, kind="stable")[: min((over > 1e-6).sum(), MORE_ROWS)])

        on_demand(self.model, "limits", broken)
        for limit in stated(np.argsort(room / (rise[near] + NEGLIGIBLE), kind="stable")[:FIRST_ROWS]):
            self.model.limits.add(limit)

    def exchanges(self, here: Steps, usage: Estimate, response: Estimate, most: float) -> Iterator[Steps]:
        """The best designs that change two groups, and by estimate pass with an objective below `most`.

        Trying every pair is quick, and finds close fits that a MILP cut short may miss.
        """
        costs, constant = self._estimated(0, response)
        present = costs[np.isin(self.options, self.choice.options(here))]
        rise = costs - present[self.groups]
        value = constant + present.sum() + rise[:, None] + rise
        one, other = np.nonzero((value < most) & (self.groups[:, None] < self.groups))
        for row in np.argsort(-usage.now - 2 * usage.change.max(axis=1), kind="stable")[:SIEVED_ROWS]:
            passes = usage.now[row] + usage.change[row, one] + usage.change[row, other] <= 1 + LEEWAY
            one, other = one[passes], other[passes]
        for pair in np.argsort(value[one, other], kind="stable")[:EXCHANGES]:
            steps, options = here.copy(), self.options[[one[pair], other[pair]]]
            groups = self.choice.group_of[options]
            steps[groups] = options - self.choice.first[groups]
            yield steps

    def forbid(self, designs: Iterable[Steps]) -> None:
        for steps in designs:
            same = np.isin(self.options, self.choice.options(steps))
            if same.sum() == len(steps):
                self.model.rows.add(self._sum(1.0 * same) <= len(steps) - 1)

    def _estimated(self, row: int, response: Estimate | None) -> tuple[np.ndarray, float]:
        if response is None:
            return self._table[row], self.forms.constant[row]
        return self._table[row] + response.change[row], self.forms.constant[row] + response.now[row]

    def _rule(self, row: int, costs: np.ndarray, constant: float, give: float) -> None:
        body = self._sum(costs, self._extra[row])
        for sign, side in ((1.0, self.forms.upper[row]), (-1.0, self.forms.lower[row])):
            if np.isfinite(side):
                eased = sign * body - float(give) * self.model.excess if give else sign * body
                self.model.rows.add(eased <= float(sign * (side - constant)))

    def _point(self) -> np.ndarray:
        return np.array([variable.value or 0.0 for variable in self._takes])

    def _sum(self, factors: np.ndarray, of_extras: np.ndarray | None = None) -> Any:
        """A sum of no terms still holds a variable, so that it makes a constraint."""
        pairs = list(zip(factors.tolist(), self._takes, strict=True))
        pairs += [] if of_extras is None else zip(of_extras.tolist(), self._extras, strict=True)
        terms = [MonomialTermExpression(pair) for pair in pairs if pair[0]]
        return LinearExpression(terms or [MonomialTermExpression((0.0, self._takes[0]))])
