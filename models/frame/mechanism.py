"""Safety by the kinematic theorem: no collapse mechanism may form (Fujii's eq. 17, 22 and 24).

mechanism[i]:   Σ rotation[i, g] · capacity[g]  ≥  load_factor · work[i]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from pyomo.core import Any as AnyIndex
from pyomo.core import ConcreteModel, Constraint

from hingeline.analysis.frame.checking import require_stable
from hingeline.analysis.frame.collapse import Collapse, CollapseAnalysis, analyses
from hingeline.data import Case
from hingeline.data.structures.load_states import has_self_weight
from hingeline.models.frame.cost import moment_scale
from hingeline.models.frame.loading import loaded_frame
from hingeline.models.generated import add_generator

SHORTFALL = 5e-8
"""A mechanism is added if its collapse factor is short by more than this share."""


def add_listed(model: ConcreteModel, case: Case) -> None:
    """The mechanisms of the case's table."""
    model.mechanism = Constraint(AnyIndex)
    for row in case.rows("mechanisms"):
        rotations = {group: getattr(row, group) for group in model.groups}
        if any(rotations.values()):
            forbid(model, row.mechanism, rotations, row.work)


def add_generated(model: ConcreteModel, case: Case) -> None:
    """No mechanism yet, but a generator of those that a solution fails by."""
    model.mechanism = Constraint(AnyIndex)
    if not has_self_weight(case):  # Then the work depends on the sections, and `interaction` has the rows.
        add_generator(model, Mechanisms(case))


def forbid(model: ConcreteModel, name: str, rotations: Mapping[str, float], work: float) -> Any:
    dissipation = sum(rotation * model.capacity[group] for group, rotation in rotations.items() if rotation)
    return model.mechanism.add(name, dissipation >= model.load_factor * work)


class Mechanisms:
    """Collapse analysis names the mechanism that a design fails by.

    An unsafe design's own mechanisms can be poor ones, since a group with no capacity hinges anywhere for
    free. So a design halfway to a known safe one is analysed too: whatever fails there is worth having.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.found: dict[str, tuple[dict[str, float], float]] = {}
        """By name, each mechanism's rotations and work."""
        self._known: dict[frozenset[str], list[list[float]]] = defaultdict(list)
        self._safe: dict[str, float] = {}

    def __getstate__(self) -> dict[str, Any]:
        """A copy of the model makes its own analyses, whose LPs cannot be copied."""
        return {name: value for name, value in vars(self).items() if name != "_analyses"}

    def __call__(self, model: ConcreteModel) -> list[Any]:
        design = {name: max(capacity.value or 0.0, 0.0) for name, capacity in model.capacity.items()}
        rows = self._forbid_failures(model, design)
        for _ in range(3 if rows else 0):
            self._safe = self._safe or self._uniform(model)
            halfway = {name: (size + self._safe[name]) / 2 for name, size in design.items()}
            if more := self._forbid_failures(model, halfway):
                return rows + more
            self._safe = halfway
        return rows

    @cached_property
    def _analyses(self) -> dict[str, CollapseAnalysis]:
        require_stable(self.case)
        return analyses(loaded_frame(self.case))

    def _uniform(self, model: ConcreteModel) -> dict[str, float]:
        uniform = dict.fromkeys(model.groups, moment_scale(model))
        weakest = min(analysis.run(uniform).factor for analysis in self._analyses.values())
        return {name: size * model.load_factor.value / weakest for name, size in uniform.items()}

    def _forbid_failures(self, model: ConcreteModel, design: Mapping[str, float]) -> list[Any]:
        rows = []
        for load_case, analysis in self._analyses.items():
            collapse = analysis.run(design)
            if collapse.factor < model.load_factor.value * (1 - SHORTFALL):
                rotations = self._rotations(collapse)
                if self._is_new(rotations, collapse.work):
                    name = f"{load_case} {len(self.found) + 1}"
                    self.found[name] = (rotations, collapse.work)
                    rows.append(forbid(model, name, rotations, collapse.work))
        return rows

    def _rotations(self, collapse: Collapse) -> dict[str, float]:
        members, rotations = loaded_frame(self.case).members, defaultdict[str, float](float)
        for hinge in collapse.hinges:
            rotations[members[hinge.member].group] += hinge.flow
        return dict(rotations)

    def _is_new(self, rotations: dict[str, float], work: float) -> bool:
        """Note a mechanism. One that the model has already can fail only by the solver's own tolerance."""
        alike, row = self._known[frozenset(rotations)], [rotations[g] / work for g in sorted(rotations)]
        if alike and np.isclose(alike, row, rtol=1e-9, atol=0.0).all(axis=1).any():
            return False
        alike.append(row)
        return True
