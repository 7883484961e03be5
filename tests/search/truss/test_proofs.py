"""Bounds and proofs, against enumeration. benchmarks/trusses.py runs the same on hundreds of trusses."""

import numpy as np
import pytest
from builders.truss import bracket, in_other_units
from builders.truss_catalogues import by_branching, by_enumeration, catalogue, small_truss
from pyomo.core import Binary, Constraint, ConstraintList, Objective, Var, maximize, value
from pytest import approx

from hingeline.data import load_case
from hingeline.models import build
from hingeline.runners import solve

LONG = 1e4


@pytest.mark.parametrize("seed", range(24))
def test_branching_with_no_design_to_start_from_cuts_off_no_optimum(seed):
    case = small_truss(seed)
    least = by_enumeration(case)
    assert by_branching(case) == approx((least, least), rel=2e-7)


@pytest.mark.parametrize("seed", [530, 535, 551])
def test_a_section_of_next_to_no_area_spoils_no_proof(seed):
    case = small_truss(seed)
    sections = case.tables["catalogue"].copy()
    sections.loc[0, "area"] *= 1e-5
    case = case.with_tables(catalogue=sections)
    least = by_enumeration(case)
    assert by_branching(case) == approx((least, least), rel=2e-7)


def panel(**limits):
    """The ten-bar truss in three groups, from five sections."""
    case = load_case("ten-bar")
    groups = ["chord", "tip", "chord", "chord", "tip", "tip", "web", "web", "web", "tip"]
    tables = {"members": case.tables["members"].assign(group=groups), "groups": None}
    case = case.with_tables(**tables, catalogue=catalogue([0.1, 4, 15, 22, 33]))
    return case.with_parameters(tension_limit=25, compression_limit=25, **limits)


def weight(usage):
    return 0.1 * usage.areas @ usage.truss.length


def tip(usage):
    return -usage.displacement[0, usage.truss.freedoms.index(("2", "y"))]


def tip_in(model):
    return -model.displacement[model.load_cases.first(), "2", "y"]


def alike(model, case):
    model.alike = Constraint(expr=model.area["tip"] >= 0.2 * model.area["web"])


def stiff(model, case):
    model.stiff = Constraint(expr=tip_in(model) <= 1.6)


def curved(model, case):
    model.curved = Constraint(expr=model.area["tip"] * model.area["web"] >= 100)


def two_sections(model, case):
    model.used, model.few = Var(model.offered["web"], domain=Binary), ConstraintList()
    for group, name in model.options:
        model.few.add(model.takes[group, name] <= model.used[name])
    model.few.add(sum(model.used.values()) <= 2)
    model.choice["tip", "s0.1"].fix(0)


@pytest.mark.parametrize(
    ("rule", "holds"),
    [
        (alike, lambda names, usage: usage.areas[1] >= 0.2 * usage.areas[6]),
        (stiff, lambda names, usage: tip(usage) <= 1.6),
        (curved, lambda names, usage: usage.areas[1] * usage.areas[6] >= 100),
        (two_sections, lambda names, usage: len(set(names.values())) <= 2 and names["tip"] != "s0.1"),
    ],
)
def test_a_proof_keeps_the_rules(rule, holds):
    case = panel()
    least = by_enumeration(case, lambda names, usage: weight(usage) if holds(names, usage) else np.inf)
    assert by_enumeration(case) < least < np.inf
    assert by_branching(case, build(case, rules=[rule])) == approx((least, least), rel=2e-7)
    result = solve(case, rules=[rule], time_limit=LONG)
    assert (result.status, result.objective) == ("optimal", approx(least))


def test_an_objective_on_the_displacements_is_proven():
    least = by_enumeration(panel(), lambda names, usage: weight(usage) + 6000 * tip(usage))
    result = solve(
        panel(), objective=lambda model, _: model.weight.expr + 6000 * tip_in(model), time_limit=LONG
    )
    assert (result.status, result.model_objective) == ("optimal", approx(least))
    assert result.model_bound == approx(least, rel=1e-4)


def test_a_maximised_objective_has_its_bound_above():
    def heaviest(model, case):
        model.weight.deactivate()
        model.gain = Objective(expr=model.area["tip"] - model.area["chord"], sense=maximize)

    most = -by_enumeration(panel(), lambda names, usage: usage.areas[0] - usage.areas[1])
    result = solve(panel(), rules=[heaviest], time_limit=LONG)
    assert (result.status, result.model_objective, result.model_bound) == (
        "optimal",
        approx(most),
        approx(most),
    )


