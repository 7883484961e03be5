"""The search that suits any model: the named solver, from seeded starts if it is a local one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from hingeline.search.job import Job
from hingeline.solvers import Outcome

SPREAD = 3.0
"""A random start lies within this factor of a variable's own, and within its bounds."""


def solve_plainly(job: Job, variables: Iterable[Any]) -> Outcome:
    """Solve the job's model as it stands. Further starts scatter `variables`, the design's."""
    from pyomo.common.collections import ComponentMap

    free = [variable for variable in variables if variable.is_variable_type() and not variable.fixed]
    random = np.random.default_rng(job.seed)
    count = (job.starts or 1) - 1 if job.is_local else 0
    starts = [ComponentMap((v, _scattered(v, random.uniform(-1, 1))) for v in free) for _ in range(count)]
    outcome = job.run(starts)
    job.effort.ends += outcome.start_objectives
    return outcome


def _scattered(variable: Any, step: float) -> float:
    lower = -math.inf if variable.lb is None else variable.lb
    upper = math.inf if variable.ub is None else variable.ub
    if not variable.value and math.isfinite(upper - lower):
        return lower + (upper - lower) * (1 + step) / 2
    return min(max((variable.value or 1.0) * SPREAD**step, lower), upper)
