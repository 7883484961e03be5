"""The pictures of a comparison, drawn from its table alone."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from hingeline.data import CaseError
from hingeline.reports.comparison import SOLVED_WITHIN, cases_of, methods_of, performance_ratios, row_names
from hingeline.reports.drawing.studies import axis_label
from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, RED, new_figure, plain
from hingeline.reports.record import SUCCESSES

MOST_CASES = 40
"""Of more cases than this, the seconds are drawn without the cases' names."""
MOST_PANELS = 6


def comparison_figure(table: pd.DataFrame) -> Figure:
    if cases_of(table).nunique() > 1:
        return _seconds_by_case(table)
    histories = _stored(table, "histories")
    figure, panels = new_figure(
        1, 3 if histories else 1, (4.6 if histories else 7.0, max(4.0, 0.3 * len(table)))
    )
    passed = table["status"].isin(SUCCESSES)
    _bars(panels[0], table)
    if histories:
        best = table[table.attrs.get("minimised", "objective")][passed].min()
        _convergence(panels[1], panels[2], histories, best)
        panels[1].set_ylabel(_minimised(table))
    return figure


def profile_figure(table: pd.DataFrame, cost: str = "seconds", within: float = SOLVED_WITHIN) -> Figure:
    ratios = performance_ratios(table, cost, within)
    end = 1.5 * max(ratios.to_numpy()[np.isfinite(ratios)].max(initial=1.0), 1.5)
    figure, (axes,) = new_figure(size=(5.4, 4.2 + 0.1 * ratios.shape[1]))
    for (method, column), look in zip(ratios.items(), _looks(), strict=False):
        solved = np.sort(column[np.isfinite(column)])
        steps = np.unique([1.0, *solved, end])
        shares = np.searchsorted(solved, steps, side="right") / len(column)
        every = slice(0, -1, -(-len(steps) // 12))
        axes.step(steps, shares, where="post", markevery=every, clip_on=False, label=plain(method), **look)
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.set(xlim=(1, end), ylim=(-0.02, 1.02), ylabel=f"share of the {len(ratios)} cases solved")
    axes.set_xlabel(plain(f"{cost.replace('_', ' ')}, as a multiple of the least"))
    _legend_above(figure, axes)
    return figure


def bounds_figure(table: pd.DataFrame) -> Figure:
    """A panel for each of the first cases on which a search reported its bounds."""
    rows = ((case, _stored(part, "progress")) for case, part in table.groupby(cases_of(table), sort=False))
    searches = [(case, found) for case, found in rows if found][:MOST_PANELS]
    if not searches:
        raise CaseError("no row reported a bound against time. Compare a global solver, such as scip.")
    across = min(len(searches), 2 if len(searches) == 4 else 3)
    figure, panels = new_figure(-(-len(searches) // across), across, (5.4 if across == 1 else 4.4, 4.0))
    for axes, (case, found) in zip(panels, searches, strict=False):
        _bounds(axes, found)
        axes.set(xlabel="seconds", ylabel=_minimised(table), title=plain(case))
    for axes in panels[len(searches) :]:
        axes.set_axis_off()
    return figure


def _bounds(axes: Any, searches: dict[str, Any]) -> None:
    ends = []
    for (name, steps), look in zip(searches.items(), _looks(), strict=False):
        seconds, best, bound = (np.array(steps[part], float) for part in ("seconds", "objective", "bound"))
        look |= {"where": "post", "markevery": [len(seconds) - 1]}
        axes.step(seconds, best, **look | {"linestyle": "-", "label": plain(f"{name}: best design")})
        axes.step(seconds, bound, **look | {"linestyle": "--", "label": plain(f"{name}: bound")})
        ends += [end for end in (best[-1], bound[-1]) if np.isfinite(end)]
    if ends:  # The first designs and bounds may be far off, and would flatten the rest.
        reach, (low, high) = max(map(abs, ends)) or 1.0, axes.get_ylim()
        axes.set_ylim(max(low, min(ends) - 1.05 * reach), min(high, max(ends) + reach))
    axes.set_xlim(left=0)
    axes.legend(frameon=False, fontsize="small")


def _bars(axes: Any, table: pd.DataFrame) -> None:
    places, own = range(len(table)), table.get("solver_seconds", 0.0)
    whole = axes.barh(places, table["seconds"].fillna(0), color="white", edgecolor=GREY, label="in all")
    axes.barh(places, own, color=BLUE, label="in the named solver")
    verdicts = zip(table["status"], table["gap"], strict=True)
    axes.bar_label(whole, [f"{s}, +{gap:.2%}" if gap >= 5e-5 else s for s, gap in verdicts], padding=3)
    axes.set_yticks(places, map(plain, methods_of(table, whole_names=True)))
    axes.set(xlabel="seconds", xmargin=0.6, ylim=(len(table) - 0.4, -0.6))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, fontsize="small")


def _convergence(objective: Any, violation: Any, histories: dict[str, Any], best: float) -> None:
    for (name, steps), look in zip(histories.items(), _looks(), strict=False):
        values, excess = (np.array(steps[part], float) for part in ("objective", "violation"))
        look["markevery"] = -(-len(values) // 12)
        objective.plot(steps["iteration"], values, label=plain(name), **look)
        violation.plot(steps["iteration"], np.maximum(excess, 1e-12), **look)
    if np.isfinite(best):
        objective.axhline(best, color=GREY, linewidth=1, label="best verified", zorder=1)
        if best > 0 and objective.get_ylim()[1] > 10 * best:
            objective.set_yscale("log")
    objective.legend(frameon=False, fontsize="small")
    violation.set(ylabel="constraint violation", yscale="log")
    for axes in (objective, violation):
        axes.set_xlabel("iteration")
        axes.xaxis.get_major_locator().set_params(integer=True)


def _seconds_by_case(table: pd.DataFrame) -> Figure:
    """A mark for each row that has a verified design: filled if that is as good as the best."""
    places, cases = pd.factorize(table["case"])
    figure, (axes,) = new_figure(size=(6.4, 2.4 + 0.25 * min(len(cases), MOST_CASES)))
    methods, best = methods_of(table), table["gap"] <= SOLVED_WITHIN
    for number, (method, look) in enumerate(zip(methods.unique(), _looks(), strict=False)):
        rows = places + 0.6 * ((number + 0.5) / methods.nunique() - 0.5)
        seconds = table["seconds"].where((methods == method) & table["gap"].notna())
        look["linestyle"] = "none"
        axes.plot(seconds.where(best), rows, label=plain(method), **look | {"fillstyle": "full"})
        axes.plot(seconds.where(~best), rows, **look)
    if table["gap"].notna().any():
        axes.set_xscale("log")
        axes.xaxis.set(
            major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:g}", minor_formatter=NullFormatter()
        )
    axes.set(xlabel="seconds (hollow: a worse design than the best)", ylim=(len(cases) - 0.5, -0.5))
    if len(cases) <= MOST_CASES:
        axes.set_yticks(range(len(cases)), map(plain, cases))
        for place in range(1, len(cases)):
            axes.axhline(place - 0.5, color=GREY, linewidth=0.5)
    else:
        axes.set_ylabel("case number")
    _legend_above(figure, axes)
    return figure


def _looks() -> Iterator[dict[str, Any]]:
    """Curves that coincide, or are printed in grey, still differ in their dashes and their marks."""
    parts = (BLUE, RED, INK, GREEN), ("-", "--", "-.", ":", (0, (6, 2, 1, 2, 1, 2))), "os^DvP<"
    for colour, dashes, mark in zip(*map(cycle, parts), strict=False):
        yield {"color": colour, "linestyle": dashes, "marker": mark, "markersize": 5, "fillstyle": "none"}


def _legend_above(figure: Figure, axes: Any) -> None:
    longest = max(map(len, axes.get_legend_handles_labels()[1]), default=0)
    columns = min(max(60 // (longest + 6), 1), 4)
    figure.legend(loc="outside upper center", ncols=columns, frameon=False, fontsize="small", handlelength=3)


def _stored(table: pd.DataFrame, name: str) -> dict[str, Any]:
    """What `attrs` holds for the rows of one case, by their methods."""
    held = table.attrs.get(name, {})
    rows = zip(row_names(table), methods_of(table, whole_names=True), strict=True)
    return {method: held[row] for row, method in rows if row in held}


def _minimised(table: pd.DataFrame) -> str:
    return axis_label(table, table.attrs.get("minimised", "objective"))
