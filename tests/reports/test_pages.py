import csv
import re

import pandas as pd
import pytest
from builders.reports import Page
from builders.studies import cantilevers

from hingeline.data import Case, load_case
from hingeline.reports.html.pages import MOST_ROWS, write_page
from hingeline.runners import check, compare, export, solve, sweep

ODD = ("=1+1", '<img src="x" onerror="alert(1)">', r"$\bad{$", "_hidden", "{{ 7 * 7 }}", "柱1")
PRICE = ["strength[dead,m1,start,hogging]", "strength", "-2"]
"""A unit more of strength at the root of a cantilever of length 2 saves 2."""


def follows(words, texts):
    return any(texts[start : start + len(words)] == words for start in range(len(texts)))


def test_the_page_of_a_solve_tells_the_whole_story(tmp_path):
    solve(cantilevers()).save(tmp_path)
    page = Page(tmp_path / "report.html")
    assert page.sections["Verdict"][0] == "optimal"
    assert follows(["objective", "4", "utilisation", "1", "lower bound", "4"], page.sections["Verdict"])
    assert follows(["arm", "2"], page.sections["Design"])
    assert follows(PRICE, page.sections["Binding constraints"])
    assert follows(["tip1", "2", "1"], page.sections["Inputs"])
    assert follows(["solver", "highs"], page.sections["Run"])
    assert f"pandas {pd.__version__}" in page.texts
    assert sorted(page.pictures) == sorted(file.read_bytes() for file in tmp_path.glob("*.png")) != []


def test_a_page_never_shows_a_failure_as_a_success(tmp_path, undrawn):
    solve(cantilevers(most=1)).save(tmp_path / "none")
    check(cantilevers(), {"arm": 1}).save(tmp_path / "weak")
    none, weak = (Page(tmp_path / name / "report.html").sections for name in ("none", "weak"))
    assert (none["Verdict"][0], "Design" in none) == ("infeasible", False)
    assert weak["Verdict"][0] == "fails"
    assert follows(["utilisation", "2"], weak["Verdict"])


def test_the_page_of_a_comparison(tmp_path):
    compare(cantilevers(), "highs,nonsense", "static", time_limit=None, out=tmp_path)
    page = Page(tmp_path / "compare.html")
    assert page.sections["Verdict"][0] == "optimal"
    assert follows(["best objective", "4", "methods", "2", "with a design", "1"], page.sections["Verdict"])
    assert "nonsense" in page.sections["Methods"][-1]
    assert page.sections["Designs"] == ["name", "static on highs", "arm", "2"]
    assert follows(PRICE[::2], page.sections["Binding constraints"])
    assert page.pictures == [(tmp_path / "compare.png").read_bytes()]


def test_the_page_of_a_sweep(tmp_path):
    sweep(cantilevers(most=5), {"load_factor": [1, 2, 3]}, out=tmp_path)
    page = Page(tmp_path / "sweep.html")
    assert page.sections["Verdict"][:2] == ["mixed", "A design passes its check at 2 of 3 points."]
    assert follows(["3", "infeasible"], page.sections["Verdict"])
    assert "2 of the points, from load_factor=1.0" in page.sections["Binding constraints"]
    assert follows(["strength[dead,m1,start,hogging]", "-2"], page.sections["Binding constraints"])
    assert follows(["2", "optimal", "8", "yes", "4"], page.sections["Designs"])
    assert page.pictures == [(tmp_path / "sweep.png").read_bytes()]


def test_a_long_table_is_cut_and_says_so(tmp_path):
    write_page(tmp_path / "page.html", "Long", [("Rows", pd.DataFrame({"n": range(MOST_ROWS + 1)}))])
    assert Page(tmp_path / "page.html").sections["Rows"][-2:] == ["499", "The first 500 of 501 rows."]


def test_a_notebook_gets_the_verdict_and_a_drawing_and_keeps_its_own_style():
    html = solve(cantilevers())._repr_html_()
    page = Page(html)
    assert (page.sections["Verdict"][0], len(page.pictures)) == ("optimal", 1)
    rules = re.findall(r"(?m)^([^/{\n]+)\{", html[: html.index("</style>")])
    assert {selector.split()[0] for rule in rules for selector in rule.split(",")} == {".hingeline"}
    assert Page(solve(cantilevers(most=1))._repr_html_()).sections["Verdict"][0] == "infeasible"


def oddly_named(name):
    """A bundled case in which every node, member, group and load case has an odd name."""
    case, tables = load_case(name), {}
    for title, table in case.tables.items():
        named = [f.name for f in case.fields(title) if f.type == "name"]
        tables[title] = table.assign(**{column: table[column].map(odd) for column in named})
    return Case(case.kind, case.parameters, {"force": ODD[2], "length": ODD[1]}, ODD[1], ODD[0], **tables)


def odd(name):
    return f"{''.join(ODD)}\n{name}"


@pytest.mark.parametrize(("name", "ending"), [("portal", "lp"), ("three-bar", "nl")])
def test_names_stay_text_in_the_page_the_drawings_the_tables_and_the_model(tmp_path, name, ending):
    case = oddly_named(name)
    result = solve(case)
    result.save(tmp_path)
    assert set(result.sizes) <= set(Page(tmp_path / "report.html").texts)
    for path in tmp_path.rglob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell.startswith("=")]
    assert check(case, tmp_path / "design.csv").sizes == result.sizes

    export(case, tmp_path / f"odd.{ending}")
    export(name, tmp_path / f"plain.{ending}")
    written, plain = ((tmp_path / f"{stem}.{ending}").read_text("ascii") for stem in ("odd", "plain"))
    assert written.count("\n") == plain.count("\n")
    assert "=1+1" not in written
