"""The forces along one member, from its two end moments, its mean tension and its loads."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hingeline.data.structures.plane_frame import LoadCase, Member

_GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 4 / 9), (0.5 + 0.15**0.5, 5 / 18))


class Place(NamedTuple):
    x: float
    after: bool = True
    """Whether a point load just here has been passed."""


class SimpleBeam:
    """A member under its loads, on two pins that share the load along it so that the mean tension is zero."""

    def __init__(self, member: Member, loads: LoadCase) -> None:
        self.length, self._spread = member.length, loads.spread.get(member.name, [])
        self._points = [
            (p.position, *member.to_own(p.fx, p.fy), p.mz) for p in loads.points.get(member.name, [])
        ]
        inner = {at for part in self._spread for at in (part.start, part.end)} | {p[0] for p in self._points}
        self.cuts = sorted({0.0, self.length} | {at for at in inner if 0 < at < self.length})
        self.is_curved = any(any(part.across) or any(part.along) for part in self._spread)
        self._quadrature = [(a + t * (b - a), w * (b - a)) for a, b in pairwise(self.cuts) for t, w in _GAUSS]
        self._reaction = -self._passed(Place(self.length))[2] / self.length
        self._mean_push = sum(w * self._passed(Place(x))[0] for x, w in self._quadrature) / self.length

    def _passed(self, place: Place) -> tuple[float, float, float]:
        """The loads between the start and this place: their sum along, across, and their sagging moment."""
        along = across = moment = 0.0
        for part in self._spread:
            if (reach := min(place.x, part.end) - part.start) > 0:
                (p0, q0), (p1, q1) = part.at(part.start), part.at(part.start + reach)
                along, across = along + (p0 + p1) * reach / 2, across + (q0 + q1) * reach / 2
                moment += (q0 + q1) * reach / 2 * (place.x - part.start) - (q0 + 2 * q1) * reach**2 / 6
        for at, push, lift, turn in self._points:
            if at < place.x or (at == place.x and place.after):
                along, across, moment = along + push, across + lift, moment + lift * (place.x - at) - turn
        return along, across, moment

    def tension(self, place: Place) -> float:
        return self._mean_push - self._passed(place)[0]

    def shear(self, place: Place) -> float:
        return self._reaction + self._passed(place)[1]

    def moment(self, place: Place) -> float:
        return self._reaction * place.x + self._passed(place)[2] if place.x < self.length else 0.0

    @cached_property
    def turns(self) -> tuple[float, float]:
        """Each end's anticlockwise rotation, times EI."""
        areas = [(w * self.moment(Place(x)), x / self.length) for x, w in self._quadrature]
        return -sum(area * (1 - share) for area, share in areas), sum(area * share for area, share in areas)


class Forces(NamedTuple):
    """Numbers or expressions. Moments are positive where they sag."""

    mean_tension: Any
    at_start: Any
    at_end: Any
    beams: Sequence[tuple[Any, SimpleBeam]]
    """The member's loads, each with its factor. The first is the given ones."""

    @property
    def length(self) -> float:
        return self.beams[0][1].length

    def tension(self, place: Place) -> Any:
        return self.mean_tension + self._summed([beam.tension(place) for _, beam in self.beams])

    def moment(self, place: Place) -> Any:
        share = place.x / self.length
        ends = (1 - share) * self.at_start + share * self.at_end
        return ends + self._summed([beam.moment(place) for _, beam in self.beams])

    def shear(self, place: Place) -> Any:
        ends = (self.at_end - self.at_start) / self.length
        return ends + self._summed([beam.shear(place) for _, beam in self.beams])

    def turns(self) -> tuple[Any, Any]:
        """Each end's anticlockwise rotation from the chord, times EI."""
        first, second = (self._summed([beam.turns[end] for _, beam in self.beams]) for end in (0, 1))
        sixth = self.length / 6
        return first - sixth * (2 * self.at_start + self.at_end), second + sixth * (
            self.at_start + 2 * self.at_end
        )

    def stations(self, pieces: int) -> list[Place]:
        """Both ends of each stretch between loads. A curved member is also cut into about so many pieces."""
        per_length = pieces / self.length * any(beam.is_curved for _, beam in self.beams)
        return [
            Place(x, x < b)
            for a, b in pairwise(self.beams[0][1].cuts)
            for x in np.linspace(a, b, max(round(per_length * (b - a)), 1) + 1).tolist()
        ]

    def _summed(self, values: Sequence[float]) -> Any:
        return sum(factor * value for (factor, _), value in zip(self.beams, values, strict=True) if value)


def worst_place(axial: Forces, bending: Forces, on_axial: float, on_bending: float) -> tuple[float, Place]:
    """The greatest of on_axial |N| + on_bending |M| along a member, and where. The forces are numbers."""
    found, shares = [], np.linspace(0.0, 1.0, 4)
    for a, b in pairwise(bending.beams[0][1].cuts):

        def at(share: float, a: float = a, b: float = b) -> tuple[float, float, Place]:
            place = Place(a + share * (b - a)) if share < 1 else Place(b, False)
            return on_axial * axial.tension(place), on_bending * bending.moment(place), place

        samples = [at(share) for share in shares.tolist()]
        for sign in (1, -1):
            cubic = np.polyfit(shares, [moment + sign * tension for tension, moment, _ in samples[:4]], 3)
            samples += [at(float(t.real)) for t in np.roots(np.polyder(cubic)) if 0 < t.real < 1]
        found += [(abs(tension) + abs(moment), place) for tension, moment, place in samples]
    return max(found)
