"""The designs that a case offers, and their utilisations, as a search needs them: many, and quickly.

A design is its `steps`: for each group, a place in its list of sections. Leading axes hold many designs.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from hingeline.analysis.assessment import ratio
from hingeline.analysis.plane_frame.curves import Array
from hingeline.analysis.steel_frame.collapse import Mechanisms, collapses, first_yield_share
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.analysis.steel_frame.usage import Usage, tabulated
from hingeline.data import Case
from hingeline.data.structures.steel_frame import governing_states

WATCHED = 24
"""How many of the known mechanisms stand among a design's utilisations."""
AT_ONCE = 20_000
"""Designs times members times load states in one analysis, so that its arrays stay in the cache."""


class Designs:
    def __init__(self, case: Case) -> None:
        self.structure = structure = Structure(case, governing_states(case))
        self.sections = {name: list(group.sections) for name, group in structure.groups.items()}
        self.tables = [tabulated(group.sections.values()) for group in structure.groups.values()]
        """For each group, by property and section."""
        self.weights = [
            table[0] * g.length for table, g in zip(self.tables, structure.groups.values(), strict=True)
        ]
        self.size = len(structure.members) * len(structure.states)
        self._table = np.hstack(self.tables)
        self._first = np.cumsum([0, *map(len, self.sections.values())])[:-1]
        self._factor = case.parameters["collapse_factor"]
        self._mechanisms = Mechanisms(structure)
        self._at_collapse: dict[bytes, tuple[list[Array], float]] = {}

    def names(self, steps: Any) -> dict[str, str]:
        return {group: names[step] for (group, names), step in zip(self.sections.items(), steps, strict=True)}

    def steps(self, names: Mapping[str, str]) -> Any:
        return np.array([listed.index(names[group]) for group, listed in self.sections.items()])

    def table(self, steps: Any) -> Array:
        """By property and group."""
        return self._table[:, self._first + steps]

    def analysed(self, steps: Any) -> Usage:
        return Usage(self.structure, self.table(steps))

    def usage(self, steps: Any) -> Array:
        """Every utilisation of one design. The greatest is exact, if it is above 1."""
        usage = self.analysed(steps)
        if not self._factor:
            return usage.ratios()
        watched, exact = self._collapse(steps, usage)
        found = self._ratios(usage, watched)
        found[-WATCHED] = max(found[-WATCHED], exact)
        return found

    def changes(self, steps: Any, group: int, others: Any) -> Array:
        """A row like `usage` for each of these sections in the group. Collapse is by the same mechanisms."""
        changed = np.tile(steps, (len(others), 1))
        changed[:, group] = others
        watched = self._collapse(steps, self.analysed(steps))[0] if self._factor else None
        return np.concatenate([self._ratios(self.analysed(some), watched) for some in self._batches(changed)])

    def least_usage(self, many: Any) -> Array:
        """For each design, its greatest utilisation, as far as the known mechanisms show that at collapse."""
        known = list(self._mechanisms.known.values())[-WATCHED:] if self._factor else None
        found = (self._ratios(self.analysed(some), known) for some in self._batches(many))
        return np.concatenate([ratios.max(axis=-1, initial=0.0) for ratios in found])

    def uniform(self) -> Any:
        """Of the designs whose groups are all equally far up their lists, the lightest that passes."""
        ladders = [_stiffest_for_weight(table) for table in self.tables]
        shares = np.linspace(0.0, 1.0, 25)
        many = np.column_stack([rungs[np.round(shares * (len(rungs) - 1)).astype(int)] for rungs in ladders])
        used = self.least_usage(many)
        return next((steps for steps in many[used <= 1] if self.usage(steps).max(initial=0.0) <= 1), many[-1])

    def _batches(self, many: Any) -> list[Any]:
        return np.array_split(many, min(len(many) * self.size // AT_ONCE + 1, len(many)))

    def _ratios(self, usage: Usage, mechanisms: list[Array] | None) -> Array:
        ratios = usage.ratios()
        if mechanisms is None:
            return ratios
        unused = np.zeros((*ratios.shape[:-1], WATCHED - len(mechanisms)))
        return np.concatenate([ratios, self._factor * self._mechanisms.shares(usage, mechanisms), unused], -1)

    def _collapse(self, steps: Any, usage: Usage) -> tuple[list[Array], float]:
        """The mechanisms nearest to forming, and the utilisation at collapse unless it is surely safe."""
        if (key := np.asarray(steps, int).tobytes()) not in self._at_collapse:
            exact = 0.0
            if self._factor * first_yield_share(usage) > 1:
                for state, collapse in collapses(self.structure, self.table(steps)).items():
                    self._mechanisms.add(state, collapse)
                    exact = max(exact, ratio(self._factor, collapse.factor))
            known = list(self._mechanisms.known.values())
            nearest = np.argsort(-self._mechanisms.shares(usage, known), kind="stable")[:WATCHED]
            self._at_collapse[key] = [known[number] for number in nearest], exact
        return self._at_collapse[key]


def _stiffest_for_weight(table: Array) -> Any:
    """The places of the sections that are stiffer than every lighter one."""
    inertia = table[2]
    return np.flatnonzero(inertia >= np.maximum.accumulate(inertia))
