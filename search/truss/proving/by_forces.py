"""A proof by a global solver on the formulation `forces`, for a truss with few redundant forces."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList, Objective
from pyomo.core.expr import identify_variables, replace_expressions

from hingeline.data.structures.truss import limits_of, truss_of
from hingeline.models.truss import TrussData, forces
from hingeline.models.truss.catalogue import greatest_work
from hingeline.models.truss.energy import add_work_bound
from hingeline.search.catalogue.additions import Row
from hingeline.search.catalogue.forms import Forms
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.data import Case
    from hingeline.search.job import Job
    from hingeline.solvers import Outcome

GLOBAL_SOLVER = "scip"
PROVING = {
    "numerics/feastol": 1e-6,
    "propagating/obbt/freq": 4,
    **{f"separating/{name}/freq": -1 for name in ("rlt", "minor", "aggregation", "gomory")},
    **{f"heuristics/{name}/freq": -1 for name in ("subnlp", "multistart", "mpec", "undercover", "nlpdiving")},
}
"""Options of SCIP. A good design is known already, so its time goes to narrowing the variables' ranges."""


class Proof(NamedTuple):
    bound: float
    """On the objective that is minimised."""
    model: ConcreteModel
    outcome: Outcome
    """If it has a point, that is in `model`, and has yet to be judged."""


def few_forces(case: Case) -> bool:
    """Whether there are far fewer redundant forces to branch on than areas."""
    truss = truss_of(case)
    redundant = len(truss.members) + len(truss.springs.names) - len(truss.freedoms)
    states = len(truss.governing) - len(TrussData(case).superposed)
    limits = limits_of(case)
    return (
        limits.service
        and max(limits.frequency, default=1) == 1
        and 2 * redundant * states <= len(truss.groups)
    )


def narrowed_model(case: Case, low: np.ndarray, high: np.ndarray) -> ConcreteModel:
    """The formulation, with areas between these. No bar's N² L / (E A) exceeds all the loads' work."""
    model, truss, work = forces(case), TrussData(case), greatest_work(case, low, high)
    for group, least, most in zip(truss.groups, low.tolist(), high.tolist(), strict=True):
        model.area[group].bounds, model.reciprocal[group].bounds = (least, most), (1 / most, 1 / least)
    for (load_case, bar), force in model.force.items():
        if (
            load_case in truss.strength_cases
            and truss.tension_limit[bar] + truss.compression_limit[bar] < math.inf
        ):
            continue
        stiffest = truss.modulus[bar] * model.area[truss.group[bar]].ub / truss.length[bar]
        force.bounds = -math.sqrt(work[load_case] * stiffest), math.sqrt(work[load_case] * stiffest)
    if (
        "D" in limits_of(case).blocks
        and not truss_of(case).own_weight.any()
        and not truss_of(case).determinate
    ):
        add_work_bound(model, case)
    return model


def prove_by_forces(
    job: Job, model: ConcreteModel, forms: Forms, rows: Sequence[Row], cutoff: float, seconds: float
) -> Proof:
    """Seek a design below the cutoff. `rows` are the objective and the rules, in the job's own variables."""
    aim = model.weight.expr
    model.rules = ConstraintList()
    if rows:
        twins = _twins(job.model, model) | {id(variable): variable for variable in forms.extras}
        aim, *bodies = (_restated(row.body, twins) for row in rows)
        for row, body in zip(rows[1:], bodies, strict=True):
            if body is not None:
                model.rules.add((row.lower, body, row.upper))
        model.weight.deactivate()
        model.aim = Objective(expr=0.0 if aim is None else aim)
    if aim is not None and cutoff < math.inf:
        model.rules.add(aim <= cutoff)
    named = job.solver_name == GLOBAL_SOLVER and job.solver_class is None
    solver = job.tuned_solver(PROVING) if named else job.helper(GLOBAL_SOLVER, PROVING)
    outcome = solve_whole(solver, model, seconds)
    if outcome.status == "infeasible":
        return Proof(math.inf if aim is None else cutoff, model, outcome)
    known = aim is not None and outcome.bound is not None
    return Proof(min(outcome.bound or 0.0, cutoff) if known else -math.inf, model, outcome)


def _twins(theirs: ConcreteModel, ours: ConcreteModel) -> dict[int, Any]:
    """By the `id` of each variable of a formulation, the same quantity in the formulation `forces`."""
    twins: dict[int, Any] = {}
    for name in ("area", "choice", "reciprocal", "force", "displacement", "collapse_force"):
        mine = getattr(ours, name, {})
        twins |= {
            id(variable): mine[key] for key, variable in getattr(theirs, name, {}).items() if key in mine
        }
    group = TrussData(theirs.built_for).group
    for key, stress in getattr(theirs, "stress", {}).items():
        if key in ours.force:
            twins[id(stress)] = ours.force[key] * ours.reciprocal[group[key[1]]]
    return twins


def _restated(body: Any, twins: dict[int, Any]) -> Any:
    """None if it holds a variable that has no twin, or none that is free. Leaving a rule out is safe."""
    free = list(identify_variables(body, include_fixed=False))
    if not free or any(id(variable) not in twins for variable in free):
        return None
    return replace_expressions(body, {id(variable): twins[id(variable)] for variable in free})
