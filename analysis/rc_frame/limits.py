"""Every limit of eq. 2 to 14, as a utilisation: 1 is at the limit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hingeline.analysis.rc_frame import sections
from hingeline.analysis.rc_frame.elastic import Structure, combinations
from hingeline.analysis.rc_frame.frame import Frame, at_joints
from hingeline.analysis.rc_frame.spans import Extreme, bar_reaches
from hingeline.analysis.rc_frame.storeys import joint_shares, storey_curves, tension_steel
from hingeline.data.structures.building import ENDS, PLACES, SWAYS

LOADINGS = {"gravity": "factored gravity", "right": "sway right", "left": "sway left"}


class Limit(NamedTuple):
    """Utilisations by storey, and then along `axes`, each a word to number or a list of labels."""

    family: str
    utilisation: np.ndarray
    axes: tuple[str | Sequence[str], ...] = ()
    condition: str = ""

    def worst(self, storey: int) -> tuple[float, str]:
        """The greatest utilisation in a storey (from 0), and where it is."""
        values = self.utilisation[storey]
        index = np.unravel_index(np.argmax(values.round(9)), values.shape)
        where = [
            f"{axis} {i + 1}" if isinstance(axis, str) else axis[int(i)]
            for axis, i in zip(self.axes, index, strict=True)
        ]
        return float(values.max()), ", ".join(filter(None, [*where, self.condition]))


class Analysis:
    """A frame's forces, its storey curves for each sway, and its limits."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.structure = Structure(frame)
        self.forces = combinations(self.structure)
        self.curves = {sway: storey_curves(frame, sway, self.forces) for sway in SWAYS}

    @cached_property
    def limits(self) -> list[Limit]:
        seismic = [limit for sway in SWAYS for limit in self._seismic_limits(sway)]
        found = [*self._strength_limits(), *seismic, *_size_limits(self.frame), *_steel_limits(self.frame)]
        return [
            one._replace(utilisation=np.where(np.isnan(u := one.utilisation), np.inf, u)) for one in found
        ]

    def beam_usage(self, loading: str) -> dict[str, tuple[np.ndarray, Extreme]]:
        """For `hogging` and `sagging`: the utilisation of each place's bars, and their worst moment."""
        frame, beams = self.frame, self.forces[loading].beams
        reaches, factor = bar_reaches(frame), frame.building.beam_strength_factor
        return {
            sense: (_over(worst.moment, factor * sections.beam_yield_moment(frame, steel)), worst)
            for sense, worst, steel in (
                ("hogging", beams.hogging(reaches), frame.top_steel),
                ("sagging", beams.sagging(reaches), frame.bottom_steel),
            )
        }

    def _strength_limits(self) -> Iterator[Limit]:
        frame, b = self.frame, self.frame.building
        for loading, words in LOADINGS.items():
            _, column, axial = self.forces[loading]
            used = np.stack([used for used, _ in self.beam_usage(loading).values()], axis=-1)
            yield Limit("beam_strength", used, ("bay", PLACES, ("top bars", "bottom bars")), words)
            strength = sections.column_yield_moment(frame, axial, b.column_strength_factor)[..., None]
            used = np.where(strength > 0, _over(abs(column), strength), np.inf)
            yield Limit("column_strength", used, ("line", ENDS), words)

    def _seismic_limits(self, sway: str) -> Iterator[Limit]:
        frame, b, words = self.frame, self.frame.building, LOADINGS[sway]
        axial, curves, shears = self.forces[sway].axial_force, self.curves[sway], frame.design_shears
        stress = axial / frame.column_size[:, None] ** 2
        yield Limit("axial_stress", _over(stress, b.axial_limit * b.concrete_strength), ("line",), words)

        columns = sections.column_yield_moment(frame, axial)
        beams = at_joints(sections.beam_yield_moment(frame, tension_steel(frame, SWAYS[sway])))
        shear = (columns + np.minimum(columns, beams * joint_shares(frame))) / frame.clear_height[:, None]
        yield Limit("column_shear", _over(shear, sections.column_shear_strength(frame)), ("line",), words)

        required = b.strong_column_factor * beams
        required[-1] *= b.strong_column_at_roof
        above = np.pad(columns[1:], ((0, 1), (0, 0)))
        yield Limit("strong_column", _over(required, columns + above), ("line",), words)
        yield Limit("storey_strength", _over(shears, curves.yield_shear), (), words)
        yield Limit("plastic_drift", curves.drift_at(shears) / (b.drift_limit * b.height), (), words)


def _size_limits(frame: Frame) -> Iterator[Limit]:
    b, depth, size = frame.building, frame.beam_depth, frame.column_size
    yield Limit("min_beam_depth", np.maximum(b.beam_width, b.min_beam_depth) / depth)
    yield Limit("max_beam_depth", depth / np.minimum(b.beam_depth_to_span * b.span.min(), b.max_beam_depth))
    yield Limit("min_column_size", np.maximum(b.column_to_span * b.span.max(), b.min_column_size) / size)
    yield Limit("max_column_size", size / b.max_column_size)
    yield Limit("stocky_column", _over(size, b.column_to_height * (b.height - depth)))
    yield Limit("column_taper", np.append(0.0, size[1:] / size[:-1]))


def _steel_limits(frame: Frame) -> Iterator[Limit]:
    beams = np.stack([frame.top_steel, frame.bottom_steel], axis=-1)
    for name, steel, axes in (
        ("beam_steel", beams, ("bay", PLACES, ("top", "bottom"))),
        ("column_steel", frame.column_steel, ("line",)),
        ("hoop_steel", frame.hoop_steel, ("line",)),
    ):
        yield Limit(f"min_{name}", _over(getattr(frame.building, f"min_{name}"), steel), axes)
        yield Limit(f"max_{name}", steel / getattr(frame.building, f"max_{name}"), axes)


def _over(demand: np.ndarray | float, capacity: np.ndarray | float) -> np.ndarray:
    """A utilisation, also where there is no capacity or no demand."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.greater(demand, 0), demand / np.maximum(capacity, 0.0), 0.0)
