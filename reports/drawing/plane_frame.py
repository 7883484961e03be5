"""Drawing any plane frame: its members and supports, its loads, and a diagram along its members."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection

from hingeline.data.structures.plane_frame import DIRECTIONS, LoadCase, Member, PlaneFrame
from hingeline.data.units import unit_text
from hingeline.reports.drawing import marks
from hingeline.reports.drawing.style import BLUE, INK, RED, plain

if TYPE_CHECKING:
    import pandas as pd

INCHES_A_MEMBER = 0.95
"""What a member needs on paper for its figures to be read."""


def panel_size(frame: PlaneFrame, extra_width: float = 0.0) -> tuple[float, float]:
    """In inches. A large frame gets a large panel, up to what a screen can show."""
    spans = np.ptp(list(frame.nodes.values()), axis=0) / frame.typical_length + 1.0
    scale = max(min(5.0 / spans[0], 4.2 / spans[1]), min(INCHES_A_MEMBER, 14 / spans[0], 20 / spans[1]))
    return max(spans[0] * scale, 3.2) + extra_width, max(spans[1] * scale, 1.6) + 0.6


def point(frame: PlaneFrame, member: Member, position: Any, offset: Any = 0.0) -> Any:
    """A place along a member, `offset` towards its sagging side."""
    x, y = frame.nodes[member.start]
    return np.stack(
        [x + position * member.cos + offset * member.sin, y + position * member.sin - offset * member.cos], -1
    )


def skeleton(axes: Any, frame: PlaneFrame, colours: Any = INK, widths: Any = None, **style: Any) -> Any:
    """The members, with their supports and pins. Returns the members' `LineCollection`."""
    length, members = frame.typical_length, frame.members.values()
    lines = [(frame.nodes[member.start], frame.nodes[member.end]) for member in members]
    if widths is None:
        widths = 1.5 if len(lines) <= 100 else 0.8
    drawn = LineCollection(lines, colors=colours, linewidths=widths, capstyle="round", zorder=3, **style)
    axes.add_collection(drawn)
    marks.supports(axes, frame.supports.values(), frame.nodes, 0.09 * length)
    pins = [(m, 0.0) for m in members if m.pinned_start] + [(m, m.length) for m in members if m.pinned_end]
    _dots(axes, frame, [point(frame, m, _inside(frame, m, at)) for m, at in pins], "white", INK)
    corners = np.array(lines).reshape(-1, 2)
    axes.update_datalim([corners.min(axis=0) - 0.4 * length, corners.max(axis=0) + 0.4 * length])
    axes.margins(0.01)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    return drawn


def geometry(axes: Any, frame: PlaneFrame, units: Mapping[str, str], names: bool = True) -> None:
    """The main dimensions and the nodes' names. Call it last, since earlier labels have the first claim."""
    marks.dimensions(axes, list(frame.nodes.values()), 0.3 * frame.typical_length, units.get("length", ""))
    marks.node_names(axes, frame.nodes if names else {})
    axes.autoscale_view()


def member_labels(axes: Any, frame: PlaneFrame, labels: Mapping[str, str]) -> None:
    """A text along each member named, such as its section."""
    for name, text in list(labels.items())[: marks.MOST_LABELS]:
        member = frame.members[name]
        angle = 90 - (90 - math.degrees(math.atan2(member.sin, member.cos))) % 180
        side = 1.7 * np.array([-math.sin(math.radians(angle)), math.cos(math.radians(angle))])
        along: dict[str, Any] = {"rotation": angle, "rotation_mode": "anchor", "ha": "center", "va": "bottom"}
        marks.write(axes, point(frame, member, member.length / 2), plain(text), side, **along)


def diagram(
    axes: Any, frame: PlaneFrame, table: pd.DataFrame, column: str = "moment", largest: float | None = None
) -> None:
    """A table's `column` along each `member`, by `position`, on the sagging side, with its extremes."""
    largest = table[column].abs().max() if largest is None else largest
    scale = 0.2 * frame.typical_length / largest if largest > 0 else 0.0
    shapes, labels = [], []
    for name, rows in table.groupby("member", sort=False):
        member, position, values = frame.members[name], rows["position"].to_numpy(), rows[column].to_numpy()
        curve = point(frame, member, position, scale * values)
        shapes.append([frame.nodes[member.start], *curve, frame.nodes[member.end]])
        for k in dict.fromkeys((values.argmax(), values.argmin(), 0, len(values) - 1)):
            # Away from the joint, where the label would lie across another member.
            inside = np.clip(position[k], 0.2 * member.length, 0.8 * member.length)
            sign = np.sign(values[k])
            offset = sign * scale * max(np.interp(inside, position, values) * sign, 0.0)
            side = (sign * member.sin, -sign * member.cos)
            labels.append((abs(values[k]), point(frame, member, inside, offset), side))
    for size, place, side in sorted(labels, key=lambda label: -label[0])[: marks.MOST_LABELS]:
        if size > 0.02 * largest:
            marks.write(axes, place, marks.amount(size, ""), side, BLUE, fontsize=7.5)
    axes.add_collection(PolyCollection(shapes, facecolors=[(BLUE, 0.2)], edgecolors=BLUE, linewidths=0.6))


