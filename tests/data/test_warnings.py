"""Input that is legal but suspicious gets a warning, and sound input gets none."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from builders.files import SHEETS, write_book, write_folder

from hingeline.data import Case, bundled_cases, load_case
from hingeline.data.warnings import geometry, nearness
from hingeline.data.warnings.names import similar_names
from hingeline.runners import solve

FAULTS = Path(__file__).parent / "faults"


def warning_of(case):
    (warning,) = case.warnings
    return warning


def truss(nodes, bars, units=None, held="A", **parameters):
    """`nodes` by name, and `bars` as words of two names."""
    return Case(
        "truss",
        {"modulus": 2e8, "tension_limit": 1e5, "compression_limit": 1e5} | parameters,
        units,
        nodes=[{"node": name, **dict(zip("xyz", at, strict=False))} for name, at in nodes.items()],
        members=[{"member": bar, "start": bar[0], "end": bar[1], "group": "all"} for bar in bars.split()],
        supports=[{"node": node, "fixed": "x y z"} for node in held],
        loads=[{"case": "1", "node": "B", "fy": -1}],
    )


SQUARE = {"A": (0, 0), "B": (3, 0), "C": (3, 7), "D": (0, 7)}
BRACED = "AB BC CD DA AC BD"


@pytest.mark.parametrize("name", bundled_cases())
def test_a_bundled_case_has_no_warnings(name):
    assert load_case(name).warnings == []


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("unused-support", "members.csv, row 2: node 'M' lies on member 'AB'"),
        ("tee-joint", "members.csv, row 5: node 'M' lies on member 'BC'"),
        ("doubled-member", "members.csv, row 3: member 'AB2' joins the same nodes as 'AB'"),
        ("ignored-combinations", "load_combinations.csv: was not read"),
        ("ignored-self-weight", "self_weight.csv: was not read"),
    ],
)
def test_a_silent_mistake_is_told(name, words):
    assert load_case(FAULTS / name).warnings[0].startswith(words)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
@pytest.mark.parametrize(
    ("nodes", "bars", "words"),
    [
        ({}, "", None),
        ({"E": (1, 2.333)}, "DE", "node 'E' lies on member 'AC'"),
        ({"E": (1, 2.4)}, "DE", None),
        ({"E": (6, 14)}, "CE", None),
        ({"E": (3, 7.001)}, "DE", "node 'E' is at the same point as 'C'"),
        ({"E": (3.001, 7)}, "CE", None),
        ({"E": (9, 9)}, "", "no member uses node 'E'"),
        ({}, "CA", "member 'CA' joins the same nodes as 'AC'"),
        ({"E": (1, 2.333, 1)}, "DE", None),
        ({"E": (3, 7, 8), "F": (1.5, 3.5, 4)}, "AE BF", "node 'F' lies on member 'AE'"),
    ],
)
def test_geometry_in_the_plane_and_in_space(nodes, bars, words, scale):
    scaled = {name: [scale * x + 50 * scale for x in (*at, 0)[:3]] for name, at in (SQUARE | nodes).items()}
    found = truss(scaled, f"{BRACED} {bars}").warnings
    assert [words in warning for warning in found] == ([True] if words else [])


def test_a_support_that_no_member_reaches():
    case = truss(SQUARE | {"E": (9, 9)}, BRACED, held="AE")
    assert "table supports, row 2: no member reaches the support at 'E'" in warning_of(case)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_the_tree_finds_what_trying_every_pair_finds(dimensions, monkeypatch):
    monkeypatch.setattr(nearness, "BATCH", 100)
    random = np.random.default_rng(dimensions)
    points = random.integers(0, 7, (150, dimensions)).astype(float)
    starts, ends = points[random.integers(0, 150, (2, 80))]
    reach = random.uniform(0.01, 0.9, 80)
    found = [
        pair
        for *pairs, _ in nearness.PointTree(points).near(starts, ends, reach)
        for pair in zip(*pairs, strict=True)
    ]
    along = starts[:, None] + np.linspace(0, 1, 121)[:, None] * (ends - starts)[:, None]
    distance = np.linalg.norm(along[:, :, None] - points, axis=3).min(axis=1)
    surely, perhaps = ({*map(tuple, np.argwhere(distance <= reach[:, None] + slack))} for slack in (0, 0.05))
    assert len(found) == len(set(found))
    assert surely <= set(found) <= perhaps


def test_a_wholly_wrong_table_gives_a_few_warnings():
    heap = {chr(0x4E00 + n): (1, 1) for n in range(60)}
    found = truss(SQUARE | heap, BRACED).warnings
    assert len(found) <= 10
    assert "At least 995 more like this are not shown" in found[4]


SLIPS = """
    wind_left:Wind_left wind_left:wnd_left rafter:rafetr a:A column:colum column:colunm beam:beams wind:wimd
    wind:winnd dead:deda live:lvie snow:anow wind_left:wind-left wind_left:windleft ULS:uls beam_2:baem_2
    Stütze:Stüze pfette:pfete windLeft:wndLeft DEAD:DAED
