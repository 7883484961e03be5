"""A layout as the field draws it: each bar as thick as its area, ties red and struts blue."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from hingeline.data.structures.layout import Layout, layout_of
from hingeline.data.structures.supports import Support, supports_of
from hingeline.reports.drawing import marks
from hingeline.reports.drawing.style import GREY, new_figure, plain
from hingeline.reports.scene import TILT, TURN, Scene

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord

COLOURS = {"tension": "#e8702a", "compression": "#08467a", "either": "#b4bcc4"}
"""Middle, dark and light in grey."""
MOST_DOTS, MOST_ARROWS_LABELLED = 2_500, 12


def draw_design(checked: CheckRecord) -> Figure:
    layout, members = layout_of(checked.case), checked.tables["members"]
    at = _on_paper(layout.position)
    across, up = np.ptp(at, axis=0)
    gap = 0.06 * max(across, up)
    figure, (axes,) = new_figure(
        size=(7.0, 7.0 * float(np.clip(0.8 * up / (across or up) + 0.17, 0.35, 1.2)))
    )
    _draw_domain(axes, layout, at)
    order = np.argsort(members["area"].to_numpy(), kind="stable")
    roles = _roles(members)
    lines, colours = at[_ends(layout, members)[order]], [COLOURS[role] for role in roles[order]]
    axes.add_collection(
        LineCollection(
            list(lines), colors=colours, linewidths=_widths(members)[order], capstyle="round", zorder=3
        )
    )
    _draw_supports(axes, checked, at, gap)
    _draw_loads(axes, layout, at, gap, checked.case.units.get("force", ""))
    if len(layout.axes) == 2:
        marks.dimensions(axes, [at.min(axis=0), at.max(axis=0)], gap, checked.case.units.get("length", ""))
    keys = [
        Line2D([], [], color=colour, linewidth=3, label=role)
        for role, colour in COLOURS.items()
        if role in roles
    ]
    if keys:
        figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    volume = f"{checked.quantities['volume']:.6g} {plain(checked.unit('volume'))}".strip()
    axes.set_title(f"{len(members):,} bars, of volume {volume}", size=10)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.03)
    axes.autoscale_view()
    axes.set_axis_off()
    return figure


def scene(checked: CheckRecord) -> Scene | None:
    layout, members = layout_of(checked.case), checked.tables["members"]
    if len(layout.axes) == 2:
        return None
    ends, held = _ends(layout, members), np.flatnonzero(~layout.free.all(axis=1))
    shown = np.union1d(ends, held)
    notes = [
        f"{bar.member}: area {bar.area:.4g} {checked.size_unit('')}".strip() for bar in members.itertuples()
    ]
    looks = zip(
        np.searchsorted(shown, ends).tolist(), _widths(members).tolist(), _roles(members), notes, strict=True
    )
    return Scene(
        "Bars are as thick as their areas. Ties are orange, struts blue, and those that are both grey.",
        [(layout.nodes[node], layout.position[node].tolist()) for node in shown],
        [(start, end, width, COLOURS[role], note) for (start, end), width, role, note in looks],
        np.searchsorted(shown, held).tolist(),
    )


def _ends(layout: Layout, members: pd.DataFrame) -> np.ndarray:
    return members[["start", "end"]].map(layout.number.get).to_numpy(int)


def _roles(members: pd.DataFrame) -> np.ndarray:
    """A bar that takes a little of the other sign in some load case still counts by its main one."""
    push, pull = -members["min_force"].to_numpy(), members["max_force"].to_numpy()
    return np.select([push < 0.05 * pull, pull < 0.05 * push], ["tension", "compression"], "either")


def _widths(members: pd.DataFrame) -> np.ndarray:
    """Those of round bars, whose diameters go as the root of their areas."""
    areas = members["area"].to_numpy()
    return 0.15 + 5.0 * np.sqrt(areas / areas.max(initial=1e-300))


def _on_paper(vectors: np.ndarray) -> np.ndarray:
    if vectors.shape[1] == 2:
        return vectors
    turn, tilt = math.radians(TURN), math.radians(TILT)
    right = math.cos(turn), -math.sin(turn), 0.0
    up = math.sin(turn) * math.sin(tilt), math.cos(turn) * math.sin(tilt), math.cos(tilt)
    return vectors @ np.transpose([right, up])


def _draw_domain(axes: Any, layout: Layout, at: np.ndarray) -> None:
    if layout.region is not None:
        import shapely

        rings = shapely.get_rings(shapely.get_parts(layout.region.normalize()))
        path = Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))
        axes.add_patch(PathPatch(path, facecolor="#f3f5f7", edgecolor=GREY, linewidth=0.6, zorder=0))
    if len(at) <= MOST_DOTS:
        axes.scatter(*at.T, s=1.5, color=GREY, linewidths=0, zorder=1)
    axes.update_datalim(at)


def _draw_supports(axes: Any, checked: CheckRecord, at: np.ndarray, gap: float) -> None:
    layout, held = layout_of(checked.case), list(supports_of(checked.case).values())
    if len(layout.axes) == 3:
        held = [Support(s.node, ("x", "y"), ("x", "y") if len(s.held) == 3 else ("y",), {}) for s in held]
    size = gap * (0.45 if len(held) <= 8 else 0.18)
    marks.supports(axes, held, dict(zip(layout.nodes, at, strict=True)), size)


def _draw_loads(axes: Any, layout: Layout, at: np.ndarray, gap: float, unit: str) -> None:
    """Those of all the load cases together. Of several in one direction at a node, the greatest."""
    greatest: dict[tuple[Any, ...], float] = {}
    for state, node in np.argwhere(layout.loads.any(axis=2)):
        size = float(np.linalg.norm(layout.loads[state, node]))
        key = node, *(layout.loads[state, node] / size).round(3)
        greatest[key] = max(greatest.get(key, 0.0), size)
    sizes, tails = np.array(list(greatest.values())), at[[key[0] for key in greatest]]
    arrows = (
        _on_paper(np.array([key[1:] for key in greatest])) * gap * (0.7 + 0.8 * sizes / sizes.max())[:, None]
    )
    marks.arrows(axes, tails, tails + arrows, 0.4 * gap)
    for load in np.argsort(-sizes, kind="stable")[:MOST_ARROWS_LABELLED]:
        marks.write(
            axes, tails[load] + arrows[load], marks.amount(sizes[load], unit), arrows[load], marks.LOAD
        )
    axes.update_datalim(tails + 1.4 * arrows)
