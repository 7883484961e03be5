"""A plane frame: its capacities, and its moments and hinges at collapse."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from hingeline.data.structures.plane_frame import DIRECTIONS, Member, PlaneFrame, plane_frame
from hingeline.reports.drawing.style import BLUE, GREEN, INK, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    import pandas as pd

    from hingeline.reports.record import CheckRecord

MOST_LABELS = 40
MOST_PANELS = 9
_LABEL = {
    "fontsize": 7.5,
    "color": BLUE,
    "ha": "center",
    "va": "center",
    "zorder": 6,
    "path_effects": [withStroke(linewidth=2, foreground="white")],
}


def draw_design(checked: CheckRecord) -> Figure:
    frame, design = plane_frame(checked.case), checked.sizes
    figure, (axes,) = new_figure(size=_panel_size(frame, extra_width=2.0))
    colours = {group: colormaps["tab10"](number % 10) for number, group in enumerate(design)}
    largest = max(design.values()) or 1.0
    thickest = 7.0 if len(frame.members) <= 100 else 2.5
    widths = {group: thickest * (0.1 + 0.9 * math.sqrt(size / largest)) for group, size in design.items()}
    in_order = [member.group for member in frame.members.values()]
    _skeleton(axes, frame, [colours[g] for g in in_order], [widths[g] for g in in_order])
    if len(design) <= MOST_LABELS / 2:
        keys = [Line2D([], [], color=colours[group], linewidth=widths[group]) for group in design]
        labels = [f"{plain(group)}: {size:.4g}" for group, size in design.items()]
        title = "capacity" + unit_label(checked.case, "{force}·{length}")
        figure.legend(keys, labels, title=title, loc="outside right center", frameon=False)
    axes.set_title(f"{plain(checked.case.title or 'Design')}\ncost {checked.objective:.6g}", fontsize=11)
    return figure


def draw_collapse(checked: CheckRecord) -> Figure:
    """A panel for each load case, the weakest ones if there are many."""
    frame, forces, hinges = plane_frame(checked.case), checked.tables["forces"], checked.tables["hinges"]
    cases = checked.tables["collapse"].nsmallest(MOST_PANELS, "collapse_factor").sort_index()
    size = _panel_size(frame)
    columns = 1 if size[1] < 0.45 * size[0] else min(len(cases), 3)
    figure, panels = new_figure(math.ceil(len(cases) / columns), columns, size)
    largest = forces["moment"].abs().max() if len(forces) else 0.0
    scale = 0.2 * frame.typical_length / largest if largest else 0.0
    for axes in panels:
        axes.set_axis_off()
    for axes, name, factor in zip(panels, cases["case"], cases["collapse_factor"], strict=False):
        _skeleton(axes, frame, INK, 1.6 if len(frame.members) <= 100 else 0.5)
        _moments(axes, frame, forces[forces["case"] == name], scale)
        _hinges(axes, frame, hinges[hinges["case"] == name])
        if len(frame.members) <= MOST_LABELS:
            _loads(axes, frame, name)
        verdict = f"collapse factor {factor:.4f}" if math.isfinite(factor) else "no collapse in bending"
        axes.set_title(f"{plain(name)}: {verdict}", fontsize=11)
    unit = unit_label(checked.case, "{force}·{length}")
    figure.supxlabel(f"Moments at collapse{unit}, on the tension side. Red dots are hinges.", fontsize=9)
    return figure


def _panel_size(frame: PlaneFrame, extra_width: float = 0.0) -> tuple[float, float]:
    width, height = np.ptp(list(frame.nodes.values()), axis=0) + 0.7 * frame.typical_length
    across = float(np.clip(5.0 * width / height, 3.2, 7.0))
    return max(across + extra_width, 5.2), float(np.clip(across * height / width, 1.8, 9.0)) + 0.7


def _point(frame: PlaneFrame, member: Member, position: Any, offset: Any = 0.0) -> Any:
    """A place along a member, `offset` towards its sagging side."""
    x, y = frame.nodes[member.start]
    return np.stack(
        [x + position * member.cos + offset * member.sin, y + position * member.sin - offset * member.cos], -1
    )


def _skeleton(axes: Any, frame: PlaneFrame, colours: Any, widths: Any) -> None:
    lines = [(frame.nodes[member.start], frame.nodes[member.end]) for member in frame.members.values()]
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths, capstyle="round", zorder=3))
    for node in dict.fromkeys(node for node, _ in sorted(frame.held)):
        x, y, rz = ((node, direction) in frame.held for direction in DIRECTIONS)
        marker = "s" if rz else "^" if y else ">"
        axes.plot(
            *frame.nodes[node], marker, markersize=10, color=INK, mfc=INK if x and y else "white", zorder=2
        )
    for member in frame.members.values():
        for pinned, share in ((member.pinned_start, 0.04), (member.pinned_end, 0.96)):
            if pinned:
                axes.plot(
                    *_point(frame, member, share * member.length), "o", ms=5, color=INK, mfc="white", zorder=4
                )
    corners = np.array(lines).reshape(-1, 2)
    margin = 0.3 * frame.typical_length
    axes.update_datalim([corners.min(axis=0) - margin, corners.max(axis=0) + margin])
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()


def _moments(axes: Any, frame: PlaneFrame, forces: pd.DataFrame, scale: float) -> None:
    shapes = []
    labelled: list[Any] = []
    for name, rows in forces.groupby("member", sort=False):
        member, position, moment = frame.members[name], rows["position"].to_numpy(), rows["moment"].to_numpy()
        curve = _point(frame, member, position, scale * moment)
        shapes.append([frame.nodes[member.start], *curve, frame.nodes[member.end]])
        for k in (moment.argmax(), moment.argmin()) if len(frame.members) <= MOST_LABELS else ():
            # Away from the joint, where the label would lie across another member.
            inside = np.clip(position[k], 0.16 * member.length, 0.84 * member.length)
            near = np.interp(inside, position, moment)
            gap = (0.04 + 0.05 * abs(member.sin)) * frame.typical_length
            offset = math.copysign(scale * max(near * np.sign(moment[k]), 0.0) + gap, moment[k])
            place = _point(frame, member, inside, offset)
            crowded = any(math.dist(place, other) < 0.16 * frame.typical_length for other in labelled)
            if abs(scale * moment[k]) > 0.02 * frame.typical_length and not crowded:
                labelled.append(place)
                axes.text(*place, f"{abs(moment[k]):.4g}", **_LABEL)
    axes.add_collection(PolyCollection(shapes, facecolors=[(BLUE, 0.2)], edgecolors=BLUE, linewidths=0.6))


def _hinges(axes: Any, frame: PlaneFrame, hinges: pd.DataFrame) -> None:
    """A hinge at a joint is drawn just inside the member that yields."""
    members = [frame.members[name] for name in hinges["member"]]
    places = [
        _point(frame, member, min(max(position, 0.05 * member.length), 0.95 * member.length))
        for member, position in zip(members, hinges["position"], strict=True)
    ]
    size = 45 if len(frame.members) <= 100 else 8
    axes.scatter(
        *np.reshape(places, (-1, 2)).T, s=size, color=RED, edgecolors="white", linewidths=0.6, zorder=5
    )


def _loads(axes: Any, frame: PlaneFrame, load_case: str) -> None:
    """Arrows give each load's place and direction, not its size."""

    def arrow(tip: Any, fx: float, fy: float, share: float, width: float) -> None:
        if size := math.hypot(fx, fy):
            tail = np.subtract(tip, np.array([fx, fy]) / size * share * frame.typical_length)
            style = {
                "arrowstyle": "-|>",
                "color": GREEN,
                "lw": width,
                "mutation_scale": 7 * width + 1,
                "shrinkB": 1,
            }
            axes.annotate("", tip, tail, arrowprops=style, zorder=4)

    loads = frame.load_cases[load_case]
    concentrated: list[tuple[Any, ...]] = [
        (frame.nodes[node], *(loads.nodal.get((node, direction), 0.0) for direction in DIRECTIONS))
        for node in dict.fromkeys(node for node, _ in loads.nodal)
    ]
    for name, points in loads.points.items():
        concentrated += [(_point(frame, frame.members[name], point.position), *point[1:]) for point in points]
    for place, fx, fy, mz in concentrated:
        arrow(place, fx, fy, 0.28, 1.4)
        if mz:
            axes.text(*place, "↺" if mz > 0 else "↻", color=GREEN, fontsize=18, ha="center", va="center")
    for name, load in loads.uniform.items():
        for share in np.linspace(0.1, 0.9, 7):
            arrow(_point(frame, frame.members[name], share * frame.members[name].length), *load, 0.09, 0.6)
