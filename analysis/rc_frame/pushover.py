"""A plastic-hinge pushover of the whole frame, from one hinge to the next.

Members have their secant stiffness at yield (eq. 19). Rigid-plastic hinges can open and close at every
section that is designed. Gravity acts first; then the design shears grow in proportion, to a large drift.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from hingeline.analysis.rc_frame import sections
from hingeline.analysis.rc_frame.elastic import Response, Structure, section_forces, section_positions
from hingeline.analysis.rc_frame.frame import Frame
from hingeline.analysis.rc_frame.limits import Analysis
from hingeline.analysis.rc_frame.storeys import tension_steel
from hingeline.data.structures.building import ENDS, PLACES, SWAYS

LAST_DRIFT = 1 / 20
"""The drift ratio of any one storey at which the push ends, unless twice its limit is more."""
LAST_ROTATION = 1.0
"""A hinge that turns this far in one step under gravity belongs to a mechanism."""
TRACE = 1e-9
"""A hinge's stiffness over its member's. It settles how a mechanism moves, and which of two hinges turns."""
AT_YIELD = 1e-7
"""How near a moment is to yield, over the largest yield moment, when its section counts as a hinge."""


class Hinge(NamedTuple):
    load_factor: float
    """On the design shears, when the section first yields: 0 if it does under gravity."""
    member: str
    storey: int
    number: int
    """The beam's bay, or the column's line."""
    place: str


class Pushover(NamedTuple):
    """The curves are straight between steps. There are none if the frame collapses under gravity alone."""

    load_factors: np.ndarray
    drifts: np.ndarray
    """By step and storey, in the direction of the push."""
    hinges: list[Hinge]


def cracked_structure(analysis: Analysis, sway: str) -> Structure:
    frame = analysis.frame
    on_beams = sections.beam_stiffness_reduction(frame, tension_steel(frame, SWAYS[sway])).mean(axis=-1)
    on_columns = sections.column_stiffness_reduction(frame, analysis.forces["service"].axial_force)
    return Structure(frame, on_beams, on_columns)


def pushover(analysis: Analysis, sway: str) -> Pushover:
    """Columns keep the yield moment that they have under gravity with the design earthquake."""
    frame, structure, sign = analysis.frame, cracked_structure(analysis, sway), SWAYS[sway]
    columns = sections.column_yield_moment(frame, analysis.forces[sway].axial_force).repeat(2)
    strengths = [
        np.concatenate([sections.beam_yield_moment(frame, steel).ravel(), columns])
        for steel in (frame.bottom_steel, frame.top_steel)
    ]
    state = _State(structure, np.concatenate(strengths))
    stands = state.load(structure.under_gravity(), loaded=True, until=1.0)[-1].factor >= 1.0
    first_yield = dict.fromkeys(state.hinges(), 0.0)
    steps = state.load(structure.under_shears(sign * frame.design_shears), loaded=False) if stands else []
    for factor, _, hinges in steps:
        first_yield |= {hinge: factor for hinge in hinges if hinge not in first_yield}
    names = _section_names(frame)
    return Pushover(
        np.array([step.factor for step in steps]),
        sign * np.reshape([step.drift for step in steps], (-1, frame.building.storeys)),
        [Hinge(factor, *names[hinge]) for hinge, factor in first_yield.items()],
    )


class _Step(NamedTuple):
    factor: float
    drift: np.ndarray
    hinges: list[int]


class _State:
    """Moments and drifts as the load grows. Each section is listed twice: bent one way, then the other."""

    def __init__(self, structure: Structure, strength: np.ndarray) -> None:
        self._frame, self._strength = structure.frame, strength
        b = self._frame.building
        self._last_drift = np.maximum(LAST_DRIFT, 2 * b.drift_limit) * b.height
        to_sections = _interpolation(self._frame)
        locked = structure.member_stiffness @ to_sections.T
        loads = structure.compatibility.T @ locked
        moved = structure.movements(loads.toarray())
        own = (to_sections @ locked).toarray()
        both_ways = np.array([1.0, -1.0])
        self._relief = np.kron(np.outer(both_ways, both_ways), own - loads.T @ moved)
        """How far each moment falls when each hinge turns by one."""
        self._sway = np.kron(both_ways, moved[-b.storeys :])
        self._stiffness = np.tile(own.diagonal(), 2)
        self._moment, self.drift = np.zeros(len(strength)), np.zeros(b.storeys)

    def _yielded(self) -> np.ndarray:
        return self._moment >= self._strength - AT_YIELD * self._strength.max()

    def hinges(self) -> list[int]:
        return np.flatnonzero(self._yielded().reshape(2, -1).any(axis=0)).tolist()

    def load(self, elastic: Response, loaded: bool, until: float = np.inf) -> list[_Step]:
        """Add a growing multiple of the load that has this elastic response."""
        beams, columns, _ = section_forces(self._frame, elastic, loaded)
        demand = np.kron([1.0, -1.0], np.concatenate([beams.ravel(), columns.ravel()]))
        factor, steps = 0.0, [_Step(0.0, self.drift, self.hinges())]
        while factor < until and demand.any() and (abs(self.drift) < (1 - 1e-9) * self._last_drift).all():
            yielded = self._yielded()
            turning = self._turning(yielded, demand)
            rate = demand - self._relief[:, yielded] @ turning
            drifting = elastic.drift + self._sway[:, yielded] @ turning
            rising, moving = ~yielded & (rate > 0), drifting != 0
            to_yield = (self._strength - self._moment)[rising] / rate[rising]
            to_end = (np.sign(drifting) * self._last_drift - self.drift)[moving] / drifting[moving]
            step = np.min([*to_yield, *to_end, until - factor])
            if loaded and step * turning.max(initial=0.0) > LAST_ROTATION:
                break
            factor = until if step == until - factor else factor + step
            self.drift, self._moment = self.drift + step * drifting, self._moment + step * rate
            steps.append(_Step(factor, self.drift, self.hinges()))
        return steps

    def _turning(self, yielded: np.ndarray, demand: np.ndarray) -> np.ndarray:
        """The hinges' rates of rotation: none turns backwards, and no moment passes yield.

        These are the conditions for the least of θ·Rθ/2 − demand·θ over θ ≥ 0, a problem of least squares.
        """
        if not yielded.any():
            return np.zeros(0)
        scale = self._stiffness[yielded] ** -0.5
        relief = scale[:, None] * self._relief[np.ix_(yielded, yielded)] * scale
        root = cholesky(relief + TRACE * np.eye(len(scale)))
        target = solve_triangular(root, scale * demand[yielded], trans="T")
        return scale * nnls(root, target, maxiter=50 * len(scale))[0]


def _interpolation(frame: Frame) -> sparse.csr_array:
    """From the members' end moments and axial forces to the moments at the sections."""
    members = [x for group in section_positions(frame) for x in group.reshape(-1, group.shape[-1])]
    blocks = [np.column_stack([x - 1, x]) for x in members]
    return sparse.csr_array(sparse.block_diag([*blocks, np.zeros((0, frame.column_steel.size))]))


def _section_names(frame: Frame) -> list[tuple[str, int, int, str]]:
    b = frame.building
    return [
        (member, storey + 1, number + 1, place)
        for member, count, places in (("beam", b.bays, PLACES), ("column", b.bays + 1, ENDS))
        for storey, number in np.ndindex(b.storeys, count)
        for place in places
    ]