"""


@pytest.mark.parametrize("pair", SLIPS.split())
def test_names_one_slip_apart(pair):
    assert [set(found) for found in similar_names(pair.split(":"))] == [set(pair.split(":"))]


@pytest.mark.parametrize(
    "names",
    [
        "LC1 LC2 LC10 LC11 LC_1_1 01 1",
        "wind_L wind_R wind_x wind_y wind+x wind-x wind+ wind- wind",
        "windx windy windl windr windxp windyp windxn EQX EQY EQXP EQYP",
        "dead sdead DL LL SDL live line roof root symmetric asymmetric",
        "beam beam1 beam2 beamA beamB cola colb lrafter rrafter tchord bchord",
        "caseI caseII caseIII caseVII caseVIII AB BA ABC A_BC AB_C 1_11 11_1",
        "一階左柱 一階右柱 top tip east west pile pole",
    ],
)
def test_names_that_are_meant_to_differ(names):
    assert list(similar_names(names.split())) == []


@pytest.mark.parametrize("slip", ["Wind_", "wnd_"])
def test_a_load_case_misspelt_in_one_table(slip):
    case = load_case("three-storey")
    found = case.with_tables(loads=case.loads.replace("^wind_", slip, regex=True)).warnings
    assert [f"column case: load case '{slip}" in warning for warning in found] == [True, True]


def test_a_misspelt_group_is_placed_at_its_row():
    case = load_case("portal").with_settings({"members.#1.group": "colunm"})
    assert "row 2, column group: group 'colunm' is nearly 'column'" in warning_of(case)


@pytest.mark.parametrize(
    ("units", "parameters", "words"),
    [
        ("kN m", {}, None),
        ("kN m", {"modulus": 210_000}, "parameter modulus: 210000 kN/m² is 210 MPa, which is not credible"),
        ("kN m", {"modulus": 2.1e11}, "parameter modulus"),
        ("kN m", {"tension_limit": 235}, "parameter tension_limit"),
        ("kN m", {"modulus": 8e6, "tension_limit": 7e3}, None),
        ("ton m", {"modulus": 1}, None),
    ],
)
def test_materials_in_other_units(units, parameters, words):
    case = truss(SQUARE, BRACED, dict(zip(("force", "length"), units.split(), strict=True)), **parameters)
    assert [words in warning for warning in case.warnings] == ([True] if words else [])


@pytest.mark.parametrize(
    ("name", "text", "warns"),
    [
        ("factors.csv", "name,dead,live\nULS,1.35,1.5\n", True),
        ("design_loads2.tsv", "where\thow much\nroof\t3\n", True),
        ("springs.txt", "joint;k\nA;3\nB;4\n", True),
        ("parameters.csv", "name,value\nload_factor,2\n", True),
        ("groups.json", "{}", True),
        ("more.xlsx", "", True),
        ("catalogue.csv", "section,capacity,cost\n", True),
        ("catalogue.csv", "", True),
        ("_factors.csv", "name,dead,live\nULS,1.35,1.5\n", False),
        ("best.csv", "name,value\ncolumn,3\n", False),
        ("study.csv", "load_factor,nodes.NA.x\n1,2\n2,3\n", False),
        ("quake.csv", "t,a\n" + "0.1,0.2\n" * 60, False),
        ("README.txt", "This is the frame of the old shed, as it was built.\nAsk Kim, or Lee.\n", False),
        ("plan.png", "", False),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_file_that_is_not_read(tmp_path, name, text, warns):
    plain = load_case(write_folder(tmp_path))
    (tmp_path / name).write_text(text)
    case = load_case(tmp_path)
    assert case == plain
    assert [warning.partition(":")[0] for warning in case.warnings] == [name] * warns


def test_a_sheet_that_is_not_read(tmp_path):
    sheets = {"factors": [["name", "dead"], ["ULS", 1.35]], "Sheet1": [["scratch"]], "groups": [["group"]]}
    found = load_case(write_book(tmp_path / "a.xlsx", notes=SHEETS["nodes"], **sheets)).warnings
    assert [warning.partition(":")[0] for warning in found] == [
        "a.xlsx, sheet factors",
        "a.xlsx, sheet groups",
    ]


def test_warnings_follow_a_case_until_their_cause_is_mended(tmp_path):
    case = load_case(write_folder(tmp_path, groups="group,max\n", extra="a,b\n1,2\n"))
    changed = (
        case.with_parameters(load_factor=2).with_settings({"nodes.NA.x": 9}).with_tables(loads=case.loads)
    )
    assert pickle.loads(pickle.dumps(changed)).warnings == case.warnings
    unread, empty = case.warnings
    assert empty.startswith("groups.csv: has no rows")
    assert case.with_settings({"groups.brace.max": 5}).warnings == [unread]
    assert case.with_tables(groups=None).warnings == [unread]
    assert "table catalogue: has no rows" in case.with_tables(catalogue=pd.DataFrame()).warnings[-1]


def test_a_sweep_searches_the_geometry_again_only_when_it_changes(monkeypatch):
    searches, shape = [], geometry._Shape
    monkeypatch.setattr(geometry, "_Shape", lambda *given: searches.append(1) or shape(*given))
    case = load_case(FAULTS / "tee-joint")
    for value in (1, 2, 3):
        point = case.with_settings({"load_factor": value, "member_loads.#1.qy": value})
        assert len(pickle.loads(pickle.dumps(point)).warnings if value > 1 else point.warnings) == 1
    assert len(searches) == 1
    assert case.with_settings({"nodes.M.y": 3}).warnings == []


def test_a_set_cell_that_has_no_effect(tmp_path):
    case = load_case(write_folder(tmp_path))
    assert warning_of(case.with_settings({"loads.wind.NA.fx": 3})).startswith(
        "loads.wind.NA.fx: has no effect"
    )
    assert case.with_settings({"loads.wind.NA.mz": 3}).warnings == []


@pytest.mark.parametrize(("name", "beam"), [("unused-support", 7.721), ("tee-joint", 30.883)])
def test_the_remedy_for_an_unjoined_node_gives_the_design_that_was_meant(name, beam):
    case = load_case(FAULTS / name)
    *others, whole = case.members.to_dict("records")
    halves = [whole | {"member": "left", "end": "M"}, whole | {"member": "right", "start": "M"}]
    loads = [{"case": "d", "member": half["member"], "qy": -10} for half in halves]
    mended = case.with_tables(members=others + halves, member_loads=loads)
    assert (mended.warnings, solve(mended).design["beam"]) == ([], pytest.approx(beam, abs=1e-3))
