"""The building as a plane frame on centre lines, with fixed bases and floors rigid in their plane."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hingeline.analysis.plane_frame import response
from hingeline.analysis.plane_frame.loading import Loading
from hingeline.analysis.plane_frame.skeleton import Skeleton
from hingeline.analysis.plane_frame.stiffness import Stiffness
from hingeline.analysis.rc_frame.frame import Frame
from hingeline.analysis.rc_frame.spans import Parabolas, bar_reaches

KINKS_AT_ONCE = 128


class Response(NamedTuple):
    """End moments are anticlockwise on the member, and compression is positive."""

    beam_moment: np.ndarray
    """By storey, bay and end."""
    column_moment: np.ndarray
    """By storey, line and end."""
    axial_force: np.ndarray
    rotation: np.ndarray
    """Of the joint above each column, as is `rise`."""
    rise: np.ndarray
    drift: np.ndarray


class Structure:
    """A frame's stiffness, factorised once. Its members are the beams and then the columns, storey by storey.

    `on_beams` and `on_columns` are factors on each member's bending stiffness.
    """

    def __init__(
        self, frame: Frame, on_beams: np.ndarray | float = 1.0, on_columns: np.ndarray | float = 1.0
    ) -> None:
        self.frame, b = frame, frame.building
        self._skeleton, self._gravity = _grid(tuple(b.height), tuple(b.span))
        area = self._by_member((b.beam_width * frame.beam_depth)[:, None], frame.column_size[:, None] ** 2)
        inertia = self._by_member(
            on_beams * frame.beam_inertia[:, None], on_columns * frame.column_inertia[:, None]
        )
        self.member_stiffness = b.concrete_modulus * inertia / self._skeleton.length
        self._stiffness = Stiffness(self._skeleton, b.concrete_modulus * area, b.concrete_modulus * inertia)

    def under_gravity(self) -> Response:
        """A column's whole weight acts at its head."""
        frame = self.frame
        nodal = self._no_loads()
        nodal[1:, :, 1] = -frame.column_weight[:, None]
        loading = Loading(self._skeleton, nodal.reshape(1, -1, 3), self._gravity.spans, gravity=1.0)
        return self._read(self._stiffness.under(loading, self._by_member(frame.beam_load[:, None], 0.0)))

    def under_shears(self, shears: np.ndarray) -> Response:
        nodal = self._no_loads()
        nodal[1:, 0, 0] = -np.diff(shears, append=0.0)
        loading = Loading(self._skeleton, nodal.reshape(1, -1, 3), self._gravity.spans)
        return self._read(self._stiffness.under(loading))

    def under_kinks(self) -> tuple[np.ndarray, np.ndarray]:
        """For a unit sagging turn of a hinge at each member end: the sagging at each end, and the drifts."""
        length = self._skeleton.length
        member, at = np.arange(len(length)).repeat(2), np.outer(length, [0.0, 1.0]).ravel()
        moments, drifts = [], []
        for first in range(0, len(at), KINKS_AT_ONCE):
            found = self._stiffness.under_kinks(*(a[first : first + KINKS_AT_ONCE] for a in (member, at)))
            moments.append((found.end_forces[..., 2::3] * [-1.0, 1.0]).reshape(-1, len(at)))
            drifts.append(np.diff(found.displacements[:, :: self.frame.building.bays + 1, 0]))
        return np.concatenate(moments), np.concatenate(drifts)

    def _no_loads(self) -> np.ndarray:
        return np.zeros((self.frame.building.storeys + 1, self.frame.building.bays + 1, 3))

    def _by_member(self, beams: np.ndarray, columns: np.ndarray | float) -> np.ndarray:
        b = self.frame.building
        return np.append(
            np.broadcast_to(beams, (b.storeys, b.bays)), np.broadcast_to(columns, (b.storeys, b.bays + 1))
        )

    def _read(self, found: response.Response) -> Response:
        b = self.frame.building
        beams, columns = (
            part.reshape(b.storeys, -1, 6) for part in np.split(found.end_forces[0], [b.storeys * b.bays])
        )
        sway, rise, rotation = found.displacements[0].reshape(b.storeys + 1, -1, 3).transpose(2, 0, 1)
        return Response(
            beams[..., 2::3], columns[..., 2::3], columns[..., 0], rotation[1:], rise[1:], np.diff(sway[:, 0])
        )


@lru_cache(maxsize=4)
def _grid(heights: tuple[float, ...], spans: tuple[float, ...]) -> tuple[Skeleton, Loading]:
    """Nodes run floor by floor from the ground."""
    x, y = np.meshgrid(np.cumsum([0.0, *spans]), np.cumsum([0.0, *heights]))
    nodes = np.arange(x.size).reshape(x.shape)
    ends = [np.append(nodes[1:, :-1], nodes[:-1]), np.append(nodes[1:, 1:], nodes[1:])]
    floor = nodes.ravel() // x.shape[1] - 1
    skeleton = Skeleton(np.stack([x, y], axis=-1), np.transpose(ends), floor[:, None] < 0, floors=floor)
    return skeleton, Loading(skeleton, np.zeros((1, x.size, 3)))


class SectionForces(NamedTuple):
    beams: Parabolas
    column_moment: np.ndarray
    """At the beams' faces, positive with the right face in tension, by storey, line and end."""
    axial_force: np.ndarray


def column_faces(frame: Frame) -> np.ndarray:
    """Where the beams' faces lie along each column, as shares of its height, by storey, line and end."""
    offsets = frame.end_offsets / frame.building.height[:, None]
    faces = np.stack([offsets[:, 0], 1 - offsets[:, 1]], axis=-1)
    return faces[:, None, :].repeat(frame.building.bays + 1, axis=1)


def beam_places(frame: Frame) -> np.ndarray:
    """The columns' faces and mid-span, as shares of the span, by storey, bay and place."""
    reaches = bar_reaches(frame)
    return np.stack([reaches[..., 0], np.full_like(reaches[..., 0], 0.5), reaches[..., -1]], axis=-1)


def section_forces(frame: Frame, found: Response, on_gravity: float) -> SectionForces:
    """`on_gravity` is the share of their gravity load that the beams carry in this response."""
    bulge = on_gravity * frame.beam_load[:, None] * frame.building.span**2 / 2
    faces, columns = column_faces(frame), found.column_moment
    return SectionForces(
        Parabolas(-found.beam_moment[..., 0], found.beam_moment[..., 1], bulge),
        columns[..., 1:] * faces - columns[..., :1] * (1 - faces),
        found.axial_force,
    )


def combinations(structure: Structure) -> dict[str, SectionForces]:
    """The forces under `service` gravity, factored `gravity`, and gravity with a sway `right` or `left`.

    `pattern` is a base shear of one to the right, alone.
    """
    frame = structure.frame
    dead, quake = structure.under_gravity(), structure.under_shears(frame.shear_pattern)
    base_shear = float(frame.design_shears[0])
    factors = {
        "service": (1.0, 0.0),
        "gravity": (frame.building.gravity_factor, 0.0),
        "right": (1.0, base_shear),
        "left": (1.0, -base_shear),
        "pattern": (0.0, 1.0),
    }
    return {
        name: section_forces(
            frame, Response(*(on_dead * d + on_quake * q for d, q in zip(dead, quake, strict=True))), on_dead
        )
        for name, (on_dead, on_quake) in factors.items()
    }
