"""What `solve` makes of a model that a user has changed."""

import pytest
from pyomo.core import Constraint, Objective, maximize

from hingeline.data import CaseError, load_case
from hingeline.models import build
from hingeline.runners import solve
from hingeline.solvers import SolverError

PORTAL, TRUSS = load_case("portal"), load_case("three-bar")


@pytest.mark.parametrize(
    ("built", "solved"), [(PORTAL, PORTAL.with_parameters(load_factor=0.5)), (TRUSS, load_case("ten-bar"))]
)
def test_a_model_of_another_case_is_refused(built, solved):
    with pytest.raises(CaseError, match="another case"):
        solve(solved, model=build(built))


def test_a_copy_of_the_model_serves_an_equal_case():
    result = solve("portal", model=build("portal").clone())
    assert (result.status, result.objective) == ("optimal", pytest.approx(35000 / 3))


def test_the_default_solver_gives_way_to_one_that_takes_the_additions():
    model = build(PORTAL)
    model.product = Constraint(expr=model.capacity["beam"] * model.capacity["column"] >= 30000)
    result = solve(PORTAL, model=model)
    assert (result.solver, result.status) == ("scip", "optimal")
    assert result.objective == pytest.approx(2 * (40 * 60 * 30000) ** 0.5)  # The two terms are equal.
    with pytest.raises(SolverError, match="nonlinear in product"):
        solve(PORTAL, solver="highs", model=model)


def test_a_bound_on_another_objective_is_not_reported():
    case = TRUSS.with_parameters(tension_limit=None, compression_limit=None)
    model = build(case)
    model.weight.deactivate()
    model.mine = Objective(expr=model.weight.expr + 10 * model.area["middle"])
    result = solve(case, model=model)
    assert (result.status, result.bound) == ("feasible", None)
    assert "changed objective" in result.notes[0]


def test_a_maximised_cost_is_not_minimised_instead():
    case = PORTAL.with_settings({"cost_exponent": 0.5, "groups.beam.max": 400, "groups.column.max": 400})
    model = build(case)
    model.cost.sense = maximize
    result = solve(case, model=model)
    assert (result.status, result.objective) == ("feasible", pytest.approx(100 * 400**0.5))
