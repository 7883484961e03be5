"""The verdicts, the command and the page, with stand-ins for the papers' scripts."""

import json
import sys
from types import SimpleNamespace

import pandas as pd
import pytest
from builders.reports import Page
from builders.studies import hingeline
from matplotlib.figure import Figure

from hingeline.runners import Reproduction, reproduce
from hingeline.runners.reproducing import PAPERS


def sound():
    found = Reproduction("A <paper>", {"table 1": pd.DataFrame({"n": [1]})}, {"figure 1": Figure})
    found.expect("weight", 100, 100.9, share=0.01)
    found.observe("cycles", 12, 7, note="Another method.")
    found.misprint("sum", 31, 13, confirmed=True, note="Its terms add to 13.")
    found.lost("drift", 0.5, None, note="The record is lost.")
    return found


@pytest.fixture
def scripts(monkeypatch):
    modules = {name: SimpleNamespace(study=sound) for name in PAPERS}
    for name, module in modules.items():
        monkeypatch.setitem(sys.modules, f"hingeline.runners.papers.{name}", module)
    return modules


def test_each_row_has_its_difference_and_one_of_four_verdicts(scripts):
    table = reproduce("Fujii")
    assert list(table["verdict"]) == ["matches", "differs", "misprint", "input lost"]
    assert list(table["difference"]) == pytest.approx([0.9, -5, -18, float("nan")], nan_ok=True)
    assert list(reproduce()["paper"].unique()) == list(PAPERS)


def test_the_command_writes_tables_figures_and_a_page(scripts, tmp_path):
    ran = hingeline("reproduce", "okubo", "--out", tmp_path)
    assert ran.status == 0
    assert ran.out.splitlines()[2].split() == ["cycles", "12", "7", "-5", "differs", "[1]"]
    assert {"[1] Another method.", "matches: 1, differs: 1, misprint: 1, input lost: 1"} < {
        *ran.out.splitlines()
    }
    assert len(pd.read_csv(tmp_path / "reproduction.csv")) == 4
    assert {path.name for path in (tmp_path / "okubo").iterdir()} == {"table_1.csv", "figure_1.png"}
    page = Page(tmp_path / "report.html")
    assert (page.sections["Verdict"][0], len(page.pictures)) == ("passes", 1)
    assert {"A <paper>", "weight", "100.9", "0.9", "figure 1"} <= set(page.sections["Okubo"])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda found: found.expect("area", 100, 101.1, share=0.01),
        lambda found: found.expect("area", 100, None, within=1e9),
        lambda found: found.expect("area", 100, float("nan"), within=1e9),
        lambda found: found.misprint("area", 100, 10, confirmed=False, note="Unproven."),
    ],
)
def test_a_value_that_should_match_and_does_not_is_exit_status_1(scripts, tmp_path, spoil):
    found = Reproduction("Spoilt")
    spoil(found)
    scripts["girder"].study = lambda: found
    ran = hingeline("reproduce", "--json")
    document = json.loads(ran.out, parse_constant=pytest.fail)
    assert (ran.status, document["passed"]) == (1, False)
    assert [row["verdict"] for row in document["rows"] if not row["as_expected"]] == ["differs"]
    assert "does not: girder, area" in hingeline("reproduce", "girder", "--out", tmp_path).out
    assert Page(tmp_path / "report.html").sections["Verdict"][0] == "fails"


def test_bad_input_is_refused_before_any_work(scripts, tmp_path):
    scripts["fujii"].study = lambda: pytest.fail("it ran")
    (tmp_path / "report.html").write_text("mine")
    for arguments, words in [(["fuji"], "Did you mean 'fujii'"), (["--out", tmp_path], "already holds")]:
        ran = hingeline("reproduce", *arguments)
        assert (ran.status, words in ran.err) == (2, True)
