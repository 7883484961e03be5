"""A plastic-hinge pushover of the whole frame, from one hinge to the next.

Members have their secant stiffness at yield (eq. 19). Rigid-plastic hinges can open and close at the
columns' ends and all along the beams. Gravity acts first; then the design shears grow in proportion, to
a large drift.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from hingeline.analysis.rc_frame import sections
from hingeline.analysis.rc_frame.elastic import Response, Structure
from hingeline.analysis.rc_frame.hinges import Sites, hinge_sites
from hingeline.analysis.rc_frame.limits import Analysis
from hingeline.analysis.rc_frame.storeys import tension_steel
from hingeline.data.structures.building import SWAYS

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
    position: float
    """From the beam's left centre line, or the column's foot. A sagging hinge in a span may move on."""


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
    sites = hinge_sites(frame, analysis.forces[sway].axial_force)
    state = _State(structure, sites)
    steps = state.load(structure.under_gravity(), loaded=True, until=1.0)
    yields = [(0.0, steps[-1].hinges)]
    stands = steps[-1].factor >= 1.0
    steps = state.load(structure.under_shears(sign * frame.design_shears), loaded=False) if stands else []
    first_yield: dict[int, Hinge] = {}
    for factor, hinges in [*yields, *((step.factor, step.hinges) for step in steps)]:
        for site in hinges:
            if sites.hinge[site] not in first_yield:
                first_yield[sites.hinge[site]] = Hinge(factor, *sites.names[site])
    return Pushover(
        np.array([step.factor for step in steps]),
        sign * np.reshape([step.drift for step in steps], (-1, frame.building.storeys)),
        list(first_yield.values()),
    )


class _Step(NamedTuple):
    factor: float
    drift: np.ndarray
    hinges: list[int]


class _State:
    """The moment at each site, in the sense in which it yields, and the drifts, as the load grows."""

    def __init__(self, structure: Structure, sites: Sites) -> None:
        b, self._sites = structure.frame.building, sites
        self._last_drift = np.maximum(LAST_DRIFT, 2 * b.drift_limit) * b.height
        moments, self._sway = structure.under_kinks()
        self._relief = -(moments + moments.T) / 2
        """How far the moment at each member end falls when a hinge at each turns by one."""
        self._stiffness = 4 * structure.member_stiffness[sites.member]
        self._moment, self.drift = np.zeros(len(sites.member)), np.zeros(b.storeys)

    def _yielded(self) -> np.ndarray:
        return self._moment >= self._sites.strength - AT_YIELD * self._sites.strength.max()

    def hinges(self) -> list[int]:
        return np.flatnonzero(self._yielded()).tolist()

    def load(self, elastic: Response, loaded: bool, until: float = np.inf) -> list[_Step]:
        """Add a growing multiple of the load that has this elastic response."""
        sites = self._sites
        at_ends = np.concatenate([elastic.beam_moment, elastic.column_moment], axis=None).reshape(-1, 2)
        demand = sites.from_ends @ (at_ends * [-1.0, 1.0]).ravel() + loaded * sites.free_moment
        factor, steps = 0.0, [_Step(0.0, self.drift, self.hinges())]
        while factor < until and demand.any() and (abs(self.drift) < (1 - 1e-9) * self._last_drift).all():
            yielded = self._yielded()
            turning = self._turning(yielded, demand)
            kinks = turning @ sites.from_ends[yielded]
            rate = demand - sites.from_ends @ (self._relief @ kinks)
            drifting = elastic.drift + kinks @ self._sway
            rising, moving = ~yielded & (rate > 0), drifting != 0
            to_yield = (sites.strength - self._moment)[rising] / rate[rising]
            to_end = (np.sign(drifting) * self._last_drift - self.drift)[moving] / drifting[moving]
            step = min(to_yield.min(initial=np.inf), to_end.min(initial=np.inf), until - factor)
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
        from_ends = self._sites.from_ends[yielded]
        relief = scale[:, None] * (from_ends @ (from_ends @ self._relief).T) * scale
        root = cholesky(relief + TRACE * np.eye(len(scale)))
        target = solve_triangular(root, scale * demand[yielded], trans="T")
        return scale * nnls(root, target, maxiter=50 * len(scale))[0]
