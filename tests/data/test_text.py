"""Tables as people and spreadsheets save them."""

import re

import pytest
from builders.files import SETTINGS, TABLES, assert_is_the_frame, fault_of, write_folder

from hingeline.data import load_case

WIDE = str.maketrans("0123456789.-", "０１２３４５６７８９．－")


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def decimal_commas(text, delimiter=";"):
    return text.replace(",", delimiter).replace(".", ",")


SPELLINGS = {
    "semicolons and decimal commas": decimal_commas,
    "semicolons and decimal points": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "tabs and decimal commas": lambda text: decimal_commas(text, "\t"),
    "Excel's hint": lambda text: "sep=;\n" + decimal_commas(text),
    "all quoted": each_line(lambda line: ",".join(f'"{cell}"' for cell in line.split(","))),
    "Windows line endings": lambda text: text.replace("\n", "\r\n"),
    "old Mac line endings": lambda text: text.replace("\n", "\r"),
    "doubled returns": lambda text: text.replace("\n", "\r\r\n"),
    "no last line ending": str.rstrip,
    "capital headers": header(str.upper),
    "capital keywords": lambda text: text.replace("x y rz", "RZ  X, Y".join('""')).replace(
        ",end\n", ",End\n"
    ),
    "stray spaces": each_line(lambda line: " " + line.replace(",", " , ") + "\xa0"),
    "a title": lambda text: "Warehouse, frame 3\nchecked 2 May\n\n" + text,
    "a title as wide as the table": lambda text: "Warehouse;;;\n" + decimal_commas(text),
    "comments": each_line(lambda line: f"# a remark, with a comma\n{line}"),
    "empty rows": each_line(lambda line: f"\n{line}\n,,"),
    "empty columns": each_line(lambda line: f",{line},,,"),
    "notes": lambda text: header(lambda line: line.replace('"see, below"', "Notes"))(
        each_line(lambda line: f'{line},"see, below"')(text)
    ),
    "columns reversed": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "the index of pandas": lambda text: "".join(
        f"{n - 1 if n else ''},{line}\n" for n, line in enumerate(text.splitlines())
    ),
    "a Unicode minus": lambda text: text.replace("-", "−"),
    "full-width digits": lambda text: text.translate(WIDE),
    "units in headings": header(
        lambda line: re.sub(r"(f[xy])$", r"\1 [kN]", line).replace(",x,", ",X (mm),")
    ),
    "ratios": lambda text: text.replace("-0.125", "-1/8"),
    "clear thousands": lambda text: text.replace("1250.5", '"1,250.5"').replace("4000.25", "4 000.25"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_respelt_table_gives_the_same_values(tmp_path, spelling):
    assert any(SPELLINGS[spelling](text) != text for text in TABLES.values())
    assert_is_the_frame(write_folder(tmp_path, SPELLINGS[spelling]))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((encoding, "柱1") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *(("cp932", name) for name in ("柱1", "梁", "大梁G1", "ブレース", "ﾌﾞﾚｰｽ", "1階柱", "表")),
        *(("cp1252", name) for name in ("Stütze", "Träger", "étage", "Ø20", "Größe", "A–B", "viga nº1")),
    ],
)
def test_a_name_survives_its_encoding(tmp_path, encoding, name):
    settings = f'title = "{name}"\n{SETTINGS}'
    case = load_case(write_folder(tmp_path, lambda text: text.replace("column", name), encoding, settings))
    assert (case.title, case.rows("members")[0].group) == (name, name)


@pytest.mark.parametrize("name", ["Nodes.CSV", " nodes .csv", "NODES.tsv", "nodes.txt", "nodes.csv.txt"])
def test_a_file_is_found_under_another_spelling(tmp_path, name):
    (write_folder(tmp_path) / "nodes.csv").rename(tmp_path / name)
    (tmp_path / "case.toml").rename(tmp_path / "Case.TOML")
    assert_is_the_frame(tmp_path)


@pytest.mark.parametrize(
    "settings",
    [
        '\ufeffFormat = 1\r\nKind = " Frame "\r\n[Parameters]\r\n"Load factor" = 1.25\r\n',
        'format = 1\nkind = "frame"\nparameters.load_factor = "5/4"',
        'format =\xa01\nkind\u3000= "frame"\n[parameters]\nload_factor = "１．２５"',
    ],
)
def test_settings_may_be_respelt_too(tmp_path, settings):
    assert_is_the_frame(write_folder(tmp_path, settings=settings))


def test_files_that_are_no_table_are_left_alone(tmp_path):
    others = {"design": "name,value\ncolumn,1\n", "notes": "node,x\n", "_old_loads": TABLES["loads"]}
    assert_is_the_frame(write_folder(tmp_path, **others))


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        (
            'case,node,fx\nwind,01,"1,500"\n',
            "row 2, column fx: '1,500' is ambiguous.*thousands.*1500.*1.5000",
        ),
        ("case\tnode\tfx\nwind\t01\t1,500\n", "row 2, column fx: '1,500' is ambiguous"),
        ("case;node;fx;fy\nwind;01;1.500;2,5\n", "row 2, column fx: '1.500' is ambiguous"),
        ("case,node,fx\nwind,01,1,500\n", "row 2: .*a comma splits a number such as 1,500"),
        ("case,node,fx,fy\nwind,01,1,500,\nwind,01,2,\n", "row 2: .*a comma splits a number such as 1,500"),
        ("case,node,fx,\nwind,01,1,2\n", "row 2: '2' lies in a column with no heading"),
        ('case,node,fx\nwind,"01,1\nwind,01,2\n', "row 2: has a quotation mark"),
        ("case,node,fx (N)\nwind,01,1\n", r"row 1, column fx \(N\): is not in the case's unit, kN"),
        ("case,node,fx,FX\nwind,01,1,2\n", "column fx: appears twice"),
        ("wind,01,1\nwind,NA,2\n", "has no header"),
        ("snow,01,5\ncase,node,fx\nwind,01,1\n", "row 1: looks like data, but lies above the header"),
        ("case,node,fx\nwind,0\x001,1\n", "NUL character in line 2"),
    ],
)
def test_what_could_be_read_two_ways_is_refused_with_its_cause(tmp_path, loads, words):
    assert re.match(f"loads.csv.*{words}", fault_of(write_folder(tmp_path, loads=loads)))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("case,node,fx\nвесна,01,1\n".encode("cp1251"), "Save it as UTF-8"),
        ("case,node,fx\nKräfte,01,1\n".encode() + "Kräfte,01,1\n".encode("cp1252"), "mixes them"),
        (b"PK\x03\x04 and so on", "is a workbook"),
    ],
)
def test_an_unknown_encoding_is_refused(tmp_path, data, words):
    (write_folder(tmp_path) / "loads.csv").write_bytes(data)
    assert words in fault_of(tmp_path)


