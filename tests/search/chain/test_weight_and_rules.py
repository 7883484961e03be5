"""Concrete sections that carry their own weight, keep their names, and obey a user's rules."""

from itertools import product

import pytest
from builders.frame import FIXED, PIN, ROLLER, beam
from builders.rc_section import priced
from pyomo.core import Constraint, value
from pyomo.opt import SolverFactory

import hingeline.solvers.pyomo  # noqa: F401
from hingeline.data import load_case
from hingeline.models import build
from hingeline.runners import check, solve
from hingeline.runners.sections import Frontier

COARSE = {"depth_step": 0.1, "steel_ratio_step": 0.006, "max_depth": 0.7}


@pytest.mark.parametrize(
    ("formulation", "assist", "factor"),
    [("static", True, None), ("mechanism", True, 1.35), ("static", False, 1.35)],
)
def test_a_beam_carries_its_own_weight(formulation, assist, factor):
    case = priced(beam(FIXED, FIXED, 14.0, member_loads=[("live", "m", 0, -5)]), **COARSE, unit_weight=24)
    if factor:
        case = case.with_tables(combinations=[{"combination": "ULS", "live": 1, "self_weight": factor}])
    sections = Frontier(case).sections
    needed = (5 + (factor or 1) * 24 * sections["width"] * sections["height"]) * 14**2 / 16
    best = sections[sections["capacity"] >= needed].iloc[0]
    result = solve(case, formulation, assist=assist)
    assert (result.status, result.sections) == ("optimal", {"g": best.section})
    assert result.collapse_factor == pytest.approx(best.capacity / needed[best.name], rel=1e-6)
    rounded = solve(case, "rounded")
    assert rounded.success and rounded.objective >= result.objective


def test_a_span_too_long_for_its_own_weight_says_so():
    case = priced(beam(PIN, ROLLER, 60.0, member_loads=[("c", "m", 0, -0.01)]), **COARSE, unit_weight=24)
    result = solve(case.with_tables(member_loads=None))
    assert result.status == "infeasible" and "their own weight" in result.message


def test_a_built_model_adds_the_rows_of_axial_force():
    case = priced(beam(FIXED, None, 4.0, 1.5707963, loads=[("one", "B", 20, -2500)]), **COARSE)
    model = build(case)
    SolverFactory("hingeline.highs").solve(model)
    first_safe = next(
        s for s in Frontier(case).sections.itertuples() if check(case, {"g": s.section}).verified
    )
    assert value(model.cost) == pytest.approx(4 * first_safe.cost) and first_safe.capacity > 2 * 80


def test_carbon_is_least_among_the_pairs_that_keep_a_rule():
    case = load_case("portal-priced")
    sections = Frontier(case).sections.set_index("section")
    emission = (sections["height"] + 60 * sections["steel_area"]).to_dict()

    def carbon(model, case):
        return sum(model.weight[g] * emission[s] * model.takes[g, s] for g, s in model.takes)

    def strong_columns(model, case):
        model.strong_columns = Constraint(expr=model.capacity["column"] >= 3 * model.capacity["beam"])

    pairs = product(sections["capacity"].items(), repeat=2)
    least = min(60 * emission[c] + 40 * emission[b] for (c, mc), (b, mb) in pairs if mc >= 3 * mb >= 300)
    result = solve(case, rules=[strong_columns], objective=carbon)
    assert (result.status, result.model_objective) == ("optimal", pytest.approx(least))
    assert check(case, result.sections).objective == result.objective
