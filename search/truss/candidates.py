"""The designs that a search comes across, and the choice between them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from pyomo.core import Objective, Var

from hingeline.analysis.assessment import UTILISATION_LIMIT
from hingeline.analysis.truss.usage import Usage
from hingeline.data.structures.truss import Limits, inertias_of, limits_of
from hingeline.models.choosing import taken
from hingeline.models.truss.start import Values
from hingeline.search.solution import proves
from hingeline.solvers import Outcome

if TYPE_CHECKING:
    from hingeline.data import Case
    from hingeline.search.job import Job


@dataclass
class Candidate:
    """One run's outcome. If it found a point, the group areas and all the model's values there."""

    case: Case
    outcome: Outcome
    areas: np.ndarray
    values: Values
    sense: int = 1
    """-1 if the model's objective is maximised."""
    inertias: np.ndarray | None = None
    """By group, those of its section."""

    @property
    def weight(self) -> float:
        """What is minimised: the model's objective, which may be a user's, times `sense`."""
        objective = self.outcome.objective
        return self.sense * objective if self.outcome.has_point and objective is not None else math.inf

    @cached_property
    def sound(self) -> bool:
        """Whether the independent analysis accepts it."""
        return (
            self.outcome.has_point
            and Usage(self.case, self.areas, inertias=self.inertias).worst().utilisation <= UTILISATION_LIMIT
        )

    def beats(self, other: Candidate, by: float = 1e-7) -> bool:
        """Whether this is sound, and lighter `by` this share than a sound other."""
        if not self.outcome.has_point:
            return False
        lighter = self.weight < other.weight - by * abs(self.weight)
        return (lighter or not other.sound) and (self.sound or not other.outcome.has_point)

    def meets(self, bound: float | None) -> bool:
        return bound is not None and self.sound and proves(self.sense * bound, self.weight)

    def bounded_by(self, bound: float | None) -> Candidate:
        """This candidate, claiming just what a bound on the whole problem proves."""
        status = "optimal" if self.meets(bound) else self.outcome.status
        return replace(self, outcome=replace(self.outcome, status=status, bound=bound))


def candidate(job: Job, outcome: Outcome) -> Candidate:
    """The point that a run has just left in the job's model."""
    if not outcome.has_point:
        return Candidate(job.case, outcome, np.zeros(0), [])
    model, inertias = job.model, None
    areas = np.maximum([area.value for area in model.area.values()], 0.0)
    if hasattr(model, "offered"):
        listed = inertias_of(job.case)
        inertias = np.array([listed[group][name] for group, name in taken(model).items()])
    sense = next((int(aim.sense) for aim in model.component_data_objects(Objective, active=True)), 1)
    return Candidate(
        job.case, outcome, areas, [(v, v.value) for v in model.component_data_objects(Var)], sense, inertias
    )


def without_proof(outcome: Outcome) -> Outcome:
    """What a run on only part of the problem says of the whole."""
    weaker = {"optimal": "feasible", "infeasible": "failed"}.get(outcome.status, outcome.status)
    return replace(outcome, status=weaker, bound=None)  # type: ignore[arg-type]


def model_limits(job: Job) -> Limits:
    """The case's limits, with the area bounds as they now stand in the model."""
    bounds = [(area.value,) * 2 if area.fixed else area.bounds for area in job.model.area.values()]
    least = np.array([max(low or 0.0, 0.0) for low, _ in bounds])
    greatest = np.array([math.inf if high is None else high for _, high in bounds])
    return replace(limits_of(job.case), least=least, greatest=np.maximum(greatest, least))
