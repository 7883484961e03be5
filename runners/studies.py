"""What goes with `compare` and `sweep`: samples, stored sweeps and pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hingeline.runners.sweeping.folder import load_sweep
from hingeline.runners.sweeping.points import latin_hypercube

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

__all__ = ["latin_hypercube", "load_sweep", "plot_comparison", "plot_sweep"]


def plot_comparison(table: pd.DataFrame) -> Figure:
    """From the table of `compare`: each method's seconds, and the convergence histories together."""
    from hingeline.reports.drawing.studies import comparison_figure

    return comparison_figure(table)


def plot_sweep(table: pd.DataFrame, value: str = "objective") -> Figure:
    """A column of a sweep's table: a line for one key, a heat map for two, and otherwise a panel for each.

    Marks show where the binding constraints change, and the points that have no design.
    """
    from hingeline.reports.drawing.studies import sweep_figure

    return sweep_figure(table, value)
