"""A solver of the user's own."""

import pytest
from builders.problems import hs71, market_split, workshop
from pytest import approx
from scipy.optimize import minimize

from hingeline.models import build
from hingeline.solvers import SolverError, get_solver, is_installed, register_solver, registry, solver_table
from hingeline.solvers.local import Ending, LocalSolver


class Slsqp(LocalSolver):
    def method(self, smooth):
        def run(start, trail):
            options = {"ftol": 1e-10, **self.options}
            found = minimize(x0=start, method="SLSQP", options=options, **smooth.for_scipy())
            return Ending(found.x, found.message, converged=found.success)

        return run


@pytest.fixture(autouse=True)
def no_registered_solvers(monkeypatch):
    monkeypatch.setattr(registry, "_REGISTERED", {})
    yield
    registry._entry_points.cache_clear()


def test_a_class_gets_the_status_and_duals_that_it_earns():
    m = hs71()
    outcome = get_solver(Slsqp).solve(m)
    assert (outcome.status, outcome.objective) == ("local", approx(17.0140173))
    assert (outcome.duals[m.product], outcome.duals[m.sphere]) == approx((0.5522937, -0.1614686), rel=1e-3)
    with pytest.raises(SolverError, match=r"Slsqp cannot take.*integer"):
        get_solver(Slsqp).solve(market_split())


def test_a_false_claim_of_convergence_is_caught():
    class Idle(LocalSolver):
        def method(self, smooth):
            return lambda start, trail: Ending(start, "done", converged=True)

    assert get_solver(Idle).solve(workshop()).status == "feasible"


def test_an_exception_keeps_its_traceback():
    class Broken(LocalSolver):
        def method(self, smooth):
            return lambda start, trail: 1 / 0

    with pytest.raises(ZeroDivisionError) as caught:
        get_solver(Broken).solve(workshop())
    assert caught.traceback[-1].name == "<lambda>"


def test_registering():
    assert register_solver(Slsqp) is Slsqp
    assert isinstance(get_solver("slsqp"), Slsqp)
    assert solver_table()[-1] == {"solver": "slsqp", "takes": "LP, NLP", "installed": True}
    for arguments, message in [
        ((Slsqp, "Ipopt"), "built-in"),
        ((len,), "not a solver"),
        ((LocalSolver,), "method"),
    ]:
        with pytest.raises(SolverError, match=message):
            register_solver(*arguments)


def test_an_entry_point(tmp_path, monkeypatch):
    (tmp_path / "mine-1.dist-info").mkdir()
    (tmp_path / "mine-1.dist-info/METADATA").write_text("Name: mine\nVersion: 1\n")
    (tmp_path / "mine-1.dist-info/entry_points.txt").write_text(
        "[hingeline.solvers]\nsteps = hingeline.solvers.slp:Slp\nlost = no_such_module:Lost\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    registry._entry_points.cache_clear()
    assert is_installed("steps")
    assert get_solver("steps").solve(workshop()).objective == approx(18)
    with pytest.raises(SolverError, match="no_such_module"):
        get_solver("lost")


def test_a_solver_whose_solve_is_decorated_still_generates_rows():
    def logged(solve):
        return lambda *arguments: solve(*arguments)

    class Logged(type(get_solver("highs"))):
        solve = logged(type(get_solver("highs")).solve)

    assert Logged("logged").solve(build("three-storey")).objective == pytest.approx(14702.19, abs=0.01)
