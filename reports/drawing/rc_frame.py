"""The concrete frame in elevation, with its sizes and steel."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.data.structures.building import building_of
from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, RED, new_figure, plain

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
    figure, (axes,) = new_figure(size=(max(scale * lines[-1] + 2.8, 6.5), scale * floors[-1] + 1.2))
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
            axes.annotate(label, (-half, y), (-8, 0), ha="right", va="center", color=INK, **text)
    _beam_steel(axes, checked, lines, floors, text)
    for row in checked.tables["columns"].itertuples():
        face = lines[row.line - 1] + storeys["column_size"][row.storey] / 2
        place = face, floors[row.storey - 1 : row.storey + 1].mean()
        for ratio, colour, side in ((row.column_steel, INK, "bottom"), (row.hoop_steel, GREEN, "top")):
            axes.annotate(f"{100 * ratio:.2f}", place, (3, 0), va=side, color=colour, **text)

    axes.axhline(0.0, color=GREY, linewidth=2)
    keys = {"top bars": RED, "bottom bars": BLUE, "column bars, each face": INK, "hoops": GREEN}
    handles = [axes.plot([], [], color=colour, label=label)[0] for label, colour in keys.items()]
    title = f"Sizes in {plain(checked.case.units['length'])}, steel in per cent"
    figure.legend(
        handles=handles, loc="outside lower center", ncols=4, frameon=False, fontsize=8, title=title
    )
    axes.set(aspect="equal", xlim=(-1.4 / scale, lines[-1] + 0.7 / scale))
    axes.set_axis_off()
    return figure


def _beam_steel(
    axes: Any, checked: CheckRecord, lines: np.ndarray, floors: np.ndarray, text: dict[str, Any]
) -> None:
    """Bars run over the length that is paid for, in a line as heavy as their ratio."""
    storeys, beams = checked.tables["storeys"].set_index("storey"), checked.tables["beams"]
    heaviest = max(beams[["top_steel", "bottom_steel"]].max().max(), 1e-9)
    extents = {"left": (0.0, 0.25), "middle": (0.25, 0.75), "right": (0.75, 1.0)}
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
            axes.annotate(
                f"{100 * ratio:.2f}", place, (nudge, side), ha=align, va=upright, color=colour, **text
            )
    levels, starts, ends, colours, weights = zip(*bars, strict=True)
    axes.hlines(levels, starts, ends, colours, linewidths=weights)
