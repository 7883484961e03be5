"""Optima against closed forms and a search over the check alone, and the methods against each other."""

import math
from functools import cache

import numpy as np
import pandas as pd
import pytest
from builders.pile_frame import box, gable, lone_pile, make_case, pipe, random_frame, viaduct
from pyomo.core import Constraint
from scipy.optimize import brentq, minimize

from hingeline.data import Case, load_case
from hingeline.models import build
from hingeline.runners import check, export, solve, sweep
from hingeline.runners.piles import best_sections, compare_fixed_bases

PORTAL = load_case("portal-on-piles")


@cache
def portal():
    return solve(PORTAL, starts=10)


def test_ten_starts_give_one_optimum():
    ends = portal().tables["starts"]["objective"].tolist()
    assert ends == pytest.approx([portal().objective] * 10, rel=1e-7)
    assert (portal().status, portal().bound, portal().notes) == ("local", None, [])


def test_a_search_over_the_check_alone_finds_the_same_optimum():
    @cache
    def checked(column, beam, pile):
        return check(PORTAL, box("column", column, 1.21) | box("beam", beam, 1.21) | pipe("pile", pile))

    spare = {"type": "ineq", "fun": lambda x: 1 - checked(*100 * x).tables["limits"]["utilisation"][:14]}
    found = minimize(
        lambda x: checked(*100 * x).objective / 1e6, [1, 1, 0.8], method="SLSQP", constraints=spare
    )
    assert portal().objective == pytest.approx(1e6 * found.fun, rel=1e-5)


@pytest.mark.parametrize(
    "method", [("direct", "slp"), ("direct", "sumt"), ("two-level", "ipopt"), ("two-level", "slp")]
)
def test_every_method_finds_the_portals_optimum(method):
    found = solve(PORTAL, *method, starts=1)
    assert found.status == "local" and found.objective == pytest.approx(portal().objective, rel=1e-4)


@pytest.mark.parametrize(
    "case", [gable(), random_frame(14), random_frame(30)], ids=["gable", "sway", "heads"]
)
@pytest.mark.slow
def test_the_formulations_agree_on_other_frames(case):
    """In the second, sway governs, and the best section is the stiffest for its area, not the strongest."""
    direct, two_level = (solve(case, formulation, starts=1) for formulation in ("direct", "two-level"))
    assert (direct.status, two_level.status) == ("local", "local")
    assert two_level.objective == pytest.approx(direct.objective, rel=0.01)


@pytest.mark.slow
def test_the_formulations_agree_where_shear_sizes_a_beam():
    nodes, supports = [("A", 0, 0), ("B", 150, 0)], [("A", "x y"), ("B", "y")]
    members, loads = [("AB", "A", "B", "beam")], [("heavy", "AB", 0, -3000)]
    case = make_case(nodes=nodes, members=members, supports=supports, member_loads=loads)
    direct, two_level = (solve(case, formulation, starts=1) for formulation in ("direct", "two-level"))
    assert two_level.success and two_level.objective == pytest.approx(direct.objective, rel=0.01)
    depth, flange, web = two_level.design
    assert 800 * 2 * web * (depth - 2 * flange) == pytest.approx(3000 * 75, rel=1e-4)


@pytest.mark.slow
def test_two_level_settles_on_a_squat_portal_where_shear_binds():
    case = PORTAL.with_tables(
        nodes=PORTAL.tables["nodes"].assign(x=[0, 0, 150, 150], y=[0, 100, 100, 0]),
        loads=None,
        member_loads=pd.DataFrame([{"case": "heavy", "member": "BC", "qy": -3000}]),
    ).with_parameters(pile_length=2500, skin_friction=0.5)
    found = solve(case, "two-level", starts=1)
    assert found.status == "local"
    assert found.tables["members"]["shear_utilisation"].max() == pytest.approx(1, abs=1e-4)


@pytest.mark.slow
def test_ipopt_and_slp_agree_on_a_frame_of_several_bays_and_storeys():
    ipopt, slp = (solve(viaduct(2, 2), solver=solver, starts=1) for solver in ("ipopt", "slp"))
    assert ipopt.status == slp.status == "local" and slp.objective == pytest.approx(ipopt.objective, rel=1e-5)
    assert ipopt.iterations < 60


def test_starts_that_end_apart_are_reported():
    found = solve(random_frame(27))
    ends = found.tables["starts"]["objective"]
    assert found.objective == pytest.approx(ends.min())
    assert f"{ends.max() / ends.min() - 1:.1%} apart" in found.notes[0]


