"""`pareto`: the designs that trade the case's objective against a second one."""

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
from hingeline.runners.tradeoffs.running import Front
from hingeline.solvers import Solver

__all__ = ["pareto"]


def pareto(
    case: Case | str | Path,
    objective: Rule,
    points: int = 11,
    *,
    formulation: str | Formulation | None = None,
    solver: str | type[Solver] | None = None,
    rules: Sequence[Rule] = (),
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
    """The front between the case's objective and a second `objective`, from the cheapest design onwards.

    Each end is best in one objective and, among such designs, in the other. Between them the second is
    capped at even steps, to make `points` in all. A design that another equals or beats in both is left
    out. The table is a sweep's, and its first column is the second objective. The rest is as for `sweep`.
    """
    request = Request(
        formulation, solver, rules, objective, dict(options or {}), time_limit, starts, seed, assist, strict
    )
    front = Front(as_case(case), request, points, Place(jobs, scheduler, progress))
    return front.run(Output(out, figures, latex)).frame()
