"""What a given plate girder does as the point load crosses it: statics, and the moment-area theorems."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

STEPS = 200
"""The load's steps across the span. It also stops at every change of flange."""


class Walk(NamedTuple):
    """The worst effects at each stop. A change of flange is a stop on each of its two flanges."""

    position: np.ndarray
    flange: np.ndarray
    moment: np.ndarray
    shear: np.ndarray


class Sag(NamedTuple):
    deflection: float
    position: float
    load_position: float


@dataclass(frozen=True)
class Girder:
    """A symmetric girder. `cutoffs` are shares of the span; the flanges run from the support inwards."""

    span: float
    point_load: float
    distributed_load: float
    web_height: float
    web_thickness: float
    cutoffs: np.ndarray
    widths: np.ndarray
    thicknesses: np.ndarray

    @cached_property
    def pieces(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The start, end and flange of each piece that has a length, from left to right."""
        edges = self.span * np.concatenate([[0.0], self.cutoffs, 1 - self.cutoffs[::-1], [1.0]])
        order = np.arange(len(edges) - 1)
        present = np.diff(edges) > 0
        return edges[:-1][present], edges[1:][present], np.minimum(order, order[::-1])[present]

    @property
    def web_volume(self) -> float:
        return self.span * self.web_height * self.web_thickness

    @property
    def flange_volume(self) -> float:
        start, end, flange = self.pieces
        return float(2 * (end - start) @ (self.widths * self.thicknesses)[flange])

    @cached_property
    def inertias(self) -> np.ndarray:
        """With each flange concentrated at the edge of the web."""
        arm = self.web_height / 2
        return self.web_thickness * self.web_height**3 / 12 + 2 * self.widths * self.thicknesses * arm**2

    @property
    def outer_fibre_moduli(self) -> np.ndarray:
        """The section moduli of the three plates as they are, with the flanges laid on the web."""
        depth = self.web_height + 2 * self.thicknesses
        inertias = (self.widths * depth**3 - (self.widths - self.web_thickness) * self.web_height**3) / 12
        return 2 * inertias / depth

    def walk(self) -> Walk:
        """Move the load along the span. A section's moment and shear are greatest with the load upon it."""
        start, end, flange = self.pieces
        steps = np.linspace(0, self.span, STEPS + 1)
        position = np.concatenate([start, steps, end])
        own = np.arange(len(start))
        piece = np.concatenate([own, np.searchsorted(start, steps, "right") - 1, own])
        piece, position = np.unique(np.column_stack([piece, position]), axis=0).T
        reaction = self._reaction(position)
        before = reaction - self.distributed_load * position
        moment = reaction * position - self.distributed_load * position**2 / 2
        shear = np.maximum(np.abs(before), np.abs(before - self.point_load))
        return Walk(position, flange[piece.astype(int)], np.maximum(moment, 0.0), shear)

    def deflection(self, modulus: float, position: np.ndarray, load_position: np.ndarray) -> np.ndarray:
        """Downwards, for any arrays of positions that broadcast together."""
        far = self._tangent_offset(np.array(self.span), load_position)
        return (far * position / self.span - self._tangent_offset(position, load_position)) / modulus

    def worst_deflection(self, modulus: float) -> Sag:
        """Over every section and every position of the load: a grid, then a closer look at each peak."""
        sections, loads = np.linspace(0, self.span, 129), np.linspace(0, self.span / 2, 65)
        ridge = self.deflection(modulus, sections[:, None], loads).max(axis=0)
        padded = np.pad(ridge, 1)
        peaks = np.flatnonzero((ridge > padded[:-2]) & (ridge >= padded[2:]))
        return max(self._climb(modulus, sections, loads[peak]) for peak in peaks)

    def _climb(self, modulus: float, sections: np.ndarray, load: float) -> Sag:
        reach = self.span / 16
        loads = np.array([load])
        for _ in range(8):
            found = self.deflection(modulus, sections[:, None], loads)
            row, column = np.unravel_index(found.argmax(), found.shape)
            best = Sag(float(found[row, column]), float(sections[row]), float(loads[column]))
            around = np.linspace(-reach, reach, 33)
            sections, loads = (np.clip(centre + around, 0, self.span) for centre in best[1:])
            reach /= 4
        return best

    def _reaction(self, load_position: np.ndarray) -> np.ndarray:
        return self.point_load * (1 - load_position / self.span) + self.distributed_load * self.span / 2

    def _tangent_offset(self, position: np.ndarray, load: np.ndarray) -> np.ndarray:
        """∫ M(s) (x − s) / I ds from the left support to x: E times the rise above the tangent there."""
        to_section, to_load = self._integrals(position), self._integrals(load)
        levered = [position * to_section[n] - to_section[n + 1] for n in range(3)]
        beyond = [to_section[n] - to_load[n] for n in range(3)]
        relief = (position + load) * beyond[1] - position * load * beyond[0] - beyond[2]
        return (
            self._reaction(load) * levered[1]
            - self.distributed_load * levered[2] / 2
            - self.point_load * np.where(position > load, relief, 0.0)
        )

    def _integrals(self, position: np.ndarray) -> list[np.ndarray]:
        """∫ sⁿ / I ds from the left support, for n from 0 to 3."""
        start, end, flange = self.pieces
        piece = np.searchsorted(start, position, "right") - 1
        integrals = []
        for power in range(1, 5):
            weight = 1 / (power * self.inertias[flange])
            whole = weight * (end**power - start**power)
            before = np.cumsum(whole) - whole
            integrals.append(before[piece] + weight[piece] * (position**power - start[piece] ** power))
        return integrals
