"""Solving: other units, objectives and solvers, a user's constraint, rounding, and limits in conflict."""

import numpy as np
import pytest
from builders.rc_frame import frame_case
from pyomo.core import Constraint

from hingeline.data import Case, load_case
from hingeline.models import build
from hingeline.models.rc_frame import design_variables
from hingeline.runners import check, export, solve, sweep

HEIGHTS, SPANS = [4.2, 3.4], [7.0]
SMALL = frame_case(HEIGHTS, SPANS, symmetric=True)


@pytest.fixture(scope="module")
def best():
    return solve(SMALL)


def sizes(result):
    return result.design.filter(regex="beam_depth|column_size")


def test_no_size_can_be_cut(best):
    assert best.status == "local" and best.verified and best.bound is None
    for name, size in sizes(best).items():
        assert not check(SMALL, best.sizes | {name: 0.99 * size}).verified


def test_a_symmetric_frame_has_a_symmetric_optimum(best):
    """The symmetric model holds one sway only. The full one holds both."""
    assert solve(SMALL.with_parameters(symmetric=False)).objective == pytest.approx(best.objective, rel=1e-6)


@pytest.mark.parametrize(
    ("force", "length", "per_kn", "per_m"),
    [("N", "mm", 1e3, 1e3), ("kip", "ft", 1 / 4.4482216152605, 1 / 0.3048)],
)
def test_units_do_not_matter(best, force, length, per_kn, per_m):
    stresses = ("floor_load", "seismic_floor_load", "concrete_modulus", "concrete_strength", "steel_strength")
    factors = dict.fromkeys((*stresses, "hoop_strength"), per_kn / per_m**2)
    factors |= dict.fromkeys(("beam_width", "tributary_width"), per_m)
    case = Case(
        "rc-frame",
        dict(SMALL.parameters) | {name: SMALL.parameters[name] * factor for name, factor in factors.items()},
        {"force": force, "length": length},
        storeys={"storey": [1, 2], "height": np.multiply(HEIGHTS, per_m)},
        bays={"bay": [1], "span": np.multiply(SPANS, per_m)},
    )
    result = solve(case)
    assert result.objective / per_kn == pytest.approx(best.objective, rel=1e-6)
    assert result.period == pytest.approx(best.period, rel=1e-5)
    pushed, expected = (found.tables["pushover"]["load_factor"].max() for found in (result, best))
    assert pushed == pytest.approx(expected, rel=1e-4)


def test_dear_steel_is_traded_for_concrete(best):
    result = solve(SMALL.with_parameters(objective="cost", concrete_price=100, steel_price=20_000))
    concrete, steel = result.quantities["concrete_volume"], result.quantities["steel_volume"]
    assert result.success and result.objective == pytest.approx(100 * concrete + 20_000 * steel)
    assert concrete > best.quantities["concrete_volume"] and steel < best.quantities["steel_volume"]


@pytest.mark.parametrize("solver", ["slp", "sumt"])
def test_the_papers_methods_reach_the_same_weight(best, solver):
    result = solve(SMALL, solver=solver)
    assert result.success and result.objective == pytest.approx(best.objective, rel=1e-3)


def test_a_users_constraint_holds_in_the_cases_units(best):
    model = build(SMALL)
    model.one_column = Constraint(expr=model.column_size[2] >= 0.7)
    result = solve(SMALL, model=model)
    assert result.success and result.design["column_size.2"] == pytest.approx(0.7)
    assert result.objective > best.objective and "one_column" in result.binding


@pytest.mark.slow
def test_a_sweep_of_the_drift_limit_agrees_with_separate_solves():
    table = sweep(SMALL, {"drift_limit": [1 / 300, 1 / 400]}, jobs=1)
    alone = solve(SMALL.with_parameters(drift_limit=1 / 400))
    assert table["objective"][0] < table["objective"][1] == pytest.approx(alone.objective, rel=1e-6)
    assert "plastic_drift" in " ".join(alone.tables["storeys"]["governed_by"])


def test_export(tmp_path):
    export(SMALL, tmp_path / "frame.nl")
    assert (tmp_path / "frame.nl").read_text().startswith("g")


