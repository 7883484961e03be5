"""Every fault at once, each in its place, and none that only follows from another."""

import re
import zipfile

import pandas as pd
import pytest
from builders.files import SETTINGS, TABLES, fault_of, faults_of, write_book, write_folder
from builders.studies import hingeline

from hingeline.data import Case, CaseError, limits, load_case


def test_all_faults_come_at_once_with_file_row_and_column(tmp_path):
    write_folder(
        tmp_path,
        settings=SETTINGS.replace("1.25", "-1"),
        nodes="Frame 3\n\n" + TABLES["nodes"] + "twin,0,0\n01,1,1\nfar,inf,NaN\n",
        supports="node,fixed\n1,x y rx\n",
        members=TABLES["members"] + "stub,1,twin,column\nlost,1,NB,column\nto far,1,far,column\n",
        groups="group,min,max,cost\ncolumn,5,4\nbrace,,,-1\n",
    )
    expected = {
        ("case.toml", None, None): "load_factor: -1 must be positive",
        ("nodes.csv", 8, "node"): "'01' appears twice, first in row 5",
        ("nodes.csv", 9, "x"): "not a finite number",
        ("nodes.csv", 9, "y"): "not a finite number",
        ("supports.csv", 2, "fixed"): "'rx' is not known",
        ("members.csv", 4, "end"): "zero length",
        ("members.csv", 5, "end"): "unknown node 'NB'",
        ("groups.csv", 2, "min"): "5 is above max, 4",
        ("groups.csv", 3, "cost"): "must be non-negative",
    }
    found = faults_of(tmp_path)
    assert len(found) == len(expected)
    for fault in found:
        assert expected[fault.file, fault.row, fault.column] in fault.message


@pytest.mark.parametrize("name", ["portal", "ten-bar"])
def test_a_load_that_nothing_can_carry_comes_with_the_other_faults(name):
    case = load_case(name)
    nodes = pd.concat([case.nodes, pd.DataFrame([{"node": "adrift", "x": 1, "y": 1}])])
    loads = [{"case": "wind", "node": "adrift", "fy": 1}, {"case": "wind", "node": "adrift", "fy": "much"}]
    with pytest.raises(CaseError) as caught:
        case.with_tables(nodes=nodes, loads=loads)
    assert [(fault.row, fault.column) for fault in caught.value.faults] == [(2, "fy"), (1, "node")]
    assert "nothing can carry" in str(caught.value)


@pytest.mark.parametrize(
    ("changes", "meant"),
    [
        ({"nodes": TABLES["nodes"].replace("node", "nod")}, "node"),
        ({"members": TABLES["members"].replace("release", "relaese")}, "release"),
        ({"loads": TABLES["loads"].replace("fy", "fyy")}, "fy"),
        ({"nodes": None, "node": TABLES["nodes"]}, "nodes"),
        ({"member_load": "case,member,qy\nwind,post,1\n"}, "member_loads"),
        ({"udl": "case,member,qy\nwind,post,1\n"}, "member_loads"),
        ({"groups": "group,max\ncolum,1\n"}, "column"),
        ({"settings": SETTINGS.replace("load_factor", "load_facter")}, "load_factor"),
        ({"settings": SETTINGS.replace("[parameters]", "[parameter]")}, "parameters"),
        ({"settings": SETTINGS.replace("length", "lenght")}, "length"),
        ({"settings": SETTINGS.replace("frame", "fram")}, "frame"),
    ],
)
def test_a_misspelling_is_one_fault_with_the_nearest_name(tmp_path, changes, meant):
    assert f"Did you mean '{meant}'?" in fault_of(write_folder(tmp_path, **changes))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("format = 2\nkind = 'shell'", "format 2, which is newer than format 1"),
        ("format = 7\nnew syntax", "format 7, which is newer"),
        ("format = 0\nkind = 'frame'", "Write format = 1"),
        ("format = 1", "names no kind"),
        ("kind = ''", "names no kind"),
        ("kind = 'frame'\nload_factor = 2", r"Move it under \[parameters\]"),
        ("kind = 'frame'\nparameters = 2", "names with their values"),
        (SETTINGS.replace("1.25", "1,25"), "line 9.*load_factor = 1,25.*decimal point"),
        (SETTINGS.replace("1.25", "5/4"), 'line 9.*"1/150"'),
        (SETTINGS.replace("1.25", "nan"), "not a finite number"),
        (SETTINGS + "load_factor = 2", "once"),
        (SETTINGS + "Load_Factor = 2", "given twice"),
    ],
)
def test_a_fault_of_the_settings(tmp_path, settings, words):
    assert re.match(f"case.toml: .*{words}", fault_of(write_folder(tmp_path, settings=settings)))


def test_what_is_no_case_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "Did you mean 'portal'" in fault_of("portl")
    assert "has no case.toml" in fault_of(tmp_path)
    assert "Give the case's folder" in fault_of(write_folder(tmp_path / "portal") / "nodes.csv")
    assert load_case("portal").units["length"] == "mm"
    (tmp_path / "portal" / "case.toml").unlink()
    assert "has no case.toml" in fault_of("portal")


def test_the_command_prints_the_faults_and_exits_with_2(tmp_path):
    ran = hingeline("solve", write_folder(tmp_path, loads="case,node,fx\nwind,02,1\nwind,01,one\n"))
    assert (ran.status, ran.out) == (2, "")
    first, *rest = ran.err.splitlines()
    assert first == "error: 2 faults:"
    assert [line.split(":")[0] for line in rest] == [
        "  loads.csv, row 2, column node",
        "  loads.csv, row 3, column fx",
    ]


def test_too_many_members_are_refused_before_the_rest_is_read(tmp_path):
    members = "member,start,end,group\n" + "m,1,01,g\n" * (limits.MOST_MEMBERS + 1) + '"never reached'
    assert "more than 100,000 rows" in fault_of(write_folder(tmp_path, members=members))
    with pytest.raises(CaseError, match="more than 100,000 rows"):
        Case("frame", members=pd.DataFrame({"member": range(limits.MOST_MEMBERS + 1)}))


def test_too_large_a_file_is_refused_unread(tmp_path):
    book = write_book(tmp_path / "frame.xlsx")
    for case, file in ((write_folder(tmp_path), tmp_path / "loads.csv"), (book, book)):
        with file.open("ab") as opened:
            opened.truncate(limits.MOST_FILE_BYTES + 1)
        assert "the limit is 50 MB" in fault_of(case)


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    book = write_book(tmp_path / "frame.xlsx")
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/media/plan.bmp", bytes(limits.MOST_UNPACKED_BYTES))
    assert "the limit is 100 MB" in fault_of(book)
