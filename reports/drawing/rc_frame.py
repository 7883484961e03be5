"""The concrete frame in elevation, with its sizes and steel."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.data.structures.building import CUT_OFF, building_of
from hingeline.reports.drawing import marks
from hingeline.reports.drawing.style import BLUE, GREY, INK, RED, new_figure, optional, plain, wide

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.data import Case
    from hingeline.reports.record import CheckRecord

CONCRETE = "#d5dade"
BAY_INCHES, MOST_INCHES = 1.9, 24.0
"""The least width of a bay in which its labels fit, and the most that a drawing may measure."""


def grid(case: Case) -> tuple[np.ndarray, np.ndarray]:
    """Where the column lines and the floors are."""
    building = building_of(case)
    return np.append(0.0, np.cumsum(building.span)), np.append(0.0, np.cumsum(building.height))


def draw_elevation(checked: CheckRecord) -> Figure:
    lines, floors = grid(checked.case)
    storeys = checked.tables["storeys"].set_index("storey")
    legible = max(BAY_INCHES / np.diff(lines).min(), 1.0 / np.diff(floors).min())
    scale = min(legible, MOST_INCHES / max(lines[-1], floors[-1]))
    figure, (axes,) = new_figure(size=(max(scale * lines[-1] + 3.8, 7.0), scale * floors[-1] + 1.9))
    text = {"size": 8 * scale / legible, "textcoords": "offset points"}

    for row in storeys.itertuples():
        foot, level, half = floors[row.Index - 1], floors[row.Index], row.column_size / 2
        top = level + row.beam_depth / 2
        axes.bar(lines, top - foot, row.column_size, foot, color=CONCRETE)
        axes.bar(lines[-1] / 2, row.beam_depth, lines[-1], top - row.beam_depth, color=CONCRETE)
        for label, y in (
            (f"beams {row.beam_width:.4g} × {row.beam_depth:.3g}", level),
            (f"columns {row.column_size:.3g}", (foot + level) / 2),
        ):
            _label(axes, label, (-half, y), (-6, -3), ha="right", va="top", color=INK, **text)
    _beam_steel(axes, checked, lines, floors, text)
    for row in checked.tables["columns"].itertuples():
        face = lines[row.line - 1] + storeys["column_size"][row.storey] / 2
        place = face, floors[row.storey - 1 : row.storey + 1].mean()
        for ratio, colour, side in (
            (f"{100 * row.column_steel:.2f}", INK, "bottom"),
            (f"({100 * row.hoop_steel:.2f})", marks.MUTED, "top"),
        ):
            _label(axes, ratio, place, (3, 0), va=side, color=colour, **text)
    _loads(axes, checked, floors, 1 / scale, text)
    _grid_names(axes, checked.case, 1 / scale)

    axes.axhline(0.0, color=GREY, linewidth=2)
    keys = {"top bars": RED, "bottom bars": BLUE, "column bars on each face (hoops)": INK}
    handles = [axes.plot([], [], color=colour, label=label)[0] for label, colour in keys.items()]
    title = f"Sizes in {plain(checked.case.units['length'])}, steel in per cent"
    figure.legend(
        handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=8, title=title
    )
    axes.set(aspect="equal", xlim=(-1.6 / scale, lines[-1] + 1.3 / scale))
    axes.set_ylim(-0.9 / scale, floors[-1] + 0.4 / scale)
    axes.set_axis_off()
    return wide(figure) if len(lines) > 2 else figure


def _label(axes: Any, *what: Any, **style: Any) -> None:
    optional(axes.annotate(*what, **style))


def _loads(axes: Any, checked: CheckRecord, floors: np.ndarray, inch: float, text: dict[str, Any]) -> None:
    """Each floor's seismic force in a sway to the right, and the gravity load on its beams."""
    storeys, units, middle = checked.tables["storeys"], checked.case.units, grid(checked.case)[0][:2].mean()
    forces = -np.diff(storeys["design_shear"], append=0.0)
    for level, force, row in zip(floors[1:], forces, storeys.itertuples(), strict=True):
        face = -row.column_size / 2
        if force:
            tail, tip = [(face - 0.6 * inch, level), (face, level)][:: 1 if force > 0 else -1]
            marks.arrows(axes, tail, tip, 0.1 * inch)
            label = marks.amount(force, units["force"])
            _label(axes, label, (face, level), (-8, 3), ha="right", va="bottom", color=marks.LOAD, **text)
        if load := getattr(row, "beam_load", 0.0):
            label = "↓ " + marks.amount(load, f"{units['force']}/{units['length']}")
            place = middle, level + row.beam_depth / 2
            _label(axes, label, place, (0, 1.5 * text["size"]), ha="center", color=marks.LOAD, **text)


def _grid_names(axes: Any, case: Case, inch: float) -> None:
    """The spans and heights, and the numbers of the column lines and the storeys."""
    lines, floors = grid(case)
    joints = np.stack(np.meshgrid(lines, floors), axis=-1).reshape(-1, 2)
    marks.dimensions(axes, joints, 0.65 * inch, case.units["length"])
    for number, x in enumerate(lines, 1):
        marks.write(axes, (x, 0.0), f"line {number}", (0, -1), marks.MUTED, style="italic")
    for number, y in enumerate((floors[1:] + floors[:-1]) / 2, 1):
        place = lines[-1] + 0.95 * inch, y
        marks.write(axes, place, f"storey {number}", (1, 0), marks.MUTED, style="italic", rotation=90)


def _beam_steel(
    axes: Any, checked: CheckRecord, lines: np.ndarray, floors: np.ndarray, text: dict[str, Any]
) -> None:
    """Bars run over the length that is paid for, in a line as heavy as their ratio."""
    storeys, beams = checked.tables["storeys"].set_index("storey"), checked.tables["beams"]
    heaviest = max(beams[["top_steel", "bottom_steel"]].max().max(), 1e-9)
    extents = {"left": (0.0, CUT_OFF), "middle": (CUT_OFF, 1 - CUT_OFF), "right": (1 - CUT_OFF, 1.0)}
    bars = []
    for row in beams.itertuples():
        depth, size = storeys.loc[row.storey, ["beam_depth", "column_size"]]
        start, end = np.interp(extents[row.place], (0, 1), lines[row.bay - 1 : row.bay + 1])
        x = {"left": start + size / 2, "middle": (start + end) / 2, "right": end - size / 2}[row.place]
        nudge, align = {"left": (2, "left"), "middle": (0, "center"), "right": (-2, "right")}[row.place]
        for ratio, side, colour in ((row.top_steel, 1, RED), (row.bottom_steel, -1, BLUE)):
            level, upright = floors[row.storey], "bottom" if side > 0 else "top"
            bars.append((level + side * 0.36 * depth, start, end, colour, 2.5 * ratio / heaviest))
            place = x, level + side * depth / 2
            _label(
                axes, f"{100 * ratio:.2f}", place, (nudge, side), ha=align, va=upright, color=colour, **text
            )
    levels, starts, ends, colours, weights = zip(*bars, strict=True)
    axes.hlines(levels, starts, ends, colours, linewidths=weights)