def displaced(axes: Any, frame: PlaneFrame, motion: pd.DataFrame, hinges: pd.DataFrame | None = None) -> None:
    """The shape that `dx` and `dy` give each `member` by `position`, magnified, with any hinges on it."""
    movement = np.hypot(motion["dx"], motion["dy"]).max() if len(motion) else 0.0
    scale = 0.22 * frame.typical_length / movement if movement else 0.0
    shapes = {}
    for name, rows in motion.groupby("member", sort=False):
        position = rows["position"].to_numpy()
        shapes[name] = (
            position,
            point(frame, frame.members[name], position) + scale * rows[["dx", "dy"]].to_numpy(),
        )
    width = 1.5 if len(frame.members) <= 100 else 0.9
    axes.add_collection(
        LineCollection([xy for _, xy in shapes.values()], colors=INK, linewidths=width, zorder=3)
    )
    places = []
    for name, at in () if hinges is None else zip(hinges["member"], hinges["position"], strict=True):
        position, xy = shapes[name]
        places.append([np.interp(_inside(frame, frame.members[name], at), position, line) for line in xy.T])
    _dots(axes, frame, places, RED, RED)


def hinges(axes: Any, frame: PlaneFrame, table: pd.DataFrame) -> None:
    """A dot for each `member` and `position`. One at a joint is drawn just inside the member that yields."""
    rows = zip((frame.members[name] for name in table["member"]), table["position"], strict=True)
    _dots(axes, frame, [point(frame, m, _inside(frame, m, at)) for m, at in rows], RED, RED)


def loads(axes: Any, frame: PlaneFrame, given: LoadCase, units: Mapping[str, str]) -> None:
    """Arrows with their values. Spread loads are to one scale; other arrows show a direction alone."""
    length = frame.typical_length
    force, moment, spread = (
        unit_text(unit, units) or "" for unit in ("force", "force·length", "force/length")
    )
    concentrated: list[tuple[Any, ...]] = [
        (frame.nodes[node], *(given.nodal.get((node, direction), 0.0) for direction in DIRECTIONS))
        for node in dict.fromkeys(node for node, _ in given.nodal)
    ]
    for name, points in given.points.items():
        concentrated += [(point(frame, frame.members[name], load.position), *load[1:]) for load in points]
    tails, tips, middle = [], [], np.mean(list(frame.nodes.values()), axis=0)
    for place, fx, fy, mz in concentrated[: marks.MOST_LABELS]:
        for size, along in ((fx, np.array([np.sign(fx), 0.0])), (fy, np.array([0.0, np.sign(fy)]))):
            if size:
                pulls = along[0] * (place[0] - middle[0]) > 0  # so that it is drawn outside the frame
                far = place + 0.3 * length * along * (1 if pulls else -1)
                tails.append(place if pulls else far)
                tips.append(far if pulls else place)
                marks.write(axes, far, marks.amount(size, force), (0, 1) if along[0] else -along, marks.LOAD)
        if mz:
            axes.text(*place, "↺" if mz > 0 else "↻", color=marks.LOAD, size=18, ha="center", va="center")
            marks.write(axes, np.add(place, 0.07 * length), marks.amount(mz, moment), (1, 1), marks.LOAD)
    marks.arrows(axes, tails, tips, 0.08 * length)
    _spread_loads(axes, frame, given, spread)
    axes.update_datalim(
        [*(np.add(tail, shift * length) for tail in (*tails, *tips) for shift in (-0.2, 0.2))]
    )
    axes.autoscale_view()


def _spread_loads(axes: Any, frame: PlaneFrame, given: LoadCase, unit: str) -> None:
    pieces = [(frame.members[name], part) for name, parts in given.spread.items() for part in parts]
    largest = max((math.hypot(*part.at(at)) for _, part in pieces for at in part[:2]), default=0.0)
    tails, tips = [], []
    for number, (member, part) in enumerate(pieces if largest else ()):
        stations = np.linspace(
            part.start, part.end, max(round(7 * part.length / frame.typical_length), 2) + 1
        )
        load = np.array([member.to_global(*part.at(at)) for at in stations])
        sizes = np.linalg.norm(load, axis=1)
        if sizes.max() <= 1e-9 * largest:
            continue
        tips.append(point(frame, member, stations))
        tails.append(
            tips[-1] - load / sizes.max() * (0.07 + 0.09 * sizes.max() / largest) * frame.typical_length
        )
        ends = dict.fromkeys(f"{size:.4g}" for size in sizes[[0, -1]].round(12))
        text, middle = f"{' to '.join(ends)} {plain(unit)}".strip(), (tails[-1][0] + tails[-1][-1]) / 2
        if number < marks.MOST_LABELS:
            marks.write(axes, middle, text, -load[sizes.argmax()], marks.LOAD)
    if tails:
        marks.arrows(axes, np.vstack(tails), np.vstack(tips), 0.04 * frame.typical_length, 0.5)
        axes.add_collection(LineCollection(tails, colors=marks.LOAD, linewidths=0.5))


def _inside(frame: PlaneFrame, member: Member, position: float) -> float:
    clear = min(0.07 * frame.typical_length, 0.3 * member.length)
    return min(max(position, clear), member.length - clear)


def _dots(axes: Any, frame: PlaneFrame, places: Any, face: str, edge: str) -> None:
    """Sized with the frame, so that those round one joint never overlap."""
    across = (0.055 if len(frame.members) < 12 else 0.085) * frame.typical_length
    where = {"offsets": np.reshape(places, (-1, 2)), "offset_transform": axes.transData, "units": "xy"}
    dots = EllipseCollection(
        across, across, 0, facecolors=face, edgecolors=edge, linewidths=0.5, zorder=5, **where
    )
    axes.add_collection(dots, autolim=False)