def test_a_row_of_totals_is_not_taken_for_a_section(tmp_path):
    sections = "section,capacity,cost\nlight,10,1\nheavy,30,2\n"
    assert "row 4: is the total" in fault_of(write_folder(tmp_path, catalogue=sections + "Total,40,3\n"))
    assert len(load_case(write_folder(tmp_path, catalogue=sections + "Total,50,4\n")).catalogue) == 3


@pytest.mark.parametrize("units", [",mm,mm", "-,[mm],(mm)", "Text,MM,mm", "units,mm,", "-,-,-"])
def test_a_row_of_units_under_the_header_is_read(tmp_path, units):
    nodes = TABLES["nodes"].replace("\n", f"\n{units}\n", 1)
    assert_is_the_frame(
        write_folder(tmp_path, nodes=nodes, loads=TABLES["loads"].replace("\n", "\n,,kN,kN\n", 1))
    )


def test_a_row_of_other_units_is_refused(tmp_path):
    fault = fault_of(write_folder(tmp_path, nodes=TABLES["nodes"].replace("\n", "\n,mm,m\n", 1)))
    assert fault.startswith(
        "nodes.csv, row 2, column y: this row gives units, and 'm' is not in the case's unit, mm"
    )
    assert "has no rows" in fault_of(write_folder(tmp_path, nodes="node,x,y\n,mm,mm\n"))
