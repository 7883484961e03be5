"""`sweep`: many solves of one case, over a grid, a table of scenarios or samples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data import Case
from hingeline.data.formats.reading import as_case
from hingeline.models.building import Formulation, Rule
from hingeline.runners.engine.output import Output
from hingeline.runners.engine.running import Place
from hingeline.runners.request import Request
from hingeline.runners.sweeping.keys import Builder
from hingeline.runners.sweeping.points import Points, Vary
from hingeline.runners.sweeping.running import Sweep
from hingeline.solvers import Solver

__all__ = ["sweep"]


def sweep(
    case: Case | str | Path | Builder,
    vary: Vary,
    formulation: str | Formulation | None = None,
    solver: str | type[Solver] | None = None,
    *,
    rules: Sequence[Rule] = (),
    objective: Rule | None = None,
    jobs: int | None = None,
    scheduler: Any = None,
    out: str | Path | None = None,
    figures: str = "png",
    latex: bool = False,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    seed: int = 0,
    assist: bool = True,
    strict: bool = False,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Solve and check at every point, and return a row for each. A point that fails costs its row alone.

    `vary` is a grid, as a dict of keys to their values; or scenarios with a column for each key, as a
    DataFrame, a list of dicts or a file. A key is a parameter, `table.row.column`, `rule.keyword`, `solver`,
    `formulation`, `seed`, `starts`, `assist` or `options.name`. `case` may be a function that returns one,
    and then its arguments are keys too.

    Points are solved in this process, in `jobs` worker processes, or on the Dask `scheduler` (an address
    or a client). With `out` each is stored as it finishes, and the same call resumes. `progress` shows a
    bar, by default on a terminal. The rest is as for `solve` and `save`, at each point.
    """
    source = case if callable(case) else as_case(case)
    request = Request(
        formulation, solver, rules, objective, dict(options or {}), time_limit, starts, seed, assist, strict
    )
    study = Sweep(source, request, Points(source, vary, request=request), Place(jobs, scheduler, progress))
    return study.run(Output(out, figures, latex)).frame()
