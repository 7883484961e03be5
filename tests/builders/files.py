"""One small frame, as text files that a test may respell, and as the values that they must give."""

import openpyxl
import pytest

from hingeline.data import CaseError, load_case

SETTINGS = (
    'format = 1\nkind = "frame"\n\n[units]\nforce = "kN"\nlength = "mm"\n\n[parameters]\nload_factor = 1.25\n'
)
TABLES = {
    "nodes": "node,x,y\n1,0,0\n01,0,3500.5\nNA,4000.25,-0.125\n",
    "supports": "node,fixed\n1,x y rz\nNA,x y\n",
    "members": "member,start,end,group,release\npost,1,01,column,\nstrut,01,NA,brace,end\n",
    "loads": "case,node,fx,fy\nwind,01,1250.5,-20\n",
}
VALUES = {
    "nodes": [("1", 0, 0), ("01", 0, 3500.5), ("NA", 4000.25, -0.125)],
    "supports": [("1", ("x", "y", "rz")), ("NA", ("x", "y"))],
    "members": [("post", "1", "01", "column", None), ("strut", "01", "NA", "brace", "end")],
    "loads": [("wind", "01", 1250.5, -20, 0)],
}
SHEETS = {
    "settings": [["name", "value"], ["format", 1], ["kind", "frame"], ["load_factor", 1.25]],
    "nodes": [["node", "x", "y"], [1.0, 0, 0], ["01", 0, 3500.5], ["NA", 4000.25, -0.125]],
    "supports": [["node", "fixed"], [1, "x y rz"], ["NA", "x y"]],
    "members": [
        ["member", "start", "end", "group", "release"],
        ["post", "1", "01", "column", None],
        ["strut", "01", "NA", "brace", "end"],
    ],
    "loads": [["case", "node", "fx", "fy"], ["wind", "01", 1250.5, -20]],
}


def write_folder(folder, respell=str, encoding="utf-8", settings=SETTINGS, **tables):
    """`respell` changes each table's text. A table given as None is left out."""
    folder.mkdir(exist_ok=True)
    (folder / "case.toml").write_bytes(settings.encode(encoding))
    for name, text in (TABLES | tables).items():
        if text is not None:
            (folder / f"{name}.csv").write_bytes(respell(text).encode(encoding))
    return folder


def write_book(path, finish=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (SHEETS | sheets).items():
        if rows is not None:
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    if finish:
        finish(book)
    book.save(path)
    return path


def cells(case, table):
    """A table's rows, less the angle of a support that is not turned."""
    return [
        tuple(v for name, v in vars(row).items() if (name, v) != ("angle", 0)) for row in case.rows(table)
    ]


def values(case):
    return {name: cells(case, name) for name in VALUES}


def assert_is_the_frame(source):
    case = load_case(source)
    assert values(case) == VALUES
    assert case.parameters["load_factor"] == 1.25


def faults_of(source):
    with pytest.raises(CaseError) as caught:
        load_case(source)
    return caught.value.faults


def fault_of(source):
    """One mistake makes one fault."""
    (fault,) = faults_of(source)
    return str(fault)
