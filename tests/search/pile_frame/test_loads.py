"""Optima under combinations, self-weight and shaped loads."""

from itertools import product

import pandas as pd
import pytest
from builders.pile_frame import make_case, shed
from pyomo.core import Constraint, value
from scipy.optimize import brentq

from hingeline.data import load_case
from hingeline.models import build
from hingeline.models.pile_frame import design_variables
from hingeline.runners import solve

STEEL = 7.85e-3


def beam(length, load, **parameters):
    nodes, supports = [("A", 0, 0), ("B", length, 0)], [("A", "pinned"), ("B", "roller")]
    members, loads = [("AB", "A", "B", "beam")], [("live", "AB", 0, -1)]
    case = make_case(parameters, nodes=nodes, members=members, supports=supports, member_loads=loads)
    return case.with_tables(member_loads=pd.DataFrame([{"case": "live", "member": "AB", **load}]))


def depth_for(moment_of_area):
    def spare(depth):
        inertia, area = (50 * depth**3 - 48.4 * (depth - 2.42) ** 3) / 12, 50 * depth - 48.4 * (depth - 2.42)
        return 1400 * 2 * inertia / depth - moment_of_area(area)

    return brentq(spare, 10, 120)


def test_a_beam_is_sized_for_its_own_weight_in_a_complete_model():
    case = beam(1500, {"qy": -20}, unit_weight=STEEL)
    depth = depth_for(lambda area: (20 + STEEL * area) * 1500**2 / 8)
    assert solve(case, starts=1).sizes["beam.depth"] == pytest.approx(depth, rel=1e-6)
    assert not hasattr(build(case), "generators")


def test_a_beam_is_sized_at_the_peak_of_a_triangular_load():
    found = solve(beam(1500, {"qy": 0, "qy_end": -40}), starts=1)
    assert found.sizes["beam.depth"] == pytest.approx(depth_for(lambda _: 40 * 1500**2 / 243**0.5), rel=1e-5)


def test_a_beam_too_long_for_its_weight_says_so():
    case = beam(20_000, {"qy": -1}, unit_weight=STEEL).with_tables(
        groups=pd.DataFrame([{"group": "beam", "max": 60}])
    )
    found = solve(case, starts=1, options={"max_iter": 60})
    assert found.status == "failed" and "carry its own weight" in found.message


@pytest.mark.slow
def test_a_shed_rests_on_its_limits_under_every_sort_of_load():
    found = solve(shed(1, sway_limit=1.5), starts=2)
    assert found.status == "local" and found.load_utilisation == pytest.approx(1, abs=1e-5)
    assert found.tables["starts"]["objective"].notna().sum() == found.effort["starts"] == 2
    assert all(draw().axes for draw in found.figures().values())


@pytest.mark.slow
def test_combinations_give_the_optimum_of_the_same_loads_summed_by_hand_from_fewer_rows():
    portal, factors = load_case("portal-on-piles"), list(product([0.8, 1.2], [-1, -0.5, 0.5, 1.1]))
    loads = pd.DataFrame({"case": ["dead", "wind"], "node": ["C", "B"], "fx": [0, 2e4], "fy": [-4e4, 0]})
    rows = [{"combination": f"{d} {w}", "dead": d, "wind": w} for d, w in factors]
    summed = pd.concat(
        loads.assign(case=f"{d} {w}", fx=loads["fx"] * w, fy=loads["fy"] * d) for d, w in factors
    )
    found = solve(portal.with_tables(loads=loads, combinations=pd.DataFrame(rows)), starts=1)
    by_hand = solve(portal.with_tables(loads=summed), starts=1)
    assert found.success and found.sizes == pytest.approx(by_hand.sizes, rel=1e-5)
    assert found.model_size[1] < by_hand.model_size[1] / 3 and not any(" 0.5," in b for b in found.binding)


def test_a_formulation_of_ones_own_is_judged_by_the_same_check():
    def by_statics(case):
        model = design_variables(case)
        model.bending = Constraint(expr=1400 * model.section_modulus["beam"] >= 20 * 1500**2 / 8)
        return model

    found = solve(beam(1500, {"qy": -20}), formulation=by_statics)
    assert found.success and found.sizes["beam.depth"] == pytest.approx(depth_for(lambda _: 20 * 1500**2 / 8))


def test_another_objective_is_left_in_the_model():
    case = load_case("portal-on-piles")
    model = build(case, objective=lambda m, _: m.cost.expr + 4e4 * m.depth["beam"])
    found = solve(case, model=model, starts=1, assist=False)
    assert found.success and found.sizes["beam.depth"] == pytest.approx(value(model.depth["beam"]), rel=1e-5)
    assert found.model_objective == pytest.approx(found.objective + 4e4 * found.sizes["beam.depth"], rel=1e-5)
    assert found.sizes["beam.depth"] < 70 and not found.assisted_by
