"""The girder under its moment envelope, and the charts that design any girder from one number."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hingeline.reports.drawing.style import BLUE, GREY, INK, RED, new_figure, unit_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord

MOST_LABELLED = 9
WEBS = {"constant": ("constant web, against H′", BLUE), "slender": ("web h / m, against H", RED)}
CHARTS = {
    "cutoff_ratio": ("best cutoff ratio α", "linear"),
    "height_ratio": ("best web height h / h₀", "log"),
    "volume_ratio": ("least volume over that of two smallest flanges", "log"),
}


def draw_girder(checked: CheckRecord) -> Figure:
    case, envelope = checked.case, checked.tables["envelope"]
    figure, (moments, elevation, plan) = new_figure(3, size=(8.0, 2.1))
    moments.fill_between(envelope["position"], envelope["moment"], color=RED, alpha=0.2, linewidth=0)
    moments.plot(envelope["position"], envelope["moment"], color=RED, label="envelope")
    moments.plot(envelope["position"], envelope["resistance"], color=INK, label="resistance")
    moments.set(ylabel="moment" + unit_label(case, "{force}·{length}"), ylim=(0, None))
    moments.legend(frameon=False, loc="lower center", ncols=2)

    height, flanges = checked.sizes["web_height"], checked.tables["flanges"]
    elevation.fill_between([0, case.parameters["span"]], 0, height, color=GREY, alpha=0.35, linewidth=0)
    for piece in flanges.itertuples():
        extent = [piece.start, piece.end]
        for level in (0, height):
            weight = 5 * piece.thickness / flanges["thickness"].max()
            elevation.plot(extent, [level, level], color=BLUE, linewidth=weight, solid_capstyle="butt")
        plan.fill_between(extent, -piece.width / 2, piece.width / 2, facecolor=BLUE, edgecolor=INK, alpha=0.4)
        if len(flanges) <= MOST_LABELLED:
            label, upright = f"{piece.width:.4g} × {piece.thickness:.3g}", len(flanges) > 3
            plan.text(sum(extent) / 2, 0, label, ha="center", va="center", size=8, rotation=90 * upright)
    web = f"web {height:.4g} × {checked.details['web_thickness']:.3g}"
    elevation.text(case.parameters["span"] / 2, height / 2, web, ha="center", va="center", size=9)
    length = unit_label(case, "{length}")
    elevation.set(ylabel=f"elevation{length}")
    plan.set(ylabel=f"flange in plan{length}", xlabel=f"distance from the left support{length}")
    return figure


def draw_flange_chart(curves: pd.DataFrame) -> Figure:
    """Figure 2 of the paper, from `girders.flange_chart`."""
    figure, (axes,) = new_figure()
    for height, curve in curves.groupby("height_ratio"):
        (line,) = axes.plot(curve["cutoff_ratio"], curve["mean_flange"], label=f"h / h₀ = {height:.3g}")
        best = curve[curve["best"]]
        axes.plot(best["cutoff_ratio"], best["mean_flange"], "o", color=line.get_color())
    axes.axvline(1 / 6, color=GREY, linestyle=":")
    axes.set(xlabel="cutoff ratio α (dotted: 1/6)", ylabel="mean flange area over the smallest, f")
    axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def draw_design_chart(chart: pd.DataFrame, column: str) -> Figure:
    """Figure 3 (`cutoff_ratio`) or 4 (`height_ratio`) of the paper, from `girders.design_chart`."""
    figure, (axes,) = new_figure()
    for web, curve in chart.groupby("web"):
        axes.plot(curve["girder_number"], curve[column], label=WEBS[web][0], color=WEBS[web][1])
    label, scale = CHARTS[column]
    axes.set(xscale="log", yscale=scale, xlabel="H′ or H", ylabel=label)
    axes.grid(which="both", color=GREY, alpha=0.3)
    axes.legend()
    return figure
