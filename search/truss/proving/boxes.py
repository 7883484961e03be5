"""Boxes of designs: for each group, a range of areas or a set of sections."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hingeline.search.truss.proving.rows import AREA, properties

MARKS = np.linspace(0.0, 1.0, 17)
"""Where a range of areas is sampled, by logarithms. It is narrowed from mark to mark."""
NARROWEST = 1e-6


@dataclass(frozen=True, eq=False)
class Options:
    """The sizes in a box, group after group, in rising order of area."""

    group: np.ndarray
    properties: np.ndarray
    terms: np.ndarray
    """By linear form and option. The first form is the objective, and the others are rules."""
    ends_suffice: bool
    """Whether a mixture of a group's two extreme sizes is as good as any size between them."""

    @cached_property
    def first(self) -> np.ndarray:
        return np.searchsorted(self.group, np.arange(self.group[-1] + 1))

    @cached_property
    def last(self) -> np.ndarray:
        return np.append(self.first[1:], len(self.group)) - 1

    @cached_property
    def low(self) -> np.ndarray:
        return self.properties[AREA, self.first]

    @cached_property
    def high(self) -> np.ndarray:
        return self.properties[AREA, self.last]


class Ranges(NamedTuple):
    """A box of continuous areas."""

    low: np.ndarray
    high: np.ndarray
    inertia_factor: np.ndarray
    terms: np.ndarray
    """By linear form and group, for a unit of area."""

    def options(self) -> Options:
        areas, group = self._marks().ravel(), np.repeat(np.arange(len(self.low)), len(MARKS))
        sampled = properties(areas, self.inertia_factor[group] * areas**2)
        return Options(group, sampled, self.terms[:, group] * areas, ends_suffice=True)

    def divisible(self, options: Options) -> np.ndarray:
        return self.high > self.low * (1 + NARROWEST)

    def narrowed(self, hopeful: np.ndarray) -> Ranges:
        """Bounds are concave between marks, so a stretch is hopeless if both its ends are."""
        marks, hopeful = self._marks(), hopeful.reshape(-1, len(MARKS))
        groups, last = np.arange(len(marks)), len(MARKS) - 1
        low = marks[groups, np.maximum(hopeful.argmax(axis=1) - 1, 0)]
        return self._replace(
            low=low, high=marks[groups, np.minimum(last + 1 - hopeful[:, ::-1].argmax(axis=1), last)]
        )

    def halves(self, group: int, area: float) -> tuple[Ranges, Ranges]:
        here = np.arange(len(self.low)) == group
        area = min(max(area, self.low[group]), self.high[group])
        return self._replace(high=np.where(here, area, self.high)), self._replace(
            low=np.where(here, area, self.low)
        )

    def _marks(self) -> np.ndarray:
        marks = self.low[:, None] * (self.high / self.low)[:, None] ** MARKS
        marks[:, -1] = self.high
        return marks


class Sections(NamedTuple):
    """A box of sections: the places of those still in it, among all the catalogue's options."""

    kept: np.ndarray
    whole: Options

    def options(self) -> Options:
        whole, kept = self.whole, self.kept
        return Options(whole.group[kept], whole.properties[:, kept], whole.terms[:, kept], whole.ends_suffice)

    def divisible(self, options: Options) -> np.ndarray:
        return options.last > options.first

    def narrowed(self, hopeful: np.ndarray) -> Sections:
        return self._replace(kept=self.kept[hopeful])

    def halves(self, group: int, area: float) -> tuple[Sections, Sections]:
        """The sections up to this area, and the others. Neither half is empty."""
        own = np.flatnonzero(self.whole.group[self.kept] == group)
        cut = np.searchsorted(self.whole.properties[AREA, self.kept[own]], area, side="right")
        cut = np.clip(cut, 1, len(own) - 1)
        return self._replace(kept=np.delete(self.kept, own[cut:])), self._replace(
            kept=np.delete(self.kept, own[:cut])
        )


Box = Ranges | Sections
