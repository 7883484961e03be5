"""What the kinds `frame` and `mechanisms` have in common."""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, ratio, require_names
from hingeline.analysis.frame.cost import group_costs, section_for
from hingeline.data import Case
from hingeline.data.faults import listing
from hingeline.data.structures.plane_frame import groups
from hingeline.runners.kinds.base import Kind
from hingeline.search.frame.relaxation import Cuts
from hingeline.search.frame.search import Search
from hingeline.search.job import Job
from hingeline.search.solution import LOCAL_SOLVERS, Solution

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


class PlasticKind(Kind):
    variable = "capacity"

    @abstractmethod
    def cuts(self, job: Job) -> Cuts:
        """The source of the constraints that the job's model does not start with."""

    @abstractmethod
    def collapse(self, case: Case, design: Design) -> Assessment:
        """The design's utilisation against collapse; its objective is filled in by `check`."""

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        exponent = case.parameters["cost_exponent"]
        exact = [name for name in self.formulations if name != "piecewise"]
        if case.rows("catalogue"):
            return dict.fromkeys(exact, ("highs", "scip"))
        nonlinear = ("scip", *LOCAL_SOLVERS)
        solvers = ("highs", *nonlinear) if exponent == 1 else nonlinear
        return {**dict.fromkeys(exact, solvers), "piecewise": ("highs", "scip")}

    def optimise(self, job: Job) -> Solution:
        solution = Search(job, self.cuts(job)).run()
        if solution.outcome.status == "infeasible" or (
            solution.design is None and not solution.outcome.timed_out
        ):
            if reason := self._out_of_reach(job.case):
                solution.outcome.status, solution.outcome.message = "infeasible", reason
            elif solution.outcome.status == "infeasible" and job.given_model is not None:
                solution.outcome.message = (
                    "The case alone can be met, but not with what was added to its model."
                )
        elif solution.design is None and job.given_model is None:
            self._strengthen(job, solution)
        return solution

    def complete(self, job: Job) -> ConcreteModel:
        if job.formulation == "piecewise" or self.cuts(job).open_ended:
            self.optimise(job)
        return job.model

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        require_names(design, groups(case))
        found = self.collapse(case, design)
        costs = group_costs(case, design)
        found.objective = math.fsum(costs.values())
        found.tables["groups"] = lambda: _groups_table(case, design, costs)
        catalogue = [row.capacity for row in case.rows("catalogue")]
        for name, group in groups(case).items():
            limits = {"min": ratio(group.min, design[name]), "max": ratio(design[name], group.max)}
            if catalogue:
                limits["strongest section"] = ratio(design[name], max(catalogue))
            for limit, utilisation in limits.items():
                if utilisation > found.max_utilisation * (1 + 1e-6):
                    found.max_utilisation, found.governing = utilisation, f"{limit} of group {name}"
        if catalogue:
            found.details["sections"] = {
                name: section_for(case, design[name]).section for name in groups(case)
            }
            found.notes += _catalogue_notes(case, design)
        return found

    def _out_of_reach(self, case: Case) -> str | None:
        """Why no design can exist: the strongest one allowed still collapses."""
        strongest = {name: group.max for name, group in groups(case).items()}
        if case.rows("catalogue"):
            for name, group in groups(case).items():
                allowed = [row.capacity for row in case.rows("catalogue") if group.allows(row.capacity)]
                if not allowed:
                    return f"No catalogue section lies between the min and max of group {name}. Widen them."
                strongest[name] = max(allowed)
        found = self.collapse(case, strongest)
        if found.max_utilisation <= 1 + 1e-9:
            return None
        return (
            f"The strongest design allowed still fails by {found.governing}: its collapse factor is "
            f"{found.details['collapse_factor']:.6g}, below the load factor "
            f"{case.parameters['load_factor']:g}. Allow those groups more capacity, or lower the loads."
        )

    def _strengthen(self, job: Job, solution: Solution) -> None:
        """Out of time with constraints missing: scale the last design up until it stands, if allowed."""
        last = {name: capacity.value or 0.0 for name, capacity in job.model.capacity.items()}
        floor = 0.01 * max(last.values())
        if not floor or job.case.rows("catalogue"):
            return
        last = {name: max(size, floor) for name, size in last.items()}
        factor = self.collapse(job.case, last).max_utilisation
        design = {name: max(last[name] * factor, group.min) for name, group in groups(job.case).items()}
        if all(group.allows(design[name]) for name, group in groups(job.case).items()):
            solution.design, solution.outcome.status = design, "feasible"
            solution.outcome.message = (
                "The time limit came first. This is the last design, scaled until it is safe."
            )


def _groups_table(case: Case, design: Design, costs: dict[str, float]) -> pd.DataFrame:
    rows = [(name, group.length, design[name], costs[name]) for name, group in groups(case).items()]
    table = pd.DataFrame(rows, columns=["group", "length", "capacity", "cost"])
    if case.rows("catalogue"):
        table["section"] = [section_for(case, capacity).section for capacity in table["capacity"]]
    return table


def _catalogue_notes(case: Case, design: Design) -> list[str]:
    notes = []
    if odd := [
        g
        for g, size in design.items()
        if not math.isclose(section_for(case, size).capacity, size, rel_tol=1e-9)
    ]:
        notes.append(
            f"No catalogue section has the capacity of {listing(odd)}. "
            "The nearest stronger one sets the cost."
        )
    if case.parameters["cost_exponent"] != 1:
        notes.append("The catalogue's costs are used as they are, so cost_exponent has no effect.")
    return notes
