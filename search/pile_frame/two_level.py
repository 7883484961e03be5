"""The paper's method: find the best sections, draw their curves, and optimise the inertias along them.

The paper draws its curves once, for axial forces 5 tf apart. Here each round draws them again, for the
forces that the last round left and over a narrower range, until the cost settles.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pyomo.core import Var

from hingeline.analysis.assessment import TableMakers
from hingeline.analysis.pile_frame.elastic import Structure
from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data.structures.pile_frame import Plates, Sizes, as_design, pile_frame
from hingeline.models.pile_frame.start import first_factors, resized, start_from
from hingeline.models.pile_frame.suboptimisation import build_suboptimisation, chosen_plates
from hingeline.models.pile_frame.two_level import Curve, draw_curves, first_trials, true_up, two_level_start
from hingeline.search.pile_frame.direct import (
    as_start,
    multistart,
    scattered,
    start_notes,
    start_table,
    without_auxiliaries,
)
from hingeline.search.pile_frame.duties import curve_point, duties_of
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome

if TYPE_CHECKING:
    from hingeline.search.job import Job

WIDE, NARROW = 1.3, 1.04
"""After the first round, a curve reaches this many times deeper and shallower than the current section."""
POINTS = 5
MOST_ROUNDS = 15
MOST_SHIFTS = 12
SETTLED = 2e-4
"""The relative change in cost from one round to the next at which the rounds end."""
TRUE = 5e-6
"""How closely the curves must give the properties of the sections chosen."""


def optimise(job: Job) -> Solution:
    return _Rounds(job).run()


class _Rounds:
    def __init__(self, job: Job) -> None:
        self.job, self.model = job, job.model
        self.frame = frame = pile_frame(job.case)
        self.structure = Structure(frame)
        self.whole_range = first_trials(frame, first_factors(self.structure))
        self.sizes = self._sizes_on({g: Curve(frame.groups[g], self.whole_range[g]) for g in frame.groups})
        self.tables: TableMakers = {}
        self.notes: list[str] = []
        self.histories: list[pd.DataFrame] = []
        self.points: list[dict[str, Any]] = []
        self.inertias = self._inertia_rows(0)

    def run(self) -> Solution:
        reach, cost, best = math.inf, math.inf, None
        for number in range(1, MOST_ROUNDS + 1):
            curves = self._first_level(number, reach)
            outcome = self._second_level(curves, first_round=number == 1)
            if reach == NARROW:
                outcome = self._made_true(curves, outcome)
            if outcome.objective is None or not outcome.has_point:
                if reach > WIDE or outcome.timed_out:
                    break
                reach = WIDE if reach == NARROW else math.inf
                continue
            before, self.sizes = self.sizes, self._sizes_on(curves)
            self.inertias += self._inertia_rows(number)
            if reach == NARROW:
                if abs(outcome.objective - cost) <= SETTLED * abs(outcome.objective):
                    return self._solution(outcome, self.sizes)
                if best is None or outcome.objective < best[0]:
                    best = outcome.objective, self.sizes, self._state()
            moved = max(
                abs(math.log(c.inertia_of(self.sizes[g]) / c.inertia_of(before[g])))
                for g, c in curves.items()
            )
            travelling = reach > WIDE or (reach == WIDE and moved > 2 * math.log(WIDE))
            reach, cost = WIDE if travelling else NARROW, outcome.objective
        return self._unsettled(outcome, best)

    def _first_level(self, number: int, reach: float) -> dict[str, Curve]:
        """Any section is allowed, so if the solver finds none better the trial sections serve."""
        groups, rules = self.frame.groups, self.frame.rules
        trials: Mapping[str, Sequence[Plates]] = self.whole_range
        if math.isfinite(reach):
            steps = np.geomspace(1 / reach, reach, POINTS)
            trials = {g: [resized(groups[g], self.sizes[g], step, rules) for step in steps] for g in groups}
        named = list(duties_of(Usage(self.structure, self.sizes), trials, settling=reach == NARROW))
        duties = [duty for _, duty in named]
        sections = build_suboptimisation(duties, rules)
        self.job.solver.solve(sections, self.job.time_left())
        found: dict[str, list[Plates]] = {name: [] for name in groups}
        for (name, duty), plates in zip(named, chosen_plates(sections, duties), strict=True):
            found[name].append(plates)
            self.points.append({"round": number, "group": name, **curve_point(duty, plates, rules)})
        return {name: Curve(groups[name], found[name]) for name in groups}

    def _second_level(self, curves: Mapping[str, Curve], first_round: bool) -> Outcome:
        def start(sizes: Sizes) -> Any:
            inertias = {name: curve.inertia_of(sizes[name]) for name, curve in curves.items()}
            return two_level_start(self.model, self.structure, curves, inertias)

        draw_curves(self.model, curves)
        start_from(start(self.sizes))
        others = scattered(self.job, self.structure, self.sizes) if first_round else ()
        starts = [as_start(start(sizes)) for sizes in others]
        outcome = self._noted(multistart(self.job, starts) if first_round else self.job.run())
        if first_round:
            self.tables |= start_table(outcome)
            self.notes = start_notes(outcome)
        return outcome

    def _made_true(self, curves: Mapping[str, Curve], outcome: Outcome) -> Outcome:
        for _ in range(MOST_SHIFTS):
            if not outcome.has_point or true_up(self.model, curves) <= TRUE:
                return outcome
            outcome = self._noted(self.job.run())
        return Outcome("failed", message="The curves could not be made to fit the sections chosen.")

    def _noted(self, outcome: Outcome) -> Outcome:
        if outcome.history is not None:
            self.histories.append(outcome.history)
        return outcome

    def _sizes_on(self, curves: Mapping[str, Curve]) -> Sizes:
        return {name: curve.plates_at(self.model.inertia[name].value) for name, curve in curves.items()}

    def _inertia_rows(self, number: int) -> list[tuple[int, str, float]]:
        return [(number, name, self.model.inertia[name].value) for name in self.frame.groups]

    def _state(self) -> list[Any]:
        """The curves and the point on them, so that the model can be left at an earlier round's design."""
        parts = (*self.model.middle.values(), *self.model.coefficient.values())
        return [(entry, entry.value) for entry in (*parts, *self.model.component_data_objects(Var))]

    def _unsettled(self, last: Outcome, best: tuple[float, Sizes, list[Any]] | None) -> Solution:
        why = "The rounds did not settle." if last.has_point else last.message
        if best is None:
            advice = "" if last.timed_out else " The formulation direct has more sections to choose from."
            return Solution(Outcome("failed", message=why + advice, timed_out=last.timed_out))
        for place in self.model.place.values():
            place.bounds = None, None
        for entry, number in best[2]:
            entry.value = number
        message = f"{why} The design is the best of the rounds before."
        return self._solution(
            Outcome("feasible", best[0], message=message, timed_out=last.timed_out), best[1]
        )

    def _solution(self, outcome: Outcome, sizes: Sizes) -> Solution:
        """The curves leave sections out, so no bound found along them holds for the whole problem."""
        status = "local" if outcome.status == "optimal" else outcome.status
        outcome = replace(without_auxiliaries(outcome, self.model), status=status, bound=None)
        if self.histories:
            history = pd.concat(self.histories, ignore_index=True)
            outcome.history = history.assign(iteration=history.index)
            outcome.iterations = len(history) - len(self.histories)
        points, inertias = self.points, self.inertias
        self.tables["curves"] = lambda: pd.DataFrame(points)
        self.tables["rounds"] = lambda: pd.DataFrame(inertias, columns=["round", "group", "inertia"])
        return Solution(outcome, as_design(self.frame, sizes), tables=self.tables, notes=self.notes)
