"""How much of each limit a design uses."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hingeline.analysis.truss.collapse import collapse_factors
from hingeline.analysis.truss.elastic import respond, settle
from hingeline.analysis.truss.geometry import present
from hingeline.data import Case
from hingeline.data.structures.truss import Limits, limits_of, truss_of


class Peak(NamedTuple):
    utilisation: float
    where: str


class Usage:
    """The analysis of one design, given each group's area. Arrays have a row for each load case."""

    def __init__(self, case: Case, group_areas: np.ndarray, limits: Limits | None = None) -> None:
        self.case, self.truss, self.limits = case, truss_of(case), limits or limits_of(case)
        self.areas = group_areas[self.truss.group_of]
        self._response = respond(case, self.areas)
        self.stress, self.unbalanced = self._response.stress, self._response.unbalanced

    @cached_property
    def displacement(self) -> np.ndarray:
        found, limit = self._response.displacement, self.limits.displacement
        if present(self.areas).all() or self.unbalanced.any():
            return found
        beyond = (abs(found) > limit * (1 + 1e-6)).any(axis=1)
        rows = zip(found, beyond, strict=True)
        return np.array([settle(self.case, self.areas, row, limit) if far else row for row, far in rows])

    @cached_property
    def collapse_factors(self) -> np.ndarray:
        return collapse_factors(self.case, self.areas)

    @property
    def of_stress(self) -> np.ndarray:
        return np.maximum(self.stress / self.limits.tension, -self.stress / self.limits.compression)

    @property
    def of_buckling(self) -> np.ndarray:
        inertia = self.limits.inertia_factor * np.where(present(self.areas), self.areas, np.inf) ** 2
        euler_load = math.pi**2 * self.case.parameters["modulus"] * inertia / self.truss.length**2
        return np.maximum(-self.stress, 0.0) * self.areas / euler_load

    @property
    def of_displacement(self) -> np.ndarray:
        return abs(self.displacement) / self.limits.displacement

    def peak(self, block: str) -> Peak:
        """The highest utilisation of one of `limits.blocks`."""
        truss = self.truss
        if block == "U":
            factors = self.collapse_factors
            worst = int(factors.argmin())
            with np.errstate(divide="ignore"):
                used = np.divide(self.limits.collapse_factor or 0.0, factors[worst])
            return Peak(float(used), f"collapse, load case {truss.load_cases[worst]}")
        shares = getattr(self, {"S": "of_stress", "B": "of_buckling", "D": "of_displacement"}[block])
        load_case, place = np.unravel_index(shares.argmax(), shares.shape)
        if block == "D":
            what = "displacement of node {} in {}".format(*truss.freedoms[place])
        else:
            what = f"{'stress in' if block == 'S' else 'buckling of'} member {truss.members[place]}"
        return Peak(float(shares.max()) + 0.0, f"{what}, load case {truss.load_cases[load_case]}")

    def worst(self, blocks: str | None = None) -> Peak:
        """The highest utilisation of these blocks, or of all; infinite if a load is not carried at all."""
        if self.unbalanced.any():
            load_case, place = np.unravel_index(abs(self.unbalanced).argmax(), self.unbalanced.shape)
            node, axis = self.truss.freedoms[place]
            where = f"nothing holds node {node} in {axis}, load case {self.truss.load_cases[load_case]}"
            return Peak(math.inf, where)
        peaks = [self.peak(block) for block in (self.limits.blocks if blocks is None else blocks)]
        return highest(peaks)


def highest(peaks: list[Peak]) -> Peak:
    """The first of the highest peaks. One that could not be computed counts as highest."""
    return max(
        peaks,
        key=lambda peak: math.inf if math.isnan(peak.utilisation) else peak.utilisation,
        default=Peak(0.0, "no limit is given"),
    )
