"""Shaped loads, turned supports and combinations, against PyNiteFEA and closed forms."""

import math

import numpy as np
import pytest
from builders.frame import FIXED, PIN, ROLLER, beam, building, random_frame
from Pynite import FEModel3D
from scipy.optimize import linprog

from hingeline.data import CaseError
from hingeline.models import build
from hingeline.runners import check, solve

L = 6.0
FORMULATIONS = ["static", "mechanism", "piecewise", "conic"]


def loaded(case, *rows):
    return case.with_tables(loads=None, member_loads=[{"case": "c", "member": "m", **row} for row in rows])


def span(left, right, *rows, **shape):
    return loaded(beam(left, right, loads=[("c", "A", 1)], **shape), *rows)


def free_moments(angle, reverse, rows):
    """By PyNite, along the member between two pins."""
    model, ends = FEModel3D(), ("B", "A") if reverse else ("A", "B")
    model.add_node("A", 0, 0, 0)
    model.add_node("B", L * math.cos(angle), L * math.sin(angle), 0)
    model.add_material("any", 1e4, 4e3, 0.25, 0)
    model.add_section("any", 1, 1, 1, 1)
    model.add_member("m", *ends, "any", "any")
    for node in ends:
        model.def_support(node, True, True, True, True, True, False)
    cos, sin = (-1 if reverse else 1) * np.array([math.cos(angle), math.sin(angle)])
    for row in rows:
        x, y = np.array([[row["qx"], row["qx_end"]], [row["qy"], row["qy_end"]]])
        if row["axes"] == "local":
            x, y = cos * x - sin * y, sin * x + cos * y
        elif row["axes"] == "projected":
            x, y = x * abs(sin), y * abs(cos)
        for direction, intensities in (("FX", x), ("FY", y)):
            model.add_member_dist_load("m", direction, *intensities, row["from"], row["to"])
    model.analyze_linear(check_stability=False)
    return model.members["m"].moment_array("Mz", 1501)


@pytest.mark.parametrize("seed", range(6))
def test_shaped_loads_on_a_sloping_member(seed):
    rng = np.random.default_rng(seed)
    angle, reverse, built_in = rng.uniform(-1.2, 1.2), bool(seed % 2), seed >= 3
    rows = [
        {"axes": axes}
        | dict(zip(("from", "to"), np.sort(rng.uniform(0, L, 2)), strict=True))
        | dict(zip(("qx", "qx_end", "qy", "qy_end"), rng.uniform(-10, 10, 4), strict=True))
        for axes in ("global", "local", "projected")
    ]
    at, moment = free_moments(angle, reverse, rows)
    least = np.abs(moment).max()
    if built_in:  # The end moments add any straight line.
        line = np.column_stack([np.ones_like(at), at])
        sides = np.column_stack([-np.ones(2 * len(at)), np.vstack([line, -line])])
        least = linprog([1, 0, 0], sides, np.r_[-moment, moment], bounds=(None, None)).fun
    ends = FIXED if built_in else PIN
    case = span(ends, ends, *rows, angle=angle, reverse=reverse)
    for formulation in FORMULATIONS:
        exponent = 0.5 if formulation == "piecewise" else 1
        result = solve(case.with_parameters(cost_exponent=exponent), formulation)
        assert (result.status, result.design["g"]) == ("optimal", pytest.approx(least, rel=2e-5))
    assert check(case, {"g": least / 2}).collapse_factor == pytest.approx(0.5, rel=2e-5)


@pytest.mark.parametrize(("formulation", "solver"), [*((f, None) for f in FORMULATIONS), ("conic", "ipopt")])
@pytest.mark.parametrize(
    ("case", "moment"),
    [
        (span(PIN, ROLLER, {"qy": 0, "qy_end": -9}), 9 * L**2 / (9 * math.sqrt(3))),
        (span(PIN, ROLLER, {"qy": 9, "qy_end": -9}), 9 * L**2 / (36 * math.sqrt(3))),
        (
            span("pinned", "roller", {"qy": -4, "axes": "projected"}, angle=0.6),
            4 * (L * math.cos(0.6)) ** 2 / 8,
        ),
        (span("fixed", "roller", {"qy": -4}), 4 * L**2 / (6 + 4 * math.sqrt(2))),
        (span(PIN, ROLLER, {"qy": -4, "to": L / 2}), 9 * 4 * L**2 / 128),
    ],
)
def test_textbook_peaks(case, moment, formulation, solver):
    result = solve(case, formulation, solver)
    assert result.success and result.design["g"] == pytest.approx(moment, rel=1e-5)
    assert result.tables["forces"]["moment"].abs().max() == pytest.approx(moment, rel=1e-5)


