"""What a member's own loads do to it as a simple beam, as polynomials in each stretch between loads."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hingeline.data.structures.frame_loads import TOUCHING, LoadCase, Member, Segment
from hingeline.data.structures.pile_frame import PileFrame

ROUND_OFF = 1e-9
_MEANS = 1 / np.arange(1.0, 6.0)
"""Of the powers of t, from 0 to 1."""


class Stretch(NamedTuple):
    """Cubics in t, which runs from 0 at `start` to 1 at `end`, by rising power."""

    start: float
    end: float
    tension: list[Any]
    moment: list[Any]
    is_parabola: bool
    """Whether the load is uniform here, and bends the member the same way whatever the member weighs."""

    @property
    def shear(self) -> list[Any]:
        return [power * c / (self.end - self.start) for power, c in enumerate(self.moment) if power]


class Span:
    """Arrays are by tension and moment, then stretch, then power. The mean tension is zero."""

    def __init__(self, frame: PileFrame, member: Member) -> None:
        self._member, self._gravity = member, frame.gravity
        self._cuts = _cuts(frame, member)
        self._given = {name: self._simple_beam(loads) for name, loads in frame.load_cases.items()}
        self._unit_weight = self._simple_beam(frame.plane.weight({member.name: 1.0}))

    def stretches(
        self, factors: Mapping[str, float], weight: Any, tension: Any, ends: list[Any]
    ) -> list[Stretch]:
        """Under these load cases, given the member's weight per length, mean tension and end moments."""
        given, own = self._loaded(factors)
        slope, found = (ends[1] - ends[0]) / self._member.length, []
        for k, (start, end) in enumerate(pairwise(self._cuts)):
            pulls, bends = (_weighed(given[part, k], own[part, k], weight) for part in (0, 1))
            pulls[0] += tension
            bends[0] += ends[0] + slope * start if start else ends[0]
            bends[1] += slope * (end - start)
            is_parabola = not (given[0, k, 2] or given[1, k, 3]) and given[1, k, 2] * own[1, k, 2] >= 0
            found.append(Stretch(start, end, pulls, bends, bool(is_parabola)))
        return found

    def end_forces(self, load_case: str, weight: Any) -> list[Any]:
        """The tension and the shear at the start, and those at the end."""
        first, last = np.diff(self._cuts)[[0, -1]]

        def read(a: np.ndarray) -> np.ndarray:
            return np.array([a[0, 0, 0], a[1, 0, 1] / first, a[0, -1].sum(), a[1, -1] @ np.arange(4) / last])

        given, own = map(read, self._loaded({load_case: 1.0}))
        return _weighed(given, own, weight)

    def load_terms(self, load_case: str, weight: Any) -> list[Any]:
        """6/ℓ times the integral of M (1 − x/ℓ), and of M x/ℓ, for the slope-deflection equations."""
        shares = np.array(self._cuts) / self._member.length
        widths = np.diff(shares)

        def read(a: np.ndarray) -> np.ndarray:
            mean = a[1] @ _MEANS[:4]
            at_end = widths @ (shares[:-1] * mean + widths * (a[1] @ _MEANS[1:]))
            return 6 * np.array([widths @ mean - at_end, at_end])

        given, own = map(read, self._loaded({load_case: 1.0}))
        return _weighed(given, own, weight)

    def _loaded(self, factors: Mapping[str, float]) -> tuple[np.ndarray, np.ndarray]:
        """The given loads' part, and that of each unit of the member's weight per length."""
        given = np.zeros_like(self._unit_weight)
        sizes = given.copy()
        for name, factor in factors.items():
            given, sizes = given + factor * self._given[name], sizes + abs(factor * self._given[name])
        gravity = sum(factor * self._gravity[name] for name, factor in factors.items())
        return np.where(abs(given) > ROUND_OFF * sizes, given, 0.0), gravity * self._unit_weight

    def _simple_beam(self, loads: LoadCase) -> np.ndarray:
        """Walk from a free start, and then add what the two supports do."""
        member, found = self._member, np.zeros((2, len(self._cuts) - 1, 4))
        waiting = list(loads.points.get(member.name, ()))
        tension = shear = moment = 0.0
        for k, (start, end) in enumerate(pairwise(self._cuts)):
            while waiting and waiting[0].position <= start + TOUCHING * member.length:
                _, fx, fy, mz = waiting.pop(0)
                along, across = member.to_own(fx, fy)
                tension, shear, moment = tension - along, shear + across, moment - mz
            p, more_p, q, more_q = _intensity(loads.spread.get(member.name, ()), start, end)
            width = end - start
            found[0, k] = tension, -width * p, -width * more_p / 2, 0.0
            found[1, k] = moment, width * shear, width**2 * q / 2, width**2 * more_q / 6
            (tension, moment), shear = found[:, k].sum(axis=1), shear + width * (q + more_q / 2)
        widths = np.diff(self._cuts) / member.length
        found[0, :, 0] -= widths @ found[0] @ _MEANS[:4]
        found[1, :, :2] -= moment * np.column_stack([np.cumsum(widths) - widths, widths])
        return found


def _cuts(frame: PileFrame, member: Member) -> list[float]:
    places = []
    for loads in frame.load_cases.values():
        places += [point.position for point in loads.points.get(member.name, ())]
        places += [place for segment in loads.spread.get(member.name, ()) for place in segment[:2]]
    cuts, touching = [0.0], TOUCHING * member.length
    for place in sorted(places):
        if cuts[-1] + touching < place < member.length - touching:
            cuts.append(place)
    return [*cuts, member.length]


def _intensity(segments: Any, start: float, end: float) -> list[float]:
    """Along the member at the start of a stretch, and its rise to the end; then the same across it."""
    covering: Segment | None = next((s for s in segments if s.start < (start + end) / 2 < s.end), None)
    if covering is None:
        return [0.0] * 4
    (p0, q0), (p1, q1) = covering.at(start), covering.at(end)
    size = max(map(abs, (p0, q0, p1, q1)))
    return [part if abs(part) > ROUND_OFF * size else 0.0 for part in (p0, p1 - p0, q0, q1 - q0)]


def _weighed(given: np.ndarray, own: np.ndarray, weight: Any) -> list[Any]:
    return [g + o * weight if o else g for g, o in zip(given.tolist(), own.tolist(), strict=True)]
