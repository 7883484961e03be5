"""The constraints that a frame's model finds it needs: peaks inside spans, or whole mechanisms."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import Design, TableMakers
from hingeline.analysis.frame.collapse import Collapse, analyses
from hingeline.data import Case
from hingeline.data.structures.plane_frame import plane_frame
from hingeline.models.frame.cost import moment_scale
from hingeline.models.frame.mechanism import forbid
from hingeline.models.frame.static import limit_peaks
from hingeline.search.frame.relaxation import Cuts

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

SHORTFALL = 5e-8
"""A mechanism is added if its collapse factor is short by more than this share."""


class Peaks(Cuts):
    def __init__(self, model: ConcreteModel) -> None:
        self.model = model
        self.open_ended = bool(model.peaks)

    def add(self) -> list[Any]:
        return limit_peaks(self.model)


class Mechanisms(Cuts):
    """Collapse analysis names the mechanism that a design fails by.

    An unsafe design's own mechanisms can be poor ones, since a group with no capacity hinges anywhere for
    free. So a design halfway to a known safe one is analysed too: whatever fails there is worth having.
    """

    open_ended = True

    def __init__(self, model: ConcreteModel, case: Case) -> None:
        self.model, self.frame = model, plane_frame(case)
        self.analyses = analyses(self.frame)
        self.known: dict[frozenset[str], list[list[float]]] = defaultdict(list)
        for rotations, work in model.generated.values():
            self._is_new(rotations, work)
        uniform = dict.fromkeys(model.groups, moment_scale(model))
        weakest = min(analysis.run(uniform).factor for analysis in self.analyses.values())
        self.safe = {name: size * model.load_factor.value / weakest for name, size in uniform.items()}

    def add(self) -> list[Any]:
        design = {name: max(capacity.value or 0.0, 0.0) for name, capacity in self.model.capacity.items()}
        added = self._forbid_failures(design)
        for _ in range(3 if added else 0):
            halfway = {name: (size + self.safe[name]) / 2 for name, size in design.items()}
            if more := self._forbid_failures(halfway):
                return added + more
            self.safe = halfway
        return added

    def tables(self, design: Design) -> TableMakers:
        rows = [
            {"mechanism": name, **dict.fromkeys(design, 0.0), **rotations, "work": work}
            for name, (rotations, work) in self.model.generated.items()
        ]
        return {
            "mechanisms": lambda: pd.DataFrame(
                rows, columns=list(dict.fromkeys(["mechanism", *design, "work"]))
            )
        }

    def _forbid_failures(self, design: Design) -> list[Any]:
        added = []
        for load_case, analysis in self.analyses.items():
            collapse = analysis.run(design)
            if collapse.factor < self.model.load_factor.value * (1 - SHORTFALL):
                rotations = self._rotations(collapse)
                if self._is_new(rotations, collapse.work):
                    name = f"{load_case} {len(self.model.generated) + 1}"
                    self.model.generated[name] = (rotations, collapse.work)
                    added.append(forbid(self.model, name, rotations, collapse.work))
        return added

    def _rotations(self, collapse: Collapse) -> dict[str, float]:
        rotations: dict[str, float] = defaultdict(float)
        for hinge in collapse.hinges:
            rotations[self.frame.members[hinge.member].group] += hinge.flow
        return dict(rotations)

    def _is_new(self, rotations: dict[str, float], work: float) -> bool:
        """Note a mechanism. One that the model has already can fail only by the solver's own tolerance."""
        alike, row = (
            self.known[frozenset(rotations)],
            [rotations[group] / work for group in sorted(rotations)],
        )
        if alike and np.isclose(alike, row, rtol=1e-9, atol=0.0).all(axis=1).any():
            return False
        alike.append(row)
        return True
