"""The displacement limit as the second axis of a map of regimes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from hingeline.analysis.truss.usage import Usage
from hingeline.data import Case, CaseError
from hingeline.data.structures.truss import limits_of
from hingeline.search.ranges import Optimum


def displacement_span(case: Case, solve: Callable[[Case], Optimum]) -> tuple[float, float]:
    """From a limit that governs the design, and is under the case's own, to one that does not bind."""
    given = limits_of(case).displacement
    own = [given.min()] if np.isfinite(given).any() else []
    others = case.with_parameters(displacement_limit=None, collapse_factor=None).with_tables(
        displacement_limits=None
    )
    met = own
    if limits_of(others).service and (free := solve(others)).success:
        met = [Usage(with_tightest(case, 1.0), np.array(list(free.sizes.values()))).of_displacement.max()]
    if not met:
        raise CaseError(
            "no service design suggests what displacement limits to map. Give displacement_limits."
        )
    return 0.75 * min(met + own), 1.25 * max(met + own)


def with_tightest(case: Case, limit: float) -> Case:
    """The case with its displacement limits scaled, so that the tightest is this one."""
    given = limits_of(case).displacement
    if not (np.isfinite(given).any() and limit > 0):
        return case.with_parameters(displacement_limit=limit)
    scale, general = limit / given.min(), case.parameters["displacement_limit"]
    singles = [{**vars(row), "limit": scale * row.limit} for row in case.rows("displacement_limits")]
    return case.with_parameters(displacement_limit=general and scale * general).with_tables(
        displacement_limits=singles or None
    )
