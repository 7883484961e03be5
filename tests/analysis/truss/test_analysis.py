"""The independent check, against PyNiteFEA, statics and closed forms."""

import math

import numpy as np
import pytest
from builders.truss import bracket, lattice, random_truss, truss
from Pynite import FEModel3D
from pytest import approx

from hingeline.data import CaseError, load_case
from hingeline.runners import check, solve


def random_design(case, seed):
    groups = case.members["group"].unique()
    return dict(zip(groups, np.random.default_rng(seed).uniform(0.2, 3, len(groups)), strict=True))


def by_pynite(case, design):
    """Each bar is a spring-like member with its end moments released, and no node turns."""
    model, spatial = FEModel3D(), case.nodes["z"].notna().any()
    fixed = {row.node: row.fixed for row in case.rows("supports")}
    model.add_material("metal", case.parameters["modulus"], 1.0, 0.3, 0.0)
    for row in case.rows("nodes"):
        model.add_node(row.node, row.x, row.y, row.z or 0.0)
        x, y, z = (axis in fixed.get(row.node, ()) for axis in "xyz")
        model.def_support(row.node, x, y, z or not spatial, True, True, True)
    for group, area in design.items():
        model.add_section(group, area, 1.0, 1.0, 1.0)
    for row in case.rows("members"):
        model.add_member(row.member, row.start, row.end, "metal", row.group)
        model.def_releases(row.member, Ryi=True, Rzi=True, Ryj=True, Rzj=True)
    for row in case.rows("loads"):
        for direction, force in (("FX", row.fx), ("FY", row.fy), ("FZ", row.fz)):
            model.add_node_load(row.node, direction, force, row.case)
    for name in case.loads["case"].unique():
        model.add_load_combo(name, {name: 1.0})
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize(
    "make",
    [lambda: random_truss(0, 2, 6), lambda: random_truss(1, 3, 5), lambda: load_case("twenty-five-bar")],
)
def test_forces_and_displacements_agree_with_pynite(make):
    case = make()
    design = random_design(case, 0)
    tables, theirs = check(case, design).tables, by_pynite(case, design)
    forces, moves = tables["forces"], tables["displacements"]
    pulls = [-theirs.members[row.member].axial(0, row.case) for row in forces.itertuples()]
    assert list(forces["force"]) == approx(pulls, rel=1e-7, abs=1e-8)
    for column in moves.filter(regex="^u[xyz]$"):
        along = [getattr(theirs.nodes[r.node], f"D{column[1].upper()}")[r.case] for r in moves.itertuples()]
        assert list(moves[column]) == approx(along, rel=1e-7, abs=1e-10)


def test_collapse_of_a_determinate_truss_is_first_yield_by_pynite():
    nodes = {"A": (0, 0), "B": (6, 0), "C": (2, 3), "D": (7, 4), "E": (11, 1)}
    loads = [("wind", "D", (4, 1)), ("dead", "E", (0, -9)), ("dead", "C", (1, -5))]
    case = truss(nodes, "A-B A-C B-C C-D B-D D-E B-E", {"A": "x y", "B": "y"}, loads, yield_stress=25)
    design = random_design(case, 1)
    members = by_pynite(case, design).members
    table = check(case, design).tables["collapse"]
    for name, factor in zip(table["case"], table["collapse_factor"], strict=True):
        assert factor == approx(25 / max(abs(bar.axial(0, name)) / design[n] for n, bar in members.items()))


def test_a_fan_of_three_bars_collapses_when_all_yield():
    case = load_case("three-bar").with_tables(loads=[{"case": "down", "node": "D", "fy": -1}])
    checked = check(case, {"outer": 2, "middle": 3})
    assert checked.collapse_factor == approx(1.7 * (3 + 2 * 2 * math.cos(math.pi / 4)))


@pytest.mark.parametrize(
    ("limits", "utilisation", "governing"),
    [
        ({"tension_limit": 20}, 50 / 2 / 20, "stress in member B-C, load case dead"),
        ({"compression_limit": 20}, 40 / 4 / 20, "stress in member A-C"),
        ({"inertia_factor": 0.01}, 40 / (math.pi**2 * 1000 * 0.01 * 4**2 / 4**2), "buckling of member A-C"),
        ({"displacement_limit": 0.1}, (40**2 * 4 / 4 + 50**2 * 5 / 2) / 30e3 / 0.1, "node C in y"),
        ({"yield_stress": 30, "collapse_factor": 1.5}, 1.5 * 50 / (30 * 2), "collapse, load case dead"),
        ({"min_area": 3}, 3 / 2, "least area of group B-C"),
        ({"max_area": 3}, 4 / 3, "greatest area of group A-C"),
    ],
)
def test_each_limit_by_statics(limits, utilisation, governing):
    checked = check(bracket(density=2, **limits), {"A-C": 4, "B-C": 2})
    assert (checked.objective, checked.max_utilisation) == approx((2 * (4 * 4 + 5 * 2), utilisation))
    assert governing in checked.governing
    assert checked.verified == (utilisation <= 1)


def test_a_bar_of_no_area_is_not_there():
    checked = check("three-bar", {"outer": 2, "middle": 0})
    assert list(checked.tables["forces"]["force"]) == approx([1, 0, 0, 0, 0, 1], abs=1e-9)
    assert (checked.verified, checked.collapse_factor) == (True, approx(3.4))
    assert "middle" in checked.notes[0]


@pytest.mark.parametrize("middle", [0, 5])
def test_a_load_that_the_remaining_bars_cannot_carry(middle):
    checked = check("three-bar", {"outer": 0, "middle": middle})
    assert (checked.verified, checked.max_utilisation, checked.collapse_factor) == (False, math.inf, 0)
    assert "nothing holds node D" in checked.governing


def test_remaining_bars_that_form_a_mechanism_are_noted():
    case = load_case("three-bar").with_tables(loads=[{"case": "down", "node": "D", "fy": -1}])
    checked = check(case, {"outer": 0, "middle": 2})
    assert checked.max_utilisation == approx(2 / (1.7 * 2))
    assert "node D can move in x" in checked.notes[-1]


def test_a_mechanism_is_named_by_node_and_direction():
    nodes = {"A": (0, 0), "B": (1, 0), "C": (2, 0)}
    case = truss(nodes, "A-B B-C", {"A": "x y", "C": "x y"}, [("pull", "B", (1, 0))], tension_limit=1)
    for run in (lambda: solve(case), lambda: check(case, {"A-B": 1, "B-C": 1})):
        with pytest.raises(CaseError, match=r"nodes.*node 'B' can move in y"):
            run()


def test_one_loose_node_is_found_in_a_large_truss():
    case = lattice(30, 5)
    members = case.members
    kept = (members["end"] != "30.5") | (members["start"] == "29.5")
    with pytest.raises(CaseError, match=r"node '30\.5' can move in y"):
        solve(case.with_tables(members=members[kept]))


def test_a_design_must_name_every_group():
    with pytest.raises(CaseError, match=r"(?s)Did you mean 'middle'.*no value for"):
        check("three-bar", {"outer": 1, "midle": 1})
