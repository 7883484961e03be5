"""The moments along a concrete frame's beams, inside the strength of the bars that are there."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from hingeline.reports.drawing import marks
from hingeline.reports.drawing.rc_frame import MOST_INCHES, grid
from hingeline.reports.drawing.style import BLUE, GREY, INK, new_figure, unit_label, wide

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord


def draw_beam_moments(checked: CheckRecord) -> Figure:
    """One scale serves every beam, with sagging drawn downwards. Storeys are drawn equally high."""
    table, (lines, floors) = checked.tables["beam_moments"], grid(checked.case)
    size = min(2.0 * len(lines) - 1, MOST_INCHES), min(0.95 * len(floors) + 0.5, MOST_INCHES)
    figure, (axes,) = new_figure(size=(max(size[0], 5.0), size[1]))
    scale = 0.4 / (table.filter(regex="moment|strength").abs().max().max() or 1.0)
    envelopes, strengths = [], []
    for (storey, bay), beam in table.groupby(["storey", "bay"]):
        x = lines[bay - 1] + beam["position"].to_numpy()
        low, high, under, over = (
            np.column_stack([x, storey - scale * moment.to_numpy()])
            for moment in (
                beam["greatest_moment"].clip(lower=0),
                beam["least_moment"].clip(upper=0),
                beam["sagging_strength"],
                -beam["hogging_strength"],
            )
        )
        envelopes.append([*low, *high[::-1]])
        strengths += [under, over]
        for line, name, side in ((under, "sagging_strength", -1), (over, "hogging_strength", 1)):
            for k in (np.array([1, 3, 5]) * len(x)) // 6:
                marks.write(
                    axes, line[k], f"{beam[name].iloc[k]:.3g}".replace("e+0", "e"), (0, side), fontsize=7
                )
    axes.vlines(lines, 0.4, len(floors) - 1, GREY, zorder=0)
    axes.hlines(range(1, len(floors)), 0, lines[-1], GREY, linewidth=0.6, zorder=0)
    axes.add_collection(PolyCollection(envelopes, facecolors=[(BLUE, 0.3)], label="moments in all loadings"))
    axes.add_collection(LineCollection(strengths, colors=INK, linewidths=0.9, label="strength of the bars"))
    axes.set(yticks=range(1, len(floors)), ylabel="storey", ylim=(0.4, len(floors) - 0.4), xticks=lines)
    axes.set_xlabel("position" + unit_label(checked.case, "{length}"))
    axes.set_title("Beam moments" + unit_label(checked.case, "{force}·{length}") + ", sagging downwards")
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=8)
    return wide(figure) if len(lines) > 3 else figure
