"""A frame that names a section family, from prices to sections."""

import json
from itertools import product

import highspy
import numpy as np
import pytest
from builders.frame import FIXED, PIN, ROLLER, beam, building, frame, in_other_units, random_frame, table
from builders.rc_section import priced
from pyomo.core import Constraint
from typer.testing import CliRunner

from hingeline.data import Case, CaseError, load_case
from hingeline.models import build
from hingeline.runners import check, export, load_result, solve
from hingeline.runners.cli import app
from hingeline.runners.sections import Frontier
from hingeline.search.chain.sieve import sieve

COARSE = {"depth_step": 0.1, "steel_ratio_step": 0.006, "max_depth": 0.6}


def post(push, sway=20.0, **parameters):
    """A cantilever 4 m high."""
    return priced(beam(FIXED, None, 4.0, np.pi / 2, loads=[("one", "B", sway, -push)]), **parameters)


def heavy_portal(**parameters):
    """Its columns carry so much that bending alone would choose them too small."""
    corners = [("A", 0, 0), ("B", 0, 4), ("C", 7, 4), ("D", 7, 0)]
    case = frame(
        nodes=corners,
        supports=[("A", FIXED), ("D", FIXED)],
        members=[("AB", "A", "B", "column"), ("BC", "B", "C", "beam"), ("CD", "C", "D", "column")],
        loads=[("one", "B", 60, -1900), ("one", "C", 0, -1900)],
        member_loads=[("one", "BC", 0, -30)],
    )
    return priced(case, **COARSE | parameters)


@pytest.mark.parametrize(
    ("name", "moments"),
    [("two-span-beam", {"span1": 150, "span2": 100}), ("portal", {"column": 350 / 3, "beam": 350 / 3})],
)
def test_the_papers_frames_run_with_one_command(name, moments):
    run = CliRunner().invoke(app, ["solve", f"{name}-priced", "--json"])
    found = json.loads(run.stdout)
    assert (run.exit_code, found["status"], found["verified"]) == (0, "optimal", True)
    assert found["optimum_moments"] == pytest.approx(moments)
    assert found["law"]["exponent"] == pytest.approx(2.0599, rel=0.05)
    assert all({"depth", "steel_area", "price"} <= set(found["section_sizes"][group]) for group in moments)

    # Every pair of sections, against the paper's own inequalities, with PL = 100 kip·ft and L = 10 ft.
    listed, sections = load_case(f"{name}-matrix"), Frontier("rc-doubly").sections
    pairs = np.array(list(product(sections.index, repeat=2)))
    capacity, cost = (sections[column].to_numpy()[pairs] for column in ("capacity", "cost"))
    rows = listed.mechanisms
    safe = (capacity @ rows[["m1", "m2"]].to_numpy().T >= 100 * rows["work"].to_numpy()).all(axis=1)
    assert found["objective"] == pytest.approx(10 * (cost[safe] @ listed.groups["length"].to_numpy()).min())


def test_a_post_takes_the_cheapest_section_whose_diagram_holds_its_forces():
    frontier = Frontier(post(2500))
    for row in frontier.sections.query("capacity >= 80").itertuples():
        curve = frontier.diagram({"depth": row.depth, "steel_area": row.steel_area})
        if np.interp(2500, curve["compression"], curve["moment"]) >= 80:
            break
    exact, rounded = solve(post(2500)), solve(post(2500), "rounded")
    assert exact.status == "optimal" and exact.sections == {"g": row.section}
    assert exact.governing.endswith("under moment and axial force") and exact.bending_collapse_factor > 2
    assert rounded.success and any("g chose again" in note for note in rounded.notes)
    assert rounded.optimum_moments == pytest.approx({"g": 80})
    demand = exact.tables["interaction"].iloc[0]
    assert (demand.compression, abs(demand.moment)) == pytest.approx((2500, 80))


def test_the_check_fails_a_section_that_is_enough_in_bending_alone():
    design = solve(post(0)).design
    assert check(post(100), design).verified
    for push in (2500, -200):
        found = check(post(push), design)
        assert not found.verified and found.bending_collapse_factor >= 1 > found.collapse_factor


@pytest.fixture(scope="module")
def cheapest_by_trial():
    """The first pair of sections, in order of cost, that passes the check."""
    case = heavy_portal()
    pairs = product(Frontier(case).sections.itertuples(), repeat=2)
    for cost, column, girder in sorted((8 * c.cost + 7 * b.cost, c.capacity, b.capacity) for c, b in pairs):
        if min(column, girder) + girder >= 30 * 7**2 / 8:  # Or the beam fails by itself.
            found = check(case, {"column": column, "beam": girder})
            if found.verified:
                return cost
    raise AssertionError


@pytest.mark.parametrize(("formulation", "solver"), list(product(["static", "mechanism"], ["highs", "scip"])))
def test_the_exact_route_finds_what_trial_finds(cheapest_by_trial, formulation, solver):
    result = solve(heavy_portal(), formulation, solver)
    assert result.status == "optimal" and result.objective == pytest.approx(cheapest_by_trial)
    assert result.bending_collapse_factor > result.collapse_factor


def test_the_sieve_keeps_the_best_choice_and_bounds_its_cost():
    sections = Frontier("portal-priced").sections
    best = sections.query("capacity >= 350 / 3").iloc[0]  # For both groups, which are 100 ft long in all.
    left, bound = sieve(build(load_case("portal-priced")), 102 * best.cost, lambda: False)
    assert all(best.name in places and len(places) < len(sections) / 4 for places in left.values())
    assert 99 * best.cost < bound <= 100 * best.cost


def test_the_exported_model_has_the_rows_of_axial_force(cheapest_by_trial, tmp_path):
    export(heavy_portal(), tmp_path / "model.lp")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(cheapest_by_trial, rel=1e-4)


