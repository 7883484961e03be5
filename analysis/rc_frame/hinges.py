"""The sections at which a pushover may form a hinge, and the moment at which each does."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hingeline.analysis.rc_frame import sections
from hingeline.analysis.rc_frame.elastic import column_faces
from hingeline.analysis.rc_frame.frame import Frame
from hingeline.analysis.rc_frame.spans import bar_reaches
from hingeline.data.structures.building import ENDS

SPACING = 1 / 32
"""Between sagging sites, over the span. A peak between two passes theirs by under 0.1 % of wℓ²/8."""

Name = tuple[str, int, int, str, float]


class Sites(NamedTuple):
    """A section is one site for each sense in which it can yield. Members are numbered as in `Structure`."""

    member: np.ndarray
    from_ends: sparse.csr_array
    """From the sagging moments at the members' ends to the moment at each site, in its own sense."""
    free_moment: np.ndarray
    """What the gravity load on the member itself adds to that."""
    strength: np.ndarray
    hinge: list[int]
    """Sites that share a number count as one hinge, which moves among them."""
    names: list[Name]


class _Site(NamedTuple):
    member: int
    share: float
    sense: int
    strength: float
    bulge: float
    bars: int
    name: Name


def hinge_sites(frame: Frame, axial_force: np.ndarray) -> Sites:
    found = [*_beam_sites(frame), *_column_sites(frame, axial_force)]
    member, share, sense, strength, bulge = (np.array(part) for part in list(zip(*found, strict=True))[:5])
    weights = sense[:, None] * np.column_stack([1 - share, share])
    places = np.arange(len(found)).repeat(2), (2 * member[:, None] + [0, 1]).ravel()
    numbers: dict[tuple[int, int, int], int] = {}
    return Sites(
        member,
        sparse.csr_array((weights.ravel(), places)),
        sense * bulge * share * (1 - share),
        strength,
        [numbers.setdefault((site.member, site.bars, site.sense), len(numbers)) for site in found],
        [site.name for site in found],
    )


def _beam_sites(frame: Frame) -> Iterator[_Site]:
    """Hogging is greatest at an end of the bars, and sagging may be so anywhere. A cut-off has the weaker."""
    b, reaches = frame.building, bar_reaches(frame)
    for sense, steel, spacing in ((-1, frame.top_steel, 1.0), (1, frame.bottom_steel, SPACING)):
        strength = sections.beam_yield_moment(frame, steel)
        for member, (s, i) in enumerate(np.ndindex(b.storeys, b.bays)):
            weakest: dict[float, tuple[float, int]] = {}
            for bars, (first, last) in enumerate(pairwise(reaches[s, i])):
                for share in np.linspace(first, last, ceil((last - first) / spacing - 1e-9) + 1).tolist():
                    weakest[share] = min(weakest.get(share, (np.inf, 0)), (strength[s, i, bars], bars))
            faces = {reaches[s, i, 0]: "left", reaches[s, i, -1]: "right"}
            bulge = frame.beam_load[s] * b.span[i] ** 2 / 2
            for share, (moment, bars) in weakest.items():
                name = "beam", s + 1, i + 1, faces.get(share, "span"), share * b.span[i]
                yield _Site(member, share, sense, moment, bulge, bars, name)


def _column_sites(frame: Frame, axial_force: np.ndarray) -> Iterator[_Site]:
    b, faces = frame.building, column_faces(frame)
    strength = sections.column_yield_moment(frame, axial_force)
    for member, (s, j) in enumerate(np.ndindex(b.storeys, b.bays + 1), b.storeys * b.bays):
        for end, share in enumerate(faces[s, j]):
            name = "column", s + 1, j + 1, ENDS[end], share * b.height[s]
            for sense in (1, -1):
                yield _Site(member, share, sense, float(strength[s, j]), 0.0, end, name)
