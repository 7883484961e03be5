"""Every example runs, as a user's script would, on public names alone."""

import ast
import re
import runpy
from importlib import import_module
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from hingeline.data import CaseError, load_case, registry
from hingeline.runners import check, load_result, solve, sweep

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda script: script.name)
def test_a_script_runs_and_finds_its_designs(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert re.search("optimal|local|feasible", printed)
    assert not re.search("failed|infeasible", printed)


@pytest.mark.parametrize("script", sorted(EXAMPLES.rglob("*.py")), ids=lambda script: script.name)
def test_an_example_imports_only_what_stays_stable(script):
    stable = (ROOT / "docs" / "extending.md").read_text("utf-8").partition("## What stays stable")[2]
    imports = (node for node in ast.walk(ast.parse(script.read_bytes())) if isinstance(node, ast.ImportFrom))
    for node in (node for node in imports if node.module.startswith("hingeline.")):
        assert f"`{node.module}`" in stable
        module = import_module(node.module)
        assert {name.name for name in node.names} <= set(getattr(module, "__all__", dir(module)))


@pytest.fixture
def footbridge(monkeypatch):
    """The example package, as if pip had installed it. `.ci/run` really does."""
    monkeypatch.syspath_prepend(EXAMPLES / "cable")
    point = EntryPoint("cable", "hingeline_cable:Cable", "hingeline.kinds")
    monkeypatch.setattr(registry, "_installed", lambda group: {"cable": point} if group == "kinds" else {})
    yield load_case(EXAMPLES / "cable" / "footbridge")
    del registry.KINDS["cable"]


def test_the_example_kind_gets_solving_checking_studies_and_pages(footbridge, tmp_path):
    def volume(sag):
        length = quad(lambda x: (1 + (8 * sag * x / 60**2) ** 2) ** 0.5, -30, 30)[0]
        return length * ((12 * 60**2 / 8 / sag) ** 2 + (12 * 30) ** 2) ** 0.5 / 700000

    least = minimize_scalar(volume, bounds=(1, 60), method="bounded").fun
    solve(footbridge).save(tmp_path)
    stored = load_result(tmp_path)
    assert (stored.status, stored.objective) == ("local", pytest.approx(least, rel=1e-6))
    assert "objective (m³)" in (tmp_path / "report.html").read_text("utf-8")
    assert not check(footbridge, stored.design * 0.99).verified
    table = sweep(footbridge, {"span": [60, 120]})
    assert list(table["objective"]) == pytest.approx([least, 4 * least], rel=1e-6)
    with pytest.raises(CaseError, match="Did you mean 'span'"):
        footbridge.with_parameters(spn=3)
