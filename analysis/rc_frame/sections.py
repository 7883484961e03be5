"""The strength and cracking of sections. Equation numbers are those of Kosaka and Imai."""

from __future__ import annotations

import numpy as np

from hingeline.analysis.rc_frame.frame import Frame
from hingeline.data.structures.building import Building


def beam_yield_moment(frame: Frame, steel: np.ndarray) -> np.ndarray:
    """Eq. 3 and 17, for steel ratios by storey, bay and place."""
    b = frame.building
    depth = b.effective_depth_ratio * frame.beam_depth
    return 0.9 * b.steel_strength * steel * (b.beam_width * depth**2)[:, None, None]


def column_yield_moment(frame: Frame, axial_force: np.ndarray, steel_factor: float = 1.0) -> np.ndarray:
    """Eq. 18, or with a factor eq. 4. A column that the axial force alone exhausts has none."""
    b, size = frame.building, frame.column_size[:, None]
    stress = axial_force / size**2
    of_steel = 0.8 * steel_factor * frame.column_steel * b.steel_strength
    return np.maximum(of_steel + 0.5 * stress * (1 - stress / b.concrete_strength), 0.0) * size**3


def column_shear_strength(frame: Frame) -> np.ndarray:
    return shear_strength(frame.building, frame.hoop_steel, frame.column_size[:, None] ** 2)


def shear_strength(b: Building, hoops: np.ndarray | float, area: np.ndarray) -> np.ndarray:
    """The short-term allowable shear of the Architectural Institute of Japan's 1971 standard."""
    concrete = 1.5 * min(b.concrete_strength / 30, 5 * b.kgf_per_cm2 + b.concrete_strength / 100)
    stress = concrete + 0.5 * b.hoop_strength * (hoops - 0.002)
    return stress * 7 / 8 * b.effective_depth_ratio * area


def beam_cracking_moments(frame: Frame) -> tuple[np.ndarray, np.ndarray]:
    """Eq. 16 by storey, sagging and hogging."""
    moment = _cracking_stress(frame.building) * frame.beam_inertia
    return moment / frame.beam_centroid, moment / (frame.beam_depth - frame.beam_centroid)


def column_cracking_moment(frame: Frame, axial_force: np.ndarray) -> np.ndarray:
    """Eq. 16."""
    size = frame.column_size[:, None]
    return np.maximum(_cracking_stress(frame.building) * size**3 + axial_force * size, 0.0) / 6


def beam_stiffness_reduction(frame: Frame, steel: np.ndarray) -> np.ndarray:
    """For the tension steel by storey, bay and end. A beam that has yielded no longer gains from its slab."""
    shear_span = frame.clear_span / 2 / frame.beam_depth[:, None]
    return (
        _stiffness_reduction(frame.building, steel, shear_span[..., None]) / frame.slab_factor[:, None, None]
    )


def column_stiffness_reduction(frame: Frame, axial_force: np.ndarray) -> np.ndarray:
    b, size = frame.building, frame.column_size[:, None]
    axial_ratio = axial_force / (b.concrete_strength * size**2)
    return _stiffness_reduction(b, frame.column_steel, frame.clear_height[:, None] / 2 / size, axial_ratio)


def _stiffness_reduction(
    building: Building, steel: np.ndarray, shear_span_ratio: np.ndarray, axial_ratio: np.ndarray | float = 0.0
) -> np.ndarray:
    """Eq. 19: the secant stiffness at yield over the elastic one."""
    modular_ratio = building.steel_modulus / building.concrete_modulus
    terms = 0.043 + 1.64 * modular_ratio * steel + 0.043 * shear_span_ratio + 0.33 * axial_ratio
    return terms * building.effective_depth_ratio**2


def _cracking_stress(building: Building) -> float:
    return 2 * np.sqrt(building.concrete_strength / building.kgf_per_cm2) * building.kgf_per_cm2
