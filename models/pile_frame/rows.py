"""Which rows of the limits go into the model.

Without combinations, every load case has all its rows. With them, each limit starts with the combination that
is worst for the starting design, and gains another whenever a solution breaks it. A peak that has no formula
is held in the same way, wherever a solution shows it to be.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

from pyomo.core import ConcreteModel, is_potentially_variable, value

from hingeline.data.structures.pile_frame import PileFrame
from hingeline.models.generated import add_generator
from hingeline.models.pile_frame.sections import Properties

BROKEN = 2e-6
NEAR = -0.02
"""While a solution breaks some row, those within this share of their limit are added with it."""
_READ = (*Properties._fields, "diameter", "beta", "compressive_stress")
_FORCES = ("displacement", "axial_force", "end_moment", "pile_force")


class Row(NamedTuple):
    """`body` ≤ `limit`, as the entry of the constraint `family` for a load state and `place`."""

    family: str
    place: tuple[str, ...]
    body: Any
    limit: float = 0.0
    size: Any = 1.0
    """What an excess is measured against."""
    found_at: str = ""

    def key(self, state: str) -> tuple[str, ...]:
        return (state, *self.place, self.found_at) if self.found_at else (state, *self.place)


Limit = Callable[[Any, PileFrame, str, str], Iterator[Row]]
"""From the model, or its values, to the rows of one part of the frame in one load state."""
Task = tuple[Limit, str, str]
"""A limit with its load state and its part."""


def add_rows(model: ConcreteModel, frame: PileFrame, tasks: list[Task]) -> None:
    """The variables must have their starting values."""
    if chosen := len(frame.states) > 1 and any(state.is_combination for state in frame.states.values()):
        _add_worst(model, frame, tasks, everywhere=True)
    else:
        rows = [(state, row) for limit, state, part in tasks for row in limit(model, frame, state, part)]
        for state, row in rows:
            _add(model, state, row)
        chosen = any(row.found_at for _, row in rows)
    if chosen:
        add_generator(model, partial(_add_worst, frame=frame, tasks=tasks))


def _add_worst(
    model: ConcreteModel, frame: PileFrame, tasks: list[Task], everywhere: bool = False
) -> list[Any]:
    values = SimpleNamespace(spans=model.spans)
    for name in (*_READ, *_FORCES):
        setattr(values, name, {index: value(entry) for index, entry in model.component(name).items()})
    worst: dict[tuple[str, ...], tuple[float, Task, Row]] = {}
    for task in tasks:
        for row in task[0](values, frame, *task[1:]):
            excess, limit = (row.body - row.limit) / row.size, (row.family, *row.place)
            if limit not in worst or excess > worst[limit][0]:
                worst[limit] = excess, task, row
    absent = [one for one in worst.values() if one[2].key(one[1][1]) not in model.component(one[2].family)]
    if not everywhere and all(excess <= BROKEN for excess, *_ in absent):
        return []
    wanted: dict[Task, set[tuple[str, ...]]] = {}
    for excess, task, row in absent:
        if everywhere or excess > (BROKEN if row.found_at else NEAR):
            wanted.setdefault(task, set()).add((row.family, *row.place))
    added = (
        _add(model, state, row)
        for (limit, state, part), limits in wanted.items()
        for row in limit(model, frame, state, part)
        if (row.family, *row.place) in limits
    )
    return [row for row in added if row is not None]


def _add(model: ConcreteModel, state: str, row: Row) -> Any:
    """A row with no variable, such as the sway of a held node, is no constraint."""
    family = model.component(row.family)
    if not is_potentially_variable(row.body) or row.key(state) in family:
        return None
    family[row.key(state)] = row.body <= row.limit
    return family[row.key(state)]
