"""Frames that cannot stand, limits that cannot be met, and methods that do not fit."""

import pytest
from builders.frame import FIXED, PIN, ROLLER, beam, building, frame, table
from pyomo.core import Constraint

from hingeline.data import CaseError, load_case
from hingeline.models import build
from hingeline.runners import check, solve
from hingeline.solvers import SolverError

DOWN = {"member_loads": [("dead", "m", 0, -1)]}


@pytest.mark.parametrize("run", [solve, lambda case: check(case, {"g": 1})])
@pytest.mark.parametrize(
    ("case", "where"),
    [
        (beam(PIN, None, **DOWN), "load case dead.*node B along y"),
        (beam(FIXED, None, release="start", **DOWN), "node B along y"),
        (beam(ROLLER, ROLLER, loads=[("wind", "A", 1)]), "load case wind.*along x"),
        (beam(PIN, PIN, release="both", loads=[("c", "B", 0, 0, 1)]), "node B in rotation"),
    ],
)
def test_an_unstable_frame_is_placed(case, where, run):
    with pytest.raises(CaseError, match=where):
        run(case)


def test_a_loose_storey_in_a_large_frame_is_placed():
    case = building(20, 5)
    members = case.members
    members.loc[members["member"].str.startswith("c20_"), "release"] = "both"
    with pytest.raises(CaseError, match=r"node n20_\d along x"):
        solve(case.with_tables(members=members))


def test_a_freedom_that_no_load_moves_is_a_note():
    result = solve(beam(ROLLER, ROLLER, **DOWN))
    assert result.design["g"] == pytest.approx(36 / 8)
    assert "along x" in result.notes[0]


def test_a_load_on_a_node_with_no_member():
    with pytest.raises(CaseError, match="node C along y"):
        solve(
            frame(
                nodes=[("A", 0, 0), ("B", 1, 0), ("C", 5, 5)],
                supports=[("A", FIXED)],
                members=[("m", "A", "B", "g")],
                loads=[("c", "C", 0, -1)],
            )
        )


@pytest.mark.parametrize("exponent", [1, 0.485])
@pytest.mark.parametrize("method", [("static",), ("mechanism",), ("piecewise",), ("static", "ipopt")])
def test_a_maximum_too_low_names_its_group(method, exponent):
    case = load_case("portal").with_tables(groups=table("groups", [("beam", 0, 60)]))
    result = solve(case.with_parameters(cost_exponent=exponent), *method)
    assert (result.status, result.objective, result.success) == ("infeasible", None, False)
    assert "hinges in beam: its collapse factor is 0.6," in result.message


def test_a_catalogue_too_weak():
    result = solve(load_case("portal").with_tables(catalogue=table("catalogue", [("S", 50, 1)])))
    assert result.status == "infeasible"
    assert "strongest design allowed" in result.message


def test_an_impossible_house_rule_is_blamed():
    case = load_case("portal")
    model = build(case)
    model.house_rule = Constraint(expr=model.capacity["beam"] <= 1)
    result = solve(case, model=model)
    assert result.status == "infeasible"
    assert "added to its model" in result.message


@pytest.mark.parametrize(("solver", "exponent"), [("highs", 0.485), ("no-such-solver", 0.485)])
def test_a_solver_that_cannot_help_names_one_that_can(solver, exponent):
    with pytest.raises(SolverError, match="scip"):
        solve(load_case("portal").with_parameters(cost_exponent=exponent), solver=solver)


def test_a_point_load_beyond_its_member():
    with pytest.raises(CaseError, match=r"column position.*at most 6"):
        beam(PIN, PIN, point_loads=[("c", "m", 7, 0, -1)])


@pytest.mark.parametrize(
    ("design", "message"),
    [({"beam": 1}, "no value for column"), ({"beam": 1, "colum": 1}, "Did you mean 'column'")],
)
def test_a_design_must_name_the_groups(design, message):
    with pytest.raises(CaseError, match=message):
        check("portal", design)


def test_a_moment_on_a_pin_must_choose_its_side():
    def loaded(position):
        return beam(FIXED, FIXED, release="both", point_loads=[("c", "m", position, 0, 0, 5)])

    with pytest.raises(CaseError, match="pin at the end of member 'm'"):
        loaded(6)
    assert solve(loaded(5.994)).design["g"] == pytest.approx(5 * 5.994 / 6)
