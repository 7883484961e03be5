"""Load cases, reduced to what the stiffness method needs.

Each member first carries its own loads as a simple beam. What is left for the frame is that beam's reactions,
and the mean of its moment against each shape of curvature. The shapes are Legendre's polynomials: the first
two are the member's bow and wave, and the other two bend it without turning its ends.
"""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hingeline.analysis.plane_frame.curves import Array, Curve, superposed
from hingeline.analysis.plane_frame.skeleton import Skeleton
from hingeline.analysis.plane_frame.spans import Spans, line, polynomial
from hingeline.data.structures.plane_frame import DIRECTIONS, PlaneFrame

CURVATURES = np.array([[1, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]], float)
"""By shape, and by rising power of the share of the member's length."""
_PRODUCTS = 1 / (1.0 + np.add.outer(np.arange(4), np.arange(4)))


class SimpleBeams(NamedTuple):
    """By load case and member. The ends share an axial load so that the mean tension is zero."""

    tension: Curve
    moment: Curve
    end_forces: Array
    """What the nodes put on the member, in its own axes."""
    shares: Array
    """The mean of the moment times each of the `CURVATURES`."""

    def combined(self, factors: Array) -> SimpleBeams:
        return SimpleBeams(
            self.tension.combined(factors),
            self.moment.combined(factors),
            superposed(factors, self.end_forces),
            superposed(factors, self.shares),
        )


def simple_beams(spans: Spans, tension: Curve, moment: Curve) -> SimpleBeams:
    """From the forces that the loads cause when nothing acts on each member's start."""
    mean, tip = tension.integral().at_end() / spans.length, moment.at_end()
    tension, moment = tension - line(spans, mean, mean), moment - line(spans, 0 * tip, tip)
    ends = [mean, -tip / spans.length, 0 * tip, tension.at_end(), -moment.slope().at_end(), 0 * tip]
    shapes = polynomial(spans, CURVATURES).coefficients
    means = np.einsum("csi,ij,ksj->csk", moment.coefficients, _PRODUCTS, shapes)
    shares = np.add.reduceat(means * spans.width[:, None], spans.first, axis=1) / spans.length[:, None]
    return SimpleBeams(tension, moment, np.stack(ends, axis=-1), shares)


class Loading:
    """`nodal` is by load case, node and global direction. `gravity` is each case's factor on self-weight."""

    def __init__(
        self, skeleton: Skeleton, nodal: ArrayLike, spans: Spans | None = None, gravity: ArrayLike = 0.0
    ) -> None:
        self.nodal: Array = np.asarray(nodal, float)
        self.spans = spans = spans or Spans(skeleton.length, len(self.nodal))
        self.gravity: Array = np.broadcast_to(np.asarray(gravity, float), len(self.nodal))
        self.beams = simple_beams(spans, spans.tension, spans.moment)
        self._of_unit_weight = simple_beams(
            spans,
            polynomial(spans, [[0, 1]]).times(skeleton.sin * skeleton.length),
            polynomial(spans, [[0, 0, -0.5, 0]]).times(skeleton.cos * skeleton.length**2),
        )
        self.deflections = polynomial(spans, _deflections()).times(skeleton.length).coefficients
        """From the chord, for a unit of each shape of curvature times the length."""

    @classmethod
    def of(cls, skeleton: Skeleton, frame: PlaneFrame, gravity: ArrayLike = 0.0) -> Loading:
        """The frame's load cases, in its order."""
        number, cases = {node: index for index, node in enumerate(frame.nodes)}, frame.load_cases.values()
        nodal = np.zeros((len(cases), len(number), 3))
        for index, loads in enumerate(cases):
            for (node, direction), load in loads.nodal.items():
                nodal[index, number[node], DIRECTIONS.index(direction)] = load
        return cls(skeleton, nodal, Spans.of(frame.members, list(cases)), gravity)

    def combined(self, factors: ArrayLike) -> Loading:
        """The loading whose cases are sums of these. `factors` is by sum and load case."""
        weights, sums = np.asarray(factors, float), copy(self)
        sums.nodal, sums.gravity = superposed(weights, self.nodal), weights @ self.gravity
        sums.beams = self.beams.combined(weights)
        return sums

    def with_weight(self, weight: Array | None) -> SimpleBeams:
        """`weight` is per length, by any leading axes and then by member. It acts in -y."""
        if weight is None or not self.gravity.any():
            return self.beams
        given, unit = self.beams, self._of_unit_weight
        factor = np.asarray(weight)[..., None, :] * self.gravity[:, None]
        return SimpleBeams(
            given.tension + unit.tension.times(factor),
            given.moment + unit.moment.times(factor),
            given.end_forces + unit.end_forces * factor[..., None],
            given.shares + unit.shares * factor[..., None],
        )


def _deflections() -> Array:
    found = np.zeros((4, 6))
    found[:, 2:] = CURVATURES / (np.arange(1, 5) * np.arange(2, 6))
    found[:, 1] = -found.sum(axis=1)
    return found
