"""Ipopt through the cyipopt package, and so through whichever Ipopt that was built against."""

from __future__ import annotations

import threading
from typing import Any

import casadi
import cyipopt
import numpy as np

from hingeline.solvers.bridge import Compiled, Smooth, pattern
from hingeline.solvers.console import deferred_interrupt
from hingeline.solvers.ipopt import IpoptFamily
from hingeline.solvers.local import Ending, Method, Trail

_CONVERGED, _OUT_OF_TIME, _INVALID_OPTION = (0, 1, 6), (5, -4, -5), -12


class Cyipopt(IpoptFamily):
    """Takes the same options as `ipopt`, and the same exact derivatives."""

    def accepts(self, option: str, setting: Any) -> bool:
        trial = cyipopt.Problem(1, 0, _Parabola())
        try:
            trial.add_option("hessian_approximation", "limited-memory")
            trial.add_option(option, setting)
        except TypeError:
            return False
        return option != "linear_solver" or trial.solve([1.0])[1]["status"] != _INVALID_OPTION

    def method(self, smooth: Smooth) -> Method:
        callbacks = _Callbacks(smooth)
        limits = smooth.lower, smooth.upper, smooth.row_lower, smooth.row_upper
        problem = cyipopt.Problem(len(smooth.lower), len(smooth.row_lower), callbacks, *limits)
        for option, setting in self.settings.items():
            problem.add_option(option, setting)

        def run(start: np.ndarray, trail: Trail) -> Ending:
            with deferred_interrupt() as pressed:
                callbacks.trail, callbacks.pressed, callbacks.latest = trail, pressed, start
                point, found = problem.solve(start)
            if found["status"] in _CONVERGED:
                return Ending(point, "converged", (-found["mult_g"], found["mult_x_L"] - found["mult_x_U"]))
            if found["status"] in _OUT_OF_TIME:
                return Ending(point, "time limit reached", timed_out=True)
            reason = found["status_msg"].decode().split(". ")[0].split(" (")[0].rstrip(".").lower()
            return Ending(point, reason)

        return run


class _Parabola:
    """The least problem that an option can be tried on."""

    def objective(self, point: np.ndarray) -> float:
        return point[0] ** 2

    def gradient(self, point: np.ndarray) -> np.ndarray:
        return 2 * point


class _Callbacks:
    """The methods that cyipopt calls, under the names it expects."""

    trail: Trail
    pressed: threading.Event
    latest: np.ndarray
    """Ipopt asks for the Jacobian only at points it has accepted, so this is the current iterate."""

    def __init__(self, smooth: Smooth) -> None:
        self._smooth = smooth
        duals, factor = casadi.SX.sym("duals", len(smooth.row_lower)), casadi.SX.sym("factor")
        lagrangian = factor * smooth.objective + casadi.dot(duals, smooth.bodies)
        hessian = casadi.tril(casadi.hessian(lagrangian, smooth.symbols)[0])
        self._hessian = Compiled([smooth.symbols, duals, factor], [hessian])
        self._hessian_pattern = pattern(hessian)

    def objective(self, point: np.ndarray) -> float:
        return _defined(self._smooth.values(point)[0])

    def constraints(self, point: np.ndarray) -> np.ndarray:
        return _defined(self._smooth.values(point)[1])

    def gradient(self, point: np.ndarray) -> np.ndarray:
        self.latest = point.copy()
        return _defined(self._smooth.slopes(point)[0])

    def jacobian(self, point: np.ndarray) -> np.ndarray:
        self.latest = point.copy()
        return _defined(self._smooth.slopes(point)[1])

    def jacobianstructure(self) -> tuple[np.ndarray, np.ndarray]:
        return self._smooth.pattern

    def hessian(self, point: np.ndarray, duals: np.ndarray, factor: float) -> np.ndarray:
        return _defined(self._hessian(point, duals, factor)[0])

    def hessianstructure(self) -> tuple[np.ndarray, np.ndarray]:
        return self._hessian_pattern

    def intermediate(self, *_: Any) -> bool:
        self.trail.record(self.latest)
        return bool(self.trail.clock.left) and not self.pressed.is_set()


def _defined(numbers: Any) -> Any:
    if not np.isfinite(numbers).all():
        raise cyipopt.CyIpoptEvaluationError
    return numbers
