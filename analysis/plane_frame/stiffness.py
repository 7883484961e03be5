"""The stiffness method, in first and second order, on centre lines and without shear strain.

In second order a member's mean axial force acts on the sway of its chord (P-Δ) and on its own bending
(P-δ). Four shapes of curvature put a member's buckling loads within about 1 % of the exact ones, and
Euler's within 0.06 %, so it needs no nodes inside it.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hingeline.analysis.plane_frame.curves import Array
from hingeline.analysis.plane_frame.loading import Loading, SimpleBeams
from hingeline.analysis.plane_frame.response import Response, applied, gathered
from hingeline.analysis.plane_frame.skeleton import STRAINS, Skeleton

_ELASTIC = 1 / np.array([1.0, 3.0, 5.0, 7.0])
"""Each shape of curvature's stiffness, over EI/L."""
_GEOMETRIC = 1 / np.array([12.0, 180.0, 210.0, 630.0])
"""What tension adds to that, over TL."""
_COUPLING = -1 / np.array([60.0, 420.0])
"""Between the first and third shapes, and between the second and fourth, over TL."""
_CLAMPED_BUCKLING = 4 * math.pi**2
_SETTLED = 1e-8
_MOST_ROUNDS = 60


class Stiffness:
    """A design, factorised once. `axial` is EA and `bending` is EI, by member, after any axes of designs.

    `footings` has a 3 by 3 matrix for each of the skeleton's, and `tension` acts as in second order.
    """

    def __init__(
        self,
        skeleton: Skeleton,
        axial: ArrayLike,
        bending: ArrayLike,
        footings: ArrayLike = (),
        tension: Array | None = None,
    ) -> None:
        self.skeleton, length = skeleton, skeleton.length
        pull = np.zeros_like(length) if tension is None else tension * length
        stretching, flexing, pull = np.broadcast_arrays(
            np.divide(axial, length), np.divide(bending, length), pull
        )
        self._designs = pull.shape[:-1]
        crushed = pull <= -_CLAMPED_BUCKLING * flexing
        pull = np.where(crushed, 0.0, pull)
        shapes = flexing[..., None] * _ELASTIC + pull[..., None] * _GEOMETRIC
        self._inner = shapes[..., 2:]
        self._carried = pull[..., None] * _COUPLING / self._inner
        outer = shapes[..., :2] - self._carried**2 * self._inner
        self._members = np.concatenate([stretching[..., None], outer, pull[..., None]], axis=-1)

        ground = np.append(skeleton.springs[skeleton.springs != 0], footings)
        each = self._members.reshape(math.prod(self._designs), STRAINS * len(length))
        every = np.hstack([each, np.broadcast_to(ground, (len(each), len(ground)))])
        self._solve, positive = skeleton.assembly.factorised(every)
        self.stable = positive.reshape(self._designs) & ~crushed.any(axis=-1)
        if tension is None and not self.stable.all():
            raise ArithmeticError("the frame's stiffness matrix is singular")

    def under(self, loading: Loading, weight: Array | None = None) -> Response:
        """The response to every load case. `weight` is each member's own, per length."""
        return self._respond(loading, loading.with_weight(weight))

    def under_kinks(self, member: ArrayLike, position: ArrayLike) -> Response:
        """A load case for each place: a unit sagging rotation locked into a hinge there, and no load."""
        frame, at = self.skeleton, np.asarray(member, np.intp)
        loading = Loading(frame, np.zeros((len(at), len(frame.xy), 3)))
        kinks = np.zeros((len(at), len(frame.length), 2))
        kinks[np.arange(len(at)), at, 0] = 1.0
        kinks[np.arange(len(at)), at, 1] = 6 * np.divide(position, frame.length[at]) - 3
        members = self._members[..., None, :, :]
        locked = np.zeros((*self._designs, len(at), len(frame.length), STRAINS))
        locked[..., 1:3] = members[..., 1:3] * kinks
        displacements, strains = self._move(loading.nodal, loading.beams, locked)
        curvatures = np.concatenate([strains[..., 1:3] - kinks, np.zeros_like(strains[..., :2])], axis=-1)
        return Response(frame, loading, loading.beams, displacements, members * strains - locked, curvatures)

    def _respond(self, loading: Loading, beams: SimpleBeams, own_cases: bool = False) -> Response:
        """With `own_cases`, the last axis of the designs is the load case: each has its own stiffness."""
        members, inner, carried = (
            a if own_cases else a[..., None, :, :] for a in (self._members, self._inner, self._carried)
        )
        clamped = beams.shares[..., :2] - carried * beams.shares[..., 2:]
        locked = np.zeros((*clamped.shape[:-1], STRAINS))
        locked[..., 1:3] = clamped
        displacements, strains = self._move(loading.nodal, beams, locked)
        bends = strains[..., 1:3]
        curvatures = np.concatenate([bends, beams.shares[..., 2:] / inner - carried * bends], axis=-1)
        return Response(self.skeleton, loading, beams, displacements, members * strains - locked, curvatures)

    def _move(self, nodal: Array, beams: SimpleBeams, locked: Array) -> tuple[Array, Array]:
        """Displacements and strains, where `locked` holds the resultants that clamped ends would release."""
        frame, lead, joints = self.skeleton, locked.shape[:-2], 3 * len(self.skeleton.xy)
        loads = applied(frame.resisting, locked.reshape(*lead, STRAINS * len(frame.length)))
        loads -= gathered(frame, beams.end_forces)
        loads[..., :joints] += nodal.reshape(len(nodal), joints)
        reduced = applied(frame.reduction, loads)
        count = math.prod(self._designs)
        each = reduced.reshape(count, math.prod(lead) // count, reduced.shape[-1])
        moved = self._solve(each) if each.size else each
        places = applied(frame.expansion, np.reshape(moved, reduced.shape))
        strains = applied(frame.straining, places).reshape(locked.shape)
        return places[..., :joints].reshape(*lead, len(frame.xy), 3), strains


def second_order(
    skeleton: Skeleton,
    axial: Array,
    bending: Array,
    loading: Loading,
    weight: Array | None = None,
    footings: ArrayLike = (),
) -> Response:
    """Equilibrium on the displaced frame, with the axial forces repeated until they settle."""
    response = Stiffness(skeleton, axial, bending, footings).under(loading, weight)
    buckled = np.zeros(response.resultants.shape[:-2], bool)
    sizes = axial[..., None, :], bending[..., None, :]
    euler = math.pi**2 * sizes[1] / skeleton.length**2
    for round_ in range(2 * _MOST_ROUNDS):
        tension = np.where(buckled[..., None], 0.0, response.resultants[..., 0])
        stiffness = Stiffness(skeleton, *sizes, footings, tension)
        if not (stiffness.stable | buckled).all():
            buckled |= ~stiffness.stable
            continue
        response = stiffness._respond(loading, response.beams, own_cases=True)
        change = np.abs(response.resultants[..., 0] - tension) > _SETTLED * (euler + np.abs(tension))
        moving = change.any(axis=-1) & ~buckled
        if not moving.any():
            break
        if round_ >= _MOST_ROUNDS:
            buckled |= moving
    return replace(response, buckled=buckled)


def buckling_factor(skeleton: Skeleton, axial: Array, bending: Array, tension: Array, most: float) -> float:
    """The multiple of these axial forces at which one design buckles in its plane, up to `most`."""

    def stands(factor: float) -> bool:
        return bool(Stiffness(skeleton, axial, bending, tension=factor * tension).stable)

    if stands(most):
        return most
    low, high = 0.0, most
    while high - low > 1e-6 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if stands(middle) else (low, middle)
    return low
