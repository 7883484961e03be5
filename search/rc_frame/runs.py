"""What every stage of the search does: run a solver, start it elsewhere, and read or keep the point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.core import ConcreteModel, Var

from hingeline.analysis.assessment import Design
from hingeline.analysis.rc_frame.frame import design_names
from hingeline.analysis.rc_frame.limits import Analysis
from hingeline.data.structures.building import Building
from hingeline.models.rc_frame import simultaneous
from hingeline.models.rc_frame.start import first_guess
from hingeline.search.job import Job
from hingeline.solvers import Outcome
from hingeline.solvers.generation import solve_whole

IPOPT_OPTIONS = {
    # A frame that has a design takes some 100 iterations. One that has none can take thousands to give up.
    "max_iter": 200,
    "expect_infeasible_problem": "yes",
    # The model is scaled already, and a frame's narrow band suits the plain minimum-degree ordering.
    "mumps_scaling": 0,
    "mumps_permuting_scaling": 0,
    "mumps_pivot_order": 0,
    "min_refinement_steps": 0,
}
NEAR_OPTIONS = {"mu_init": 1e-4, "bound_push": 1e-4, "bound_frac": 1e-4, "max_iter": 100}
"""For a start that was an optimum until a size was rounded."""


def run(job: Job, starts: Sequence[Any] = (), near: bool = False) -> Outcome:
    """The named solver, on the model as it stands."""
    if job.solver_class is not None or job.solver_name not in ("ipopt", "cyipopt"):
        return job.run(starts)
    solver = job.tuned_solver(IPOPT_OPTIONS | NEAR_OPTIONS if near else IPOPT_OPTIONS)
    return solve_whole(solver, job.model, job.time_left(), starts)


def run_ipopt(job: Job, starts: Sequence[Any] = ()) -> Outcome:
    """Ipopt, whichever solver is named, and without the user's options."""
    return solve_whole(job.helper("ipopt", IPOPT_OPTIONS), job.model, job.time_left(), starts)


def scattered_starts(job: Job, building: Building, count: int) -> list[ComponentMap]:
    """Random designs, each with the forces and drifts that belong to it."""
    rng = np.random.default_rng(job.seed)
    starts: list[ComponentMap] = []
    while len(starts) < count and job.time_left() != 0:
        starts.append(_start_from(job, simultaneous(job.case, first_guess(building, rng))))
    return starts


def light_start(job: Job, building: Building) -> ComponentMap:
    """The first design, under a share of the demand so small that its members can carry it."""
    frame = first_guess(building)
    limits = [one for one in Analysis(frame).limits if one.family in ("beam_strength", "axial_stress")]
    level = 0.5 / max(1.0, *(float(limit.utilisation.max()) for limit in limits))
    return _start_from(job, simultaneous(job.case, frame, level))


def _start_from(job: Job, other: ConcreteModel) -> ComponentMap:
    families = [(job.model.component(family.name), family) for family in other.component_objects(Var)]
    pairs = ((ours[i], theirs[i].value) for ours, theirs in families for i in theirs)
    return ComponentMap((ours, _within(ours, number)) for ours, number in pairs if not ours.fixed)


def _within(variable: Any, number: float) -> float:
    """A user's rule may have drawn in the bounds."""
    number = max(number, variable.lb) if variable.has_lb() else number
    return min(number, variable.ub) if variable.has_ub() else number


def design_of(model: ConcreteModel, building: Building) -> Design:
    return {name: model.component(family)[i].value for name, (family, i) in design_names(building).items()}


def point_of(model: ConcreteModel) -> ComponentMap:
    return ComponentMap((variable, variable.value) for variable in model.component_data_objects(Var))


def move_to(point: ComponentMap) -> None:
    for variable, number in point.items():
        variable.set_value(number, skip_validation=True)
