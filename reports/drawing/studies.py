"""The pictures of a sweep and of a front, drawn from their tables alone."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hingeline.data import CaseError
from hingeline.data.faults import suggest
from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, RED, new_figure, plain
from hingeline.reports.record import SUCCESSES

MOST_SIZES = 10
"""A larger design is not drawn beside the objective."""
MOST_TICKS = 12
MOST_PANELS = 9
STYLES = ("o-", "s--", "^-.", "x:", "D-")
CHANGE, NO_DESIGN = "binding constraints change", "no design"


def axis_label(table: pd.DataFrame, column: Any) -> str:
    unit = table.attrs.get("units", {}).get(column)
    return plain(f"{column} ({unit})" if unit else column)


def front_figure(table: pd.DataFrame) -> Figure:
    """A line joins the designs to guide the eye. It does not say that there are designs along it."""
    second = table.columns[0]
    front = table[table["status"].isin(SUCCESSES)].sort_values(second)
    figure, (axes,) = new_figure(size=(5.4, 4.0))
    axes.plot(front[second], front["objective"], color=GREY, linewidth=1, zorder=1)
    for status, rows in front.groupby("status"):
        look = {"optimal": "o", "local": "s", "feasible": "^"}[status]
        fill = "full" if status == "optimal" else "none"
        axes.plot(rows[second], rows["objective"], look, color=BLUE, fillstyle=fill, label=status)
    axes.set(xlabel=axis_label(table, second), ylabel=axis_label(table, "objective"))
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(nbins=6)
    if len(front):
        axes.legend(frameon=False, fontsize="small")
    return figure


def sweep_figure(table: pd.DataFrame, value: str = "objective") -> Figure:
    columns = list(table.columns)
    if table.empty or "status" not in columns[1:]:
        raise CaseError("there is no sweep to draw. Give a sweep's table, with its keys and its status.")
    if value not in columns:
        raise CaseError(f"the sweep has no column '{value}'. {suggest(value, columns)}")
    keys = columns[: columns.index("status")]
    keys = [key for key in keys if table[key].nunique(dropna=False) > 1] or keys[:1]
    keys = ["scenario"] if "scenario" in keys and len(table) <= 3 * MOST_TICKS else keys
    keys = [key for key in keys if key != "scenario"] or keys
    values = _where_passed(table, value)
    if len(keys) == 1:
        return _line(table, _Scale(table, keys[0]), values)
    scales = [_Scale(table, key) for key in keys[:MOST_PANELS]]
    if len(keys) == 2:
        return _map(table, scales[0], scales[1], values)
    return _panels(scales, values, axis_label(table, value))


class _Scale:
    """Where each row lies along one key: at its number, or else in the order in which the values came."""

    def __init__(self, table: pd.DataFrame, key: str) -> None:
        self.name, column = axis_label(table, key), table[key]
        self.numeric = column.infer_objects().dtype.kind in "iuf" and bool(column.notna().all())
        self.is_whole = column.infer_objects().dtype.kind in "iu"
        self.codes, levels = pd.factorize(column, sort=self.numeric, use_na_sentinel=False)
        self.labels = [
            "none" if pd.isna(v) else f"{v:g}" if isinstance(v, float) else plain(v) for v in levels
        ]
        self.levels = np.asarray(levels, float) if self.numeric else np.arange(len(levels), dtype=float)
        self.places = self.levels[self.codes]
        ends = self.levels[[0, -1]]
        self.logarithmic = self.numeric and ends[0] > 0 and np.median(self.levels) < ends.sum() / 10

    def edges(self) -> np.ndarray:
        """The borders of the cells round two or more levels."""
        at = np.log(self.levels) if self.logarithmic else self.levels
        edges = np.concatenate(
            [[1.5 * at[0] - at[1] / 2], (at[1:] + at[:-1]) / 2, [1.5 * at[-1] - at[-2] / 2]]
        )
        return np.exp(edges) if self.logarithmic else edges

    def label(self, axes: Any, axis: str = "x", at_levels: bool = False) -> None:
        axes.set(**{f"{axis}label": self.name, f"{axis}scale": "log" if self.logarithmic else "linear"})
        if at_levels or not self.numeric or (self.is_whole and len(self.levels) <= MOST_TICKS):
            shown = self._legible()
            labels = [self.labels[level] for level in shown]
            slant = {"rotation": 45, "ha": "right"} if axis == "x" and len("".join(labels)) > 40 else {}
            getattr(axes, f"set_{axis}ticks")(self.levels[shown], labels, **slant)
            getattr(axes, f"set_{axis}ticks")([], minor=True)

    def _legible(self) -> list[int]:
        """The levels that get a tick: all that stand clear of the one before."""
        at = np.log(self.levels) if self.logarithmic else self.levels
        clear, shown = np.ptp(at) / ((1.5 if self.numeric else 3) * MOST_TICKS), [0]
        for level in range(1, len(at)):
            if at[level] - at[shown[-1]] >= clear:
                shown.append(level)
        return shown


def _line(table: pd.DataFrame, scale: _Scale, values: pd.Series) -> Figure:
    design = [name for name in table.attrs.get("design", ()) if name in table]
    design = design if values.name in ("objective", "model_objective") and len(design) <= MOST_SIZES else []
    figure, panels = new_figure(1, 2 if design else 1, (5.5 if design else 7.0, 4.2))
    order = np.argsort(scale.places, kind="stable")
    places, sets = scale.places[order], _binding_sets(table)[order]
    style = "o" if not scale.numeric else ".-" if len(table) <= 100 else "-"
    panels[0].plot(places, values.to_numpy()[order], style, color=BLUE)
    panels[0].set_ylabel(axis_label(table, values.name))
    units = {name: table.attrs.get("units", {}).get(name) for name in design}
    unit = units[design[0]] if len(set(units.values())) == 1 else None
    for name, marked, colour in zip(design, cycle(STYLES), cycle((BLUE, RED, INK, GREEN)), strict=False):
        look = marked[0] if not scale.numeric else marked if len(table) <= 100 else marked[1:]
        sizes = _where_passed(table, name).to_numpy()[order]
        marks = {
            "markersize": 4 if scale.numeric else 6,
            "fillstyle": "none",
            "markevery": -(-len(table) // 30),
        }
        panels[1].plot(
            places, sizes, look, color=colour, label=plain(name) if unit else axis_label(table, name), **marks
        )
        panels[1].set_ylabel(plain(f"design ({unit})" if unit else "design"))
    known, sets = places[sets >= 0], sets[sets >= 0]
    changes = ((known[1:] + known[:-1]) / 2)[sets[1:] != sets[:-1]]
    for axes in panels:
        scale.label(axes)
        if len(changes):
            dashes = {"colors": GREY, "linestyles": "--", "linewidths": 1, "zorder": 1}
            label = CHANGE if axes is panels[0] else None
            axes.vlines(changes, 0, 1, transform=axes.get_xaxis_transform(), label=label, **dashes)
    _mark_failures(panels[0], scale, values)
    for axes in panels:
        axes.set_xlim(panels[0].get_xlim())
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, fontsize="small", frameon=False)
    return figure


def _map(table: pd.DataFrame, across: _Scale, up: _Scale, values: pd.Series) -> Figure:
    """A heat map of a grid, or coloured dots for scattered points."""
    figure, (axes,) = new_figure(size=(7.0, 5.0))
    shape = (len(up.levels), len(across.levels))
    is_grid = shape[0] * shape[1] <= 2 * len(table)
    if is_grid:
        cells, sets = np.full(shape, np.nan), np.full(shape, -1)
        cells[up.codes, across.codes], sets[up.codes, across.codes] = values, _binding_sets(table)
        colours = axes.pcolormesh(across.edges(), up.edges(), cells, cmap="cividis")
        if borders := _borders(sets, across.edges(), up.edges()):
            axes.add_collection(LineCollection(borders, colors="white", linewidths=3.5))
            axes.add_collection(LineCollection(borders, colors=INK, linewidths=1.5, label=CHANGE))
    else:
        size = float(np.clip(8000 / len(table), 4, 60))
        colours = axes.scatter(across.places, up.places, size, values, cmap="cividis")
    if (failed := values.isna().to_numpy()).any():
        size = float(np.clip(300 / np.sqrt(len(table)), 2, 36))
        axes.scatter(across.places[failed], up.places[failed], size, RED, marker="x", label=NO_DESIGN)
    across.label(axes, "x", is_grid)
    up.label(axes, "y", is_grid)
    figure.colorbar(colours, label=axis_label(table, values.name))
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside upper center", ncols=2, frameon=False, fontsize="small")
    return figure


def _borders(sets: np.ndarray, x: np.ndarray, y: np.ndarray) -> list[Any]:
    """The edges between neighbouring cells whose binding constraints are known, and differ."""

    def differ(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        return np.argwhere((one != other) & (one >= 0) & (other >= 0))

    upright = [[(x[j + 1], y[i]), (x[j + 1], y[i + 1])] for i, j in differ(sets[:, :-1], sets[:, 1:])]
    return upright + [[(x[j], y[i + 1]), (x[j + 1], y[i + 1])] for i, j in differ(sets[:-1], sets[1:])]


def _panels(scales: list[_Scale], values: pd.Series, label: str) -> Figure:
    columns = 2 if len(scales) == 4 else 3
    figure, panels = new_figure(-(-len(scales) // columns), columns, (4.0, 3.4))
    for axes, scale in zip(panels, scales, strict=False):
        axes.plot(scale.places, values, ".", color=BLUE, alpha=0.6)
        axes.set_ylabel(label)
        scale.label(axes)
        _mark_failures(axes, scale, values)
    for axes in panels[len(scales) :]:
        axes.set_axis_off()
    if values.isna().any():
        panels[0].legend(fontsize="small", edgecolor="none")
    return figure


def _mark_failures(axes: Any, scale: _Scale, values: pd.Series) -> None:
    failed = scale.places[values.isna().to_numpy()]
    if len(failed):
        foot = np.full(len(failed), 0.02)
        axes.plot(failed, foot, "x", color=RED, transform=axes.get_xaxis_transform(), label=NO_DESIGN)


def _where_passed(table: pd.DataFrame, column: str) -> pd.Series:
    """A column's numbers, without those of designs that failed their check."""
    try:
        return table[column].astype(float).where(table["status"].isin(SUCCESSES))
    except (ValueError, TypeError):
        raise CaseError(f"the column '{column}' does not hold numbers. Draw one that does.") from None


def _binding_sets(table: pd.DataFrame) -> np.ndarray:
    """A number for each row's set of binding constraints, or -1 where the solver gave no shadow prices.

    Sets that the kind takes for one regime, such as mirror images, share their number.
    """
    if "binding" not in table:
        return np.full(len(table), -1)
    regimes = table.attrs.get("regimes", {})
    known = table["binding"].where(table["status"].isin(SUCCESSES) & (table["binding"] != ""))
    return pd.factorize(np.array([regimes.get(names, names) for names in known], object))[0]
