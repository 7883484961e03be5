"""How a truss's optimum changes with the collapse factor: figures 2 to 4 of Ishikawa, Mihara and Katsuki."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hingeline.data import Case


FACTOR = "collapse factor α₀"
BLOCKS = {
    "S": ("stress", BLUE),
    "B": ("buckling", ORANGE),
    "D": ("displacement", GREEN),
    "U": ("collapse", RED),
    "F": ("frequency", INK),
}
MOST_NAMED = 10
NO_DESIGN = "no design"
MARKERS = "os^vD<>PX*"
HATCHES = ("", "//", "..", "\\\\", "xx", "--", "||", "++")


class RangeRecord(NamedTuple):
    """What is drawn of a range of collapse factors."""

    case: Case
    lower: float | None
    upper: float | None
    elastic_weight: float | None
    """Under the service limits alone."""
    weight_per_factor: float | None
    """Under the collapse limit alone and without bounds, if that weight is in proportion to the factor."""
    weight_unit: str


def draw_sizes(curve: pd.DataFrame, found: RangeRecord) -> Figure:
    figure, (weight, areas) = new_figure(2, size=(7.0, 2.8))
    factors, groups = curve["collapse_factor"], curve.filter(regex=r"^area\[")
    if found.elastic_weight:
        level = np.full(len(factors), found.elastic_weight)
        weight.plot(factors, level, "--", color=BLUE, label="service limits alone")
    if found.weight_per_factor:
        weight.plot(
            factors, found.weight_per_factor * factors, ":", color=RED, label="collapse alone, no bounds"
        )
    weight.plot(factors, curve["weight"], ".-", color=INK, label="all limits")
    weight.set(ylabel=_with_unit("weight", found.weight_unit))
    few = len(groups.columns) <= MOST_NAMED
    for column, marker in zip(groups, cycle(MARKERS)):
        style = (
            {"marker": marker, "markersize": 3.5, "label": plain(column[len("area[") : -1])}
            if few
            else {"color": GREY, "lw": 0.7}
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


def draw_duals(curve: pd.DataFrame, found: RangeRecord) -> Figure:
    figure, (axes,) = new_figure(size=(7.0, 4.0))
    for (block, (name, colour)), marker in zip(BLOCKS.items(), MARKERS, strict=False):
        if (column := f"dual[{block}]") in curve:
            axes.plot(
                curve["collapse_factor"],
                curve[column],
                f"{marker}-",
                ms=4,
                color=colour,
                label=f"{block}: {name}",
            )
    axes.set(xlabel=FACTOR, ylabel=_with_unit("dual: weight per relative tightening", found.weight_unit))
    _mark_range(axes, found, labelled=True)
    _legend_beside(axes)
    return figure


def draw_regimes(regimes: pd.DataFrame) -> Figure:
    """A cell for each solve, with each regime's name on its most central cell."""
    named = regimes.assign(regime=regimes["regime"].astype(object).fillna(NO_DESIGN))
    grid = named.pivot_table("regime", "displacement_limit", "collapse_factor", aggfunc="first")
    names, codes = np.unique(grid.to_numpy(str), return_inverse=True)
    codes = codes.reshape(grid.shape)
    figure, (axes,) = new_figure(size=(7.0, 4.5))
    across, up, keys = _edges(grid.columns), _edges(grid.index), []
    looks = zip(cycle(colormaps["Pastel1"](range(7))), cycle(HATCHES))
    for number, (name, (colour, hatch)) in enumerate(zip(names, looks, strict=False)):
        look: dict[str, Any] = (
            {"facecolor": colour, "hatch": hatch} if name != NO_DESIGN else {"facecolor": "white"}
        )
        cells = np.argwhere(codes == number)
        corners = [
            [(across[c + i], up[r + j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))] for r, c in cells
        ]
        axes.add_collection(PolyCollection(corners, edgecolor=GREY, linewidth=0, **look))
        keys.append(Patch(edgecolor=GREY, label=_spelt_out(name), **look))
        row, column = cells[np.linalg.norm(cells - cells.mean(axis=0), axis=1).argmin()]
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        axes.text(grid.columns[column], grid.index[row], name, ha="center", va="center", size=9, bbox=box)
    axes.set(xlim=across[[0, -1]], ylim=up[[0, -1]])
    axes.set(xlabel=FACTOR, ylabel=_with_unit("displacement limit", regimes.attrs.get("length", "")))
    _legend_beside(axes, handles=keys, title="binding limits")
    return figure


def _spelt_out(regime: str) -> str:
    names = [BLOCKS[block][0] for block in regime.split("+") if block in BLOCKS]
    return f"{regime}: {', '.join(names)}" if names else regime


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({plain(unit)})" if unit else label


def _edges(values: Any) -> np.ndarray:
    """The borders of cells around these rising values."""
    centres = np.asarray(values, float)
    if len(centres) == 1:
        return centres * [0.95, 1.05]
    between = (centres[1:] + centres[:-1]) / 2
    return np.array([2 * centres[0] - between[0], *between, 2 * centres[-1] - between[-1]])


def _mark_range(axes: Any, found: RangeRecord, labelled: bool) -> None:
    if found.lower is None or found.upper is None:
        return
    axes.axvspan(found.lower, found.upper, facecolor=GREY, edgecolor=INK, alpha=0.18)
    if labelled:
        axes.set_title(f"both kinds of limit bind from {found.lower:.4g} to {found.upper:.4g}", size=10)


def _legend_beside(axes: Any, **options: Any) -> None:
    axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=9, **options)
