"""The peak of moment inside a span, by rows that are added where a solution shows them to matter."""

from __future__ import annotations

from typing import Any

from pyomo.core import ConcreteModel

from hingeline.models.frame.cost import moment_scale
from hingeline.models.frame.loading import Side
from hingeline.models.frame.spans import NIL, Cubic, added, summit, value_at
from hingeline.models.frame.static import require_strength
from hingeline.models.generated import add_generator

OVERSTRESS = 1e-8
"""The share by which a peak may exceed capacity before its position is added."""
FIRST_SHARES = (0.3, 0.5, 0.7)
CLOSEST = 1e-5
"""The least distance between two rows, as a share of the member's length."""


def add_peaks(model: ConcreteModel, sides: list[Side]) -> None:
    """`strength` at three places in each piece that can peak, and a generator for the rest."""
    if peaking := [side for side in sides if can_peak(side)]:
        add_generator(model, Peaks(model, peaking))


def can_peak(side: Side) -> bool:
    return side.bulges and side.piece.end - side.piece.start > CLOSEST * side.member.length


class Peaks:
    """Adds `strength` wherever the model's current forces peak above capacity."""

    def __init__(self, model: ConcreteModel, sides: list[Side]) -> None:
        self.limited: list[tuple[Side, list[float]]] = []
        for side in sides:
            start, end = side.piece.start, side.piece.end
            inside = [start + share * (end - start) for share in FIRST_SHARES]
            self.limited.append((side, [start, *inside, end]))
            for position in inside:
                require_strength(model, side, position)

    def __call__(self, model: ConcreteModel) -> list[Any]:
        rows, slack = [], 1e-10 * moment_scale(model)
        for side, positions in self.limited:
            demand = _demand(model, side)
            distance = summit(demand)
            peak, allowed = side.piece.start + distance, model.capacity[side.member.group].value
            if (
                side.piece.start < peak < side.piece.end
                and value_at(demand, distance) > allowed * (1 + OVERSTRESS) + slack
                and min(abs(peak - position) for position in positions) > CLOSEST * side.member.length
            ):
                positions.append(peak)
                rows.append(require_strength(model, side, peak))
        return rows


def _demand(model: ConcreteModel, side: Side) -> Cubic:
    """The left side of `strength` along the piece, at the model's current values."""
    at, factor = (side.load_case, side.member.name), model.load_factor.value
    start, end, tension = (
        force[at].value or 0.0 for force in (model.start_moment, model.end_moment, model.tension)
    )
    slope = (end - start) / side.member.length
    line = (
        side.bending * (start + slope * side.piece.start) - side.axial * tension,
        side.bending * slope,
        0.0,
        0.0,
    )
    demand = added(1.0, line, factor, side.from_loads)
    if side.from_weight is NIL:
        return demand
    return added(1.0, demand, factor * model.self_weight[side.member.group].value, side.from_weight)
