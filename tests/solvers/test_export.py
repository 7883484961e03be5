"""Exported files, read back by other programs."""

import re
import shutil
import subprocess

import highspy
import pyomo.environ as pyo
import pyscipopt
import pytest
from builders.problems import hs71, sized, workshop
from pytest import approx

from hingeline.solvers import SolverError, export_model, get_solver

NAMES = [
    "a b",
    "a_b",
    "A_B",
    "a_b_2",
    "柱1",
    "=1+1",
    "two\nlines",
    "x" * 400,
    "x" * 401,
    "it's",
    "1",
    1,
    "*\\ :",
]
OPTIMUM = 1000 * sum(range(len(NAMES))) + 3 - 4 + 2 + 0.5 + 10


def awkward():
    m = pyo.ConcreteModel("柱\nend")
    m.size = pyo.Var(NAMES, bounds=(0, None))
    m.inflow, m.free, m.e1 = pyo.Var(domain=pyo.Integers), pyo.Var(), pyo.Var(domain=pyo.Binary)
    m.given, m.idle = pyo.Var(initialize=2), pyo.Var()
    m.given.fix()
    m.enough = pyo.Constraint(NAMES, rule=lambda m, name: m.size[name] >= 1000 * NAMES.index(name))
    m.end = pyo.Constraint(expr=(2.5, m.inflow, 9))
    m.st = pyo.Constraint(expr=m.free + m.e1 >= -3)
    m.true = pyo.Constraint(expr=m.given <= 3)
    m.min = pyo.Objective(expr=sum(m.size.values()) + m.inflow + m.free + m.given + m.e1 / 2 + 10)
    return sized(m, (m.size, 1000))


def read_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue()


def read_by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    return scip.getObjVal()


@pytest.mark.parametrize(
    ("ending", "read"),
    [
        (".lp", read_by_highs),
        (".mps", read_by_highs),
        *[(end, read_by_scip) for end in (".lp", ".mps", ".nl")],
    ],
)
def test_read_back_to_the_same_optimum(tmp_path, ending, read, capfd):
    path = tmp_path / f"model{ending}"
    export_model(awkward(), path)
    assert capfd.readouterr() == ("", "")
    assert list(tmp_path.iterdir()) == [path]
    assert read(path) == approx(OPTIMUM)
    assert all(text in path.read_text() for text in ("size(a_b)", "enough(u67f11)", "12000"))
    export_model(workshop(), path)
    assert read(path) == approx(-18 if ending == ".mps" else 18)


@pytest.mark.parametrize(("ending", "flag"), [(".lp", "--lp"), (".mps", "--freemps")])
def test_read_back_by_glpsol(tmp_path, need, ending, flag):
    need(shutil.which("glpsol"), "glpsol")
    path, report = tmp_path / f"model{ending}", tmp_path / "report.txt"
    export_model(awkward(), path)
    subprocess.run(["glpsol", flag, path, "-o", report], check=True, capture_output=True)
    assert float(re.search(r"Objective: .* = (\S+)", report.read_text())[1]) == approx(OPTIMUM)


@pytest.mark.parametrize(
    ("command", "pattern"),
    [
        ("cbc {} -solve -quit", r"(?:Optimal objective|Objective value:) +(\S+)"),
        ("glpsol --freemps {} -o /dev/stdout", r"Objective: .* = (\S+)"),
    ],
)
def test_cbc_and_glpk_read_an_mps_of_either_sense(tmp_path, need, command, pattern):
    need(shutil.which(command.split()[0]), command.split()[0])
    path = tmp_path / "model.mps"
    for model, optimum in ((awkward(), OPTIMUM), (workshop(), -18)):
        export_model(model, path)
        printed = subprocess.run(
            [word.format(path) for word in command.split()], capture_output=True, text=True
        )
        assert float(re.search(pattern, printed.stdout)[1]) == approx(optimum)
    assert "negative of its objective" in path.read_text()
    assert get_solver("highs").solve(model).objective == approx(18)


def test_a_nonlinear_model_goes_to_nl_only(tmp_path):
    for name in ("model.lp", "model.mps", "model.txt"):
        with pytest.raises(SolverError, match=r"\.nl"):
            export_model(hs71(), tmp_path / name)
    assert not list(tmp_path.iterdir())
    export_model(hs71(), tmp_path / "model.nl")
    assert read_by_scip(tmp_path / "model.nl") == approx(17.0140173, rel=1e-5)
