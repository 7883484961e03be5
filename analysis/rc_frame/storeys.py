"""Each storey's trilinear curve of shear against drift: eq. 16 to 24 of Kosaka and Imai, as they stand."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hingeline.analysis.rc_frame import sections
from hingeline.analysis.rc_frame.elastic import SectionForces, beam_places
from hingeline.analysis.rc_frame.frame import Frame, at_joints, below
from hingeline.data.structures.building import LATEST_CRACK, SWAYS


class Curves(NamedTuple):
    """By storey, for one direction of sway. A storey that would yield before it cracks does both at once."""

    stiffness: np.ndarray
    cracking_shear: np.ndarray
    yield_shear: np.ndarray
    yield_drift: np.ndarray

    @property
    def cracking_drift(self) -> np.ndarray:
        return self.cracking_shear / self.stiffness

    def drift_at(self, shear: np.ndarray) -> np.ndarray:
        """The drift δp. Beyond the storey's strength, where there is none, the yield drift is scaled up."""
        with np.errstate(divide="ignore", invalid="ignore"):
            progress = (shear - self.cracking_shear) / (self.yield_shear - self.cracking_shear)
            cracked = self.cracking_drift + progress * (self.yield_drift - self.cracking_drift)
            beyond = np.where(self.yield_shear > 0, self.yield_drift * shear / self.yield_shear, np.inf)
        branches = [shear <= self.cracking_shear, shear <= self.yield_shear]
        return np.select(branches, [shear / self.stiffness, cracked], beyond)


def tension_steel(frame: Frame, sway: int) -> np.ndarray:
    """The steel that a sway puts in tension, by storey, bay and beam end."""
    left, right = (frame.bottom_steel, frame.top_steel)[::sway]
    return np.stack([left[..., 0], right[..., -1]], axis=-1)


def joint_shares(frame: Frame) -> np.ndarray:
    """The share of a joint's beam moments that one column takes: half, or at the roof all."""
    return np.append(np.full(frame.building.storeys - 1, 0.5), 1.0)[:, None]


def storey_curves(frame: Frame, sway: str, forces: Mapping[str, SectionForces]) -> Curves:
    """Columns crack under the axial force of gravity, and yield under that of gravity with the earthquake."""
    b, sign, service_axial = frame.building, SWAYS[sway], forces["service"].axial_force
    steel = tension_steel(frame, sign)
    column = _to_centre_line(frame, sections.column_yield_moment(frame, forces[sway].axial_force))
    at_faces = sections.beam_yield_moment(frame, steel)
    at_joint = at_joints(at_faces * (b.span / frame.clear_span)[..., None])
    beams = _from_beams(frame, at_joint)
    beams[0, :, 0] = np.inf
    at_yield = np.minimum(column, beams)  # The least of the four patterns takes the weaker side at each end.
    yield_shear = at_yield.sum(axis=-1) / b.height[:, None]
    strength = yield_shear.sum(axis=1)

    beam_reduction = sections.beam_stiffness_reduction(frame, steel)
    if b.beam_softening:
        level = _level(at_yield[..., 1] + np.pad(at_yield[1:, :, 0], ((0, 1), (0, 0))), at_joint)
        crack = np.minimum(_level(_beam_cracking(frame, sign), at_faces), LATEST_CRACK)
        beam_reduction = _secant(beam_reduction, crack, np.stack([level[:, :-1], level[:, 1:]], axis=-1))
    column_reduction = _column_reduction(frame, service_axial, _level(at_yield, column)).mean(axis=-1)
    yield_drift = (yield_shear / _column_stiffness(frame, beam_reduction, column_reduction)).mean(axis=1)

    stiffness = _column_stiffness(frame, np.ones((b.storeys, b.bays, 2)), 1.0)
    total = stiffness.sum(axis=1)
    if b.elastic_cracking:
        cracking = _elastic_cracking_shear(frame, sign, forces, strength)
    else:
        cracking = total * (_cracking_shears(frame, sign, service_axial) / stiffness).mean(axis=1)
    return Curves(total, np.minimum(cracking, strength), strength, yield_drift)


