"""The charts of a frame on piles: its best sections, the way to its optimum, and what the soil changes."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, Any

from matplotlib.ticker import MaxNLocator

from hingeline.data.structures.pile_frame import pile_frame
from hingeline.reports.drawing.style import BLUE, GREY, INK, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hingeline.data import Case
    from hingeline.reports.record import CheckRecord

MARKS = ("o-", "s--", "^-.", "D:", "v-", "x--", "+-.")
MOST_IN_LEGEND = 12
NEARLY_FEASIBLE = 1e-4


def draw_best_sections(table: pd.DataFrame, case: Case) -> Figure:
    """Figure 4 of the paper, from `piles.best_sections`: a curve for each axial force."""
    figure, (axes,) = new_figure()
    for (force, curve), mark in zip(table.sort_values("inertia").groupby("axial_force"), cycle(MARKS)):
        axes.plot(curve["inertia"], curve["resisting_moment"], mark, lw=1, ms=3, label=f"{force:g}")
    _label_curves(axes, case)
    _legend(axes, "compression" + unit_label(case, "{force}"))
    return figure


def draw_curves(checked: CheckRecord) -> Figure:
    """The first curves of `two-level`, over each group's whole range, and the sections that it ended at."""
    curves, chosen = checked.tables["curves"], checked.tables["sections"].set_index("group")["inertia"]
    figure, (axes,) = new_figure()
    for (group, points), mark in zip(curves.groupby("group", sort=False), cycle(MARKS)):
        first, last = (points[points["round"] == number] for number in (1, points["round"].max()))
        first = first.sort_values("inertia")
        (line,) = axes.plot(first["inertia"], first["resisting_moment"], mark, lw=1, ms=3, label=plain(group))
        end = last.loc[(last["inertia"] - chosen[group]).abs().idxmin()]
        axes.plot(end["inertia"], end["resisting_moment"], "o", color=line.get_color(), mec=INK, zorder=3)
    axes.set(xscale="log", yscale="log")
    axes.set_title("The best sections of the first round. Rings are those of the last.", fontsize=10)
    _label_curves(axes, checked.case)
    _legend(axes)
    return figure


def draw_convergence(checked: CheckRecord) -> Figure:
    """Figure 5 of the paper: the cost at each iteration and, from `two-level`, the inertias in each round."""
    history, rounds = checked.tables["history"], checked.tables.get("rounds")
    figure, panels = new_figure(1, 1 if rounds is None else 2, size=(5.5, 4.0))
    outside = history[history["violation"] > NEARLY_FEASIBLE]
    panels[0].axhline(checked.objective, color=GREY, linestyle=":")
    panels[0].plot(history["iteration"], history["objective"], ".-", color=BLUE, linewidth=1)
    panels[0].plot(outside["iteration"], outside["objective"], "x", color=RED, ms=4, label="not yet feasible")
    panels[0].set(xlabel="iteration", ylabel=_cost(checked.case))
    panels[0].legend(frameon=False)
    if rounds is not None:
        for (group, steps), mark in zip(rounds.groupby("group", sort=False), cycle(MARKS)):
            panels[1].plot(steps["round"], steps["inertia"], mark, linewidth=1, label=plain(group))
        panels[1].set(
            xlabel="round", ylabel="inertia" + unit_label(checked.case, "{length}⁴"), ylim=(0, None)
        )
        _legend(panels[1])
    for axes in panels:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def draw_soil_sweep(table: pd.DataFrame, case: Case) -> Figure:
    """Figure 7 of the paper, and the peak moments beside it. A point that fails its check leaves a gap."""
    table = table.sort_values("subgrade_modulus")
    soil, passed = table["subgrade_modulus"], table.where(table["verified"])
    moment = unit_label(case, "{force}·{length}")
    charts = {
        "objective": (_cost(case), INK),
        "max_frame_moment": (f"peak moment in the frame{moment}", BLUE),
        "max_pile_moment": (f"peak moment in the piles{moment}", RED),
    }
    figure, panels = new_figure(1, len(charts), size=(4.0, 3.6))
    for axes, (column, (label, colour)) in zip(panels, charts.items(), strict=True):
        axes.plot(soil, passed[column], ".-", color=colour)
        axes.set(xlabel="subgrade modulus" + unit_label(case, "{force}/{length}³"), ylabel=label)
    return figure


def _cost(case: Case) -> str:
    priced = any(group.cost != 1 for group in pile_frame(case).groups.values())
    return "cost" if priced else "volume of steel" + unit_label(case, "{length}³")


def _label_curves(axes: Any, case: Case) -> None:
    axes.set_xlabel("inertia I" + unit_label(case, "{length}⁴"))
    axes.set_ylabel("resisting moment RBM" + unit_label(case, "{force}·{length}"))


def _legend(axes: Any, title: str | None = None) -> None:
    if len(axes.get_legend_handles_labels()[1]) <= MOST_IN_LEGEND:
        axes.legend(title=title, frameon=False)
