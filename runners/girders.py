"""The charts that design any plate girder from one number: H' for a constant web, or H for a web of h / m."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hingeline.data import Case, CaseError
from hingeline.data.cells import parse
from hingeline.data.faults import suggest
from hingeline.data.schema import Field
from hingeline.models.girder.closed_form import ClosedForm

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["design_chart", "flange_chart", "plot_design_chart", "plot_flange_chart", "unit_girder"]

WEBS = ("constant", "slender")


def unit_girder(number: float, web: str = "constant") -> Case:
    """The girder of this H' or H in the paper's pure numbers: its span, h0 and smallest flange are all 1."""
    form = _form(number, web)
    ones = dict.fromkeys(
        ("span", "point_load", "allowable_stress", "min_flange_width", "flange_slenderness"), 1
    )
    thickness = {"web_slenderness": form.number**-2} if form.slender else {"web_thickness": form.number**2}
    return Case(kind="girder", parameters=ones | thickness)


def flange_chart(number: float, height_ratios: Iterable[float], web: str = "constant") -> pd.DataFrame:
    """Figure 2: the mean flange area f against α for each h / h0, with the `best` α marked."""
    form, rows = _form(number, web), []
    for height in (_positive("height_ratio", ratio) for ratio in height_ratios):
        best = form.best_cutoff(height)
        cutoffs = np.union1d(np.linspace(0, 0.5, 101), [form.reach(height), best])
        rows += [(height, cutoff, form.mean_flange(height, cutoff), cutoff == best) for cutoff in cutoffs]
    return pd.DataFrame(rows, columns=["height_ratio", "cutoff_ratio", "mean_flange", "best"])


def design_chart(numbers: Iterable[float] | None = None) -> pd.DataFrame:
    """Figures 3 and 4: the best α and h / h0 of both webs, and the volume over two smallest flanges'."""
    numbers, rows = list(np.geomspace(0.5, 500, 121) if numbers is None else numbers), []
    for web in WEBS:
        for form in (_form(number, web) for number in numbers):
            height = form.best_height()
            cutoff = form.best_cutoff(height)
            rows.append((web, form.number, cutoff, height, form.volume(height, cutoff)))
    return pd.DataFrame(
        rows, columns=["web", "girder_number", "cutoff_ratio", "height_ratio", "volume_ratio"]
    )


def plot_flange_chart(chart: pd.DataFrame) -> Figure:
    """Draw the table of `flange_chart`."""
    from hingeline.reports.drawing.girder import draw_flange_chart

    return draw_flange_chart(chart)


def plot_design_chart(chart: pd.DataFrame, column: str = "cutoff_ratio") -> Figure:
    """Draw one column of the table of `design_chart`."""
    from hingeline.reports.drawing.girder import CHARTS, draw_design_chart

    if column not in CHARTS:
        raise CaseError(f"no chart shows '{column}'. {suggest(column, CHARTS)}")
    return draw_design_chart(chart, column)


def _form(number: float, web: str) -> ClosedForm:
    if web not in WEBS:
        raise CaseError(f"unknown web '{web}'. {suggest(web, WEBS)}")
    return ClosedForm(_positive("number", number), slender=web == "slender")


def _positive(name: str, given: Any) -> float:
    try:
        return parse(Field(name, "a number above zero", required=True, sign="positive"), given)
    except ValueError as error:
        raise CaseError(f"{name}: {error}") from None
