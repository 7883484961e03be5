"""What a kind tells the search: the sections on offer, and how to analyse a design."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

Steps = np.ndarray
"""A design: for each group, a place in its list of sections."""

PASSES = 1 + 1e-8
"""The greatest utilisation of a design that is kept. It allows for round-off alone."""


@dataclass(frozen=True, eq=False)
class Choice:
    """A sizing problem. An *option* is one section of one group; options are numbered group after group."""

    sections: Mapping[str, Sequence[str]]
    cost: Sequence[np.ndarray]
    """For each group, what each of its sections adds to the case's own objective."""
    features: Sequence[np.ndarray]
    """For each group, a row of positive properties for each section. More of any is stronger."""
    usage: Callable[[Steps], np.ndarray]
    """Every utilisation of a design, always in the same order. Infinity is allowed."""
    fill: Callable[[Steps], None] | None = None
    """Sets the model's state variables, such as its displacements, to those of a design."""
    changes: Callable[[Steps, int, np.ndarray], np.ndarray] | None = None
    """A row of `usage` for each of some other sections of one group, if the kind has a quicker way."""
    undetermined: tuple[str, ...] = ()
    """State variables that may have other values than `fill` gives, as the forces at collapse may."""
    finish: Mapping[str, Callable[[Steps], None]] = field(default_factory=dict)
    """By name, state variables too many for `fill`, each with what sets it afterwards when it is needed."""

    @cached_property
    def first(self) -> np.ndarray:
        """The number of each group's first option, and then the count of all options."""
        return np.cumsum([0, *map(len, self.sections.values())])

    @cached_property
    def group_of(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.sections)), np.diff(self.first))

    def options(self, steps: Steps) -> np.ndarray:
        return self.first[:-1] + steps

    def names(self, steps: Steps) -> dict[str, str]:
        return {group: names[k] for (group, names), k in zip(self.sections.items(), steps, strict=True)}

    def steps(self, names: Mapping[str, str]) -> Steps:
        return np.array([list(listed).index(names[group]) for group, listed in self.sections.items()])

    def usage_with(self, steps: Steps, group: int, others: np.ndarray) -> np.ndarray:
        """A row of utilisations for each of these sections in the place of the group's own."""
        if self.changes is not None:
            return self.changes(steps, group, others)
        return np.array([self.usage(changed(steps, group, other)) for other in others])


def changed(steps: Steps, group: int, step: int) -> Steps:
    other = steps.copy()
    other[group] = step
    return other
