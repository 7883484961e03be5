"""A frame on piles, with its bending moments above and below ground."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patheffects import withStroke

from hingeline.data.structures.pile_frame import PileFrame, pile_frame
from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.analysis.stability import Array
    from hingeline.reports.record import CheckRecord

MOST_LABELLED = 24
MOST_PANELS = 6
BULGE = 0.3
"""The largest moment is drawn this share of a typical member's length from its axis."""


class _Diagram(NamedTuple):
    """The moments along one member or pile."""

    axis: Array
    side: Array
    """The direction of the face that a positive moment stretches."""
    moment: Array
    colour: str

    def curve(self, scale: float) -> Array:
        return self.axis + scale * self.moment[:, None] * self.side

    def outline(self, scale: float) -> Array:
        return np.vstack([self.axis[0], self.curve(scale), self.axis[-1]])


def draw_moments(checked: CheckRecord) -> Figure:
    """A panel for each load case, or for those with the largest moments if there are many."""
    frame = pile_frame(checked.case)
    cases = {name: _diagrams(frame, checked, name) for name in frame.load_cases}
    worst = sorted(cases, key=lambda name: -_largest(cases[name]))[:MOST_PANELS]
    largest = _largest(cases[worst[0]])
    scale, unit = _scale(frame, largest), 1000.0 ** max(math.floor(math.log(largest or 1.0, 1000)), 0)
    figure, panels = _panels(frame, len(worst))
    for axes, name in zip(panels, (name for name in cases if name in worst), strict=False):
        _draw_structure(axes, frame)
        outlines, colours = [d.outline(scale) for d in cases[name]], [d.colour for d in cases[name]]
        fills = [(colour, 0.2) for colour in colours]
        axes.add_collection(PolyCollection(outlines, facecolors=fills, edgecolors=colours, linewidths=0.7))
        if len(outlines) <= MOST_LABELLED:
            _label_peaks(axes, cases[name], scale, unit, _typical_length(frame))
        axes.set_title(f"load case {plain(name)}", fontsize=11)
    _caption(figure, checked, unit)
    return figure


def draw_moments_together(designs: Mapping[str, CheckRecord], load_case: str) -> Figure:
    """Figure 6 of the paper: the moments of several designs, over the outline of the first."""
    first = next(iter(designs.values()))
    frame = pile_frame(first.case)
    found = {name: _diagrams(pile_frame(one.case), one, load_case) for name, one in designs.items()}
    scale = _scale(frame, max(map(_largest, found.values())))
    figure, (axes,) = _panels(frame, 1)
    _draw_structure(axes, frame)
    for (name, diagrams), colour in zip(found.items(), cycle((BLUE, ORANGE, RED, GREEN, GREY))):
        outlines = [diagram.outline(scale) for diagram in diagrams]
        axes.add_collection(LineCollection(outlines, colors=colour, linewidths=1.0, label=plain(name)))
    figure.legend(loc="outside upper center", ncols=min(len(found), 3), frameon=False)
    _caption(figure, first)
    return figure


def _diagrams(frame: PileFrame, checked: CheckRecord, load_case: str) -> list[_Diagram]:
    def rows(table: str, key: str) -> Any:
        found = checked.tables.get(table)
        return () if found is None else found[found["case"] == load_case].groupby(key, sort=False)

    diagrams = []
    for name, forces in rows("member_forces", "member"):
        member = frame.members[name]
        axis = frame.nodes[member.start] + np.outer(forces["position"], [member.cos, member.sin])
        diagrams.append(
            _Diagram(axis, np.array([member.sin, -member.cos]), forces["moment"].to_numpy(), BLUE)
        )
    for node, forces in rows("pile_forces", "node"):
        axis = frame.nodes[node] + np.outer(forces["depth"], [0, -1])
        diagrams.append(_Diagram(axis, np.array([1, 0]), forces["moment"].to_numpy(), RED))
    return diagrams


def _largest(diagrams: list[_Diagram]) -> float:
    return max(np.abs(diagram.moment).max() for diagram in diagrams)