def _column_stiffness(frame: Frame, on_beams: np.ndarray, on_columns: np.ndarray | float) -> np.ndarray:
    """Muto's D-value method, with factors on the stiffness of each beam end and each column."""
    b = frame.building
    column = on_columns * (frame.column_inertia / b.height)[:, None]
    beams = at_joints(on_beams * (frame.beam_inertia[:, None] / b.span)[..., None])
    ratio = (beams + below(beams)) / (2 * column)
    share = ratio / (2 + ratio)
    share[0] = (0.5 + 2 * ratio[0]) / (2 + 2 * ratio[0])
    return share * 12 * b.concrete_modulus * column / b.height[:, None] ** 2


def _cracking_shears(frame: Frame, sway: int, axial_force: np.ndarray) -> np.ndarray:
    """For each column, the mean of the shears that crack its two ends and the beams at each of them."""
    b = frame.building
    own = _to_centre_line(frame, sections.column_cracking_moment(frame, axial_force))
    beams = _from_beams(frame, at_joints(_beam_cracking(frame, sway)))
    count = np.append(3, np.full(b.storeys - 1, 4))
    return (own + beams).sum(axis=-1) / (count * b.height / 2)[:, None]


def _elastic_cracking_shear(
    frame: Frame, sway: int, forces: Mapping[str, SectionForces], strength: np.ndarray
) -> np.ndarray:
    """The same mean, with the storey's shear at which each section cracks by the elastic analysis.

    A section that the sway hardly bends counts as cracking when the storey yields.
    """
    pattern, shears = forces["pattern"], frame.shear_pattern[:, None, None]
    own = sections.column_cracking_moment(frame, forces["service"].axial_force)[..., None]
    with np.errstate(divide="ignore", invalid="ignore"):
        columns = own / abs(pattern.column_moment)
        beams = _beam_cracking(frame, sway) / abs(pattern.beams.at(beam_places(frame)[..., ::2]))
    own, above, beneath = (
        np.fmin(shears * factor, strength[:, None, None]) for factor in (columns, beams, below(beams))
    )
    count = at_joints(np.ones_like(beams))
    return ((own.sum(axis=-1) + at_joints(above + beneath)) / (2 + count + below(count))).mean(axis=1)


def _beam_cracking(frame: Frame, sway: int) -> np.ndarray:
    """By storey, bay and end."""
    moments = np.stack(sections.beam_cracking_moments(frame)[::sway], axis=-1)
    return moments[:, None, :].repeat(frame.building.bays, axis=1)


def _column_reduction(frame: Frame, axial_force: np.ndarray, level: np.ndarray) -> np.ndarray:
    cracking_moment = sections.column_cracking_moment(frame, axial_force)
    with np.errstate(divide="ignore", invalid="ignore"):
        crack = (cracking_moment / sections.column_yield_moment(frame, axial_force))[..., None]
    return _secant(sections.column_stiffness_reduction(frame, axial_force)[..., None], crack, level)


def _secant(at_yield: np.ndarray, crack: np.ndarray, level: np.ndarray) -> np.ndarray:
    """α on a member end's trilinear curve. `crack` and `level` are shares of its yield moment."""
    with np.errstate(divide="ignore", invalid="ignore"):
        rotation = crack + (level - crack) / (1 - crack) * (1 / at_yield - crack)
        return np.where(level > crack, level / rotation, 1.0)


def _level(moment: np.ndarray, strength: np.ndarray) -> np.ndarray:
    return np.divide(moment, strength, out=np.ones_like(strength), where=strength > 0)


def _to_centre_line(frame: Frame, at_face: np.ndarray) -> np.ndarray:
    """A column's moment, carried from the beam face to the joint at each end."""
    half = frame.building.height[:, None] / 2
    return at_face[..., None] * (half / (half - frame.end_offsets))[:, None, :]


def _from_beams(frame: Frame, by_joint: np.ndarray) -> np.ndarray:
    """What each column end takes of the moments at its joint."""
    shared = by_joint * joint_shares(frame)
    return np.stack([below(shared), shared], axis=-1)
