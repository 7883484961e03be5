import pytest
from builders.studies import at_least, cantilevers, hingeline

from hingeline.data import CaseError, save_case
from hingeline.runners import compare, sweep
from hingeline.runners.studies import latin_hypercube, load_sweep


def with_a_stray_node():
    case = cantilevers()
    return case.with_tables(nodes=[*case.nodes.to_dict("records"), {"node": "stray", "x": 9, "y": 9}])


def ignoring(model, case, spare=1.0):
    at_least(model, case, 1)


def test_a_warning_is_in_every_row_that_it_concerns_even_a_failed_one():
    table = sweep(with_a_stray_node(), {"solver": ["highs", "nonsense"]})
    assert list(table["verified"]) == [True, False]
    assert table["warnings"].str.contains("stray").all()
    table = compare({"sound": cantilevers(), "odd": with_a_stray_node()}, "highs", "static", time_limit=None)
    assert list(table["warnings"].str.contains("stray")) == [False, True]


def test_strict_makes_a_warning_bad_input():
    with pytest.raises(CaseError, match="stray"):
        sweep(with_a_stray_node(), {"load_factor": [1, 2]}, strict=True)
    with pytest.raises(CaseError, match="stray"):
        compare([cantilevers(), with_a_stray_node()], strict=True)
    with pytest.raises(CaseError, match="no effect"):
        sweep(cantilevers(), {"ignoring.spare": [1, 2]}, rules=[ignoring], strict=True)


def test_warnings_come_first_in_the_terminal_and_on_the_page(tmp_path):
    save_case(with_a_stray_node(), tmp_path / "odd")
    ran = hingeline("sweep", tmp_path / "odd", "--vary", "load_factor=1,2", "--out", tmp_path / "out")
    assert ran.err.startswith("warning: ")
    assert ran.err.count("stray") == 1
    page = (tmp_path / "out" / "sweep.html").read_text(encoding="utf-8")
    assert page.index("stray") < page.index("A design passes")


@pytest.mark.usefixtures("no_drawing")
@pytest.mark.parametrize(
    ("vary", "idle"),
    [
        ({"load_factor": [1, 2], "ignoring.spare": [1, 2]}, "ignoring.spare"),
        (latin_hypercube({"load_factor": (1, 2), "ignoring.spare": (1, 2)}, 3), "ignoring.spare"),
        ({"seed": [1, 2]}, "seed"),
    ],
)
def test_a_key_with_no_effect_is_named_in_every_row(vary, idle, tmp_path):
    table = sweep(cantilevers(), vary, rules=[ignoring], out=tmp_path)
    assert set(table["warnings"].str.findall(r"key (\S+) has no effect").map(tuple)) == {(idle,)}
    assert load_sweep(tmp_path).equals(table)


def test_a_limit_that_merely_does_not_bind_is_no_warning():
    assert not any(sweep(cantilevers(), {"at_least.least": [0.5, 1]}, rules=[at_least])["warnings"])
    assert not any(sweep(cantilevers(), {"groups.arm.max": [50, 60]})["warnings"])


def test_a_line_of_totals_among_the_scenarios_is_a_warning(tmp_path):
    (tmp_path / "rows.csv").write_text("scenario,load_factor\na,1\nb,2\nTotal,3\n")
    warnings = list(sweep(cantilevers(), tmp_path / "rows.csv")["warnings"])
    assert warnings[:2] == ["", ""]
    assert "rows.csv, row 4" in warnings[2]


def test_a_row_of_units_under_the_scenarios_header_is_read(tmp_path):
    (tmp_path / "rows.csv").write_text("scenario,loads.ultimate.B.fx\n,kip\na,0\n")
    assert list(sweep("portal", tmp_path / "rows.csv")["objective"]) == pytest.approx([40 * 200])
    (tmp_path / "rows.csv").write_text("scenario,loads.ultimate.B.fx\n,kN\na,0\n")
    with pytest.raises(CaseError, match="kip"):
        sweep("portal", tmp_path / "rows.csv")


def test_a_first_scenario_that_changes_nothing_is_no_row_of_units(tmp_path):
    (tmp_path / "rows.csv").write_text("scenario,load_factor,nodes.tip1.x\nbase,,\nheavy,2,\n")
    assert list(sweep(cantilevers(), tmp_path / "rows.csv")["arm"]) == pytest.approx([2, 4])
