"""`compare`: every formulation and solver that fits one case or many, in one table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.models.building import Rule
from hingeline.runners.comparing.entries import Cases, Methods, Pieces, labelled_cases
from hingeline.runners.comparing.running import Comparison
from hingeline.runners.engine.output import Output
from hingeline.runners.engine.running import Place
from hingeline.runners.request import Request

__all__ = ["compare"]

TIME_LIMIT = 30.0
"""Seconds for each row, so that one global search cannot hold up the table."""


def compare(
    case: Cases,
    solvers: Pieces = None,
    formulations: Pieces = None,
    *,
    rules: Sequence[Rule] = (),
    objective: Rule | None = None,
    assist: bool = True,
    repeats: int = 1,
    options: Mapping[Any, Mapping[str, Any]] | None = None,
    time_limit: float | None = TIME_LIMIT,
    starts: int | None = None,
    seed: int = 0,
    strict: bool = False,
    jobs: int | None = None,
    scheduler: Any = None,
    out: str | Path | None = None,
    figures: str = "png",
    latex: bool = False,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Solve with each pair of formulation and solver, by default all that fit. A pair that fails is a row.

    `case` may be a list of cases, or a dict of them by name. `gap` is the share by which a verified design
    exceeds the best one of its case. Without `assist` only the named solver optimises, which is the fair
    way to compare solvers. Each row is timed `repeats` times. `options` holds each solver's own, as
    `{"ipopt": {"tol": 1e-6}}`.

    `time_limit` is for each solve. By default they run one by one in a worker process, which is stopped if
    a solver overruns that limit by far; with no limit, in this process. The rest is as for `sweep`.
    """
    request = Request(None, None, rules, objective, {}, time_limit, starts, seed, assist, strict)
    cases = labelled_cases(case)
    methods = Methods(list(cases.values()), formulations, solvers, options or {}, request)
    place = Place(jobs, scheduler, progress, guarded=request.time_limit is not None)
    return Comparison(cases, methods, request, repeats, place).run(Output(out, figures, latex))
