"""How much of each limit a design uses."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hingeline.analysis.truss.collapse import collapse_factors
from hingeline.analysis.truss.elastic import respond, settle
from hingeline.analysis.truss.geometry import present, unheld
from hingeline.analysis.truss.vibration import Modes, lowest_modes
from hingeline.data import Case
from hingeline.data.structures.truss import Limits, limits_of, materials_of, truss_of

LIMIT_NAMES = {"S": "stress", "B": "buckling", "D": "displacement", "U": "collapse", "F": "frequency"}


class Peak(NamedTuple):
    utilisation: float
    where: str


class Usage:
    """The analysis of one design, given each group's area and, if it has a section, that one's inertia.

    Arrays have a row for each state. A utilisation is zero in a state to which its limit does not apply.
    """

    def __init__(
        self,
        case: Case,
        group_areas: np.ndarray,
        limits: Limits | None = None,
        inertias: np.ndarray | None = None,
    ) -> None:
        self.case, self.truss, self.limits = case, truss_of(case), limits or limits_of(case)
        self.areas, self._inertias = group_areas[self.truss.group_of], inertias
        self._response = respond(case, self.areas)
        self.stress, self.unbalanced = self._response.stress, self._response.unbalanced

    @cached_property
    def displacement(self) -> np.ndarray:
        found, limit = self._response.displacement, self.limits.displacement
        if present(self.areas).all() or self.unbalanced.any():
            return found
        beyond = self.truss.service & (abs(found) > limit * (1 + 1e-6)).any(axis=1)
        settled = found.copy()
        for state in np.flatnonzero(beyond):
            settled[state] = settle(self.case, self.areas, found[state], limit)
        return settled

    @cached_property
    def collapse_factors(self) -> np.ndarray:
        return collapse_factors(self.case, self.areas)

    @cached_property
    def modes(self) -> Modes:
        """Up to the highest that is limited."""
        return lowest_modes(self.case, self.areas, max(self.limits.frequency, default=1))

    @property
    def of_stress(self) -> np.ndarray:
        stress = self.stress * self.truss.strength[:, None]
        return np.maximum(stress / self.limits.tension, -stress / self.limits.compression)

    @property
    def of_buckling(self) -> np.ndarray:
        return np.maximum(-self.stress * self.truss.strength[:, None], 0.0) * self.areas / self._euler_load

    @property
    def of_displacement(self) -> np.ndarray:
        return abs(self.displacement) * self.truss.service[:, None] / self.limits.displacement

    @property
    def of_collapse(self) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return np.divide(self.limits.collapse_factor or 0.0, self.collapse_factors)

    @property
    def of_frequency(self) -> np.ndarray:
        """By limited mode: the least frequency allowed, over the frequency."""
        limited = self.limits.frequency
        with np.errstate(divide="ignore"):
            return np.divide(list(limited.values()), self.modes.frequency[[mode - 1 for mode in limited]])

    def ratios(self) -> np.ndarray:
        """Every utilisation that can govern, each side of a limit apart, in one order for all designs."""
        truss, limits = self.truss, self.limits
        stress, moved = self.stress[truss.governs_strength], self.displacement[truss.governs_service]
        sides = [(stress, limits.tension), (-stress, limits.compression)]
        sides += [(moved, limits.displacement), (-moved, limits.displacement)]
        parts = [(demand / limit)[:, np.isfinite(limit)].ravel() for demand, limit in sides]
        if "B" in limits.blocks:
            parts.append((-stress * self.areas / self._euler_load).ravel())
        if "U" in limits.blocks:
            parts.append(self.of_collapse[truss.governs_strength])
        if "F" in limits.blocks:
            parts.append(self.of_frequency)
        return np.concatenate(parts) + (math.inf if self.fall else 0.0)

    def peak(self, block: str) -> Peak:
        """The highest utilisation of one of `limits.blocks`."""
        truss, shares = self.truss, getattr(self, f"of_{LIMIT_NAMES[block]}")
        row, place = np.unravel_index(shares.argmax(), (len(shares), shares[0].size))
        if block == "F":
            return Peak(float(shares.max()), f"frequency of mode {list(self.limits.frequency)[row]}")
        if block == "U":
            what = "collapse"
        elif block == "D":
            what = "displacement of node {} in {}".format(*truss.freedoms[place])
        else:
            what = f"{'stress in' if block == 'S' else 'buckling of'} member {truss.members[place]}"
        return Peak(float(shares.max()) + 0.0, f"{what}, {truss.states[row].label}")

    def worst(self, blocks: str | None = None) -> Peak:
        """The highest utilisation of these blocks, or of all; infinite if the truss does not stand."""
        if self.fall:
            return Peak(math.inf, self.fall)
        return highest([self.peak(block) for block in (self.limits.blocks if blocks is None else blocks)])

    @cached_property
    def fall(self) -> str:
        """Where the remaining bars fail to hold a load, or a node with a limit of its own; else empty."""
        truss, there = self.truss, present(self.areas)
        if self.unbalanced.any():
            state, place = np.unravel_index(abs(self.unbalanced).argmax(), self.unbalanced.shape)
            return "nothing holds node {} in {}, {}".format(*truss.freedoms[place], truss.states[state].label)
        if there.all() or not self.limits.watched.any():
            return ""
        loose = np.flatnonzero(self.limits.watched & unheld(self.case, there))
        if not len(loose):
            return ""
        return "nothing holds node {} in {}, where its displacement is limited".format(
            *truss.freedoms[loose[0]]
        )

    @property
    def _euler_load(self) -> np.ndarray:
        if self._inertias is None:
            inertia = self.limits.inertia_factor * np.where(present(self.areas), self.areas, np.inf) ** 2
        else:
            inertia = self._inertias[self.truss.group_of]
        return math.pi**2 * materials_of(self.case).modulus * inertia / self.truss.length**2


def highest(peaks: list[Peak]) -> Peak:
    """The first of the highest peaks. One that could not be computed counts as highest."""
    return max(
        peaks,
        key=lambda peak: math.inf if math.isnan(peak.utilisation) else peak.utilisation,
        default=Peak(0.0, "no limit is given"),
    )
