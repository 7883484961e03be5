"""What a frame does under its load cases. Each part is worked out when it is first asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hingeline.analysis.plane_frame.curves import Array, Curve, superposed
from hingeline.analysis.plane_frame.loading import Loading, SimpleBeams
from hingeline.analysis.plane_frame.skeleton import Skeleton
from hingeline.analysis.plane_frame.spans import line


@dataclass
class Response:
    """Arrays run over the designs' leading axes if there are any, then load cases, then nodes or members."""

    skeleton: Skeleton
    loading: Loading
    beams: SimpleBeams
    displacements: Array
    """In global axes: x, y, rz."""
    resultants: Array
    """The force that does work on each of a member's four strains. The first is its mean tension."""
    curvatures: Array
    """How much of each shape of curvature a member has, times its length."""
    buckled: Any = None
    """In second order, the load cases with no stable equilibrium. Their figures are of first order."""

    def combined(self, factors: ArrayLike) -> Response:
        """The response to sums of the load cases. `factors` is by sum and load case."""
        if self.buckled is not None:
            raise ValueError("second-order responses cannot be added. Combine the loading instead.")
        weights = np.asarray(factors, float)
        sums: dict[str, Any] = {
            name: superposed(weights, getattr(self, name))
            for name in ("displacements", "resultants", "curvatures")
        }
        return replace(
            self, loading=self.loading.combined(weights), beams=self.beams.combined(weights), **sums
        )

    @cached_property
    def end_forces(self) -> Array:
        """What the nodes put on each member, in its own axes: along, across and moment, at each end."""
        tension, bow, wave, lean = np.moveaxis(self.resultants, -1, 0)
        shear = (6 * wave - lean) / self.skeleton.length
        ends = [-tension, shear, 3 * wave - bow, tension, -shear, 3 * wave + bow]
        return np.stack(ends, axis=-1) + self.beams.end_forces

    @cached_property
    def reactions(self) -> Array:
        """What supports, springs and footings put on each node, in global axes."""
        frame = self.skeleton
        on_nodes = gathered(frame, self.end_forces)[..., : 3 * len(frame.xy)]
        return (on_nodes.reshape(self.displacements.shape) - self.loading.nodal) * frame.supported[:, None]

    @cached_property
    def tension(self) -> Curve:
        mean = self.resultants[..., self.loading.spans.member, :1]
        return self.beams.tension + Curve(self.loading.spans, mean)

    @cached_property
    def moment(self) -> Curve:
        """Positive where it stretches the right side, looking from the member's start to its end."""
        bow, wave = self.resultants[..., 1], 3 * self.resultants[..., 2]
        straight = self.beams.moment + line(self.loading.spans, bow - wave, bow + wave)
        return straight if self.buckled is None else straight + self.deflection.times(self._bowing_tension)

    @cached_property
    def shear(self) -> Curve:
        """The slope of the moment."""
        return self.moment.slope()

    @cached_property
    def deflection(self) -> Curve:
        """Across each member, from its chord. Exact in first order, unless a load cuts the member."""
        spans = self.loading.spans
        amounts = self.curvatures[..., spans.member, :]
        return Curve(spans, np.einsum("...sk,ksp->...sp", amounts, self.loading.deflections))

    @property
    def _bowing_tension(self) -> Array:
        return self.resultants[..., 0] * ~self.buckled[..., None]


def gathered(skeleton: Skeleton, end_forces: Array) -> Array:
    """Forces on the members' ends, in their own axes, summed at the skeleton's places in global axes."""
    return applied(skeleton.gathering, end_forces.reshape(*end_forces.shape[:-2], 6 * len(skeleton.length)))


def applied(matrix: Any, vectors: Array) -> Array:
    """A sparse matrix times each vector on the last axis."""
    *lead, size = vectors.shape
    return (matrix @ vectors.reshape(int(np.prod(lead)), size).T).T.reshape(*lead, matrix.shape[0])
