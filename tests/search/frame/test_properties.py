"""What must hold for any frame."""

import pytest
from builders.frame import in_other_units, random_frame, shaped_frame
from hypothesis import given, settings
from hypothesis import strategies as st

from hingeline.runners import check, solve

seeds = st.integers(0, 10**6)


@given(seeds)
@settings(max_examples=12)
@pytest.mark.slow
def test_static_and_mechanism_optima_agree(seed):
    case = random_frame(seed)
    static, mechanism = solve(case, "static"), solve(case, "mechanism")
    assert static.status == mechanism.status == "optimal"
    assert static.objective == pytest.approx(mechanism.objective, rel=1e-6)


@given(seeds)
@settings(max_examples=12)
def test_the_optimum_collapses_at_the_load_factor(seed):
    case = random_frame(seed).with_tables(groups=None)
    result = solve(case)
    assert result.collapse_factor == pytest.approx(case.parameters["load_factor"], rel=1e-6)
    assert not check(case, 0.999 * result.design).verified


@given(
    seeds, st.sampled_from([(1e3, 1e3), (1e-3, 1.0), (1e6, 1e-3)]), st.sampled_from(["static", "mechanism"])
)
@settings(max_examples=8)
def test_units_change_nothing(seed, factors, formulation):
    case, (force, length) = random_frame(seed), factors
    other = solve(in_other_units(case, force, length), formulation)
    assert other.status == "optimal"
    assert other.objective == pytest.approx(solve(case).objective * force * length**2, rel=1e-6)


@given(seeds)
@settings(max_examples=8)
def test_names_and_row_order_change_nothing(seed):
    case = random_frame(seed)
    tables = {name: table.sample(frac=1, random_state=seed) for name, table in case.tables.items()}
    for table in tables.values():
        for column in {"node", "start", "end", "member", "group", "case"} & set(table):
            table[column] = [f"柱 [{name[::-1]}], 'x'" for name in table[column]]
    assert solve(case.with_tables(**tables)).objective == pytest.approx(solve(case).objective, rel=1e-6)


@given(seeds, st.sampled_from([0.3, 0.485, 0.8, 1.5]))
@settings(max_examples=4)
@pytest.mark.slow
def test_scip_and_the_piecewise_milp_prove_the_same_cost(seed, exponent):
    case = random_frame(seed, cost_exponent=exponent)
    exact, piecewise = solve(case), solve(in_other_units(case, 1e3, 1e3), "piecewise")
    assert exact.status == piecewise.status == "optimal"
    assert piecewise.objective == pytest.approx(exact.objective * 1e3 * 1e6**exponent, rel=2e-4)
    assert exact.objective <= exact.quantities["linear_design_cost"] * (1 + 1e-6)


@given(seeds)
@settings(max_examples=10)
@pytest.mark.slow
def test_the_check_honours_the_interaction_that_the_model_does(seed):
    plain = random_frame(seed).with_tables(groups=None)
    sides = [
        {"group": group, "moment": 0.85, "axial": axial}
        for group in set(plain.members["group"])
        for axial in (0.3, -0.3)
    ]
    result = solve(plain.with_tables(interaction=sides))
    assert result.collapse_factor == pytest.approx(plain.parameters["load_factor"], rel=1e-6)
    assert result.objective >= solve(plain).objective * (1 - 1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_shaped_loads_and_turned_supports_give_one_optimum(seed):
    case = shaped_frame(seed)
    static, mechanism = solve(case), solve(case, "mechanism")
    assert static.status == mechanism.status == "optimal"
    assert static.objective == pytest.approx(mechanism.objective, rel=1e-6)
