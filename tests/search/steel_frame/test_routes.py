"""Each formulation against enumeration, with and without a user's rules."""

import pytest
from builders.steel_frame import LIMITS, beam, by_enumeration, crooked_portal, table
from pyomo.core import ConcreteModel, Constraint, Objective, value
from pytest import approx

from hingeline.data import CaseError, load_case
from hingeline.models import build
from hingeline.models.choosing import add_choice
from hingeline.models.steel_frame import of_sections, steel_groups
from hingeline.runners import export, solve
from hingeline.search.steel_frame import routes
from hingeline.solvers import SolverError, get_solver
from hingeline.solvers.generation import solve_whole

AMPLE = {"time_limit": 600}


@pytest.mark.parametrize(("seed", "limits"), list(enumerate(LIMITS)))
def test_the_default_proves_the_optimum_of_enumeration(seed, limits):
    case = crooked_portal(seed, 3 if "collapse" in limits else 4, **LIMITS[limits])
    case = case.with_parameters(collapse_factor=1.1) if "collapse" in limits else case
    result, (least, _) = solve(case, **AMPLE), by_enumeration(case)
    assert (result.status, result.objective, result.bound) == ("optimal", approx(least), approx(least))


@pytest.mark.parametrize(("seed", "limits"), [(0, "stress"), (1, "drift"), (2, "drift and collapse")])
def test_the_milp_is_exact(seed, limits):
    case = crooked_portal(seed, 4 if limits == "drift" else 3, **LIMITS[limits])
    result = solve(case, "simultaneous", assist=False, **AMPLE)
    assert (result.status, result.objective) == ("optimal", approx(by_enumeration(case)[0]))
    assert result.assisted_by == ()


@pytest.mark.slow
def test_without_enumeration_the_search_finds_the_optimum_and_statics_bound_it(monkeypatch):
    monkeypatch.setattr(routes, "QUICK_WORK", 0)
    monkeypatch.setattr(routes, "MOST_WORK", 0)
    case = crooked_portal(0, 3, **LIMITS["aisc"])
    result, (least, _) = solve(case, **AMPLE), by_enumeration(case)
    assert (result.status, result.objective) == ("feasible", approx(least))
    assert (
        sum(g.length * next(iter(g.sections.values())).weight for g in steel_groups(case).values())
        < result.bound
        < least
    )


def test_three_storeys_are_proven_at_the_recalled_weight():
    result = solve("steel-three-storey", **AMPLE)
    assert (result.status, result.objective, result.regime) == ("optimal", approx(17.802), "S")
    assert result.sections == {"B": "W24X62", "C": "W10X49"}


def test_a_local_solver_alone_gives_whole_sections_and_claims_no_proof():
    result = solve("steel-portal", "relaxed", assist=False, **AMPLE)
    assert (result.status, result.verified, result.assisted_by) == ("feasible", True, ())
    assert result.bound < result.quantities["relaxed_weight"] < result.objective


def stout_right(model, case):
    model.stout_right = Constraint(expr=model.plastic_modulus["right"] >= 1.5 * model.plastic_modulus["left"])


@pytest.mark.parametrize("formulation", ["sequential", "simultaneous", "relaxed"])
def test_one_rule_holds_in_every_formulation(formulation):
    case = crooked_portal(2, **LIMITS["stress"])
    least, sections = by_enumeration(
        case, lambda s: s["right"].plastic_modulus >= 1.5 * s["left"].plastic_modulus
    )
    assert least > by_enumeration(case)[0]
    result = solve(case, formulation, rules=[stout_right], **AMPLE)
    assert (result.status, result.objective, result.sections) == ("optimal", approx(least), sections)


@pytest.mark.parametrize("formulation", ["sequential", "simultaneous"])
def test_a_rule_on_a_displacement_is_a_limit(formulation):
    def stiff(model, case):
        model.stiff = Constraint(expr=(-0.002, model.displacement["daily", "B", "x"], 0.002))

    case = crooked_portal(2, **LIMITS["stress"])
    limited = case.with_tables(combinations=case.combinations.fillna({"limit": "strength"}))
    expected = by_enumeration(
        limited.with_tables(displacement_limits=table("node direction limit", ("B", "x", 0.002)))
    )[0]
    assert expected > by_enumeration(limited)[0]
    assert solve(limited, formulation, rules=[stiff], **AMPLE).objective == approx(expected)


def test_another_objective_is_proven():
    def depth(model, case):
        return sum(of_sections(model, case, group, lambda s: s.depth**2) for group in model.groups)

    case = crooked_portal(0, **LIMITS["aisc"])
    least, _ = by_enumeration(case, cost=lambda sections: sum(s.depth**2 for s in sections.values()))
    result = solve(case, objective=depth, **AMPLE)
    assert (result.status, result.model_objective, result.model_bound) == (
        "optimal",
        approx(least),
        approx(least),
    )


def test_a_formulation_of_ones_own_needs_only_the_choice():
    def by_plastic_moment(case):
        model = ConcreteModel()
        add_choice(model, {"g": steel_groups(case)["g"].sections})
        model.enough = Constraint(
            expr=of_sections(model, case, "g", lambda s: 45 * s.plastic_modulus) >= 2250
        )
        model.weight = Objective(expr=of_sections(model, case, "g", lambda s: 300 * s.weight))
        return model

    result = solve(beam("W1[246]X*", 300, 0.2, unbraced=0), by_plastic_moment)
    assert (result.sections, result.verified) == ({"g": "W16X31"}, True)


def test_the_default_model_ends_on_a_safe_design_in_a_plain_solve():
    model = build(beam("W16X*", 300, 0.3, unbraced=0))
    solve_whole(get_solver("highs"), model)
    assert value(model.takes["g", "W16X45"]) == approx(1)  # It needs 75 in³: W16X40 has 73.


def test_where_no_section_is_enough_the_member_and_the_limit_are_named():
    result = solve(beam("W8*", 300, 1.0, unbraced=0))
    assert result.status == "infeasible"
    assert "No section is enough" in result.message
    assert "F2 in member AB, load case w, with a utilisation of 3.57. It has W8X67" in result.message


def test_a_beam_that_cannot_carry_itself_is_told_so():
    assert "cannot carry even its own weight" in solve(beam("W4X13", 1800, 1e-6, unit_weight=2.84e-4)).message


def test_rules_that_leave_no_design_are_blamed():
    def tiny(model, case):
        model.depth["column"].setub(0.1)

    result = solve("steel-portal", rules=[tiny], **AMPLE)
    assert (result.status, result.message) == (
        "infeasible",
        "No choice of sections both passes and obeys the rules.",
    )


def test_a_method_that_does_not_fit_says_which_does(tmp_path):
    with pytest.raises(SolverError, match="with formulation relaxed"):
        solve("steel-portal", solver="ipopt")
    with pytest.raises(CaseError, match="its code is not linear"):
        build(load_case("steel-portal"), "simultaneous")
    with pytest.raises(CaseError, match="Export the formulation relaxed"):
        export("steel-portal", tmp_path / "portal.lp")
