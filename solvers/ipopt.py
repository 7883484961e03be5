"""Ipopt, as it comes in CasADi's wheel."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import casadi
import numpy as np

from hingeline.solvers.base import SolverError
from hingeline.solvers.bridge import Smooth
from hingeline.solvers.console import deferred_interrupt, diverted
from hingeline.solvers.local import Ending, LocalSolver, Method, Trail

DEFAULTS = {
    "sb": "yes",
    "tol": 1e-9,
    "constr_viol_tol": 1e-8,
    "acceptable_tol": 1e-7,
    "acceptable_constr_viol_tol": 1e-7,
    "bound_relax_factor": 0.0,
    "option_file_name": "",
}


class IpoptFamily(LocalSolver):
    """The options of Ipopt, whichever way it is reached."""

    prints_itself = True

    def __init__(self, name: str, options: Mapping[str, Any] | None = None, log: bool = False) -> None:
        super().__init__(name, options, log)
        self.settings: dict[str, Any] = {**DEFAULTS, "print_level": 5 if log else 0}
        for option, given in self.options.items():
            with diverted(log=False):
                accepted = [reading for reading in _readings(given) if self.accepts(option, reading)]
            if not accepted:
                raise SolverError(
                    f"{name} has no option {option!r} that takes {given!r}. See Ipopt's manual for its "
                    "options, such as tol, max_iter and mu_strategy."
                )
            self.settings[option] = accepted[0]

    def accepts(self, option: str, setting: Any) -> bool:
        raise NotImplementedError


class Ipopt(IpoptFamily):
    """Ipopt with MUMPS and exact second derivatives."""

    def accepts(self, option: str, setting: Any) -> bool:
        accepted = _runs_with({option: setting})
        if not (accepted and isinstance(setting, float)):
            return accepted
        # CasADi would cut a fraction down to a whole number, but Ipopt's own reader refuses it.
        with TemporaryDirectory() as folder:
            file = Path(folder, "ipopt.opt")
            file.write_text(f"{option} {setting}\n")
            return _runs_with({"option_file_name": str(file)})

    def method(self, smooth: Smooth) -> Method:
        watcher = _Watcher(len(smooth.lower))
        symbols = [smooth.symbols, casadi.SX.sym("p", 0)]
        settings = {
            "ipopt": self.settings,
            "iteration_callback": watcher,
            "jac_g": casadi.Function("jac_g", symbols, [smooth.bodies, smooth.jacobian]),
            "print_time": False,
            "show_eval_warnings": self.log,
            "calc_lam_p": False,
            "no_nlp_grad": True,
        }
        problem = {"x": smooth.symbols, "f": smooth.objective, "g": smooth.bodies}
        ipopt = casadi.nlpsol("ipopt", "ipopt", problem, settings)
        limits = {"lbx": smooth.lower, "ubx": smooth.upper, "lbg": smooth.row_lower, "ubg": smooth.row_upper}

        def run(start: np.ndarray, trail: Trail) -> Ending:
            with deferred_interrupt() as pressed:
                watcher.record, watcher.stop = trail.record, lambda: pressed.is_set() or not trail.clock.left
                found = {key: part.full().ravel() for key, part in ipopt(x0=start, **limits).items()}
            status = ipopt.stats()["return_status"]
            if status in ("Solve_Succeeded", "Solved_To_Acceptable_Level", "Feasible_Point_Found"):
                return Ending(found["x"], "converged", (-found["lam_g"], -found["lam_x"]))
            timed_out = status == "User_Requested_Stop" or status.endswith("Time_Exceeded")
            reason = "time limit reached" if timed_out else status.replace("_", " ").lower()
            return Ending(found["x"], reason, timed_out=timed_out)

        return run


class _Watcher(casadi.Callback):
    """Called by Ipopt after each iteration."""

    record: Callable[[np.ndarray], None]
    stop: Callable[[], bool]

    def __init__(self, variables: int) -> None:
        super().__init__()
        self._variables = variables
        self.construct("watcher", {})

    def get_n_in(self) -> int:
        return casadi.nlpsol_n_out()

    def get_sparsity_in(self, position: int) -> casadi.Sparsity:
        wanted = casadi.nlpsol_out(position) == "x"
        return casadi.Sparsity.dense(self._variables) if wanted else casadi.Sparsity(0, 0)

    def eval(self, arguments: list[casadi.DM]) -> list[int]:
        self.record(np.array(arguments[0].nonzeros()))
        return [int(self.stop())]


def _runs_with(options: Mapping[str, Any]) -> bool:
    x = casadi.SX.sym("x")
    try:
        trial = casadi.nlpsol("trial", "ipopt", {"x": x, "f": x**2}, {"ipopt": options})
        trial(x0=0)
    except RuntimeError:
        return False
    return trial.stats()["return_status"] != "Invalid_Option"


def _readings(given: Any) -> list[Any]:
    """What a value might mean, since only Ipopt knows the type of each option."""
    text = str(given).strip()
    with suppress(ValueError):
        number = float(text)
        return [int(number), number] if number.is_integer() and abs(number) < 2**31 else [number]
    return [{"true": "yes", "false": "no"}.get(text.lower(), text)]
