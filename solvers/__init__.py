"""Any Pyomo model in, one kind of outcome out. A solver's library loads only when it is asked for."""

from hingeline.solvers.base import PROOF_GAP, Outcome, Progress, Solver, SolverError, Status
from hingeline.solvers.components import require_supported
from hingeline.solvers.export import export_model
from hingeline.solvers.generation import solve_whole
from hingeline.solvers.registry import (
    fitting_solvers,
    get_solver,
    is_installed,
    model_size,
    own_solver,
    register_solver,
    solver_table,
)

__all__ = [
    "PROOF_GAP",
    "Outcome",
    "Progress",
    "Solver",
    "SolverError",
    "Status",
    "export_model",
    "fitting_solvers",
    "get_solver",
    "is_installed",
    "model_size",
    "own_solver",
    "register_solver",
    "require_supported",
    "solve_whole",
    "solver_table",
]
