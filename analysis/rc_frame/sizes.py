"""What the size limits of eq. 5 to 7 leave open, before any load is considered."""

from __future__ import annotations

import numpy as np

from hingeline.data.structures.building import Building

Range = tuple[np.ndarray, np.ndarray]
FILL = 0.95
"""The most of a storey's height, or of a span, that a member's depth may take up."""


def room(b: Building) -> Range:
    """The beam depth and the column size, by storey, beyond which members would run into each other."""
    heights = np.minimum(b.height, np.append(b.height[1:], np.inf))
    return FILL * heights, np.full(b.storeys, FILL * b.span.min())


def size_range(b: Building) -> tuple[Range, Range]:
    """The least and the greatest beam depth, and the same for the column size, by storey."""
    deepest, widest = room(b)
    shallowest = np.maximum(b.beam_width, b.min_beam_depth)
    thinnest = np.maximum(b.min_column_size, b.column_to_span * b.span.max()).clip(b.height / 1000)
    deepest = np.minimum.reduce([deepest, b.max_beam_depth.clip(max=b.beam_depth_to_span * b.span.min())])
    widest = np.minimum.reduce([widest, b.max_column_size, b.column_to_height * (b.height - shallowest)])
    return (shallowest, deepest), (thinnest, widest)


def size_conflict(b: Building) -> str | None:
    """Two size limits that no design can meet together, if there are any."""
    (shallowest, deepest), (thinnest, widest) = size_range(b)
    for s in np.flatnonzero(shallowest > deepest * (1 + 1e-9))[:1]:
        return (
            f"In storey {s + 1}, min_beam_depth asks for {shallowest[s]:.4g} (at least the beam's width), "
            f"but max_beam_depth and the storey heights allow {deepest[s]:.4g}."
        )
    for s in np.flatnonzero(thinnest > np.minimum.accumulate(widest) * (1 + 1e-9))[:1]:
        tight = np.argmin(widest[: s + 1])
        limit = "max_column_size" if widest[tight] == b.max_column_size[tight] else "stocky_column"
        limit = "the shortest span" if widest[tight] == room(b)[1][tight] else limit
        taper = (
            "" if tight == s else f" in storey {tight + 1}, and column_taper forbids a larger column above"
        )
        return (
            f"In storey {s + 1}, min_column_size asks for {thinnest[s]:.4g}, "
            f"but {limit} allows {widest[tight]:.4g}{taper}."
        )
    return None
