"""Rules, objectives, section names and assistance. The portal's printed rows give the expected values."""

import itertools
import shutil

import numpy as np
import pytest
from builders.frame import FIXED, ROLLER, beam, building, table
from pyomo.core import ConcreteModel, Constraint, Integers, value
from pyomo.opt import SolverFactory
from scipy.optimize import brentq

import hingeline.solvers.pyomo  # noqa: F401
from hingeline.data import load_case
from hingeline.models import build, frame
from hingeline.runners import check, solve
from hingeline.search.frame import routes

PORTAL = load_case("portal")
"""It costs 60 column + 40 beam. Its vertices are these."""
VERTICES = [(75, 200), (350 / 3, 350 / 3), (150, 100)]
CONCAVE = PORTAL.with_parameters(cost_exponent=0.485)
TWINS = PORTAL.with_tables(
    catalogue=table("catalogue", [("deep", 120, 30), ("shallow", 120, 45), ("big", 200, 60)])
)


def cost(column, beam):
    return 60 * column**0.485 + 40 * beam**0.485


def carbon(model, case):
    return 3 * model.capacity["column"] + model.capacity["beam"]


@pytest.mark.parametrize("assist", [True, False])
@pytest.mark.parametrize("formulation", ["static", "mechanism"])
def test_a_design_keeps_its_sections_names(formulation, assist):
    result = solve(TWINS, formulation, rules=[lambda m, case: m.takes["beam", "deep"].fix(0)], assist=assist)
    assert (result.status, result.objective) == ("optimal", 3600)
    assert result.sections == {"column": "deep", "beam": "shallow"}
    assert check(TWINS, result.sections).objective == check(TWINS, result.sizes).objective == 3600


@pytest.mark.parametrize("formulation", ["static", "mechanism", "piecewise"])
def test_a_linear_objective_is_proven_under_a_concave_cost(formulation):
    result = solve(CONCAVE, formulation, objective=carbon)
    assert (result.status, result.model_bound) == ("optimal", pytest.approx(3 * 75 + 200))
    assert result.objective == pytest.approx(cost(75, 200))


@pytest.mark.parametrize(
    ("formulation", "scip_seconds", "assist"),
    [("static", 0, True), ("static", 60, True), ("piecewise", 0, True), ("piecewise", 0, False)],
)
def test_a_limit_on_the_concave_cost(formulation, scip_seconds, assist, monkeypatch):
    """Carbon falls along the edge 4 column + 2 beam = 700, until the cost reaches its limit."""
    monkeypatch.setattr(routes, "SCIP_SECONDS", scip_seconds)
    limit = (cost(*VERTICES[0]) + cost(*VERTICES[1])) / 2
    column = brentq(lambda c: cost(c, 350 - 2 * c) - limit, 100, 350 / 3)

    def budget(model, case, most=limit):
        model.budget = Constraint(expr=model.cost.expr <= most)

    result = solve(CONCAVE, formulation, rules=[budget], objective=carbon, assist=assist)
    assert (result.status, result.model_objective) == ("optimal", pytest.approx(350 + column, rel=1e-4))
    assert result.objective <= limit * (1 + 1e-6)
    assert ("branching on chords" in result.assisted_by) == (formulation == "static" and not scip_seconds)
    rule = [lambda model, case: budget(model, case, 0.999 * cost(*VERTICES[1]))]
    assert solve(CONCAVE, formulation, rules=rule, objective=carbon, assist=assist).status == "infeasible"


@pytest.mark.parametrize("formulation", ["static", "piecewise"])
@pytest.mark.parametrize("price", [0.01, 1.0])
def test_a_price_on_carbon(price, formulation, monkeypatch):
    monkeypatch.setattr(routes, "SCIP_SECONDS", 0.0)
    result = solve(CONCAVE, formulation, objective=lambda m, case: m.cost.expr + price * carbon(m, case))
    least = min(cost(c, b) + price * (3 * c + b) for c, b in VERTICES)
    assert (result.status, result.model_objective) == ("optimal", pytest.approx(least))
    assert result.model_bound <= least * (1 + 1e-9)


