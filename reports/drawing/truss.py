"""A truss with each bar as thick as its area: coloured by utilisation, or by stress in each load case."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize

from hingeline.analysis.truss.geometry import present
from hingeline.data.structures.truss import Truss, truss_of
from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord

MOST_LABELLED, MOST_PANELS = 16, 9
UTILISATION = ListedColormap(colormaps["viridis"](np.linspace(0.9, 0, 200))).with_extremes(over=RED, bad=GREY)
STRESS = LinearSegmentedColormap.from_list("stress", [RED, "#c9ced3", BLUE])
TURN, TILT = math.radians(28), math.radians(18)
"""From where a space truss is seen."""


def draw_design(checked: CheckRecord) -> Figure:
    """Utilisation is of stress and buckling. Without either limit, it is the stress over the greatest."""
    truss, members = truss_of(checked.case), checked.tables["members"]
    areas, shade = members["area"].to_numpy(), members["utilisation"].to_numpy()
    label = "utilisation" + (" (red: over the limit)" if (shade > 1.0001).any() else "")
    if np.isnan(shade).all():
        stress = members[["min_stress", "max_stress"]].abs().max(axis=1).to_numpy()
        shade, label = stress / (stress.max() or 1.0), "stress / greatest stress"
    figure, (axes,) = new_figure(size=_panel_size(truss, 7.0))
    bars = _draw_bars(axes, truss, areas, shade, cmap=UTILISATION, norm=Normalize(0, 1.0001))
    figure.colorbar(bars, ax=axes, label=label, shrink=0.8, aspect=25)
    _write_on_bars(axes, truss, areas)
    unit = unit_label(checked.case, "{length}²")
    axes.set_title(f"areas{unit} from {areas.min():.4g} to {areas.max():.4g}", size=10)
    return figure


def draw_forces(checked: CheckRecord) -> Figure:
    """A panel for each load case; of very many, those with the greatest stresses."""
    truss, areas = truss_of(checked.case), checked.tables["members"]["area"].to_numpy()
    stress = checked.tables["forces"]["stress"].to_numpy().reshape(-1, len(areas))
    shown = np.sort(np.argsort(-abs(stress).max(axis=1), kind="stable")[:MOST_PANELS])
    columns = min(len(shown), 2 if len(shown) == 4 else 3)
    size = _panel_size(truss, 7.0 if columns == 1 else 4.5)
    figure, panels = new_figure(math.ceil(len(shown) / columns), columns, size)
    greatest = abs(stress).max() or 1.0
    for axes in panels:
        axes.set_axis_off()
    for axes, number in zip(panels, shown, strict=False):
        bars = _draw_bars(
            axes, truss, areas, stress[number], cmap=STRESS, norm=Normalize(-greatest, greatest)
        )
        _draw_loads(axes, truss, truss.nodal_loads[number])
        _write_on_bars(axes, truss, stress[number] * areas)
        axes.set_title(f"load case {plain(truss.load_cases[number])}", size=10)
    unit = unit_label(checked.case, "{force}/{length}²")
    figure.colorbar(bars, ax=panels, label=f"stress{unit}, tension positive", shrink=0.8, aspect=25)
    heading = [f"figures on the bars are forces{unit_label(checked.case, '{force}')}"] * (
        len(areas) <= MOST_LABELLED
    )
    heading += [f"{len(shown)} of {len(stress)} load cases"] * (len(shown) < len(stress))
    figure.suptitle("; ".join(heading), size=10)
    return figure


def _on_paper(vectors: np.ndarray, truss: Truss) -> np.ndarray:
    """Positions or forces as they are drawn. In space y is up, unless the supports lie on a level of z."""
    if len(truss.axes) == 2:
        return vectors
    spread = np.ptp(truss.position[~truss.free.all(axis=1)], axis=0)
    x, y, z = vectors.T
    across, away, up = (x, y, z) if spread[2] <= 1e-9 * spread.max() < spread[1] else (x, -z, y)
    depth = across * math.sin(TURN) + away * math.cos(TURN)
    right = across * math.cos(TURN) - away * math.sin(TURN)
    return np.column_stack([right, up * math.cos(TILT) + depth * math.sin(TILT)])


def _panel_size(truss: Truss, width: float) -> tuple[float, float]:
    across, up = np.ptp(_on_paper(truss.position, truss), axis=0)
    return width, width * float(np.clip(0.8 * up / (across or up) + 0.1, 0.4, 1.2))


def _draw_bars(
    axes: Any, truss: Truss, areas: np.ndarray, shade: np.ndarray, **colours: Any
) -> LineCollection:
    """Bars that have vanished are dotted. The thickest shrinks as the drawing gets crowded."""
    at, there = _on_paper(truss.position, truss), present(areas)
    thickest = float(np.clip(70 / math.sqrt(len(areas)), 3.0, 8.0))
    order = np.flatnonzero(there)[np.argsort(-areas[there], kind="stable")]
    widths = 0.6 + thickest * areas[order] / areas.max()
    bars = LineCollection(list(at[truss.ends[order]]), linewidths=widths, array=shade[order], **colours)
    bars.set_capstyle("round")
    axes.add_collection(
        LineCollection(list(at[truss.ends[~there]]), colors=GREY, linestyles=":", linewidths=0.7)
    )
    axes.add_collection(bars)
    pinned = ~truss.free.any(axis=1)
    for held, face in ((pinned, INK), (~truss.free.all(axis=1) & ~pinned, "white")):
        axes.plot(*at[held].T, "^", markersize=4 + thickest, markerfacecolor=face, markeredgecolor=INK)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.06)
    axes.set_axis_off()
    return bars


def _draw_loads(axes: Any, truss: Truss, loads: np.ndarray) -> None:
    loaded = loads.any(axis=1)
    if loaded.any():
        at = _on_paper(truss.position, truss)
        longest = min(0.15 * np.ptp(at, axis=0).max(), 0.8 * np.median(truss.length))
        arrows = _on_paper(loads[loaded], truss) * longest / np.linalg.norm(loads, axis=1).max()
        axes.quiver(
            *at[loaded].T,
            *arrows.T,
            color=GREEN,
            angles="xy",
            scale_units="xy",
            scale=1,
            width=0.005,
            zorder=3,
        )
        axes.update_datalim(at[loaded] + arrows)
        axes.autoscale_view()


def _write_on_bars(axes: Any, truss: Truss, values: np.ndarray) -> None:
    """Each figure goes furthest from those already written, so that crossing bars stay legible."""
    if len(values) > MOST_LABELLED:
        return
    at = _on_paper(truss.position, truss)
    taken, clear = list(at), 0.1 * np.ptp(at, axis=0).max()
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.2}
    for (start, end), value in zip(at[truss.ends], values, strict=True):
        spots = [start + share * (end - start) for share in (0.5, 0.3, 0.7)]
        crossed = (
            sum(np.allclose(middle, spots[0], atol=clear / 10) for middle in at[truss.ends].mean(axis=1)) > 1
        )
        spot = max(spots[crossed:], key=lambda spot: min(np.linalg.norm(taken - spot, axis=1).min(), clear))
        taken.append(spot)
        shown = value if abs(value) > 1e-6 * abs(values).max() else 0.0
        axes.text(*spot, f"{shown:.4g}", ha="center", va="center", size=8, color=INK, bbox=box)
