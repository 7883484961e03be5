"""What goes with `compare`, `sweep` and `pareto`: samples, stored sweeps and pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hingeline.reports.comparison import SOLVED_WITHIN, performance_ratios
from hingeline.runners.sweeping.points import latin_hypercube
from hingeline.runners.sweeping.running import load_sweep

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

__all__ = [
    "latin_hypercube",
    "load_sweep",
    "performance_ratios",
    "plot_bounds",
    "plot_comparison",
    "plot_front",
    "plot_profile",
    "plot_sweep",
    "to_latex",
]


def plot_comparison(table: pd.DataFrame) -> Figure:
    """From the table of `compare`: each method's seconds, and the convergence histories together.

    Of many cases it shows the seconds alone. Select one case's rows to see its histories.
    """
    from hingeline.reports.drawing.comparisons import comparison_figure

    return comparison_figure(table)


def plot_profile(table: pd.DataFrame, cost: str = "seconds", within: float = SOLVED_WITHIN) -> Figure:
    """Dolan and Moré's profile: the share of the cases solved within each multiple of the least `cost`."""
    from hingeline.reports.drawing.comparisons import profile_figure

    return profile_figure(table, cost, within)


def plot_bounds(table: pd.DataFrame) -> Figure:
    """From the table of `compare`: each global search's best design and proven bound, against time."""
    from hingeline.reports.drawing.comparisons import bounds_figure

    return bounds_figure(table)


def plot_front(table: pd.DataFrame) -> Figure:
    """From the table of `pareto`: the case's objective against the second."""
    from hingeline.reports.drawing.studies import front_figure

    return front_figure(table)


def to_latex(table: pd.DataFrame) -> str:
    """A study's table, or some of its columns, as a LaTeX `tabular` with units in its headings."""
    from hingeline.reports import latex
    from hingeline.runners.engine.output import with_units

    return latex.to_latex(with_units(table))


def plot_sweep(table: pd.DataFrame, value: str = "objective") -> Figure:
    """A column of a sweep's table: a line for one key, a heat map for two, and otherwise a panel for each.

    Marks show where the binding constraints change, and the points that have no design.
    """
    from hingeline.reports.drawing.studies import sweep_figure

    return sweep_figure(table, value)
