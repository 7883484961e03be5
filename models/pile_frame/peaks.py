"""The places in a stretch of a member at which a polynomial must be held, so that it is held everywhere."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from numpy.polynomial.polynomial import polyroots, polyval
from pyomo.core import value

from hingeline.models.pile_frame.spans import Stretch


class Peak(NamedTuple):
    place: str
    height: Any
    found_at: str = ""
    """Where a peak that has no formula lies for the variables' present values. It moves as they do."""


def peaks(curve: list[Any], stretch: Stretch, length: float, bends_one_way: bool) -> Iterator[Peak]:
    """`curve` is a cubic in t. If it `bends_one_way` it is a parabola whose curvature keeps its sign."""
    whole = stretch.start == 0 and stretch.end == length
    span = "span" if whole else f"span from {stretch.start:.6g}"
    if bends_one_way and value(curve[2]) < 0:
        vertex = curve[1] / (-2 * curve[2])
        at = (1 + abs(vertex) - abs(vertex - 1)) / 2
        yield Peak(span, curve[0] + at * (curve[1] + at * curve[2]))
        return
    yield Peak(f"after {stretch.start:.9g}" if stretch.start else "start", curve[0])
    yield Peak(f"before {stretch.end:.9g}" if stretch.end < length else "end", sum(curve))
    if not bends_one_way:
        at = _highest_inside([value(coefficient) for coefficient in curve])
        position = stretch.start + at * (stretch.end - stretch.start)
        yield Peak(span, sum(c * at**power for power, c in enumerate(curve)), f"at {position:.6g}")


def _highest_inside(cubic: list[float]) -> float:
    """The higher turning point within the stretch, or else its middle."""
    slope = [power * c for power, c in enumerate(cubic) if power]
    size = max(map(abs, slope))
    roots = polyroots([c if abs(c) > 1e-12 * size else 0.0 for c in slope])
    inside = [float(root.real) for root in roots if 0 < root.real < 1]
    return max(inside, key=lambda at: polyval(at, cubic), default=0.5)
