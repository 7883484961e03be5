"""Textbook collapse loads, each reached by the two models and by the check."""

import math

import pytest
from builders.frame import FIXED, PIN, ROLLER, beam, frame

from hingeline.runners import check, solve

L, P, Q = 6.0, 10.0, 4.0
UNIFORM = {"member_loads": [("c", "m", 0, -Q)]}
PROPPED = Q * L**2 / (6 + 4 * math.sqrt(2))


def point(at, fx=0, fy=-P, mz=0):
    return {"point_loads": [("c", "m", at, fx, fy, mz)]}


def portal(base, **tables):
    return frame(
        nodes=[("A", 0, 0), ("B", 0, 4), ("C", L, 4), ("D", L, 0)],
        supports=[("A", base), ("D", base)],
        members=[("left", "A", "B", "g"), ("top", "B", "C", "g"), ("right", "D", "C", "g")],
        **tables,
    )


CASES = {
    "simply supported": (beam(PIN, ROLLER, **UNIFORM), Q * L**2 / 8),
    "fixed ends": (beam(FIXED, FIXED, **UNIFORM), Q * L**2 / 16),
    "propped": (beam(FIXED, ROLLER, **UNIFORM), PROPPED),
    "propped, drawn backwards": (beam(FIXED, ROLLER, reverse=True, **UNIFORM), PROPPED),
    "propped by a release": (beam(FIXED, FIXED, release="end", **UNIFORM), PROPPED),
    "both ends released": (beam(FIXED, FIXED, release="both", **UNIFORM), Q * L**2 / 8),
    "uplift": (beam(FIXED, ROLLER, member_loads=[("c", "m", 0, Q)]), PROPPED),
    "loads add up": (beam(FIXED, ROLLER, member_loads=[("c", "m", 0, -Q / 2)] * 2), PROPPED),
    "sloping": (beam(FIXED, PIN, angle=0.5, **UNIFORM), PROPPED * math.cos(0.5)),
    "upright in wind": (beam(FIXED, "x", angle=math.pi / 2, member_loads=[("c", "m", Q, 0)]), PROPPED),
    "cantilever": (beam(FIXED, None, **UNIFORM), Q * L**2 / 2),
    "tip moment": (beam(FIXED, None, loads=[("c", "B", 0, -1, 20)]), 20),
    "propped, central load": (beam(FIXED, ROLLER, **point(L / 2)), P * L / 6),
    "fixed ends, load off centre": (beam(FIXED, FIXED, **point(2)), P * 2 * 4 / (2 * L)),
    "position runs from the start": (beam(FIXED, None, reverse=True, **point(2)), P * 4),
    "load at the very end": (beam(FIXED, None, **point(L)), P * L),
    "couple inside a span": (beam(PIN, ROLLER, **point(2, fy=0, mz=12)), 12 * 4 / L),
    "peak beside a point load": (beam(PIN, ROLLER, **UNIFORM, **point(1, fy=-6)), 11**2 / (2 * Q) + 6),
    "sway, fixed bases": (portal(FIXED, loads=[("c", "B", P)]), P * 4 / 4),
    "sway, pinned bases": (portal(PIN, loads=[("c", "B", P)]), P * 4 / 2),
    "cases act alone": (portal(FIXED, loads=[("a", "B", P), ("b", "B", -2 * P)]), 2 * P * 4 / 4),
    "combined": (
        portal(FIXED, loads=[("c", "B", P)], point_loads=[("c", "top", 3, 0, -P)]),
        (P * 4 + P * 3) / 6,
    ),
    "axial force lessens the moment": (
        beam(FIXED, None, loads=[("c", "B", -100, -P)], interaction=[("g", 0.9, 0.2)]),
        0.9 * P * L + 0.2 * 100,
    ),
    "but that side ignores tension": (
        beam(FIXED, None, loads=[("c", "B", 100, -P)], interaction=[("g", 0.9, 0.2)]),
        P * L,
    ),
    "squash load": (
        beam(PIN, ROLLER, member_loads=[("c", "m", -Q, 0)], interaction=[("g", 0, 0.5)]),
        Q * L / 2,
    ),
}


@pytest.mark.parametrize("formulation", ["static", "mechanism"])
@pytest.mark.parametrize("name", CASES)
def test_least_capacity(name, formulation):
    case, moment = CASES[name]
    result = solve(case, formulation)
    assert (result.status, result.verified) == ("optimal", True)
    assert result.design["g"] == pytest.approx(moment, rel=1e-7)


@pytest.mark.parametrize("name", CASES)
def test_collapse_factor(name):
    case, moment = CASES[name]
    checked = check(case, {"g": 0.8 * moment})
    assert checked.collapse_factor == pytest.approx(0.8, rel=1e-7)
    assert (checked.verified, checked.max_utilisation) == (False, pytest.approx(1.25))


@pytest.mark.parametrize("reverse", [False, True])
def test_the_hinge_in_a_propped_span(reverse):
    hinges = solve(beam(FIXED, ROLLER, reverse=reverse, **UNIFORM)).tables["hinges"]
    assert sorted(hinges["x"]) == pytest.approx([0, (2 - math.sqrt(2)) * L], abs=1e-3)


def test_moments_at_collapse_are_sagging_positive():
    forces = solve(beam(FIXED, FIXED, **UNIFORM)).tables["forces"]
    at = forces["position"]
    assert list(forces["moment"]) == pytest.approx(list(Q * at * (L - at) / 2 - Q * L**2 / 16), abs=1e-6)


def test_the_portal_s_column_forces_at_collapse():
    forces = solve("portal").tables["forces"].merge(solve("portal").tables["members"])
    thrusts = forces[forces["group"] == "column"].groupby("member")["tension"].mean()
    assert sorted(-thrusts) == pytest.approx([25 / 3, 35 / 3])


def test_loads_that_need_no_bending_cost_nothing():
    result = solve(portal(FIXED, loads=[("c", "B", 0, -P)]))
    assert (result.status, result.objective, result.verified) == ("optimal", 0, True)
    assert result.to_dict()["collapse_factor"] is None
