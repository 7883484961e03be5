"""How a concrete frame sways: its storey curves, its pushover and its drift over the height."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, Normalize
from matplotlib.ticker import MaxNLocator

from hingeline.reports.drawing.rc_frame import grid
from hingeline.reports.drawing.style import BLUE, GREY, INK, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord

MOST_NUMBERED = 70
"""Hinges. More than this are told apart by colour alone."""
ALONG = {"left": 0.14, "middle": 0.5, "right": 0.86, "bottom": 0.22, "top": 0.78}
"""Where on its member a hinge is drawn, clear of the others at its joint."""


def draw_storey_curves(checked: CheckRecord) -> Figure:
    figure, (axes,) = new_figure()
    curves = _weaker_sway(checked.tables["storey_curves"])
    colours = _storey_colours(checked, axes, len(curves))
    end = 1.15 * np.nan_to_num(curves[["yield_drift", "allowed_drift"]].to_numpy(), posinf=0.0).max()
    for row in curves.itertuples():
        drifts = 0, row.cracking_drift, row.yield_drift, end
        axes.plot(
            drifts, (0, row.cracking_shear, row.yield_shear, row.yield_shear), color=colours[row.storey]
        )
    axes.plot(curves["plastic_drift"], curves["design_shear"], "o", color=INK, ms=4, label="design shear")
    axes.plot(curves["allowed_drift"], curves["design_shear"], "|", color=RED, ms=14, label="drift limit")
    axes.set(xlim=(0, end), ylim=(0, None), title="Storey curves, each for its worse sway")
    axes.legend(frameon=False, loc="lower right")
    return figure


def draw_pushover(checked: CheckRecord) -> Figure:
    """The push in the direction in which the frame is weaker."""
    figure, (axes, elevation) = new_figure(1, 2, size=(5.0, 4.6))
    steps, hinges, storeys = (checked.tables[name] for name in ("pushover", "hinges", "storeys"))
    reached = steps.groupby("sway")["load_factor"].max().reindex(["right", "left"], fill_value=0.0)
    sway = reached.round(6).idxmin()
    steps, colours = steps[steps["sway"] == sway], _storey_colours(checked, axes, len(storeys))
    for storey, curve in steps.groupby("storey"):
        axes.plot(curve["drift"], curve["shear"], color=colours[storey])
        if reached[sway] >= 1:
            design = [np.interp(1.0, curve["load_factor"], curve[name]) for name in ("drift", "shear")]
            axes.plot(*design, "o", color=INK, ms=4, label="design shear" if storey == 1 else None)
    if reached[sway] >= 1:
        axes.legend(frameon=False, loc="lower right")
    title = f"Pushed to the {sway}: {reached[sway]:.3g} × the design shears"
    if not storeys["design_shear"].any():
        title = "The case has no earthquake to push with"
    axes.set(ylim=(0, None), title=title if len(steps) else "The frame collapses under gravity")
    _draw_hinges(checked, elevation, hinges[hinges["sway"] == sway])
    return figure


def _draw_hinges(checked: CheckRecord, axes: Any, hinges: pd.DataFrame) -> None:
    lines, floors = grid(checked.case)
    axes.vlines(lines, 0, floors[-1], GREY, zorder=0)
    axes.hlines(floors[1:], 0, lines[-1], GREY, zorder=0)
    axes.axhline(0, color=GREY, linewidth=2, zorder=0)
    axes.set(title="Hinges, in order of forming")
    axes.set_axis_off()
    if hinges.empty:
        return
    places = [_hinge_place(row, lines, floors) for row in hinges.itertuples()]
    numbered, factors = len(hinges) <= MOST_NUMBERED and len(floors) <= 9, hinges["load_factor"]
    shade = {"c": factors, "cmap": "Wistia_r", "norm": Normalize(factors.min(), factors.max() + 1e-3)}
    dots = axes.scatter(*np.transpose(places), 130 if numbered else 22, edgecolors=INK, lw=0.5, **shade)
    axes.figure.colorbar(dots, ax=axes, label="factor on the design shears", shrink=0.8)
    for order, place in zip(hinges["order"], places, strict=True) if numbered else ():
        axes.text(*place, order, ha="center", va="center_baseline", size=7, color=INK)


def _hinge_place(hinge: Any, lines: np.ndarray, floors: np.ndarray) -> tuple[float, float]:
    if hinge.place == "span":
        share = hinge.position / (lines[hinge.number] - lines[hinge.number - 1])
        along = np.interp(share, (0, 0.25, 0.75, 1), (0.22, 0.34, 0.66, 0.78))
    else:
        along = 0.0 if (hinge.storey, hinge.place) == (1, "bottom") else ALONG[hinge.place]
    if hinge.member == "beam":
        return np.interp(along, (0, 1), lines[hinge.number - 1 :][:2]), floors[hinge.storey]
    return lines[hinge.number - 1], np.interp(along, (0, 1), floors[hinge.storey - 1 :][:2])


def draw_drift(checked: CheckRecord) -> Figure:
    figure, (axes,) = new_figure(size=(6.0, 4.8))
    floors, curves = grid(checked.case)[1], _weaker_sway(checked.tables["storey_curves"])
    profiles: list[tuple[pd.Series, str, dict[str, Any]]] = [
        (curves["allowed_drift"], "limit", {"color": RED, "linestyle": "--", "zorder": 3}),
        (curves["plastic_drift"], "at the design shear", {"color": BLUE, "linewidth": 2.5}),
        (curves["yield_drift"], "at yield", {"color": GREY, "linestyle": "-."}),
    ]
    if "time_history" in checked.tables:
        shaken = checked.tables["time_history"]
        profiles.append(
            (shaken["drift"], f"peak under {plain(shaken['record'][0])}", {"color": INK, "linestyle": ":"})
        )
    for drifts, label, style in profiles:
        ratios = 100 * drifts.to_numpy() / np.diff(floors)
        axes.plot(ratios.repeat(2), floors.repeat(2)[1:-1], label=label, **style)
    axes.set(xlabel="drift over storey height (%)", ylabel="height" + unit_label(checked.case, "{length}"))
    axes.set(xlim=(0, None), ylim=(0, floors[-1]))
    figure.legend(frameon=False, loc="outside lower center", ncols=2)
    return figure


def _weaker_sway(curves: pd.DataFrame) -> pd.DataFrame:
    """For each storey, the row of the sway in which it drifts further."""
    return curves.loc[curves["plastic_drift"].fillna(np.inf).groupby(curves["storey"]).idxmax()]


def _storey_colours(checked: CheckRecord, axes: Any, storeys: int) -> dict[int, Any]:
    """Label axes of shear against drift, and key the storeys by a colour bar."""
    shades = ScalarMappable(BoundaryNorm(np.arange(storeys + 1) + 0.5, 230), colormaps["viridis"])
    if storeys > 1:
        axes.figure.colorbar(shades, ax=axes, label="storey", ticks=MaxNLocator(integer=True), shrink=0.8)
    case = checked.case
    axes.set(
        xlabel="drift" + unit_label(case, "{length}"), ylabel="storey shear" + unit_label(case, "{force}")
    )
    return dict(enumerate(map(tuple, shades.to_rgba(np.arange(1, storeys + 1))), 1))