def test_carbon_from_a_catalogue():
    sections = {"S": (40, 1.0, 5), "M": (90, 1.5, 6), "green": (100, 4.0, 2), "L": (170, 2.3, 9)}
    rows = [(name, *numbers[:2]) for name, numbers in sections.items()]
    case = building(2, 1, storeys_per_group=2).with_tables(catalogue=table("catalogue", rows))

    def emitted(model, case):
        return sum(model.weight[g] * sections[s][2] * model.takes[g, s] for g, s in model.takes)

    pairs = itertools.product(sections, repeat=2)
    safe = [(c, b) for c, b in pairs if check(case, {"column0": c, "beam0": b}).verified]
    result = solve(case, objective=emitted)
    assert result.status == "optimal"
    assert result.model_objective == pytest.approx(
        min(14 * sections[c][2] + 12 * sections[b][2] for c, b in safe)
    )


@pytest.mark.parametrize("formulation", ["static", "piecewise"])
def test_whole_numbers_are_obeyed(formulation):
    def whole(model, case):
        model.capacity.domain = Integers

    result = solve(CONCAVE, formulation, rules=[whole])
    safe = ((c, max(100, 350 - 2 * c, -((c - 350) // 2))) for c in range(75, 200))
    assert (result.status, result.objective) == ("optimal", pytest.approx(min(cost(*pair) for pair in safe)))


@pytest.mark.parametrize("parameters", [{}, {"cost_exponent": 0.5}, {"cost_exponent": 2}])
def test_a_rule_on_a_moment_holds_in_the_state_that_is_left(parameters):
    """With only 6 at its root, a propped span of 6 under 4 sags by (12 − 1)² / 8."""
    case = beam(FIXED, ROLLER, member_loads=[("c", "m", 0, -4)], parameters=parameters)
    model = build(case)
    model.weak_joint = Constraint(expr=frame.moment_at(model, case, "c", "m", 0) >= -6)
    assert solve(case, model=model).design["g"] == pytest.approx(11**2 / 8, rel=1e-6)
    assert value(frame.moment_at(model, case, "c", "m", 6 - 11 / 4)) == pytest.approx(11**2 / 8, rel=1e-5)


@pytest.mark.parametrize(
    ("formulation", "solver"), [("static", "scip"), ("piecewise", "highs"), ("static", "ipopt")]
)
def test_without_assistance_the_solver_works_alone(formulation, solver, monkeypatch):
    monkeypatch.setattr(routes, "SCIP_SECONDS", 0.0)
    alone = solve(CONCAVE, formulation, solver, assist=False, starts=3)
    assert (alone.assisted_by, alone.objective) == ((), pytest.approx(cost(*VERTICES[1]), rel=1e-5))
    assert alone.effort["starts"] == (3 if solver == "ipopt" else None)
    assert "descent along tangents" in solve(CONCAVE, formulation, solver, starts=1).assisted_by


def test_a_loose_solve_proves_nothing():
    result = solve("three-storey", options={"dual_feasibility_tolerance": 0.3, "simplex_strategy": 4})
    assert result.status != "optimal" or result.objective == pytest.approx(14702.193)
    assert result.bound is None or result.bound <= 14702.2


@pytest.mark.parametrize("formulation", ["static", "mechanism"])
def test_a_built_model_and_its_copy_complete_themselves(formulation):
    model = build("three-storey", formulation)
    SolverFactory("hingeline.highs").solve(model)
    copy = model.clone()
    copy.load_factor.set_value(2)
    SolverFactory("hingeline.highs").solve(copy)
    assert [value(model.cost), value(copy.cost)] == pytest.approx([14702.193, 2 * 14702.193])


def test_a_formulation_from_the_authors_parts():
    def sampled(case):
        model = ConcreteModel()
        frame.add_capacities(model, case)
        frame.add_equilibrium(model, case)
        frame.add_cost(model, case)
        members = frame.loaded_frame(case).members

        @model.Constraint(model.load_cases, model.members, np.linspace(0, 1, 3).tolist(), [1, -1])
        def strength(model, load_case, name, share, sign):
            moment = frame.moment_at(model, case, load_case, name, share * members[name].length)
            return sign * moment <= model.capacity[members[name].group]

        return model

    assert solve(PORTAL, sampled).objective == pytest.approx(35000 / 3)
    barred = solve(TWINS, sampled, rules=[lambda m, case: m.takes["beam", "deep"].fix(0)])
    assert barred.sections["beam"] == "shallow"


def test_an_outside_solver_out_of_time_leaves_the_best_so_far(need):
    need(shutil.which("cbc"), "cbc, from coinor-cbc")
    result = solve(building(3, 1, cost_exponent=0.485), "piecewise", "cbc", options={"maxNodes": 0})
    assert result.success and result.objective <= result.quantities["linear_design_cost"] * (1 + 1e-9)
