"""Rows for a limit on the lowest frequency: vᵀ (K - ω² M) v >= 0 for every v. It is linear in the areas."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hingeline.models.truss.frequency import Pencil, broken_rows
from hingeline.search.truss.proving import rows
from hingeline.search.truss.proving.rows import AREA, BROKEN, Trial

if TYPE_CHECKING:
    from hingeline.data import Case

SLACK = 1e-7
"""The share of ω² that is given up to cover round-off."""


class LowestMode:
    def __init__(self, case: Case) -> None:
        self.pencil = Pencil(case)

    def rows(self, trial: Trial) -> np.ndarray:
        areas = trial.point[AREA]
        broken = broken_rows(self.pencil.reduced(self.pencil.modes(areas)[1])[1], areas, BROKEN)
        factors = np.zeros((len(broken), 4, len(areas)))
        factors[:, AREA] = broken[:, :-1]
        return rows.pack(factors, -broken[:, -1] - SLACK, np.ones(len(broken)))
