"""Some bars of a layout, with the numbers that a model needs by name."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from hingeline.data.structures.layout import Layout

Bar = tuple[str, str]
"""Its start and end nodes."""
Freedom = tuple[str, str]
"""A node and an axis that no support holds. At an inclined support the axis is the support's own."""


class Bars:
    def __init__(self, layout: Layout, ends: np.ndarray) -> None:
        self.layout, self.ends = layout, ends
        self.names: list[Bar] = [(layout.nodes[start], layout.nodes[end]) for start, end in ends.tolist()]
        self.length: dict[Bar, float] = dict(zip(self.names, layout.lengths(ends).tolist(), strict=True))
        self.freedoms: list[Freedom] = [
            (layout.nodes[node], layout.axes[axis]) for node, axis in np.argwhere(layout.free).tolist()
        ]

    @cached_property
    def loads(self) -> dict[str, dict[Freedom, float]]:
        """By load case or combination, without self-weight."""
        loads = self.layout.free_loads[:, self.layout.free].tolist()
        states = zip(self.layout.states, loads, strict=True)
        return {state.name: dict(zip(self.freedoms, forces, strict=True)) for state, forces in states}

    @cached_property
    def cosines(self) -> dict[Freedom, list[tuple[Bar, float]]]:
        """The bars at each freedom, with the load there that a unit tension in each balances."""
        position, ends = self.layout.position, self.ends
        along = (position[ends[:, 1]] - position[ends[:, 0]]) / self.layout.lengths(ends)[:, None]
        return self._by_freedom(np.stack([-along, along], axis=1), 1e-14)

    @cached_property
    def hanging(self) -> dict[Freedom, list[tuple[Bar, float]]]:
        """The bars at each freedom, with the load there from a unit area and a unit weight of each."""
        forces = np.zeros((*self.ends.shape, len(self.layout.axes)))
        forces[:, :, -1] = -self.layout.lengths(self.ends)[:, None] / 2
        return self._by_freedom(forces, 0.0)

    def _by_freedom(self, vectors: np.ndarray, negligible: float) -> dict[Freedom, list[tuple[Bar, float]]]:
        """From global vectors by bar and end."""
        layout = self.layout
        own = np.einsum("beog,beg->beo", layout.turn[self.ends], vectors)
        bar, end, axis = acting = np.nonzero(layout.free[self.ends] & (np.abs(own) > negligible))
        place = (np.cumsum(layout.free) - 1).reshape(layout.free.shape)[self.ends[bar, end], axis]
        terms: list[list[tuple[Bar, float]]] = [[] for _ in self.freedoms]
        for freedom, number, share in zip(place.tolist(), bar.tolist(), own[acting].tolist(), strict=True):
            terms[freedom].append((self.names[number], share))
        return dict(zip(self.freedoms, terms, strict=True))
