"""What is read from a comparison's table: the names of its rows, and its performance ratios."""

from __future__ import annotations

import numpy as np
import pandas as pd

from hingeline.data import CaseError
from hingeline.data.faults import suggest

SOLVED_WITHIN = 1e-3
"""A method has solved a case if its design is verified, and within this share of the best one."""
MOST_METHODS = 12
"""Past this many pairs, a method is a solver with whichever formulation suits it best on each case."""


def row_names(table: pd.DataFrame) -> list[str]:
    """Each row's name, as `static on highs`, or among many cases `portal: static on highs`."""
    methods = table["formulation"] + " on " + table["solver"]
    return list(table["case"] + ": " + methods if "case" in table else methods)


def cases_of(table: pd.DataFrame) -> pd.Series:
    return table["case"] if "case" in table else pd.Series("", table.index)


def methods_of(table: pd.DataFrame, whole_names: bool = False) -> pd.Series:
    """Each row's method: its solver, if that tells a case's rows apart. A method that had help says so."""
    names = table["solver"]
    if whole_names or pd.concat([cases_of(table), names], axis="columns").duplicated().any():
        pairs = table["formulation"] + " on " + names
        names = pairs if whole_names or pairs.nunique() <= MOST_METHODS else names + ", any formulation"
    if "assisted_by" not in table:
        return names
    return names.mask(names.isin(names[table["assisted_by"].fillna("") != ""]), names + " (assisted)")


def performance_ratios(
    table: pd.DataFrame, cost: str = "seconds", within: float = SOLVED_WITHIN
) -> pd.DataFrame:
    """Each method's `cost` over the least for the same case: a row for each case, a column for each method.

    The ratio is infinite where a method has no verified design `within` this share of the best one.
    """
    if cost not in table or table[cost].dtype.kind not in "iuf":
        numbers = table.select_dtypes("number")
        raise CaseError(f"the comparison has no column of numbers '{cost}'. {suggest(cost, numbers)}")
    costs = table[cost].astype(float).where(table["gap"] <= within)
    cases, methods = cases_of(table), methods_of(table)
    grid = (
        costs.groupby([cases, methods])
        .min()
        .unstack()
        .reindex(index=cases.unique(), columns=methods.unique())
    )
    least = grid.min(axis="columns")
    ratios = grid.div(least, axis="index").mask(grid.eq(least, axis="index"), 1.0)
    return ratios.fillna(np.inf).rename_axis(index="case", columns="method")
