"""The cheapest choice of sections, axial force included.

The catalogue MILP knows only bending, so it is a relaxation. When its choice collapses on the sections'
interaction polygons, the mechanism gives rows that exclude that choice and hold for every section. The
MILP's bound is thus a bound on the whole problem.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from hingeline.analysis.frame.collapse import Collapse
from hingeline.models import has_own_objective
from hingeline.models.rc_section.frame import forbid_mechanism, limit_forces
from hingeline.search.chain.rounding import choose_again
from hingeline.search.chain.sieve import Shortlist, sieve
from hingeline.search.chain.stock import Choice, Stock
from hingeline.search.frame.search import DEFAULT_SECONDS
from hingeline.search.job import Job
from hingeline.search.solution import proves
from hingeline.solvers import Outcome

NEARBY = 5
"""How many sections either way a group may move in the search for a good choice."""


class Exact:
    def __init__(self, stock: Stock, job: Job) -> None:
        self.stock, self.job, self.model = stock, job, job.model
        self.best: Choice | None = None
        self.iterations = 0
        self.has_own_cost = has_own_objective(self.model)

    def run(self, safe: Choice | None) -> Outcome:
        """Look near a safe choice first: the cheaper the best one known, the more the sieve strikes out."""
        if safe is not None and self.has_own_cost:
            self.best = safe if self.job.given_model is None else None
            self._add_rows(self.stock.collapses(safe).items())
            self._improve(safe)
        outcome = replace(self._converge(None, 0.0), iterations=self.iterations)
        if self.best is None:
            if outcome.has_point:
                outcome.status, outcome.message = (
                    "failed",
                    "The search ended before a safe choice of sections.",
                )
            return replace(outcome, bound=None) if outcome.status == "infeasible" else outcome
        self._load(self.best)
        outcome.objective = cost = self.stock.cost(self.best)
        proven = proves(outcome.bound, cost)
        outcome.status = "optimal" if proven else "feasible"
        if not self.has_own_cost:
            outcome.message = "The model has another objective, so nothing is claimed of this cost."
        elif outcome.timed_out and not proven:
            outcome.message = (
                "The time limit came before a proof. These are the cheapest safe sections found."
            )
        return outcome

    def _left(self) -> float:
        return self.job.time_left(DEFAULT_SECONDS) or 0.0

    def _improve(self, centre: Choice) -> None:
        reserve = self._left() / 2
        while self._left() > reserve:
            self._converge(
                {name: np.arange(k - NEARBY, k + NEARBY + 1) for name, k in centre.items()}, reserve
            )
            if self.best is None or all(abs(self.best[name] - k) < NEARBY for name, k in centre.items()):
                return
            centre = self.best

    def _converge(self, nearby: Shortlist | None, reserve: float) -> Outcome:
        """Solve and add rows until the MILP's choice stands, or only `reserve` seconds are left."""
        tried, bounds = [], []
        while True:
            shortlist, floor = (nearby, None) if nearby else self._sieved()
            with self._only(shortlist):
                if self.best is not None:
                    self._load(self.best)
                # The rest of the time is kept for making the answer safe.
                outcome = self.job.solver.solve(self.model, 0.9 * max(self._left() - reserve, 0.0))
                choice = self._read() if outcome.has_point else None
            self.iterations += outcome.iterations or 0
            bounds += [bound for bound in (floor, outcome.bound) if bound is not None and self.has_own_cost]
            if choice is None or choice in tried:
                break
            tried.append(choice)
            if choice == self.best or self._stands(choice, reserve) or outcome.timed_out:
                break
        return replace(outcome, bound=max(bounds, default=None))

    def _sieved(self) -> tuple[Shortlist | None, float | None]:
        if self.best is None:
            return None, None
        reserve = self._left() / 2
        return sieve(self.model, self.stock.cost(self.best), lambda: self._left() <= reserve)

    def _stands(self, choice: Choice, reserve: float) -> bool:
        """Keep the choice if it is safe. If not, exclude it, and keep what choosing again makes of it."""
        failures = [pair for pair in self.stock.collapses(choice).items() if self.stock.fails(pair[1])]
        self._add_rows(failures)
        safe = None if failures else choice
        if failures and self.job.given_model is None:  # Other sections might break what a user added.
            safe = choose_again(self.stock, choice, lambda: self._left() <= reserve)
        self.best = min(self.best, safe, key=self.stock.cost)
        return not failures

    def _add_rows(self, collapses: Iterable[tuple[str, Collapse]]) -> None:
        for load_case, collapse in collapses:
            if self.job.formulation == "static":
                for hinge in collapse.hinges:
                    side = (hinge.rotation / hinge.flow, -hinge.extension / hinge.flow)
                    reach = None if self.stock.is_common(hinge) else self.stock.reach(hinge)
                    place = (load_case, hinge.member, hinge.position)
                    limit_forces(self.model, self.stock.frame, place, side, reach)
            elif collapse.hinges:
                forbid_mechanism(self.model, load_case, self.stock.dissipation(collapse), collapse.work)

    @contextmanager
    def _only(self, shortlist: Shortlist | None) -> Iterator[None]:
        names = np.array(self.stock.names)
        barred = [
            takes
            for group, places in (shortlist or {}).items()
            for name in names[~np.isin(np.arange(len(names)), places)].tolist()
            if not (takes := self.model.takes[group, name]).fixed
        ]
        try:
            for takes in barred:
                takes.fix(0)
            yield
        finally:
            for takes in barred:
                takes.unfix()

    def _read(self) -> Choice:
        return {
            group: int(np.argmax([self.model.takes[group, name].value or 0 for name in self.stock.names]))
            for group in self.stock.groups
        }

    def _load(self, choice: Choice) -> None:
        for group, index in choice.items():
            self.model.capacity[group].set_value(float(self.stock.capacity[index]), skip_validation=True)
            for place, name in enumerate(self.stock.names):
                self.model.takes[group, name].set_value(int(place == index))
