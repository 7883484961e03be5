"""The solvers of the small MILPs. A step's model is an estimate, so a proof of its optimum is wasted."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from hingeline.solvers import Solver, get_solver

if TYPE_CHECKING:
    from hingeline.search.job import Job

THOROUGH = {
    "mip_rel_gap": 1e-4,
    "mip_max_nodes": 200,
    "mip_feasibility_tolerance": 1e-6,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
BRIEF = THOROUGH | {"mip_max_nodes": 1, "mip_heuristic_run_rins": False}
"""Options of HiGHS. They limit its work and not its time, so that a seed gives one result."""


class StepSolvers:
    """The named solver, or HiGHS if that is a local one or `use_highs` asks for it.

    `brief` is for while the search gains, and `thorough` for when it is stuck.
    """

    def __init__(self, job: Job, use_highs: bool) -> None:
        is_highs = job.solver_name == "highs" and job.solver_class is None
        self.name = "highs" if use_highs or job.is_local else job.solver_name

        def solver(options: dict[str, Any]) -> Solver:
            if is_highs:
                return job.tuned_solver(options)
            return job.solver if self.name == job.solver_name else get_solver("highs", options)

        self.brief, self.thorough = solver(BRIEF), solver(THOROUGH)