def test_a_pile_is_sized_by_its_moment_below_ground():
    def spare(diameter):
        inertia = math.pi * (diameter**4 - (diameter - 1.2) ** 4) / 64
        beta = (diameter / (4 * 2.1e6 * inertia)) ** 0.25
        return 1400 * 2 * inertia / diameter - 2e4 / beta * math.exp(-math.pi / 4) / math.sqrt(2)

    assert solve(lone_pile(2e4), starts=1).sizes == pytest.approx(pipe("pile", brentq(spare, 30, 90)), 1e-6)


def test_a_pile_is_sized_by_its_bearing():
    diameter = max(np.roots([math.pi * 90 / 4, math.pi * 2500 * 0.5, -3 * 1.2e5]))
    assert solve(lone_pile(fy=-1.2e5), starts=1).sizes == pytest.approx(pipe("pile", diameter), 1e-6)


def test_other_units_give_the_same_design():
    kn, m, tables = 9.80665e-3, 0.01, dict(PORTAL.tables)
    tables["nodes"] = tables["nodes"].assign(x=lambda t: t["x"] * m, y=lambda t: t["y"] * m)
    tables["loads"] = tables["loads"].assign(fx=lambda t: t["fx"] * kn)
    soil = {"subgrade_modulus": kn / m**3, "skin_friction": 0.4 * kn / m**2, "tip_resistance": 90 * kn / m**2}
    found = solve(Case("pile-frame", soil | {"pile_length": 15}, {"force": "kN", "length": "m"}, **tables))
    assert (found.design / m).to_dict() == pytest.approx(portal().sizes, rel=1e-6)


@pytest.mark.parametrize("formulation", ["direct", "two-level"])
def test_a_users_limit_means_what_it_says(formulation):
    model = build(PORTAL, formulation)
    model.rig = Constraint(expr=model.diameter["pile"] >= 70)
    found = solve(PORTAL, model=model, starts=1)
    by_table = solve(PORTAL.with_parameters(min_diameter=70), starts=1)
    assert found.success and found.sizes == pytest.approx(by_table.sizes, rel=1e-4)


@pytest.mark.parametrize("formulation", ["direct", "two-level"])
def test_a_pile_too_small_for_its_load_gives_no_design(formulation):
    case = lone_pile(fy=-1e6).with_tables(groups=pd.DataFrame([{"group": "pile", "max": 50}]))
    found = solve(case, formulation, starts=1)
    assert found.status == "failed" and not found.sizes and "bearing[only,A]" in found.message


@pytest.mark.slow
def test_a_sweep_that_reuses_its_model_gives_what_a_new_one_does():
    table = sweep(PORTAL, {"subgrade_modulus": [2.0, 1.0], "sway_limit": [4, 100]}, starts=1)
    assert table["objective"].iloc[-1] == pytest.approx(portal().objective)
    fresh = solve(PORTAL.with_parameters(sway_limit=4), starts=1)
    assert table["objective"].iloc[2] == pytest.approx(fresh.objective) and fresh.quantities[
        "max_sway"
    ] == pytest.approx(4)


def test_the_best_sections_have_the_thinnest_plates_and_just_the_strength_asked():
    table = best_sections(PORTAL, "beam", [4e6, 8e6])
    inertia = (50 * table["depth"] ** 3 - 48.4 * (table["depth"] - 2.42) ** 3) / 12
    assert (2 * 1400 * inertia / table["depth"]).tolist() == pytest.approx([4e6, 8e6], rel=1e-6)
    assert table["inertia"].tolist() == pytest.approx(inertia.tolist(), rel=1e-6)


@pytest.mark.slow
def test_a_frame_designed_on_fixed_bases_fails_on_its_piles():
    case = viaduct(1)
    table = compare_fixed_bases(case, starts=1).set_index("design")
    joint, apart, strengthened = (table.loc[name] for name in ("joint", "fixed_bases", "strengthened"))
    assert table["verified"].tolist() == [True, False, True] and strengthened["cost"] > joint["cost"]
    sizes = [name for name in table if "." in name]
    assert check(case, apart[sizes]).max_utilisation == pytest.approx(apart["load_utilisation"])
    assert (strengthened[sizes] >= apart[sizes] * (1 - 1e-9)).all()

    fixed = pd.DataFrame({"node": ["0-0", "1-0"], "fixed": "x y rz"})
    on_rock = check(case.with_tables(piles=None, supports=fixed), apart[sizes[:-2]])
    assert on_rock.load_utilisation == pytest.approx(1, abs=1e-6)


def test_the_model_exports(tmp_path):
    case = make_case(nodes=[("A", 0, 0)], piles=[("A",)], loads=[("only", "A", 1e4)])
    for formulation in ("direct", "two-level"):
        export(case, tmp_path / "pile.nl", formulation)
        variables = int((tmp_path / "pile.nl").read_text().splitlines()[1].split()[0])
        assert variables == 2 + 3 + 3  # the section, the head's motion and its forces
