"""The strength of the beams, all along them. Positions are shares of the span between centre lines."""

from __future__ import annotations

from typing import Any

from pyomo.core import ConcreteModel, value

from hingeline.data.structures.building import CUT_OFF, PLACES
from hingeline.models.rc_frame.equilibrium import combined
from hingeline.models.rc_frame.layout import Layout, variable
from hingeline.models.rc_frame.members import beam_capacity

REACHES = {
    "left": ("left", "left_cut_off"),
    "middle": ("middle_start", "middle_end"),
    "right": ("right_cut_off", "right"),
}
"""The two sections between which the bars of each place run. A cut-off is a section of each of two places."""
SECTIONS = {section: place for place, pair in REACHES.items() for section in pair}


def position(m: ConcreteModel, b: Layout, s: int, i: int, section: str) -> Any:
    face = m.column_size[s] / (2 * b.span[i])
    along = (face, CUT_OFF, CUT_OFF, 1 - CUT_OFF, 1 - CUT_OFF, 1 - face)
    return dict(zip(SECTIONS, along, strict=True))[section]


def beam_strength(m: ConcreteModel, b: Layout) -> None:
    """|M| ≤ φb Mu wherever the bars run.

    The moment is a parabola that the load bends towards sagging, so hogging is greatest at one end of the
    bars. For sagging, the parabola lies below its tangent at any point t, `tangent_at`. That tangent is
    M(x) + wℓ² (x − t)² / 2, and is held within the strength at both ends of the bars. No t lets a greater
    moment pass, and the t of the peak asks for no more than the peak.
    """
    loadings = list(b.factors)

    def end_moments(s: int, i: int, loading: str) -> tuple[Any, Any]:
        left, right = (combined(b, m.beam_moment, s, i, end, loading=loading) for end in ("left", "right"))
        return -left, right

    def bulge(s: int, i: int, loading: str) -> Any:
        return b.span[i] ** 2 / 2 * combined(b, m.beam_load, s, loading=loading)

    def peak(s: int, i: int, place: str, loading: str) -> float:
        left, right = map(value, end_moments(s, i, loading))
        first, last = (value(position(m, b, s, i, section)) for section in REACHES[place])
        return min(max(0.5 + (right - left) / (2 * value(bulge(s, i, loading))), first), last)

    variable(m, "tangent_at", b.beams, PLACES, loadings, start=peak, size=1.0, bounds=(-0.5, 1.5))

    @m.Expression(b.beams, list(SECTIONS), loadings)
    def sagging_moment(m: ConcreteModel, s: int, i: int, section: str, loading: str) -> Any:
        x, (left, right) = position(m, b, s, i, section), end_moments(s, i, loading)
        return left * (1 - x) + right * x + bulge(s, i, loading) * x * (1 - x)

    @m.Constraint(b.beams, list(SECTIONS), ("top", "bottom"), loadings)
    def beam_strength(m: ConcreteModel, s: int, i: int, section: str, face: str, loading: str) -> Any:
        place, moment = SECTIONS[section], m.sagging_moment[s, i, section, loading]
        if face == "top":
            return -moment - b.beam_strength_factor * beam_capacity(m, b, s, m.top_steel[s, i, place]) <= 0
        reach = position(m, b, s, i, section) - m.tangent_at[s, i, place, loading]
        tangent = moment + bulge(s, i, loading) * reach**2
        return tangent - b.beam_strength_factor * beam_capacity(m, b, s, m.bottom_steel[s, i, place]) <= 0
