"""Sizes in whole modules. A few are fixed at a time, and the rest and all the steel are optimised again."""

from __future__ import annotations

from math import ceil, floor
from typing import Any

import numpy as np

from hingeline.analysis.rc_frame.sizes import size_range
from hingeline.data.structures.building import Building
from hingeline.search.job import Job
from hingeline.search.rc_frame.runs import design_of, move_to, point_of, run
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome

FAMILIES = ("beam_depth", "column_size")
BATCHES = 4
ON_GRID = 1e-5
NEAR = 0.25
"""A size this little above a multiple, in modules, is also tried at that multiple."""


def module_conflict(b: Building) -> str | None:
    """A size whose limits have no multiple of the module between them, if there is one."""
    for family, (least, most) in zip(FAMILIES, size_range(b), strict=True) if b.module else ():
        for s in np.flatnonzero(np.ceil(least / b.module - 1e-9) > most / b.module + 1e-9)[:1]:
            return (
                f"In storey {s + 1}, {family} must be from {least[s]:.4g} to {most[s]:.4g}, "
                f"where there is no multiple of the module, {b.module:g}."
            )
    return None


def round_sizes(job: Job, building: Building, continuous: Outcome) -> Solution:
    """Sizes that the user has fixed stay as they are."""
    model, module = job.model, building.module
    sizes = [size for family in FAMILIES for size in model.component(family).values() if not size.fixed]
    details = {"continuous_objective": continuous.objective}
    outcome, batch = continuous, ceil(len(sizes) / BATCHES)
    try:
        while free := sorted((s for s in sizes if not s.fixed), key=lambda s: _excess(s, module)):
            found = _fix(job, free[:batch], module)
            if found is None and (batch == 1 or job.time_left() == 0):
                return Solution(_no_rounding(job, free[0], module), details=details)
            outcome, batch = (outcome, ceil(batch / 2)) if found is None else (found, batch)
    finally:
        for size in sizes:
            size.unfix()
    outcome.status, outcome.bound = "feasible", None
    outcome.message = f"Sizes are rounded to multiples of {module:g}; another rounding may be better."
    return Solution(outcome, design_of(model, building), details=details)


def _excess(size: Any, module: float) -> float:
    """How far a size is below the next multiple, in modules."""
    return ceil(size.value / module - ON_GRID) - size.value / module


def _fix(job: Job, sizes: list[Any], module: float) -> Outcome | None:
    """Fix sizes at the better of two roundings: all up, and the near ones down. A lone size is near."""
    steps = [size.value / module for size in sizes]
    near = NEAR if len(sizes) > 1 else 1 - ON_GRID
    up = tuple(ceil(step - ON_GRID) for step in steps)
    down = tuple(floor(step) if step % 1 < near else count for step, count in zip(steps, up, strict=True))
    start, tried = point_of(job.model), []
    for counts in dict.fromkeys([up, down]):
        move_to(start)
        for size, count in zip(sizes, counts, strict=True):
            size.fix(float(f"{count * module:.12g}"), skip_validation=True)
        if all(counts) and (outcome := run(job)).has_point:
            tried.append((outcome, point_of(job.model)))
    if not tried:
        move_to(start)
        for size in sizes:
            size.unfix()
        return None
    outcome, point = min(tried, key=lambda found: found[0].objective or 0.0)
    move_to(point)
    return outcome


def _no_rounding(job: Job, size: Any, module: float) -> Outcome:
    if job.time_left() == 0:
        return Outcome("failed", message="The time ran out while the sizes were rounded.", timed_out=True)
    message = (
        f"A design exists, but none was found in multiples of {module:g}: {size.name}, at {size.value:.4g}, "
        "could be rounded neither up nor down. Try a smaller module, or wider limits on the sizes."
    )
    return Outcome("failed", message=message)
