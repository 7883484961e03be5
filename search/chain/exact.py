"""The best choice of sections, axial force included.

The catalogue MILP knows only bending, so it is a relaxation. When its choice collapses on the sections'
interaction polygons, the mechanism gives rows that exclude that choice and hold for every section. The
MILP's bound is thus a bound on the whole problem.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hingeline.analysis.chain.stock import Choice
from hingeline.models.chain import Interaction
from hingeline.models.choosing import taken
from hingeline.search.chain.rounding import choose_again
from hingeline.search.chain.sieve import Shortlist, sieve
from hingeline.search.frame.candidates import fixed_at, with_sections
from hingeline.search.frame.problem import NOTHING, Problem, better
from hingeline.search.frame.rounds import Rounds
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome

NEARBY = 5
"""How many sections either way a group may move in the search for a good choice."""


class Exact:
    def __init__(self, problem: Problem, rows: Interaction) -> None:
        self.problem, self.job, self.model = problem, problem.job, problem.model
        self.rows, self.stock = rows, rows.stock
        self.rounds = Rounds(problem, None)

    def run(self, safe: Choice | None) -> Solution:
        """Look near a safe choice first: the better the best one known, the more the sieve strikes out."""
        if safe is not None:
            self.rows.add_rows(self.model, self.stock.collapses(safe))
            self._offer(safe)
            self._improve(safe)
        solution = self.rounds.conclude(self._converge(None, 0.0))
        if solution.design and solution.outcome.timed_out:
            solution.outcome.message = (
                "The time limit came before a proof. These are the best safe sections found."
            )
        return solution

    def _left(self) -> float:
        return self.problem.time_left() or 0.0

    def _best(self) -> Choice | None:
        return None if self.rounds.best is NOTHING else self.stock.round_up(self.rounds.best.design)

    def _improve(self, centre: Choice) -> None:
        """Move while the best is at the neighbourhood's edge. Widen one in which the rules leave nothing."""
        reserve, radius = self._left() / 2, NEARBY
        while self._left() > reserve and (radius == NEARBY or radius < len(self.stock.names)):
            self._converge(
                {name: np.arange(k - radius, k + radius + 1) for name, k in centre.items()}, reserve
            )
            if (best := self._best()) is None:
                radius *= 3
            elif all(abs(best[name] - k) < radius for name, k in centre.items()):
                return
            else:
                centre, radius = best, NEARBY

    def _converge(self, nearby: Shortlist | None, reserve: float) -> Outcome:
        """Solve and add rows until the MILP's choice stands, or only `reserve` seconds are left."""
        while True:
            outcome = self._solve_among(nearby or self._sieved(), 0.9 * max(self._left() - reserve, 0.0))
            if not nearby:
                self.rounds.raise_bound(outcome.bound)
            if not outcome.has_point:
                return outcome
            size, choice = self.problem.size(), self.stock.choice_of(taken(self.model))
            if choice != self._best():
                self._judge(choice, outcome, reserve)
            if choice == self._best() or outcome.timed_out or self.problem.size() == size:
                return replace(outcome, duals={}, bound_duals={})

    def _solve_among(self, shortlist: Shortlist | None, seconds: float) -> Outcome:
        names = np.array(self.stock.names)
        barred = [
            (takes, 0.0)
            for group, places in (shortlist or {}).items()
            for name in names[~np.isin(np.arange(len(names)), places)].tolist()
            if not (takes := self.model.takes[group, name]).fixed
        ]
        if self.rounds.best is not NOTHING:
            self.problem.restore(self.rounds.best)
        with fixed_at(barred):
            outcome = self.job.solver.solve(self.model, seconds)
        self.rounds.iterations += outcome.iterations or 0
        return outcome

    def _sieved(self) -> Shortlist | None:
        if self.rounds.best is NOTHING:
            return None
        self.job.credit("highs")
        self.job.credit("sieve")
        reserve = self._left() / 2
        shortlist, floor = sieve(self.model, self.rounds.best.value, lambda: self._left() <= reserve)
        self.rounds.raise_bound(floor)
        return shortlist

    def _judge(self, choice: Choice, source: Outcome, reserve: float) -> None:
        """Keep the choice if it is safe. If not, exclude it, and keep what choosing again makes of it."""
        if any(map(self.stock.fails, self.stock.collapses(choice).values())):
            self.rows(self.model)
            if stronger := choose_again(self.stock, choice, lambda: self._left() <= reserve):
                self._offer(stronger)
            return
        size, as_it_is = self.problem.size(), self.problem.candidate(self.stock.design(choice), source)
        if not self._offer(choice) and self.problem.size() == size:  # The LP's tolerance is the tighter.
            self.rounds.found = better(self.rounds.found, as_it_is)

    def _offer(self, safe: Choice) -> bool:
        """Keep a safe choice if it obeys the user's rules, which an LP with those sections settles."""
        if self.job.given_model is None:
            found = self.problem.candidate(self.stock.design(safe), Outcome("feasible"))
        else:
            found = with_sections(self.problem, {group: self.stock.names[k] for group, k in safe.items()})
        self.rounds.found = better(self.rounds.found, found)
        return found is not NOTHING
