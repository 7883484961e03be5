"""On the path, this makes a solve crash or hang: by load factor, or by solver in a comparison."""

import ctypes
import os
import signal
from pathlib import Path

from hingeline.runners.comparing import trials
from hingeline.runners.engine.attempts import load_solver
from hingeline.runners.sweeping import plan

CRASH, HANG = 13, 17
run_job, solve = plan.run_job, trials.solve


def misbehave(how):
    if how == CRASH:
        os.kill(os.getpid(), signal.SIGKILL)
    if how == HANG:
        Path(os.environ["HUNG_MARK"]).touch()
        ctypes.PyDLL(None).sleep(300)  # with the interpreter's lock held, as a solver might


def solve_pair(case, formulation, solver, **settings):
    misbehave({"none": CRASH, "scip": HANG}.get(solver))
    return solve(case, formulation, solver, **settings)


plan.run_job = lambda job, asked: misbehave(job.case.parameters.get("load_factor")) or run_job(job, asked)
trials.solve = solve_pair
load_solver("highs")
