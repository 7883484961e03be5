"""A SciPy method as a solver, beside Ipopt."""

from scipy.optimize import minimize

from hingeline.runners import compare
from hingeline.solvers.local import Ending, LocalSolver


class Slsqp(LocalSolver):
    """Hingeline supplies the scaling, the derivatives and the starts."""

    def method(self, smooth):
        problem, options = smooth.for_scipy(), {"ftol": 1e-10, "maxiter": 500, **self.options}

        def run(start, trail):
            def watch(point):
                trail.record(point)
                if not trail.clock.left:
                    raise StopIteration

            trail.record(start)
            found = minimize(x0=start, method="SLSQP", callback=watch, options=options, **problem)
            return Ending(found.x, found.message, converged=found.success)

        return run


if __name__ == "__main__":
    table = compare("three-bar", solvers=["ipopt", Slsqp], formulations=["simultaneous"], assist=False)
    print(table[["solver", "status", "objective", "iterations"]].to_string(index=False))
