"""A building with its sizes and steel: the names of a design, the quantities and the loads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from hingeline.data.structures.building import CUT_OFF, PLACES, Building

BAR_SHARES = np.array([CUT_OFF, 1 - 2 * CUT_OFF, CUT_OFF])
"""The share of the span over which the steel of each place runs."""


def design_axes(building: Building) -> dict[str, tuple[tuple[int | str, ...], ...]]:
    """Each family of the design, with the labels along its axes. Column lines count from 1 at the left."""
    storeys, bays, lines = (
        tuple(range(1, count + 1)) for count in (building.storeys, building.bays, building.bays + 1)
    )
    return {
        "beam_depth": (storeys,),
        "column_size": (storeys,),
        "top_steel": (storeys, bays, PLACES),
        "bottom_steel": (storeys, bays, PLACES),
        "column_steel": (storeys, lines),
        "hoop_steel": (storeys, lines),
    }


def design_names(building: Building) -> dict[str, tuple[str, tuple[int | str, ...]]]:
    """Each name of a design, such as `top_steel.2.1.left`, with its family and its index."""
    return {
        ".".join(map(str, (family, *index))): (family, index)
        for family, axes in design_axes(building).items()
        for index in product(*axes)
    }


@dataclass(frozen=True)
class Frame:
    """Steel is a ratio: a beam's bars on one face over b·d, and a column's over D²."""

    building: Building
    beam_depth: np.ndarray
    column_size: np.ndarray
    top_steel: np.ndarray
    bottom_steel: np.ndarray
    column_steel: np.ndarray
    hoop_steel: np.ndarray

    @classmethod
    def from_design(cls, building: Building, design: Mapping[str, float]) -> Frame:
        axes = design_axes(building)
        values: dict[str, list[float]] = {family: [] for family in axes}
        for name, (family, _) in design_names(building).items():
            values[family].append(design[name])
        return cls(building, **{f: np.reshape(values[f], [len(axis) for axis in axes[f]]) for f in axes})

    @property
    def beam_inertia(self) -> np.ndarray:
        return self.slab_factor * self.building.beam_width * self.beam_depth**3 / 12

    @property
    def slab_factor(self) -> np.ndarray:
        """A beam's inertia with its slab, over that without."""
        b, depth = self.building, self.beam_depth
        if b.slab_thickness is None:
            return np.full(b.storeys, b.slab_factor)
        above, soffit = depth - self.beam_centroid, self.beam_centroid
        under_slab = above - np.minimum(b.slab_thickness, depth)
        tee = (
            b.slab_width * above**3 - (b.slab_width - b.beam_width) * under_slab**3 + b.beam_width * soffit**3
        )
        return 4 * tee / (b.beam_width * depth**3)

    @property
    def beam_centroid(self) -> np.ndarray:
        """Above the soffit. A slab with no given size is a thin flange that gives the beam its inertia."""
        b, depth = self.building, self.beam_depth
        if b.slab_thickness is None:
            return depth * (2 + b.slab_factor) / 6
        slab = np.minimum(b.slab_thickness, depth)
        web, flange = b.beam_width * (depth - slab), b.slab_width * slab
        return (web * (depth - slab) / 2 + flange * (depth - slab / 2)) / (web + flange)

    @property
    def column_inertia(self) -> np.ndarray:
        return self.column_size**4 / 12

    @property
    def end_offsets(self) -> np.ndarray:
        """From the centre line to the beam's face, by storey and column end. The base has none."""
        return np.stack([below(self.beam_depth), self.beam_depth], axis=-1) / 2

    @property
    def clear_height(self) -> np.ndarray:
        return self.building.height - self.end_offsets.sum(axis=1)

    @property
    def clear_span(self) -> np.ndarray:
        return self.building.span - self.column_size[:, None]

    @property
    def concrete_volumes(self) -> np.ndarray:
        """By storey, on centre-line lengths."""
        b = self.building
        return b.beam_width * self.beam_depth * b.span.sum() + (b.bays + 1) * self.column_size**2 * b.height

    @property
    def steel_volumes(self) -> dict[str, float]:
        b = self.building
        beam_sections = b.beam_width * b.effective_depth_ratio * self.beam_depth
        columns = self.column_size**2 * b.height
        core = 2 * b.effective_depth_ratio - 1
        return {
            "beam": float(beam_sections @ ((self.top_steel + self.bottom_steel) @ BAR_SHARES) @ b.span),
            "column": float(2 * columns @ self.column_steel.sum(axis=1)),
            "hoop": float(2 * core * columns @ self.hoop_steel.sum(axis=1)),
        }

    @property
    def objective(self) -> float:
        """Eq. 15: the weight, or the cost."""
        b, concrete, steel = self.building, self.concrete_volumes.sum(), sum(self.steel_volumes.values())
        if b.objective == "cost":
            return float(b.concrete_price * concrete + b.steel_price * steel)
        return float(b.concrete_unit_weight * concrete + b.steel_unit_weight * steel)

    @property
    def beam_load(self) -> np.ndarray:
        """The uniform gravity load on each storey's beams."""
        b = self.building
        return b.floor_load * b.tributary_width + b.concrete_unit_weight * b.beam_width * self.beam_depth

    @property
    def column_weight(self) -> np.ndarray:
        return self.building.concrete_unit_weight * self.column_size**2 * self.building.height

    @property
    def seismic_weights(self) -> np.ndarray:
        """By floor, each with its beams and the columns beneath it."""
        b = self.building
        floors = b.seismic_floor_load * b.tributary_width * b.span.sum()
        return floors + b.concrete_unit_weight * self.concrete_volumes

    @property
    def shear_pattern(self) -> np.ndarray:
        """Each storey's seismic shear for a base shear of one."""
        b, weights = self.building, self.seismic_weights
        if b.distribution == "given":
            return b.shear_ratio
        if b.distribution == "triangular":
            shears = from_the_roof(weights * np.cumsum(b.height))
            return shears / shears[0]
        share = from_the_roof(weights) / weights.sum()
        period = 0.02 * b.height.sum() / b.metre
        return share * (1 + (1 / np.sqrt(share) - share) * 2 * period / (1 + 3 * period))

    @property
    def design_shears(self) -> np.ndarray:
        return self.building.base_shear_coefficient * self.seismic_weights.sum() * self.shear_pattern


def from_the_roof(by_storey: np.ndarray) -> np.ndarray:
    """The sum over each storey and those above it."""
    return np.cumsum(by_storey[::-1], axis=0)[::-1]


def below(by_storey: np.ndarray) -> np.ndarray:
    """Each storey's value for the storey beneath it, and zero at the ground."""
    return np.concatenate([np.zeros_like(by_storey[:1]), by_storey[:-1]])


def at_joints(at_ends: np.ndarray) -> np.ndarray:
    """From values by storey, bay and beam end to their sums by storey and column line."""
    return np.pad(at_ends[..., 0], ((0, 0), (0, 1))) + np.pad(at_ends[..., 1], ((0, 0), (1, 0)))