@pytest.mark.parametrize("formulation", ["static", "mechanism"])
@pytest.mark.parametrize("reverse", [False, True])
def test_an_inclined_roller_pushes_along_its_normal(reverse, formulation):
    """The roller takes half of the load, and so thrusts by that times tan 30°. Only thrust is limited."""
    case = beam(PIN, ROLLER, reverse=reverse, member_loads=[("c", "m", 0, -4)], interaction=[("g", 0, 10)])
    supports = [{"node": "A", "fixed": "pinned"}, {"node": "B", "fixed": "roller", "angle": 30}]
    result = solve(case.with_tables(supports=supports), formulation)
    assert result.design["g"] == pytest.approx(10 * 12 * math.tan(math.pi / 6))
    assert result.collapse_factor == pytest.approx(1)


def test_a_roller_square_to_the_member_holds_nothing_up():
    supports = [{"node": "A", "fixed": "pinned"}, {"node": "B", "fixed": "roller", "angle": 90}]
    with pytest.raises(CaseError, match="unstable"):
        solve(span(PIN, ROLLER, {"qy": -4}).with_tables(supports=supports))


def dead_and_live(*combinations):
    case = beam(PIN, ROLLER, member_loads=[("dead", "m", 0, -10), ("live", "m", 0, -5)])
    names = ("combination", "dead", "live", "limit")
    return case.with_tables(combinations=[dict(zip(names, row, strict=False)) for row in combinations])


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_governing_combination_is_carried_and_named(formulation):
    case = dead_and_live(
        ("light", 1, 1), ("ULS", 1.35, 1.5), ("heavy", 9, 9, "service"), ("again", 1.35, 1.5)
    )
    result = solve(case, formulation)
    assert result.design["g"] == pytest.approx(94.5, rel=1e-6)
    assert "combination ULS" in result.governing
    assert list(result.tables["collapse"]["case"]) == ["light", "ULS", "again"]


def test_combinations_that_cannot_govern_stay_out_of_the_model():
    case = dead_and_live(
        ("a", 1.4, 0), ("b", 1.2, 1.6), ("between", 1.3, 0.8), ("less", 1, 0.5), ("c", 0.9, -1)
    )
    assert list(build(case).load_cases) == ["a", "b", "c"]


@pytest.mark.parametrize("seed", [0, 5])
def test_a_combination_is_its_loads_summed_by_hand(seed):
    case = random_frame(seed)
    factors = dict(zip(case.loads["case"].unique(), (1.35, -0.7, 1.5), strict=False))
    summed = {name: case.tables[name] for name in ("loads", "member_loads", "point_loads") if case.rows(name)}
    for table in summed.values():
        for column in {"fx", "fy", "mz", "qx", "qy"} & set(table):
            table[column] *= table["case"].map(factors)
        table["case"] = "sum"
    combined = case.with_tables(combinations=[{"combination": "ULS", **factors}])
    assert solve(combined).objective == pytest.approx(solve(case.with_tables(**summed)).objective, rel=1e-7)


def test_the_conic_model_of_a_building_lacks_no_rows():
    case = building(2, 1)
    assert not hasattr(build(case, "conic"), "generators")
    assert solve(case, "conic", "ipopt").objective == pytest.approx(
        solve(case, "mechanism").objective, rel=1e-6
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda case: case.with_parameters(unit_weight=77), "no weight.*member_loads"),
        (lambda case: case.with_tables(supports=[{"node": "A", "fixed": "x y", "krz": 5}]), "spring"),
    ],
)
def test_what_a_plastic_frame_cannot_know_is_refused(change, words):
    with pytest.raises(CaseError, match=words):
        change(span(PIN, ROLLER, {"qy": -4}))
