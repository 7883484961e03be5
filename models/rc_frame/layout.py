"""The frame's numbering and constants, and the two ways in which the model adds a variable."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Var, value

from hingeline.data.structures.building import ENDS, SWAYS
from hingeline.models.scaling import typical

if TYPE_CHECKING:
    from hingeline.analysis.rc_frame.frame import Frame

Rule = Callable[..., Any]


class Layout(SimpleNamespace):
    """The building's parameters, by storey or bay from 1 where they vary, and lists of its parts.

    Beam (s, i) spans from line i to line i + 1 at the top of storey s; joint (s, j) tops column (s, j).
    A symmetric frame needs one sway only, as the other is its mirror image.
    """

    def __init__(self, start: Frame) -> None:
        building = start.building
        for name, given in vars(building).items():
            setattr(
                self, name, dict(enumerate(given.tolist(), 1)) if isinstance(given, np.ndarray) else given
            )
        self.storeys, self.bays = list(self.height), list(self.span)
        self.lines = [*self.bays, building.bays + 1]
        self.roof = building.storeys
        self.beams, self.columns = (
            list(product(self.storeys, self.bays)),
            list(product(self.storeys, self.lines)),
        )
        self.column_ends = list(product(self.storeys, self.lines, ENDS))
        self.sways = ["right"] if self.symmetric else list(SWAYS)
        self.factors = {
            "gravity": (self.gravity_factor, 0),
            **{sway: (1, SWAYS[sway]) for sway in self.sways},
        }
        self.typical_moment = float(
            self.steel_strength * self.max_column_steel * start.column_size.mean() ** 3
        )
        self.typical_shear = self.typical_moment / float(building.height.mean()) * len(self.lines)

    def beam_ends_at(self, line: int) -> list[tuple[int, str]]:
        """The bay and the end of each beam that meets a column line."""
        return [(bay, end) for bay, end in ((line - 1, "right"), (line, "left")) if bay in self.span]

    def floor_at(self, storey: int, end: str) -> int:
        """The floor at a column's end; 0 is the ground."""
        return storey if end == "top" else storey - 1

    def share(self, floor: int) -> float:
        """How much of the beams' moments at a joint goes to one column."""
        return 1.0 if floor == self.roof else 0.5


def is_sagging(end: str, sway: str) -> bool:
    """A sway to the right sags a beam's left end."""
    return end != sway


def variable(m: ConcreteModel, name: str, *index: Any, start: Rule, size: float, bounds: Any = None) -> None:
    """Add a variable that begins at the value of `start`, or at the bound that this passes."""
    m.add_component(name, added := Var(*index, bounds=bounds))
    for i, entry in added.items():
        number = float(value(start(*i) if isinstance(i, tuple) else start(i)))
        number = max(number, entry.lb) if entry.has_lb() else number
        entry.value = min(number, entry.ub) if entry.has_ub() else number
    typical(added, size)


def defined(m: ConcreteModel, name: str, *index: Any, rule: Rule, size: float, bounds: Any = None) -> None:
    """Add a variable that equals `rule`, by the constraint `<name>_definition`, for sparse derivatives."""
    m.add_component(name, named := Var(*index, bounds=bounds))
    typical(named, size)

    def definition(_: ConcreteModel, *i: Any) -> Any:
        expression = rule(*i)
        named[i].set_value(value(expression), skip_validation=True)
        return named[i] == expression

    m.add_component(f"{name}_definition", Constraint(*index, rule=definition))
