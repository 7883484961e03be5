"""`sweep`: many solves of one case, over a grid, a table of scenarios or samples."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data import Case
from hingeline.data.formats.reading import as_case
from hingeline.runners.sweeping.points import Points, Vary
from hingeline.runners.sweeping.running import Sweep, make_plan

__all__ = ["sweep"]


def sweep(
    case: Case | str | Path,
    vary: Vary,
    formulation: str | None = None,
    solver: str | None = None,
    *,
    jobs: int | None = None,
    scheduler: Any = None,
    out: str | Path | None = None,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    seed: int = 0,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Solve and check at every point, and return a row for each. A point that fails costs its row alone.

    `vary` is a grid, as a dict of keys to their values; or scenarios with a column for each key, as a
    DataFrame, a list of dicts or a file. A key is a parameter, `table.row.column`, `solver` or `formulation`.

    Points are solved in this process, in `jobs` worker processes, or on the Dask `scheduler` (an address
    or a client). With `out` each is stored as it finishes, and the same call resumes. `progress` shows a
    bar, by default on a terminal. The rest is as for `solve`, at each point.
    """
    case = as_case(case)
    plan = make_plan(case, formulation, solver, options, time_limit=time_limit, starts=starts, seed=seed)
    study = Sweep(plan, Points(case, vary), jobs, scheduler, progress)
    return study.run(None if out is None else Path(out)).frame()
