"""Where a search begins."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hingeline.analysis.rc_frame.frame import Frame, design_axes, from_the_roof
from hingeline.analysis.rc_frame.sizes import size_range
from hingeline.data.structures.building import Building


def first_guess(building: Building, rng: np.random.Generator | None = None) -> Frame:
    """Sizes from the portal method, with nearly the most steel allowed. `rng` scatters both."""
    b = building
    families = ("beam_steel", "beam_steel", "column_steel", "hoop_steel")
    steel = []
    for family, axes in zip(families, list(design_axes(b).values())[2:], strict=True):
        shape = [len(axis) for axis in axes]
        share = np.full(shape, 0.8) if rng is None else rng.uniform(0.2, 0.9, shape)
        steel.append((1 - share) * getattr(b, f"min_{family}") + share * getattr(b, f"max_{family}"))
    scatter = np.ones((2, b.storeys)) if rng is None else rng.uniform(0.8, 1.3, (2, b.storeys))
    depths, sizes = ((least, np.maximum(most, least / 2)) for least, most in size_range(b))
    frame = Frame(b, np.minimum(*depths), np.minimum(*sizes), *steel)
    for _ in range(3):
        depth, size = _portal_sizes(frame) * scatter
        frame = replace(frame, beam_depth=np.clip(depth, *depths), column_size=np.clip(size, *sizes))
    return frame


def _portal_sizes(frame: Frame) -> np.ndarray:
    b, span = frame.building, frame.building.span.max()
    sway = frame.design_shears * b.height / 2
    gravity = frame.beam_load * span**2 / 12
    beam = np.maximum(b.gravity_factor * gravity, gravity + (sway + np.append(sway[1:], 0)) / (2 * b.bays))
    depth = np.sqrt(beam / (0.6 * b.max_beam_steel * b.steel_strength * b.beam_width))
    axial = from_the_roof(frame.beam_load * span + frame.column_weight + 2 * sway / b.span.sum())
    for_axial = np.sqrt(axial / (b.axial_limit * b.concrete_strength))
    for_bending = np.cbrt(beam / (0.8 * b.max_column_steel * b.steel_strength))
    return np.array([depth, np.maximum.accumulate(np.maximum(for_axial, for_bending)[::-1])[::-1]])
