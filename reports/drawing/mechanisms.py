"""A design from listed mechanisms: how near each is to forming, and the paper's graphical solution."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from hingeline.data.structures.plane_frame import groups
from hingeline.reports.drawing.style import BLUE, GREY, INK, RED, new_figure, plain

if TYPE_CHECKING:
    from hingeline.reports.record import CheckRecord

MOST_BARS = 30


def draw_mechanisms(checked: CheckRecord) -> Figure:
    figure, (left, right) = new_figure(1, 2, size=(5.0, 4.4))
    if len(checked.sizes) == 2 and max(checked.sizes.values()) > 0:
        _design_space(left, checked)
    else:
        left.barh(range(len(checked.sizes)), list(checked.sizes.values()), color=BLUE)
        left.set_yticks(range(len(checked.sizes)), [plain(name) for name in checked.sizes])
        left.set(xlabel="capacity", title="Design")
        left.invert_yaxis()
    table = checked.tables["mechanisms"].nlargest(MOST_BARS, "utilisation").sort_index()
    utilisation = table["utilisation"].clip(upper=3.0)
    right.barh(range(len(table)), utilisation, color=[RED if u > 1 - 1e-4 else GREY for u in utilisation])
    right.set_yticks(range(len(table)), [plain(name) for name in table["mechanism"]])
    right.axvline(1.0, color=INK, linewidth=0.8)
    right.set(xlabel="utilisation", ylabel="mechanism", title="Mechanisms")
    right.invert_yaxis()
    return figure


def _design_space(axes: Any, checked: CheckRecord) -> None:
    """Fujii's figures 6 and 10: the safe region, and the line of equal cost through the design."""
    case, (first, second) = checked.case, groups(checked.case)
    x, y = np.meshgrid(*[np.linspace(0.0, 2.2 * max(checked.sizes.values()), 300)] * 2)
    margins = [
        getattr(row, first) * x + getattr(row, second) * y - case.parameters["load_factor"] * row.work
        for row in case.rows("mechanisms")
    ]
    axes.contourf(x, y, np.min(margins, axis=0), [0, np.inf], colors=[BLUE], alpha=0.15)
    for margin in margins:
        axes.contour(x, y, margin, [0], colors=[GREY], linewidths=0.8)
    if not case.rows("catalogue"):
        power = case.parameters["cost_exponent"]
        cost = groups(case)[first].weight * x**power + groups(case)[second].weight * y**power
        axes.contour(x, y, cost, [checked.objective], colors=[RED], linestyles="dashed")
    axes.plot(checked.sizes[first], checked.sizes[second], "o", color=RED)
    axes.set(xlabel=plain(first), ylabel=plain(second), title="Safe designs, and equal cost (dashed)")
