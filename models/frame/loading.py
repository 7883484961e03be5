"""The loads that a frame's model must carry, and the places where its members can yield under them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hingeline.data import Case
from hingeline.data.structures.load_states import LoadState, factor_matrix, load_case_names, strength_states
from hingeline.data.structures.plane_frame import Member, PlaneFrame, groups, strength_frame
from hingeline.models.frame.spans import NIL, Cubic, Piece, Span, added, free_span, shifted


class Side(NamedTuple):
    """One side of the yield surface along one piece: bending · moment + axial · compression ≤ capacity."""

    load_case: str
    member: Member
    piece: Piece
    bending: float
    axial: float
    name: str
    from_loads: Cubic
    """The share of the left side that the member's own loads give, by distance from the piece's start."""
    from_weight: Cubic
    """The same for each unit of the member's weight per length."""

    @property
    def bulges(self) -> bool:
        """Whether the left side can be greater inside the piece than at both of its ends."""
        _, _, c2, c3 = self.from_loads
        return min(c2, c2 + 3 * c3 * (self.piece.end - self.piece.start), self.from_weight[2]) < 0


@dataclass
class Loading:
    frame: PlaneFrame
    spans: dict[tuple[str, str], Span]
    """By load case and member."""
    weight_spans: dict[tuple[str, str], Span]
    """The same for a unit of weight per length, where the load case includes the frame's own weight."""

    def side(
        self, load_case: str, member: Member, piece: Piece, bending: float, axial: float, name: str
    ) -> Side:
        from_loads = NIL if piece.moment is NIL else added(bending, piece.moment, axial, piece.compression)
        from_weight = NIL
        if span := self.weight_spans.get((load_case, member.name)):
            whole = span.pieces[0]
            from_weight = shifted(added(bending, whole.moment, axial, whole.compression), piece.start)
        return Side(load_case, member, piece, bending, axial, name, from_loads, from_weight)

    def sides(self) -> Iterator[Side]:
        """Every side of every piece: `sagging` and `hogging`, and numbered ones from `interaction`."""
        for (load_case, name), span in self.spans.items():
            member = self.frame.members[name]
            for piece in span.pieces:
                for number, (moment, axial) in enumerate(self.frame.yield_sides[member.group]):
                    for sign, sense in ((1, "sagging"), (-1, "hogging")) if moment else ((0, "axial"),):
                        label = f"{sense} {number}" if number else sense
                        yield self.side(load_case, member, piece, sign * moment, axial, label)


def loaded_frame(case: Case) -> PlaneFrame:
    """The frame, whose `load_cases` are those that can govern: the combinations, if the case has any."""
    return case.derived(_loaded_frame)


def loading(case: Case) -> Loading:
    frame = loaded_frame(case)
    spans = {
        (load_case, name): free_span(member, loads)
        for load_case, loads in frame.load_cases.items()
        for name, member in frame.members.items()
    }
    weight_spans: dict[tuple[str, str], Span] = {}
    for load_case, factor in weight_factors(case).items():
        weight = frame.weight(dict.fromkeys(frame.members, factor))
        weight_spans |= {
            (load_case, name): free_span(member, weight) for name, member in frame.members.items()
        }
    return Loading(frame, spans, weight_spans)


def weight_factors(case: Case) -> dict[str, float]:
    """The factor on the frame's own weight, in each load case of the model that has one."""
    kept = loaded_frame(case).load_cases
    return {s.name: s.self_weight for s in strength_states(case) if s.self_weight and s.name in kept}


def typical_moment(case: Case) -> float:
    """The order of magnitude of the capacities that the factored loads need."""
    factored = case.derived(_unfactored_moment) * case.parameters["load_factor"]
    return factored or max(g.min for g in groups(case).values()) or 1.0


def _unfactored_moment(case: Case) -> float:
    if case.kind == "mechanisms":
        turns = (
            (row.work, sum(getattr(row, name) for name in groups(case))) for row in case.rows("mechanisms")
        )
        return max((work / turn for work, turn in turns if turn), default=0.0)
    frame = loaded_frame(case)
    return max(map(frame.typical_force, frame.load_cases)) * frame.typical_length / 4


def starting_design(case: Case) -> dict[str, float]:
    """A capacity of the right order for each group, within its bounds. It need not be safe."""
    size = typical_moment(case)
    return {name: min(max(size, group.min), group.max) for name, group in groups(case).items()}


def _loaded_frame(case: Case) -> PlaneFrame:
    frame, states = strength_frame(case), strength_states(case)
    if states[0].is_combination and len(states) > 1:
        kept = _extreme(states, load_case_names(case))
        return replace(frame, load_cases={name: frame.load_cases[name] for name in kept})
    return frame


def _extreme(states: Sequence[LoadState], load_cases: Sequence[str]) -> list[str]:
    """The combinations that are no weighted mean of the others and of no load at all.

    The loads that a plastic frame carries form a convex set, so such a mean is safe if the others are.
    """
    from scipy.optimize import nnls

    factors = np.column_stack([factor_matrix(states, load_cases), [state.self_weight for state in states]])
    factors /= np.maximum(np.abs(factors).max(axis=0), 1e-300)
    points = np.column_stack([np.vstack([factors, 0 * factors[0]]), np.ones(len(states) + 1)])
    kept = list(range(len(states)))
    for one in reversed(range(len(states))):
        others = [other for other in kept if other != one]
        mixture = points[[*others, -1]].T
        shares, _ = nnls(mixture, points[one], maxiter=100 * len(points))
        if others and np.abs(mixture @ shares - points[one]).max() < 1e-10:
            kept = others
    return [states[one].name for one in kept]