@pytest.mark.parametrize(("seed", "shape"), [(3, "singly"), (4, "doubly"), (9, "singly")])
def test_the_saving_is_over_the_papers_route(seed, shape):
    case = priced(random_frame(seed), section_family=shape, **COARSE)
    exact, rounded = solve(case), solve(case, "rounded")
    assert exact.status == "optimal" and (rounded.status, rounded.bound) == ("feasible", None)
    assert exact.quantities["saving_over_rounded"] == pytest.approx(rounded.objective - exact.objective)
    assert exact.objective <= rounded.objective
    assert exact.tables["interaction"]["utilisation"].max() <= 1 + 1e-4
    parts = sum(exact.quantities[f"{material}_cost"] for material in ("concrete", "steel", "formwork"))
    assert parts == pytest.approx(exact.objective)


def test_a_building_of_several_storeys_is_proven():
    result = solve(priced(building(4, 2, 2), **COARSE))
    assert result.status == "optimal" and any("Moments reverse" in note for note in result.notes)


def test_units_change_nothing():
    metres = heavy_portal()
    powers = {"strength": 1e-3, "concrete_price": 1e-9, "steel_price": 1e-3, "formwork_price": 1e-6}
    powers |= {"layer_area": 1e6} | dict.fromkeys(["width", "depth", "depth_step", "cover", "pitch"], 1e3)
    parameters = {
        name: value * next((factor for end, factor in powers.items() if name.endswith(end)), 1)
        for name, value in metres.parameters.items()
        if value is not None
    }
    tables = in_other_units(metres, 1e3, 1e3).tables
    one, other = solve(metres), solve(Case("frame", parameters, {"force": "N", "length": "mm"}, **tables))
    assert other.sections == one.sections and other.objective == pytest.approx(one.objective)


def test_a_groups_limits_and_a_users_constraint_hold():
    case = load_case("portal-priced")
    assert solve(case.with_tables(groups=table("groups", [("beam", 200)]))).design["beam"] >= 200
    model = build(case)
    model.strong_columns = Constraint(expr=model.capacity["column"] >= 1.5 * model.capacity["beam"])
    result = solve(case, model=model)
    assert result.status == "optimal" and result.design["column"] >= 1.5 * result.design["beam"]
    assert "saving_over_rounded" not in result.quantities
    assert not any(takes.fixed for takes in model.takes.values())


def test_another_objective_proves_nothing_of_cost():
    case = load_case("portal-priced")
    model = build(case)
    model.cost.expr = model.capacity["column"] + 1e-3 * model.capacity["beam"]
    result = solve(case, model=model)
    assert (result.status, result.bound) == ("feasible", None)
    assert 75 <= result.design["column"] < 80  # Sway alone needs 10 × 30 / 4.


@pytest.mark.parametrize("formulation", ["static", "rounded"])
def test_loads_out_of_reach_are_told_the_largest_moment(formulation):
    case = post(0, sway=1000)
    result = solve(case, formulation)
    assert result.status == "infeasible"
    assert f"{Frontier(case).sections['capacity'].max():.6g} kN·m" in result.message


def test_a_force_that_crushes_every_section_is_named():
    result = solve(post(20_000, **COARSE))
    assert result.status == "infeasible" and "axial forces" in result.message
    assert not solve(post(20_000, **COARSE), "rounded").success


def test_limits_that_no_section_meets_are_named():
    result = solve(post(0).with_tables(groups=table("groups", [("g", 5000)])))
    assert result.status == "infeasible" and "min and max of group g" in result.message


def test_a_capacity_is_checked_as_the_next_section_up():
    between = check("portal-priced", {"column": 116.7, "beam": 116.7})
    assert between.verified and any("No section has the capacity" in note for note in between.notes)
    assert not check("portal-priced", {"column": 116.7, "beam": 5000}).verified


def test_a_flange_in_tension_earns_a_caution():
    def cautioned(left, right):
        case = priced(
            beam(left, right, member_loads=[("one", "m", 0, -90)]), section_family="tee", min_depth=None
        )
        return any("flange" in note for note in solve(case).notes)

    assert cautioned(FIXED, FIXED) and not cautioned(PIN, ROLLER)


def test_a_frame_that_needs_no_strength_takes_the_cheapest_section():
    case = priced(beam(FIXED, None, loads=[("one", "A", 0, -10)]), **COARSE)
    result = solve(case)
    assert result.success and result.sections == {"g": "singly-1"}
    assert all(result.plot(name).axes for name in result.figures())


@pytest.mark.slow
def test_a_result_is_drawn_and_read_back(tmp_path):
    result = solve("portal-priced")
    result.save(tmp_path)
    assert {"sections.png", "cost.png", "interaction.png"} <= {file.name for file in tmp_path.iterdir()}
    again = load_result(tmp_path)
    assert check(again.case, tmp_path / "design.csv").objective == result.objective
    column = again.plot("interaction").axes[0].lines[-1].get_ydata()
    assert sorted(set(column.round(6))) == pytest.approx([25 / 3, 35 / 3])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda case: case.with_parameters(section_family=None), "no family is named"),
        (lambda case: case.with_parameters(concrete_strength=3), "not credible"),
        (lambda case: case.with_parameters(depth_step=25), "depth_step.*not credible"),
        (lambda case: case.with_tables(catalogue=table("catalogue", [("s", 1, 1)])), "its own catalogue"),
        (lambda case: Case("frame", case.parameters, **case.tables), "needs units"),
        (lambda case: export(case, "never.lp", "rounded"), "rounded"),
    ],
)
def test_bad_input_gets_a_remedy(change, words):
    with pytest.raises(CaseError, match=words):
        change(load_case("portal-priced"))
