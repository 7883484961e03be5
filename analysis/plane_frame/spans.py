"""Loads inside members, and the forces along them that follow by statics from those at one end.

A member's axes are `along`, from its start to its end, and `across`, a quarter turn anticlockwise from that.
A sagging moment, which is positive, stretches the right side, looking from the start to the end.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hingeline.analysis.plane_frame.curves import Array, Curve, Stretches
from hingeline.data.structures.plane_frame import LoadCase, Member


class Spans(Stretches):
    """Members, cut wherever a load of any case starts, ends or acts.

    A segment is (case, member, from, to, along and across at `from`, along and across at `to`), and a point
    load is (case, member, position, along, across, anticlockwise moment), strictly inside its member.
    """

    def __init__(self, length: ArrayLike, cases: int, segments: ArrayLike = (), points: ArrayLike = ()):
        spread, single = np.reshape(segments, (-1, 8)), np.reshape(points, (-1, 6))
        super().__init__(
            length,
            np.concatenate([spread[:, 1], spread[:, 1], single[:, 1]]),
            np.concatenate([spread[:, 2], spread[:, 3], single[:, 2]]),
        )
        jumps = np.zeros((cases, len(self.member), 3))
        places = single[:, 0].astype(int), self.containing(single[:, 1], single[:, 2])
        np.add.at(jumps, places, single[:, 3:])
        along, across = self._intensities(cases, spread[spread[:, 3] > spread[:, 2]])
        self.tension = -along.integral(jumps[..., 0])
        """By load case, with nothing acting on each member's start. So is `moment`."""
        self.moment = across.integral(jumps[..., 1]).integral(-jumps[..., 2])

    @classmethod
    def of(cls, members: Mapping[str, Member], load_cases: Sequence[LoadCase]) -> Spans:
        number = {name: index for index, name in enumerate(members)}
        segments = [
            (case, number[name], s.start, s.end, s.along[0], s.across[0], s.along[1], s.across[1])
            for case, loads in enumerate(load_cases)
            for name, spread in loads.spread.items()
            for s in spread
        ]
        points = [
            (case, number[name], p.position, *members[name].to_own(p.fx, p.fy), p.mz)
            for case, loads in enumerate(load_cases)
            for name, single in loads.points.items()
            for p in single
        ]
        return cls([member.length for member in members.values()], len(load_cases), segments, points)

    def _intensities(self, cases: int, spread: Array) -> tuple[Curve, Curve]:
        member, begin, finish = spread[:, 1:4].T
        first = self.containing(member, begin)
        counts = self.containing(member, np.nextafter(finish, 0.0)) - first + 1
        load = np.repeat(np.arange(len(spread)), counts)
        stretch = np.arange(len(load)) - (np.cumsum(counts) - counts - first)[load]
        rate = ((spread[:, 6:] - spread[:, 4:6]) / (finish - begin)[:, None])[load]
        at_start = spread[load, 4:6] + rate * (self.start[stretch] - begin[load])[:, None]
        found = np.zeros((cases, len(self.member), 2, 2))
        lines = np.stack([at_start, rate * self.width[stretch, None]], axis=-1)
        np.add.at(found, (spread[load, 0].astype(int), stretch), lines)
        return Curve(self, found[:, :, 0]), Curve(self, found[:, :, 1])

    def forces(self, at_start: Array, scale: float = 1.0) -> tuple[Curve, Curve]:
        """Tension and moment under `scale` times the loads.

        `at_start` is what a member's first node puts on it, by case and member: along, across, moment.
        """
        along, across, turn = np.moveaxis(at_start, -1, 0)
        tension = Curve(self, scale * self.tension.coefficients) + line(self, -along, -along)
        moment = Curve(self, scale * self.moment.coefficients)
        return tension, moment + line(self, -turn, across * self.length - turn)


def line(parts: Stretches, at_start: Array, at_end: Array) -> Curve:
    """The straight line between two values on each member."""
    rate = ((at_end - at_start) / parts.length)[..., parts.member]
    return Curve(parts, np.stack([at_start[..., parts.member] + rate * parts.start, rate * parts.width], -1))


def polynomial(parts: Stretches, coefficients: ArrayLike) -> Curve:
    """Polynomials in the share of a member's length, by any leading axes and then by rising power."""
    given, length = np.asarray(coefficients, float)[..., None, :], parts.length[parts.member, None]
    offset, rate = parts.start[:, None] / length, parts.width[:, None] / length
    found = np.zeros((*given.shape[:-2], len(parts.member), given.shape[-1]))
    for power in range(given.shape[-1] - 1, -1, -1):
        found = found * offset + np.roll(found, 1, axis=-1) * rate
        found[..., 0] += given[..., power]
    return Curve(parts, found)