def _typical_length(frame: PileFrame) -> float:
    lengths = [m.length for m in frame.members.values()] or [p.length / 2 for p in frame.piles.values()]
    return float(np.median(lengths))


def _scale(frame: PileFrame, largest: float) -> float:
    return BULGE * _typical_length(frame) / largest if largest else 0.0


def _pile_lines(frame: PileFrame) -> list[Any]:
    heads = ((frame.nodes[node], pile.length) for node, pile in frame.piles.items())
    return [((x, y), (x, y - length)) for (x, y), length in heads]


def _corners(frame: PileFrame) -> Array:
    points = np.array([*frame.nodes.values(), *(tip for _, tip in _pile_lines(frame))])
    margin = _typical_length(frame) * np.array([2 * BULGE, 1.4 * BULGE])
    return np.array([points.min(0) - margin, points.max(0) + margin])


def _panels(frame: PileFrame, count: int) -> tuple[Figure, list[Any]]:
    width, height = np.ptp(_corners(frame), axis=0)
    inches = min(10.0 / width, 6.0 / height)
    columns = 1 if width > 1.5 * height else min(count, 3)
    size = max(inches * width, 4.8), max(inches * height, 1.5) + 0.7
    figure, panels = new_figure(math.ceil(count / columns), columns, size)
    for axes in panels:
        axes.set_axis_off()
    return figure, panels


def _draw_structure(axes: Any, frame: PileFrame) -> None:
    """Members and piles, the ground at each pile's head, supports, and a ring at each release."""
    reach, piles = BULGE * _typical_length(frame), _pile_lines(frame)
    members = [(frame.nodes[member.start], frame.nodes[member.end]) for member in frame.members.values()]
    weight = 1.6 if len(members) <= 100 else 0.5
    axes.add_collection(LineCollection(members + piles, colors=INK, linewidths=weight, zorder=3))
    soil = [
        [(x - reach, top), (x + reach, top), (x + reach, tip), (x - reach, tip)]
        for (x, top), (_, tip) in piles
    ]
    axes.add_collection(PolyCollection(soil, facecolors=[(GREY, 0.18)], linewidths=0, zorder=0))
    for node in sorted({node for node, _ in frame.held}):
        axes.plot(*frame.nodes[node], "s" if (node, "rz") in frame.held else "^", color=INK, markersize=8)
    for member, ends in zip(frame.members.values(), np.array(members), strict=True):
        for pinned, share in ((member.pinned_start, 0.05), (member.pinned_end, 0.95)):
            if pinned:
                axes.plot(*[1 - share, share] @ ends, "o", color=INK, mfc="white", markersize=4, zorder=4)
    axes.update_datalim(_corners(frame))
    axes.margins(0)
    axes.set_aspect("equal", adjustable="datalim")


def _label_peaks(axes: Any, diagrams: list[_Diagram], scale: float, unit: float, length: float) -> None:
    """The largest moments first, leaving out those that are slight or would crowd another."""
    peaks = [(d, at) for d in diagrams for at in (d.moment.argmax(), d.moment.argmin())]
    taken: list[Array] = []
    for diagram, at in sorted(peaks, key=lambda peak: -abs(peak[0].moment[peak[1]])):
        moment, place = diagram.moment[at], diagram.curve(scale)[at]
        if abs(scale * moment) < 0.03 * length or any(math.dist(place, t) < 0.3 * length for t in taken):
            continue
        taken.append(place)
        across, up = np.rint(np.sign(moment) * diagram.side).astype(int)
        align = {"ha": ("center", "left", "right")[across], "va": ("center", "bottom", "top")[up]}
        axes.text(
            *place,
            f" {abs(moment) / unit:.3g} ",
            color=diagram.colour,
            fontsize=8,
            zorder=5,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            **align,
        )


def _caption(figure: Figure, checked: CheckRecord, unit: float = 1.0) -> None:
    times = f"{unit:,.0f} " if unit > 1 else ""
    figure.supxlabel(
        f"Moments{unit_label(checked.case, times + '{force}·{length}')}, on the tension side", fontsize=9
    )
