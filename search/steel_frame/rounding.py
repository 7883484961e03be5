"""From the relaxed NLP's shares of sections to whole ones, with the named solver alone."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.core import Var, value

from hingeline.models.choosing import take
from hingeline.models.steel_frame.start import fill
from hingeline.search.steel_frame.proofs import Prover
from hingeline.solvers import Outcome
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.search.job import Job

MARGINS = (0.85, 0.9, 0.95, 0.98, 1.0, 1.05, 1.1, 1.2, 1.35, 1.5, 2.0)
"""What a whole section must have of each property of the relaxed one, in one trial after another."""
TRIES = 3
"""How many sections a group is fixed at in turn, until the other groups can make up for one."""


class Relaxation:
    def __init__(self, job: Job, prover: Prover) -> None:
        self.job, self.prover, self.model = job, prover, job.model
        self.designs, self.walk = prover.designs, prover.walk
        self._seconds = 0.0
        """What one solve takes."""

    def solve(self) -> Outcome:
        """From the model's own start, and from any further ones, which depend on the seed alone."""
        if self.prover.is_out_of_time(0.0):  # Handing a large model over takes seconds, whatever the limit.
            return Outcome("failed", message="The time limit came before the solver began.", timed_out=True)
        job, random, first = self.job, np.random.default_rng(self.job.seed), self._values()
        middle, starts = self.designs.uniform(), []
        for _ in range((job.starts or 1) - 1 if job.is_local else 0):
            counts = np.array([len(names) for names in self.designs.sections.values()])
            steps = np.clip(
                np.round(middle + counts * random.uniform(-0.15, 0.3, len(counts))), 0, counts - 1
            )
            take(self.model, self.designs.names(steps.astype(int)))
            fill(self.model, self.designs, steps.astype(int))
            starts.append(self._values())
        _load(first)
        left = self.prover.time_left()
        outcome = solve_whole(job.solver, self.model, 0.7 * left, starts)
        self._seconds = (left - self.prover.time_left()) / (1 + len(starts))
        self.prover.timed_out |= outcome.timed_out
        job.effort.ends += outcome.start_objectives or [outcome.objective if outcome.has_point else None]
        return outcome

    def weight(self) -> float:
        return float(value(self.model.weight))

    def round(self) -> Any:
        """Offer the walk roundings of all the groups at once, and return the nearest.

        Without help, also fix one group after another and solve again.
        """
        wanted = [self._properties(group) for group in range(len(self.designs.sections))]
        self._offer_rounded(wanted)
        if not self.job.assist:
            self._dive()
        return np.array([self._candidates(*pair)[0] for pair in enumerate(wanted)])

    def _offer_rounded(self, wanted: list[Any]) -> None:
        values = self._values()
        for margin in MARGINS:
            self.walk.offer(
                np.array([self._candidates(g, margin * sizes)[0] for g, sizes in enumerate(wanted)])
            )
        _load(values)

    def _dive(self) -> None:
        groups = range(len(self.designs.sections))
        heaviest_first = sorted(groups, key=lambda group: -self.designs.weights[group] @ self._shares(group))
        with ExitStack() as restore:
            for group in heaviest_first[:-1]:
                if not self._fix(group, restore):
                    break
            wanted = [self._properties(group) for group in groups]
            steps = np.array([self._shares(group).argmax() for group in groups])
        self._offer_rounded(wanted)
        last = heaviest_first[-1]
        for step in self._candidates(last, 0.9 * wanted[last])[:20]:
            self.walk.offer(np.where(np.arange(len(steps)) == last, step, steps))

    def _fix(self, group: int, restore: ExitStack) -> bool:
        name, names = list(self.designs.sections.items())[group]
        free = [variable for variable in self._takes(group) if not variable.fixed]
        before = self._values()
        for variable in free:
            restore.callback(variable.unfix)
        for step in self._candidates(group, 0.99 * self._properties(group))[:TRIES]:
            if self.prover.is_out_of_time(self._seconds):
                break
            for variable in free:
                variable.unfix()
            _load(before)
            take(self.model, {name: names[step]})
            for variable in free:
                variable.fix()
            if self.prover.solve(self.job.solver, self.model, 0.5).has_point:
                return True
        _load(before)
        return False

    def _candidates(self, group: int, wanted: Any) -> Any:
        """A group's sections, in order of their weight times a penalty for what they lack."""
        lacking = np.maximum(np.log(wanted / self.walk.choice.features[group]), 0.0)
        scores = np.log(self.designs.weights[group]) + lacking @ np.array([3.0, 3.0, 0.3])[: len(wanted)]
        allowed = np.flatnonzero(self.walk.rules.allowed[group])
        return allowed[np.argsort(scores[allowed], kind="stable")]

    def _properties(self, group: int) -> Any:
        return np.exp(self._shares(group) @ np.log(self.walk.choice.features[group]))

    def _takes(self, group: int) -> list[Any]:
        name, names = list(self.designs.sections.items())[group]
        return [self.model.takes[name, section] for section in names]

    def _shares(self, group: int) -> Any:
        return np.array([variable.value or 0.0 for variable in self._takes(group)])

    def _values(self) -> Any:
        variables = self.model.component_data_objects(Var)
        return ComponentMap((v, v.value) for v in variables if not v.fixed and v.value is not None)


def _load(values: Any) -> None:
    for variable, number in values.items():
        variable.set_value(number, skip_validation=True)
