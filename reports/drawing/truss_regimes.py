"""How a truss's optimum changes with the collapse factor: figures 2 to 4 of Ishikawa, Mihara and Katsuki."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


FACTOR = "collapse factor α₀"
BLOCKS = {
    "S": ("stress", BLUE),
    "B": ("buckling", ORANGE),
    "D": ("displacement", GREEN),
    "U": ("collapse", RED),
}
MOST_NAMED = 10
NO_DESIGN = "no design"


def draw_sizes(curve: pd.DataFrame, found: Any) -> Figure:
    figure, (weight, areas) = new_figure(2, size=(7.0, 2.8))
    factors, groups = curve["collapse_factor"], curve.filter(regex=r"^area\[")
    if found.elastic and found.plastic:
        elastic, per_factor = (design.quantities["weight"] for design in (found.elastic, found.plastic))
        weight.plot(factors, np.full(len(factors), elastic), "--", color=BLUE, label="service limits alone")
        weight.plot(factors, per_factor * factors, "--", color=RED, label="collapse alone, no bounds")
    weight.plot(factors, curve["weight"], ".-", color=INK, label="all limits")
    weight.set(ylabel="weight")
    few = len(groups.columns) <= MOST_NAMED
    for column in groups:
        style = (
            {"marker": ".", "label": plain(column[len("area[") : -1])} if few else {"color": GREY, "lw": 0.7}
        )
        areas.plot(factors, groups[column], **style)
    areas.set(xlabel=FACTOR, ylabel="area" + unit_label(found.case, "{length}²"))
    areas.sharex(weight)
    _mark_range(weight, found, labelled=True)
    _mark_range(areas, found, labelled=False)
    _legend_beside(weight)
    if few and len(groups.columns):
        _legend_beside(areas, title="group")
    return figure


def draw_duals(curve: pd.DataFrame, found: Any) -> Figure:
    figure, (axes,) = new_figure(size=(7.0, 4.0))
    for block, (name, colour) in BLOCKS.items():
        if (column := f"dual[{block}]") in curve:
            axes.plot(curve["collapse_factor"], curve[column], ".-", color=colour, label=f"{block}: {name}")
    axes.set(xlabel=FACTOR, ylabel="dual: weight per relative tightening")
    _mark_range(axes, found, labelled=True)
    _legend_beside(axes)
    return figure


def draw_regimes(regimes: pd.DataFrame) -> Figure:
    """A cell for each solve, with each regime's name on its most central cell."""
    named = regimes.assign(regime=regimes["regime"].astype(object).fillna(NO_DESIGN))
    grid = named.pivot_table("regime", "displacement_limit", "collapse_factor", aggfunc="first")
    names, codes = np.unique(grid.to_numpy(str), return_inverse=True)
    codes = codes.reshape(grid.shape)
    palette = [*colormaps["Pastel1"](range(8)), *colormaps["Set3"](range(12))]
    colours = ["white" if name == NO_DESIGN else palette[number] for number, name in enumerate(names)]
    figure, (axes,) = new_figure(size=(7.0, 4.5))
    shades = {"cmap": ListedColormap(colours), "vmin": -0.5, "vmax": len(names) - 0.5}
    axes.pcolormesh(_edges(grid.columns), _edges(grid.index), codes, **shades)
    for number, name in enumerate(names):
        cells = np.argwhere(codes == number)
        row, column = cells[np.linalg.norm(cells - cells.mean(axis=0), axis=1).argmin()]
        axes.text(grid.columns[column], grid.index[row], name, ha="center", va="center", size=9, color=INK)
    axes.set(xlabel=FACTOR, ylabel="displacement limit")
    keys = [Patch(facecolor=c, edgecolor=GREY, label=name) for name, c in zip(names, colours, strict=True)]
    _legend_beside(axes, handles=keys, title="binding limits")
    return figure


def _edges(values: Any) -> np.ndarray:
    """The borders of cells around these rising values."""
    centres = np.asarray(values, float)
    if len(centres) == 1:
        return centres * [0.95, 1.05]
    between = (centres[1:] + centres[:-1]) / 2
    return np.array([2 * centres[0] - between[0], *between, 2 * centres[-1] - between[-1]])


def _mark_range(axes: Any, found: Any, labelled: bool) -> None:
    if found.lower is None or found.upper is None:
        return
    axes.axvspan(found.lower, found.upper, facecolor=GREY, edgecolor=INK, alpha=0.18)
    if labelled:
        axes.set_title(f"both kinds of limit bind from {found.lower:.4g} to {found.upper:.4g}", size=10)


def _legend_beside(axes: Any, **options: Any) -> None:
    axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=9, **options)