def test_rounding_beats_rounding_up(best):
    result = solve(SMALL.with_parameters(module=0.05))
    steps = sizes(result) / 0.05
    assert result.status == "feasible" and result.verified and np.allclose(steps, steps.round())
    assert result.continuous_objective == pytest.approx(best.objective)
    model = build(SMALL)
    for name, size in sizes(best).items():
        family, storey = name.split(".")
        model.component(family)[int(storey)].fix(0.05 * np.ceil(size / 0.05 - 1e-6))
    assert best.objective < result.objective <= solve(SMALL, model=model).objective * (1 + 1e-6)


@pytest.mark.parametrize("assist", [True, False])
def test_rounding_obeys_a_rule_and_goes_back_from_a_dead_end(assist):
    """Whole sizes can meet this rule only at 0.7 and 0.5, and no rounding of the optimum is there."""

    def odd(model, case):
        first, second = model.beam_depth.values()
        model.odd = Constraint(expr=3 * first - 7 * second == -1.4)

    case = SMALL.with_parameters(module=0.05, max_beam_depth=0.9)
    model = build(case, rules=[odd])
    bounds = [size.bounds for size in model.beam_depth.values()]
    result = solve(case, model=model, assist=assist)
    assert result.success and sizes(result).tolist()[:2] == [0.7, 0.5]
    assert bool(result.assisted_by) == assist and model.beam_depth[1].value == 0.7
    assert [size.bounds for size in model.beam_depth.values()] == bounds and not model.beam_depth[1].fixed


@pytest.mark.slow
def test_whole_modules_under_a_cap_that_is_no_multiple():
    """146.29 tf is a design for this case from another search, held at three sections of each beam only."""
    case = load_case("rc-five-storey").with_parameters(module=0.05)
    result = solve(case.with_settings({"storeys.2.max_beam_depth": 0.97}))
    assert result.success and result.objective <= 146.29 and not result.notes


def test_another_objective_and_the_account_of_the_starts(best):
    result = solve(SMALL, objective=lambda model, case: model.steel_volume, starts=2, assist=False)
    assert result.success and result.model_objective == pytest.approx(result.quantities["steel_volume"])
    assert result.model_objective < best.quantities["steel_volume"]
    assert result.effort["starts"] == 2 and result.effort["seconds"] > 0 and not result.assisted_by


def test_a_formulation_without_strength_is_caught_by_the_check():
    result = solve(SMALL, formulation=design_variables)
    assert result.status == "failed" and result.design["beam_depth.1"] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"max_column_size": 0.4}, "min_column_size asks for 0.4667, but max_column_size allows 0.4"),
        ({"max_beam_depth": 0.3}, "min_beam_depth asks for 0.4"),
        ({"min_column_size": 1.1}, "stocky_column allows 1"),
        ({"module": 0.25, "min_beam_depth": 0.55, "max_beam_depth": 0.7}, "no multiple of the module"),
    ],
)
def test_size_limits_that_contradict_each_other(changes, words):
    result = solve(SMALL.with_parameters(**changes))
    assert result.status == "infeasible" and words in result.message


def test_the_limits_in_conflict_are_named_and_lifting_them_ends_it():
    case = SMALL.with_parameters(max_beam_depth=0.45, max_column_size=0.6, base_shear_coefficient=0.5)
    result = solve(case)
    assert result.status == "failed" and not result.sizes and "not proof" in result.message
    assert {"beam_strength", "max_beam_depth", "max_column_size"} <= set(result.conflict)
    assert 0 < result.demand_met < 1
    assert solve(case.with_parameters(max_beam_depth=None, max_column_size=None)).success


def test_a_users_constraint_is_named_in_a_conflict():
    model = build(SMALL)
    model.headroom = Constraint(expr=model.beam_depth[1] + model.beam_depth[2] + model.column_size[1] <= 1.3)
    assert "headroom" in solve(SMALL, model=model).conflict
    assert model.objective.active and model.demand_level.fixed and model.demand_level.value == 1


@pytest.mark.parametrize(
    ("changes", "status"), [({"floor_load": 6000}, "failed"), ({"beam_width": 40}, "infeasible")]
)
def test_a_value_in_the_wrong_unit_builds_quietly_and_has_no_design(changes, status, caplog):
    case = SMALL.with_parameters(**changes)
    assert solve(case, model=build(case)).status == status and not caplog.records


def test_a_solver_that_is_cut_short_does_not_make_a_frame_infeasible():
    assert solve(SMALL, options={"max_iter": 2}).status in ("failed", "feasible")
