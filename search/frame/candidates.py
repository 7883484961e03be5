"""Safe designs, found by LPs from a solver's answer that may lack some constraints."""

from __future__ import annotations

import math
from typing import NamedTuple

from hingeline.analysis.assessment import Design
from hingeline.analysis.frame.cost import total_cost
from hingeline.data.structures.plane_frame import groups
from hingeline.models.frame.cost import moment_scale
from hingeline.search.frame.relaxation import Relaxation
from hingeline.solvers import Outcome


class Candidate(NamedTuple):
    cost: float
    design: Design
    source: Outcome


NOTHING = Candidate(math.inf, {}, Outcome("failed"))


def better(old: Candidate, new: Candidate) -> Candidate:
    return new if new.cost <= old.cost * (1 + 1e-12) else old


class Candidates:
    def __init__(self, relaxation: Relaxation, exponent: float) -> None:
        self.relaxation, self.exponent, self.job = relaxation, exponent, relaxation.job
        self.groups, self.discrete = groups(self.job.case), bool(self.job.case.rows("catalogue"))

    def near(self, design: Design) -> Candidate:
        """A safe design that costs little more than this one, or under a concave law perhaps less."""
        if self.exponent < 1:
            return self._descend(design)
        outcome = self.relaxation.cheapest({name: g.weight or 1.0 for name, g in self.groups.items()}, design)
        if not outcome.has_point:
            return NOTHING
        raised = self.relaxation.design()
        if self.discrete:
            rounded = {name: self._round_up(name, size) for name, size in raised.items()}
            may_break_house_rule = self.job.given_model is not None and rounded != raised
            if may_break_house_rule or math.inf in rounded.values():
                return NOTHING
            raised = rounded
        return self.as_it_is(raised, outcome)

    def _descend(self, design: Design) -> Candidate:
        """A concave cost lies below its tangent, so the tangent's optimum is a vertex that is no dearer."""
        floor, best = 1e-8 * moment_scale(self.relaxation.model), NOTHING
        while True:
            slopes = {
                name: group.weight * self.exponent * max(design[name], floor) ** (self.exponent - 1)
                for name, group in self.groups.items()
            }
            if not (outcome := self.relaxation.cheapest(slopes)).has_point:
                return best
            design, before = self.relaxation.design(), best.cost
            best = better(best, self.as_it_is(design, outcome))
            if best.cost >= before * (1 - 1e-7):
                return best

    def as_it_is(self, design: Design, source: Outcome) -> Candidate:
        return Candidate(total_cost(self.job.case, design), design, source)

    def _round_up(self, name: str, size: float) -> float:
        enough = [
            r
            for r in self.job.case.rows("catalogue")
            if r.capacity >= size and self.groups[name].allows(r.capacity)
        ]
        return min(enough, key=lambda row: (row.cost, row.capacity)).capacity if enough else math.inf
