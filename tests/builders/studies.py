"""Structures with known answers, and ways to run the command line."""

import contextlib
import io
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import psutil
from pyomo.core import ConcreteModel, Constraint, Objective, Var
from scipy.optimize import minimize

from hingeline.data import Case
from hingeline.runners.cli import main
from hingeline.solvers.local import Ending, LocalSolver

MISBEHAVING = str(Path(__file__).parent / "misbehaving")
CRASH, HANG = 13, 17
COMMAND = [sys.executable, "-P", "-c", "from hingeline.runners.cli import main; main()"]


def cantilevers(*names, most=None):
    """Cantilevers of length 2, one to a group. The n-th carries n at its tip, so needs a capacity of 2n."""
    names = names or ("arm",)
    numbers = range(1, len(names) + 1)
    return Case(
        "frame",
        nodes=[
            {"node": f"{end}{n}", "x": x, "y": n} for n in numbers for end, x in (("root", 0), ("tip", 2))
        ],
        supports=[{"node": f"root{n}", "fixed": "x y rz"} for n in numbers],
        members=[
            {"member": f"m{n}", "start": f"root{n}", "end": f"tip{n}", "group": names[n - 1]} for n in numbers
        ],
        loads=[{"case": "dead", "node": f"tip{n}", "fy": -n} for n in numbers],
        groups=[{"group": name, "max": most} for name in names],
    )


def hingeline(*arguments):
    """The command line, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["hingeline", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as end:
            return SimpleNamespace(status=end.code, out=out.getvalue(), err=err.getvalue())
    raise AssertionError("the command gave no exit status")


def misbehaving_environment(mark):
    return os.environ | {"PYTHONPATH": MISBEHAVING, "HUNG_MARK": str(mark)}


@contextlib.contextmanager
def started(command, **options):
    """A process that does not outlive the block."""
    with subprocess.Popen([str(word) for word in command], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=120):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "the condition never came about"
        time.sleep(0.02)


def gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def stored_indices(folder):
    journal = Path(folder) / "points.jsonl"
    lines = journal.read_bytes().split(b"\n")[:-1] if journal.exists() else []
    return [json.loads(line)["index"] for line in lines]


def at_least(model, case, least=5.0):
    """A rule for the cantilevers."""
    model.at_least = Constraint(expr=model.capacity["arm"] >= least)


def by_hand(case):
    """A formulation for one cantilever."""
    model = ConcreteModel()
    length = case.nodes["x"].max()
    model.capacity = Var(["arm"], bounds=(0, 100), initialize=50)
    model.strong = Constraint(expr=model.capacity["arm"] >= length * case.parameters["load_factor"])
    model.cost = Objective(expr=length * model.capacity["arm"])
    return model


class Slsqp(LocalSolver):
    def method(self, smooth):
        def run(start, trail):
            found = minimize(x0=start, method="SLSQP", options=self.options, **smooth.for_scipy())
            return Ending(found.x, found.message, converged=found.success)

        return run