def test_the_design_left_in_the_model_meets_all_its_rows():
    case = panel(yield_stress=30, collapse_factor=3)
    model = build(case)
    assert solve(case, model=model, time_limit=LONG).objective == approx(by_enumeration(case))
    for row in model.component_data_objects(Constraint, active=True):
        assert min(row.lslack(), row.uslack()) > -1e-5, row.name
    assert value(model.weight) == approx(by_enumeration(case))


def test_a_model_with_other_loads_is_solved_as_it_stands():
    case = bracket({"catalogue": catalogue([1, 2, 3, 4, 5, 6])}, tension_limit=20, compression_limit=20)
    model = build(case)
    for row in model.equilibrium.values():
        row.set_value(row.body == 2 * row.upper)
    assert list(solve(case, model=model).design) == [4, 5]


def test_a_barred_section_leaves_another_of_its_area():
    rows = [{"section": name, "area": area} for name, area in zip("abcd", (0.5, 1, 1, 2), strict=True)]

    def barred(model, case):
        for group in model.groups:
            model.choice[group, "b"].fix(0)

    result = solve(load_case("three-bar").with_tables(catalogue=rows), rules=[barred])
    assert (result.status, result.objective) == ("optimal", approx(3.328, abs=5e-4))
    assert set(result.sections.values()) == {"a", "c"}


def test_loose_options_spoil_no_proof():
    options = {"mip_rel_gap": 0.5, "dual_feasibility_tolerance": 0.3, "mip_feasibility_tolerance": 0.1}
    result = solve(panel(), options=options, time_limit=LONG)
    assert (result.status, result.objective) == ("optimal", approx(by_enumeration(panel())))


def test_an_unassisted_solver_works_alone():
    result = solve(panel(), assist=False, time_limit=LONG)
    assert (result.status, result.assisted_by) == ("optimal", ())
    assert result.objective == approx(by_enumeration(panel()))


def test_the_twenty_five_bar_is_proven_in_any_units():
    case = in_other_units(load_case("twenty-five-bar"), 4448.2, 25.4)
    result = solve(case, solver="scip", time_limit=LONG, starts=1)
    assert (result.status, result.objective / 4448.2) == ("optimal", approx(545.16, abs=0.005))
    assert "branching" in result.assisted_by


def test_a_proof_leaves_a_poor_local_optimum(monkeypatch):
    """The local search is made to stop at its start, so the better design must come from the boxes."""
    from hingeline.search.truss import local
    from hingeline.search.truss.candidates import candidate
    from hingeline.solvers import Outcome

    def stay(search, relaxation=None):
        return candidate(search.job, Outcome("local", search.job.model.weight()))

    case = panel(min_area=0.1).with_tables(catalogue=None)
    best = solve(case).objective
    monkeypatch.setattr(local.LocalSearch, "run", stay)
    result = solve(case, solver="scip", time_limit=LONG)
    assert result.tables["progress"]["objective"].iloc[0] > 1.01 * best
    assert (result.status, result.objective) == ("optimal", approx(best, rel=1e-4))


@pytest.mark.parametrize("formulation", ["forces", "displacements"])
def test_the_other_formulations_reach_the_published_weights(formulation):
    assert solve("ten-bar", formulation).objective == approx(5060.85, abs=0.005)
    assert solve("three-bar", formulation).objective == approx(2.683182)
    assert not hasattr(build("ten-bar", formulation), "stress")


@pytest.mark.parametrize("formulation", ["simultaneous", "forces", "displacements"])
def test_a_determinate_truss_meets_its_closed_form(formulation):
    """The least volume for a deflection δ is (Σ L √(N n))² / (E δ), where n is N for a unit load."""
    limits = {"displacement_limits": [{"node": "C", "direction": "y", "limit": 0.1}]}
    case = bracket(limits, min_area=0.01)
    volume = (4 * 40 + 5 * 50) ** 2 / 30 / (1000 * 0.1)
    result = solve(case, formulation, "scip", time_limit=LONG)
    assert (result.status, result.objective) == ("optimal", approx(volume))
    listed = case.with_tables(catalogue=catalogue([3, 5, 6, 8, 9]))
    result = solve(listed, formulation, "scip", assist=False, time_limit=LONG)
    assert (result.status, result.objective) == ("optimal", approx(by_enumeration(listed)))
