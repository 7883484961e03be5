"""From one start to a local optimum under frequency limits, by rows that are made afresh at each design.

Each step solves the whole model within move limits, with rows from the span of the lowest modes in place
of the frequency limits. A mode that is repeated, as is usual at an optimum, needs nothing special.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import Block, ConcreteModel, ConstraintList, NonNegativeReals, Objective, Var

from hingeline.models.truss.frequency import (
    BROKEN,
    Pencil,
    as_inequality,
    broken_rows,
    without_frequency_rows,
)
from hingeline.models.truss.start import analysed, load
from hingeline.search.truss.candidates import Candidate, candidate
from hingeline.solvers import PROOF_GAP, Outcome
from hingeline.solvers.generation import missing_rows, solve_whole

if TYPE_CHECKING:
    from hingeline.data.structures.truss import Limits
    from hingeline.search.job import Job

FIRST_MOVE, WIDEST_MOVE, NARROWEST_MOVE = 0.4, 0.7, 1e-5
"""Move limits are on the logarithm of each area."""
WIDER, NARROWER = 1.3, 0.5
"""The factors on a move limit when its area keeps its course, and when it turns back."""
PENALTIES = (1e2, 1e4)
"""What it costs to fall short of ω² altogether, as multiples of the objective."""
NEAR = 3.0
"""A step starts with the row of each mode whose ω² is within this share above its limit."""
MOST_STEPS, MOST_ROUNDS = 400, 4


class Descent:
    def __init__(self, job: Job, pencil: Pencil, limits: Limits, areas: np.ndarray) -> None:
        self.job, self.pencil, self.limits, self.model = job, pencil, limits, job.model
        self.aim = next(self.model.component_data_objects(Objective, active=True))
        self.move, self.course = np.full(len(areas), FIRST_MOVE), np.zeros(len(areas))
        self.penalty, self.timed_out = PENALTIES[0], False
        self.tolerance = math.inf
        """To which it has converged."""
        self.best: Candidate | None = None
        """The best design that meets the frequency limits."""
        self.stuck: Outcome | None = None
        """How the solver failed, if it could not meet the other limits."""
        self.trail: list[tuple[float, float]] = []
        """The objective and the shortfall at each design."""
        self.shapes: Any = None
        load(analysed(self.model, job.case, limits, areas))
        self._arrive(areas)

    @property
    def merit(self) -> float:
        """Less is better. A design is charged for its shortfall as if its weight went with ω²."""
        objective, shortfall = self.trail[-1]
        return math.inf if self.stuck else self.aim.sense * objective + abs(objective) * shortfall

    @property
    def converged(self) -> bool:
        return self.tolerance < math.inf

    @property
    def rests_on_first_mode(self) -> bool:
        """Whether mode 1 is limited, and either falls short or is the only limited mode that binds."""
        shares = {mode: self.squares[mode - 1] / least for mode, least in self.pencil.squares.items()}
        first = shares.pop(1, None)
        return first is not None and (first < 1 - BROKEN or min(shares.values(), default=2) > 1 + BROKEN)

    def is_settled(self, tolerance: float) -> bool:
        return self.tolerance <= tolerance

    def rank(self, tolerance: float) -> float:
        """Of the best design. One that has not settled must be clearly better to displace one that has."""
        objective = (self.best and self.best.outcome.objective) or 0.0
        return self.aim.sense * objective + (0 if self.is_settled(tolerance) else PROOF_GAP * abs(objective))

    def run(self, tolerance: float) -> None:
        """Step until the objective changes by less than this share twice running, with the limits met."""
        calm = 0
        while not self.is_settled(tolerance) and len(self.trail) <= MOST_STEPS:
            self.timed_out |= self.job.time_left() == 0
            if self.timed_out or not (found := self._step()):
                return
            (before, short_before), (objective, shortfall) = self.trail[-2:]
            still, met = abs(objective - before) <= tolerance * abs(objective), shortfall <= 2 * tolerance
            calm = calm + 1 if still and met else 0
            if calm == 2:
                self.tolerance = tolerance
            is_better = self.best is None or self.aim.sense * objective < self.rank(math.inf)
            if shortfall <= BROKEN and (is_better or calm == 2):
                self.best = found
            if still and not met and abs(shortfall - short_before) <= 1e-3 * shortfall:
                if self.penalty == PENALTIES[-1]:
                    return
                self.penalty, self.move = PENALTIES[-1], np.maximum(self.move, FIRST_MOVE / 4)

    def _step(self) -> Candidate | None:
        """A start may break the other limits, or a rule, by more than its move limits can mend."""
        for move in (self.move, np.full(len(self.move), np.inf)):
            load(analysed(self.model, self.job.case, self.limits, self.areas))
            with self._local_model(move) as block:
                outcome = self._solve(block)
            self.timed_out |= outcome.timed_out
            if outcome.has_point or outcome.timed_out:
                break
        if not outcome.has_point:
            self.stuck = None if outcome.timed_out else outcome
            return None
        found = candidate(self.job, Outcome("feasible", self.aim()))
        self._adapt(np.log(np.maximum(found.areas, self.limits.least) / self.areas))
        self._arrive(np.maximum(found.areas, self.limits.least))
        return found

    def _adapt(self, change: np.ndarray) -> None:
        factor = np.where(
            change * self.course < 0, NARROWER, np.where(abs(change) > 0.99 * self.move, WIDER, 1.0)
        )
        self.move = np.clip(self.move * factor, NARROWEST_MOVE, WIDEST_MOVE)
        self.course = np.where(abs(change) > 1e-9, change, self.course)

    def _arrive(self, areas: np.ndarray) -> None:
        limited = self.pencil.squares
        squares, self.shapes = self.pencil.modes(areas, self.shapes)
        shortfall = max(0.0, *(1 - squares[mode - 1] / least for mode, least in limited.items()))
        self.areas, self.squares = areas, squares
        self.trail.append((self.aim(exception=False) or 0.0, shortfall))

    def _solve(self, block: Block) -> Outcome:
        """Add rows while the point breaks a limit within the span of the modes, but only so many times."""
        rounds, reduced = (
            iter(range(1 if self.limits.service else MOST_ROUNDS)),
            self.pencil.reduced(self.shapes).values(),
        )

        def add(areas: np.ndarray, by: float) -> list[Any]:
            rows = (row for matrices in reduced for row in broken_rows(matrices, areas, by))
            return [
                block.rows.add(as_inequality(self.model, self.job.case, row, block.shortfall)) for row in rows
            ]

        def generate(model: ConcreteModel) -> list[Any]:
            areas = np.array([area.value for area in model.area.values()])
            ours = add(areas, block.shortfall.value + slack) if next(rounds, None) is not None else []
            return ours + missing_rows(model)

        slack = max(BROKEN / 20, self.trail[-1][1] / 10)
        add(self.areas, -NEAR)
        with without_frequency_rows(self.model):
            return solve_whole(self.job.solver, self.model, self.job.time_left(), generate=generate)

    @contextmanager
    def _local_model(self, move: np.ndarray) -> Iterator[Block]:
        """The model within move limits, where falling short of a frequency is allowed, at a price."""
        model, areas = self.model, list(self.model.area.values())
        bounds = [(area.lower, area.upper) for area in areas]
        least = np.maximum(self.areas * np.exp(-move), self.limits.least)
        greatest = np.minimum(self.areas * np.exp(move), self.limits.greatest)
        model.descent = block = Block()
        try:
            block.shortfall, block.rows = (
                Var(domain=NonNegativeReals, initialize=self.trail[-1][1]),
                ConstraintList(),
            )
            price = self.aim.sense * self.penalty * (abs(self.trail[-1][0]) or 1.0)
            block.aim = Objective(expr=self.aim.expr + price * block.shortfall, sense=self.aim.sense)
            model.scaling_factor[block.shortfall] = self.penalty
            self.aim.deactivate()
            for area, low, high in zip(areas, least.tolist(), greatest.tolist(), strict=True):
                area.bounds = low, high
            yield block
        finally:
            self.aim.activate()
            model.scaling_factor.pop(block.shortfall, None)
            model.del_component(block)
            for area, pair in zip(areas, bounds, strict=True):
                area.bounds = pair
