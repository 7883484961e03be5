"""A truss with each bar as thick as its area: coloured by utilisation, or by stress in each load case."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize, to_hex

from hingeline.analysis.truss.geometry import present
from hingeline.data.structures.load_states import load_states
from hingeline.data.structures.supports import Support, supports_of
from hingeline.data.structures.truss import Truss, truss_of
from hingeline.reports.drawing import marks
from hingeline.reports.drawing.style import BLUE, GREY, RED, new_figure, plain, unit_label
from hingeline.reports.scene import TILT, TURN, Scene

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord

MOST_PANELS = 9
MOST_LABELLED = {"xy": 60, "xyz": 16}
UTILISATION = ListedColormap(colormaps["viridis"](np.linspace(0.9, 0, 200))).with_extremes(over=RED, bad=GREY)
STRESS = LinearSegmentedColormap.from_list("stress", [BLUE, "#c9ced3", RED])


def draw_design(checked: CheckRecord) -> Figure:
    """Utilisation is of stress and buckling. Without either limit, it is the stress over the greatest."""
    truss, members = truss_of(checked.case), checked.tables["members"]
    areas, (shade, label) = members["area"].to_numpy(), _shades(members)
    figure, (axes,) = new_figure(size=panel_size(truss, 7.0))
    bars = _draw_bars(axes, checked, areas, shade, cmap=UTILISATION, norm=Normalize(0, 1.0001))
    figure.colorbar(bars, ax=axes, label=label, shrink=0.8, aspect=25)
    sections, groups = checked.details.get("sections", {}), members["group"]
    texts = [plain(sections.get(group, text)) for group, text in zip(groups, _figures(areas), strict=True)]
    _write_on_bars(axes, truss, texts)
    _draw_geometry(axes, checked)
    unit = unit_label(checked.case, "{length}²")
    axes.set_title(f"areas{unit} from {areas.min():.4g} to {areas.max():.4g}", size=10)
    return figure


def draw_forces(checked: CheckRecord) -> Figure:
    """A panel for each load case; of very many, those with the greatest stresses."""
    truss, areas = truss_of(checked.case), checked.tables["members"]["area"].to_numpy()
    stress = checked.tables["forces"]["stress"].fillna(0.0).to_numpy().reshape(-1, len(areas))
    shown = np.sort(np.argsort(-abs(stress).max(axis=1), kind="stable")[:MOST_PANELS])
    columns = min(len(shown), 2 if len(shown) == 4 else 3)
    size = panel_size(truss, 7.0 if columns == 1 else 4.5)
    figure, panels = new_figure(math.ceil(len(shown) / columns), columns, size)
    greatest = abs(stress).max() or 1.0
    for axes in panels:
        axes.set_axis_off()
    for axes, number in zip(panels, shown, strict=False):
        bars = _draw_bars(
            axes, checked, areas, stress[number], cmap=STRESS, norm=Normalize(-greatest, greatest)
        )
        _draw_loads(axes, truss, truss.nodal_loads[number], checked.case.units.get("force", ""))
        _write_on_bars(axes, truss, _figures(stress[number] * areas))
        struts = present(areas) & (stress[number] < -1e-6 * greatest)
        lines, widths = on_paper(truss.position, truss)[truss.ends[struts]], 0.3 * _widths(areas)[struts]
        axes.add_collection(LineCollection(list(lines), colors="white", linewidths=widths, linestyles="--"))
        axes.set_title(plain(load_states(checked.case)[number].label), size=10)
    unit = unit_label(checked.case, "{force}/{length}²")
    figure.colorbar(bars, ax=panels, label=f"stress{unit}, tension positive", shrink=0.8, aspect=25)
    heading = [f"figures on the bars are forces{unit_label(checked.case, '{force}')}"] * (
        len(areas) <= MOST_LABELLED[truss.axes]
    )
    heading += ["struts are dashed"]
    heading += [f"{len(shown)} of {len(stress)} load cases"] * (len(shown) < len(stress))
    figure.suptitle("; ".join(heading), size=10)
    return figure


def scene(checked: CheckRecord) -> Scene | None:
    """A space truss as `draw_design` shows it."""
    truss, members = truss_of(checked.case), checked.tables["members"]
    if len(truss.axes) == 2:
        return None
    areas, (shade, label) = members["area"].to_numpy(), _shades(members)
    colours, unit = UTILISATION(Normalize(0, 1.0001)(shade)), checked.size_unit("")
    bars = [
        (
            int(start),
            int(end),
            float(width),
            to_hex(colour),
            f"{name}: area {area:.4g} {unit}, {label} {use:.3f}",
        )
        for (start, end), width, colour, name, area, use in zip(
            truss.ends, _widths(areas), colours, truss.members, areas, shade, strict=True
        )
    ]
    nodes = list(zip(truss.nodes, _upright(truss.position, truss).tolist(), strict=True))
    held = np.flatnonzero(~truss.free.all(axis=1)).tolist()
    return Scene(f"Bars are as thick as their areas, and darker with their {label}.", nodes, bars, held)


def _shades(members: pd.DataFrame) -> tuple[np.ndarray, str]:
    shade = members["utilisation"].to_numpy()
    if not np.isnan(shade).all():
        return shade, "utilisation" + (" (orange: over the limit)" if (shade > 1.0001).any() else "")
    stress = members[["min_stress", "max_stress"]].abs().max(axis=1).fillna(0.0).to_numpy()
    return stress / (stress.max() or 1.0), "stress / greatest stress"


def _upright(vectors: np.ndarray, truss: Truss) -> np.ndarray:
    """Across, away and up. In space z is up, unless the supports lie on a level of y."""
    held = truss.position[~truss.free.all(axis=1)]
    spread = np.ptp(held, axis=0) if len(held) else np.zeros(3)
    x, y, z = vectors.T
    return np.column_stack((x, -z, y) if spread[1] <= 1e-9 * spread.max() < spread[2] else (x, y, z))


def on_paper(vectors: np.ndarray, truss: Truss) -> np.ndarray:
    """Positions or forces as they are drawn."""
    if len(truss.axes) == 2:
        return vectors
    (across, away, up), turn, tilt = _upright(vectors, truss).T, math.radians(TURN), math.radians(TILT)
    depth = across * math.sin(turn) + away * math.cos(turn)
    right = across * math.cos(turn) - away * math.sin(turn)
    return np.column_stack([right, up * math.cos(tilt) + depth * math.sin(tilt)])


def _widths(areas: np.ndarray) -> np.ndarray:
    """The thickest shrinks as the drawing gets crowded."""
    return 0.6 + np.clip(60 / math.sqrt(len(areas)), 2.5, 7.0) * areas / (areas.max() or 1.0)


def _gap(truss: Truss) -> float:
    """A length for the marks round the structure."""
    return min(0.1 * np.ptp(on_paper(truss.position, truss), axis=0).max(), 0.5 * np.median(truss.length))


def panel_size(truss: Truss, width: float) -> tuple[float, float]:
    across, up = np.ptp(on_paper(truss.position, truss), axis=0)
    return width, width * float(np.clip(0.8 * up / (across or up) + 0.1, 0.4, 1.2))


def _draw_bars(
    axes: Any, checked: CheckRecord, areas: np.ndarray, shade: np.ndarray, **colours: Any
) -> LineCollection:
    """Bars that have vanished are dotted."""
    truss = truss_of(checked.case)
    at, there = on_paper(truss.position, truss), present(areas)
    order = np.flatnonzero(there)[np.argsort(-areas[there], kind="stable")]
    lines = at[truss.ends]
    bars = LineCollection(list(lines[order]), linewidths=_widths(areas)[order], array=shade[order], **colours)
    bars.set_capstyle("round")
    axes.add_collection(LineCollection(list(lines[~there]), colors=GREY, linestyles=":", linewidths=0.7))
    axes.add_collection(bars)
    held = list(supports_of(checked.case).values())
    if len(truss.axes) == 3:
        held = [Support(s.node, ("x", "y"), ("x", "y") if len(s.held) == 3 else ("y",), {}) for s in held]
    marks.supports(axes, held, dict(zip(truss.nodes, at, strict=True)), 0.35 * _gap(truss))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.04)
    axes.set_axis_off()
    return bars


def _draw_geometry(axes: Any, checked: CheckRecord) -> None:
    truss, unit = truss_of(checked.case), checked.case.units.get("length", "")
    at = on_paper(truss.position, truss)
    if len(truss.axes) == 2:
        marks.dimensions(axes, at, _gap(truss), unit)
    else:
        size = " × ".join(f"{extent:.4g}" for extent in np.ptp(truss.position, axis=0))
        axes.text(
            0, 0, f"x × y × z: {size} {plain(unit)}", transform=axes.transAxes, size=8, color=marks.MUTED
        )
    marks.node_names(axes, dict(zip(truss.nodes, at, strict=True)))
    axes.autoscale_view()


def _draw_loads(axes: Any, truss: Truss, loads: np.ndarray, unit: str) -> None:
    sizes = np.linalg.norm(loads, axis=1)
    if (loaded := np.flatnonzero(sizes)).size:
        at, gap = on_paper(truss.position, truss)[loaded], _gap(truss)
        reach = gap * (0.7 + 0.8 * sizes[loaded] / sizes.max()) / sizes[loaded]
        arrows = on_paper(loads[loaded], truss) * reach[:, None]
        marks.arrows(axes, at, at + arrows, 0.35 * gap)
        for tip, arrow, size in list(zip(at + arrows, arrows, sizes[loaded], strict=True))[
            : marks.MOST_LABELS
        ]:
            marks.write(axes, tip, marks.amount(size, unit), arrow, marks.LOAD)
        axes.update_datalim(at + 1.4 * arrows)
        axes.autoscale_view()


def _figures(values: np.ndarray) -> list[str]:
    floor = 1e-6 * abs(values).max()
    return [f"{value if abs(value) > floor else 0.0:.4g}" for value in values]


def _write_on_bars(axes: Any, truss: Truss, texts: list[str]) -> None:
    """Where bars cross at their middles, their figures move towards their ends."""
    if len(texts) <= MOST_LABELLED[truss.axes]:
        ends = on_paper(truss.position, truss)[truss.ends]
        middles = ends.mean(axis=1)
        crossed = (np.linalg.norm(middles[:, None] - middles, axis=2) < 0.3 * _gap(truss)).sum(axis=1) > 1
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.2}
        for (start, end), share, text in zip(ends, np.where(crossed, 0.3, 0.5), texts, strict=True):
            marks.write(axes, start + share * (end - start), text, bbox=box)
