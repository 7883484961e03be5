"""A structure in space, as the plain numbers that a page needs to let its reader turn it."""

from __future__ import annotations

from dataclasses import dataclass, field

Vector = list[float]
"""Across, away from the reader, and up."""

TURN, TILT = 28.0, 18.0
"""From where a space structure is first seen, in degrees."""


@dataclass
class Scene:
    caption: str
    nodes: list[tuple[str, Vector]]
    bars: list[tuple[int, int, float, str, str]]
    """Each one's two nodes, its width in pixels, its colour, and what pointing at it shows."""
    supports: list[int] = field(default_factory=list)
    view: tuple[float, float] = (TURN, TILT)
