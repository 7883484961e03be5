"""Why there is no design: the least violation that the limits allow, and the limits that hold it there.

Every demand is multiplied by one level, which is raised as far as it will go. Sizes, steel ratios and a
user's own constraints keep their limits. The limits with a shadow price at the top are those that conflict.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd
from pyomo.core import ConcreteModel, Objective, maximize

from hingeline.data.faults import listing
from hingeline.data.structures.building import Building
from hingeline.search.binding import Binding, binding_limits
from hingeline.search.job import Job
from hingeline.search.rc_frame.runs import light_start, move_to, point_of, run_ipopt, scattered_starts
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome

REACHED = 1 - 1e-6
HELPERS = {
    "column_hinge": "storey_strength",
    "beam_hinge": "storey_strength",
    "storey_cracking": "storey_strength",
    **dict.fromkeys(("column_cracking", "beam_cracking", "beam_cracks_first"), "plastic_drift"),
    **dict.fromkeys(("section_cracking", "cracking_before_yield"), "plastic_drift"),
}
"""Constraints that only spell out a minimum or a maximum, with the limit that each serves."""
AUXILIARY = (
    *("tangent_at", "head_yields", "column_yields", "collapse_moment", "demand_level"),
    *("softening", "cracked_share", "beam_softening", "beam_cracking_level"),
)
"""Variables whose bounds are no limits of the design."""
ROOM = {"beam_depth.max": "storey height", "column_size.max": "shortest span"}
"""The bounds that keep members from running into each other."""


def least_violation(job: Job, building: Building, failure: Outcome) -> Solution | None:
    """The verdict where the solver found nothing; or None, with the model at a feasible point."""
    model, start = job.model, point_of(job.model)
    with _demand_raised(model):
        move_to(light_start(job, building))
        outcome = run_ipopt(job)
        if outcome.status != "local" and not outcome.timed_out:
            move_to(start)
            outcome = run_ipopt(job, scattered_starts(job, building, 1))
        level, limits = model.demand_level.value, binding_limits(outcome)
    if outcome.has_point and level >= REACHED:
        job.credit("demand raising")
        return None
    move_to(start)
    if outcome.status != "local":
        return Solution(replace(failure, timed_out=outcome.timed_out))
    storeys = _storeys_by_limit(limits)
    named = "; ".join(f"{name} (storey {listing(at)})" if at else name for name, at in storeys.items())
    message = (
        f"No design was found. The nearest meets {min(level, 0.999):.1%} of the demand, where these limits "
        f"conflict: {named}. That comes from a local search: it is evidence, not proof, that none exists."
    )
    rows = [(name, " ".join(map(str, at))) for name, at in storeys.items()]
    return Solution(
        Outcome("failed", message=message, iterations=outcome.iterations),
        details={"demand_met": level, "conflict": list(storeys)},
        tables={"conflict": lambda: pd.DataFrame(rows, columns=["limit", "storeys"])},
    )


@contextmanager
def _demand_raised(model: ConcreteModel) -> Iterator[None]:
    objectives = list(model.component_data_objects(Objective, active=True))
    for objective in objectives:
        objective.deactivate()
    model.greatest_demand = Objective(expr=model.demand_level, sense=maximize)
    model.demand_level.unfix()
    try:
        yield
    finally:
        model.demand_level.fix(1.0)
        model.del_component(model.greatest_demand)
        for objective in objectives:
            objective.activate()


def _storeys_by_limit(limits: list[Binding]) -> dict[str, list[int]]:
    found: dict[str, set[int]] = defaultdict(set)
    for limit in limits:
        family = HELPERS.get(limit.family) or ROOM.get(limit.family) or limit.family
        if family.partition(".")[0] in AUXILIARY:
            continue
        first = limit.constraint.partition("[")[2].replace("]", ",").partition(",")[0]
        found[family] |= {int(first)} if first.isdigit() else set()
    return {family: sorted(storeys) for family, storeys in sorted(found.items())}
