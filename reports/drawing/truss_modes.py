"""The modes of vibration of a truss, each drawn over the truss at rest."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import LineCollection

from hingeline.analysis.truss.geometry import present
from hingeline.data.structures.truss import truss_of
from hingeline.reports.drawing.style import BLUE, GREY, INK, new_figure
from hingeline.reports.drawing.truss import on_paper, panel_size

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord

MOST_MODES = 6
SWING = 0.1
"""The greatest movement drawn, as a share of the truss's size."""


def draw_modes(checked: CheckRecord) -> Figure:
    """A panel for each mode up to the highest that is limited. Of many, the limited ones come first."""
    truss, table = truss_of(checked.case), checked.tables["frequencies"]
    shown = table.loc[table["min"].isna().sort_values(kind="stable").index[:MOST_MODES]].sort_index()
    shapes = checked.tables["modes"][[f"u{axis}" for axis in truss.axes]].to_numpy()
    shapes = shapes.reshape(len(table), *truss.position.shape)
    ends = truss.ends[present(checked.tables["members"]["area"].to_numpy())]
    columns = min(len(shown), 2 if len(shown) == 4 else 3)
    size = panel_size(truss, 7.0 if columns == 1 else 3.9)
    figure, panels = new_figure(math.ceil(len(shown) / columns), columns, size)
    rest, width = on_paper(truss.position, truss), float(np.clip(14 / math.sqrt(len(ends) or 1), 0.5, 1.8))
    swing, unit = SWING * np.ptp(rest, axis=0).max(), checked.unit("frequency")
    for axes in panels:
        axes.set_axis_off()
    for axes, row in zip(panels, shown.itertuples(), strict=False):
        moved = on_paper(truss.position + swing * shapes[row.mode - 1], truss)
        axes.add_collection(
            LineCollection(list(rest[ends]), colors=GREY, linewidths=width / 2, linestyles="--")
        )
        axes.add_collection(LineCollection(list(moved[ends]), colors=BLUE, linewidths=width))
        axes.plot(*rest[~truss.free.all(axis=1)].T, "^", color=INK, markersize=2 + 3 * width)
        axes.update_datalim([rest.min(axis=0) - swing, rest.max(axis=0) + swing])
        axes.set_aspect("equal", adjustable="datalim")
        least = "" if math.isnan(row.min) else f" (at least {row.min:g})"
        axes.set_title(f"mode {row.mode}: {row.frequency:.4g} {unit}".rstrip() + least, size=10)
    return figure
