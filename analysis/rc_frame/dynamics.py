"""The building as a stick of floor masses and storey springs: its periods, and its response to a record."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from math import ceil, pi
from typing import NamedTuple

import numpy as np

from hingeline.analysis.rc_frame.frame import Frame
from hingeline.analysis.rc_frame.hysteresis import Envelope, Spring
from hingeline.analysis.rc_frame.storeys import Curves
from hingeline.data import CaseError
from hingeline.data.formats.records import Record

GRAVITY = 9.80665
STEPS_PER_PERIOD = 40
MOST_SUBSTEPS = 20
NEWTON_ITERATIONS, MOST_ITERATIONS = 10, 2000


class History(NamedTuple):
    """By instant and storey."""

    time: np.ndarray
    drift: np.ndarray
    spring_drift: np.ndarray
    """The drift without the part that comes from the building's bending as a whole."""
    shear: np.ndarray


class Stick:
    """The unknowns are the floors' sways, and with `flexural_deformation` their massless rotations.

    The building then bends as a cantilever whose section is the columns' areas, in series with the springs.
    """

    def __init__(self, frame: Frame, curves: Mapping[str, Curves]) -> None:
        self._building, self._curves = (b := frame.building), curves
        self._mass = frame.seismic_weights / (GRAVITY * b.metre)
        self._across = np.eye(b.storeys) - np.eye(b.storeys, k=-1)
        self._deformations, self._stiffness = self._across, curves["right"].stiffness
        if b.flexural_deformation:
            lines = np.append(0.0, np.cumsum(b.span))
            inertia = frame.column_size**2 * ((lines - lines.mean()) ** 2).sum()
            tilt = b.height[:, None] * abs(self._across) / 2
            self._deformations = np.block([[self._across, -tilt], [np.zeros_like(tilt), self._across]])
            self._stiffness = np.append(self._stiffness, b.concrete_modulus * inertia / b.height)

    @cached_property
    def periods(self) -> np.ndarray:
        """Of the uncracked building, the longest first."""
        sways = np.linalg.inv(self._deformations)[: len(self._mass)]
        return 2 * pi * np.linalg.svdvals(np.sqrt(self._mass[:, None] / self._stiffness) * sways)

    @property
    def stands(self) -> bool:
        """Whether every storey has some strength against sway. If not, there is no time history."""
        return all(((c.cracking_shear > 0) & (c.yield_drift > 0)).all() for c in self._curves.values())

    def shake(self, record: Record) -> History:
        """Newmark's average acceleration, with damping in proportion to the first stiffness."""
        b, storeys = self._building, len(self._mass)
        step, ground = self._ground_motion(record)
        springs = self._springs()
        mass = np.pad(self._mass, (0, len(self._stiffness) - storeys))
        damping = b.damping * self.periods[0] / pi * self._assembled(self._stiffness)
        inertia = 4 / step**2 * np.diag(mass) + 2 / step * damping
        moved, velocity = np.zeros((2, len(mass)))
        acceleration = -ground[0] * (mass > 0)
        path, shears = np.zeros((len(ground), len(mass))), np.zeros((len(ground), storeys))
        for instant in range(1, len(ground)):
            load = mass * (acceleration + 4 / step * velocity - ground[instant]) + damping @ velocity
            change, shears[instant] = self._balance(springs, moved, inertia, load)
            acceleration = (4 / step**2 * change - 4 / step * velocity - acceleration) * (mass > 0)
            velocity = 2 / step * change - velocity
            path[instant] = moved = moved + change
        drift, spring_drift = path[:, :storeys] @ self._across.T, path @ self._deformations[:storeys].T
        return History(step * np.arange(len(ground)), drift, spring_drift, shears)

    def _ground_motion(self, record: Record) -> tuple[float, np.ndarray]:
        """The record at its scaled peak, in steps that are short beside the first period."""
        parts = min(ceil(record.time_step * STEPS_PER_PERIOD / self.periods[0]), MOST_SUBSTEPS)
        scaled = record.accelerations * self._building.peak_acceleration / abs(record.accelerations).max()
        instants = np.arange((len(scaled) - 1) * parts + 1) / parts
        return record.time_step / parts, np.interp(instants, np.arange(len(scaled)), scaled)

    def _springs(self) -> list[Spring]:
        b, sides = self._building, []
        for curve in (self._curves["right"], self._curves["left"]):
            yield_drift = np.maximum(curve.yield_drift, curve.yield_shear / curve.stiffness)
            points = curve.cracking_drift, curve.cracking_shear, yield_drift, curve.yield_shear
            rows = np.column_stack([*points, b.hardening * curve.stiffness]).tolist()
            sides.append([Envelope(*row) for row in rows])
        return [Spring(right, left, b.unloading_exponent) for right, left in zip(*sides, strict=True)]

    def _assembled(self, stiffness: np.ndarray) -> np.ndarray:
        return (self._deformations.T * stiffness) @ self._deformations

    def _balance(
        self, springs: list[Spring], moved: np.ndarray, inertia: np.ndarray, load: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """One step's movement and storey shears. If Newton's method cycles, the first stiffness is used."""
        storeys, change, tangent = len(springs), np.zeros_like(moved), self._stiffness.copy()
        tolerance = 1e-9 * self._mass.sum() * self._building.peak_acceleration
        for iteration in range(MOST_ITERATIONS):
            deformation = self._deformations @ (moved + change)
            force, drifts = self._stiffness * deformation, deformation[:storeys].tolist()
            force[:storeys], tangent[:storeys] = zip(*map(Spring.trial, springs, drifts), strict=True)
            residual = load - inertia @ change - force @ self._deformations
            if iteration and abs(residual[:storeys]).max() <= tolerance:
                for spring, drift in zip(springs, drifts, strict=True):
                    spring.commit(drift)
                return change, force[:storeys]
            slopes = tangent if iteration < NEWTON_ITERATIONS else self._stiffness
            change = change + np.linalg.solve(inertia + self._assembled(slopes), residual)
        raise CaseError("the time history finds no equilibrium. Give a record with a shorter time step.")
