"""Bad cases, designs and arguments each get a message that says what to do."""

import pandas as pd
import pytest
from builders.pile_frame import box, make_case, pipe

from hingeline.data import Case, CaseError, load_case
from hingeline.runners import check, solve
from hingeline.runners.piles import best_sections, plot_moments, plot_soil_sweep

PORTAL = load_case("portal-on-piles")
DESIGN = box("beam", 85) | box("column", 90) | pipe("pile", 60)


def row(**cells):
    return pd.DataFrame([cells])


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"piles": None}, "nothing holds the frame"),
        ({"loads": None}, "has no loads"),
        ({"piles": row(node="Z")}, "unknown node 'Z'"),
        ({"piles": row(node="A", group="beam")}, "a group of their own"),
        ({"piles": row(node="A", subgrade_modulus=0)}, "must be positive"),
        ({"piles": row(node="A", pile_length=15)}, "pile_length: 15 cm is 0.15 m, which is not credible"),
        ({"groups": row(group="colum", min=20)}, "Did you mean 'column'"),
        ({"groups": row(group="pile", width=40)}, "is for box members"),
        ({"groups": row(group="pile", max=20)}, "smallest section allowed in 'pile' measures 30"),
        ({"groups": row(group="beam", width=2)}, "no room between its webs"),
    ],
)
def test_bad_tables(tables, message):
    with pytest.raises(CaseError, match=message):
        PORTAL.with_tables(**tables)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"skin_friction": None}, "the pile at 'A' has no skin_friction"),
        ({"allowable_stress": 140e6}, "allowable_stress.*not credible"),
        ({"modulus": 2.1e5}, "modulus.*not credible"),
        ({"wall_slenderness": 3}, "no hollow section"),
        ({"buckling_slope": 0.1}, "no strength at the transition"),
        ({"buckling_plateau": 100}, "above buckling_transition"),
    ],
)
def test_bad_parameters(parameters, message):
    with pytest.raises(CaseError, match=message):
        PORTAL.with_parameters(**parameters)


def test_a_case_needs_its_units():
    with pytest.raises(CaseError, match="units"):
        Case("pile-frame", dict(PORTAL.parameters), **PORTAL.tables)


@pytest.mark.parametrize(
    ("release", "message"), [("start", "mechanism: node 'B' can move in x"), ("end", "moment on node 'B'")]
)
def test_a_post_that_cannot_carry_its_load(release, message):
    nodes, members = [("A", 0, 0), ("B", 0, 300)], [("AB", "A", "B", "post", release)]
    with pytest.raises(CaseError, match=message):
        solve(make_case(nodes=nodes, members=members, piles=[("A",)], loads=[("only", "B", 0, 0, 1e5)]))


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"beam.depth": 0}, "is zero"),
        ({"pile.wall_thickness": 30}, "no hollow inside"),
        ({"beam.web_thickness": 25}, "no hollow inside"),
        ({"pile.depth": 60}, "unknown name"),
    ],
)
def test_bad_designs(sizes, message):
    with pytest.raises(CaseError, match=message):
        check(PORTAL, DESIGN | sizes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: best_sections("girder", "beam", [1e6]), "kind pile-frame, not girder"),
        (lambda: best_sections(PORTAL, "bean", [1e6]), "Did you mean 'beam'"),
        (lambda: best_sections(PORTAL, "beam", []), "moments is empty"),
        (lambda: plot_moments({}), "no design to draw"),
        (lambda: plot_moments({"mine": check(PORTAL, DESIGN)}, "wind"), "no load case 'wind'"),
        (lambda: plot_soil_sweep(PORTAL, row(objective=1)), "no column 'subgrade_modulus'"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(CaseError, match=message):
        call()
