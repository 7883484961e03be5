"""What every drawing of a structure shows besides its members: supports, names, dimensions and loads."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from hingeline.data.structures.supports import Support
from hingeline.reports.drawing.style import GREY, INK, optional, plain

MOST_LABELS = 600
"""Of one sort in one panel. More could not be read, and would be slow to sort out."""
MUTED = "#5d6975"
LOAD = "#00684c"
_TRIANGLE = np.array([(0, 0), (-0.6, -1), (0.6, -1)])
_BLOCK = np.array([(-0.8, 0), (0.8, 0), (0.8, -0.55), (-0.8, -0.55)])
_COIL = np.array([(0, 0), (0, -0.3), (0.35, -0.5), (-0.35, -0.8), (0.35, -1.1), (0, -1.3), (0, -1.6)])


def write(axes: Any, place: Any, text: str, towards: Any = (0, 0), colour: str = INK, **style: Any) -> None:
    """A small label beside a place, in the direction `towards`. It is left out where there is no room."""
    dx, dy = np.asarray(towards, float) / (np.hypot(*towards) or 1.0)
    style = {
        "ha": "left" if dx > 0.3 else "right" if dx < -0.3 else "center",
        "va": "bottom" if dy > 0.3 else "top" if dy < -0.3 else "center",
        "fontsize": 8,
        "bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.3},
        **style,
    }
    offset = {"xytext": (3 * dx, 3 * dy), "textcoords": "offset points", "annotation_clip": False}
    optional(axes.annotate(text, tuple(place), color=colour, zorder=7, **offset, **style))


def node_names(axes: Any, nodes: Mapping[str, Any]) -> None:
    for name, place in nodes.items() if len(nodes) <= MOST_LABELS / 4 else ():
        write(axes, place, plain(name), (-1, 1), MUTED, style="italic")


def supports(axes: Any, held: Iterable[Support], nodes: Mapping[str, Any], size: float) -> None:
    """In the plane: a block where rotation is held, or else a triangle; hollow if it can slide."""
    shapes, faces, coils = [], [], []
    for support in held:
        at, slides = np.asarray(nodes[support.node]), not {"x", "y"} <= set(support.held)
        axis = {direction: np.array(support.axis(direction)[:2]) for direction in ("x", "y")}

        def placed(shape: np.ndarray, up: np.ndarray, at: np.ndarray = at) -> np.ndarray:
            return at + size * (np.outer(shape[:, 0], (up[1], -up[0])) + np.outer(shape[:, 1], up))

        if support.held:
            up = axis["x" if "x" in support.held and slides else "y"]
            shapes.append(placed(_BLOCK if "rz" in support.held else _TRIANGLE, up))
            faces.append("white" if slides else INK)
        coils += [placed(_COIL, axis[direction]) for direction in axis if direction in support.springs]
        if "rz" in support.springs:
            turn = np.linspace(0, 4 * np.pi, 40)
            coils.append(at + size * turn[:, None] / 14 * np.column_stack([np.cos(turn), np.sin(turn)]))
    axes.add_collection(PolyCollection(shapes, facecolors=faces, edgecolors=INK, linewidths=0.9, zorder=2))
    axes.add_collection(LineCollection(coils, colors=INK, linewidths=0.8, zorder=2))


def dimensions(axes: Any, places: Any, gap: float, unit: str) -> None:
    """Dimension lines below and to the right: between the grid lines if they are few, or else overall."""
    places = np.asarray(places, float)
    low, high, lines = places.min(axis=0), places.max(axis=0), []
    for along, level, side in ((0, low[1] - gap, (0, -1)), (1, high[0] + gap, (1, 0))):
        stops = np.unique(places[:, along].round(9))
        if len(stops) > 41 or (len(stops) > 2 and np.diff(stops).min() < 0.9 * gap):
            stops = stops[[0, -1]]
        ends = np.column_stack([stops, np.full(len(stops), level)])[:, :: 1 - 2 * along]
        if len(ends) > 1:
            lines += [ends[[0, -1]], *(end + np.outer((-1, 1), side) * gap / 7 for end in ends)]
        for start, end in pairwise(ends):
            text = f"{np.abs(end - start).max():.4g} {plain(unit)}".strip()
            write(axes, (start + end) / 2, text, side, MUTED, rotation=90 * along)
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.7))
    axes.update_datalim([low - 1.5 * gap, high + 1.5 * gap])


def arrows(axes: Any, tails: Any, tips: Any, head: float, width: float = 1.2) -> None:
    """Arrows whose heads are `head` long in the structure's own units, so that they shrink with it."""
    tails, tips = np.reshape(tails, (-1, 2)), np.reshape(tips, (-1, 2))
    length = np.linalg.norm(tips - tails, axis=1, keepdims=True)
    back = (tails - tips) * np.minimum(head / np.where(length > 0, length, 1.0), 1.0)
    wing = 0.3 * back[:, ::-1] * (1, -1)
    heads = np.stack([tips, tips + back + wing, tips + back - wing], axis=1)
    shafts = np.stack([tails, tips + back], axis=1)
    axes.add_collection(LineCollection(list(shafts), colors=LOAD, linewidths=width, zorder=4))
    axes.add_collection(PolyCollection(list(heads), facecolors=LOAD, edgecolors="none", zorder=4))


def amount(size: float, unit: str) -> str:
    return f"{abs(size):.4g} {plain(unit)}".strip().replace("e+0", "e")
