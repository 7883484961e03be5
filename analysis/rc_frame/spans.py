"""The moment along each beam, and the stretches over which its bars run."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hingeline.analysis.rc_frame.frame import Frame
from hingeline.data.structures.building import CUT_OFF


def bar_reaches(frame: Frame) -> np.ndarray:
    """As shares of the span, by storey and bay: a column's face, the two cut-offs, and the other face."""
    face = frame.column_size[:, None] / 2 / frame.building.span
    cut = np.maximum(face, CUT_OFF)
    return np.stack([face, cut, 1 - cut, 1 - face], axis=-1)


class Extreme(NamedTuple):
    """By storey, bay and place: the greatest moment of one sense that the bars there meet, and where."""

    moment: np.ndarray
    share: np.ndarray


class Parabolas(NamedTuple):
    """Sagging moments by storey and bay: on the two centre lines, and wℓ²/2 of a downward load w."""

    left: np.ndarray
    right: np.ndarray
    bulge: np.ndarray

    def at(self, shares: np.ndarray) -> np.ndarray:
        left, right, bulge = (part[..., None] for part in self)
        return left * (1 - shares) + right * shares + bulge * shares * (1 - shares)

    def slope(self, shares: np.ndarray) -> np.ndarray:
        """The shear times the span."""
        return (self.right - self.left)[..., None] + self.bulge[..., None] * (1 - 2 * shares)

    def sagging(self, reaches: np.ndarray) -> Extreme:
        """Where the shear is zero, or as near to there as the bars run."""
        rise = self.right - self.left
        vertex = 0.5 + np.divide(rise, 2 * self.bulge, out=np.sign(rise), where=self.bulge > 0)
        shares = np.clip(vertex[..., None], reaches[..., :-1], reaches[..., 1:])
        return Extreme(self.at(shares), shares)

    def hogging(self, reaches: np.ndarray) -> Extreme:
        """The load only sags a beam, so this is at one end of the bars."""
        moments = -self.at(reaches)
        at_first = moments[..., :-1] >= moments[..., 1:]
        return Extreme(*(np.where(at_first, each[..., :-1], each[..., 1:]) for each in (moments, reaches)))
