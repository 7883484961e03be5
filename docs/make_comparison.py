"""Write comparison.md, of all methods on the bundled cases: `python docs/make_comparison.py`."""

from __future__ import annotations

import os
import platform
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data import bundled_cases
from hingeline.reports.record import versions
from hingeline.runners import compare
from hingeline.solvers import PROOF_GAP

PAGE = Path(__file__).with_name("comparison.md")
SECONDS, JOBS = 5, 2
OPENING = """# Formulations and solvers compared

Every formulation that fits each bundled case, on every solver that fits the formulation. The runs are
[unassisted](studies.md#a-fair-comparison): only the named solver optimises. A default `solve` combines
methods and has more time, so it often does better than any cell here.

A cell gives the [status](results.md), then the seconds for building, solving and checking. Where the
design is worse than the best in its case's rows, the cell says by how much. A star marks a run that was
stopped at the limit of {seconds} seconds. An empty cell is a pair that does not fit, or that is too slow
to be tried by default. The solver `none` stands for a formula or a listing that needs no solver.
A formulation such as `statical` gives a bound, and fails its check where that bound cannot be reached.

`python docs/make_comparison.py` makes this page, from one run of each pair, {jobs} at a time. This run
was on {machine}, with {versions}. Times vary from run to run, so read only large differences as real."""


def page(table: pd.DataFrame) -> str:
    used = ", ".join(
        f"{name} {versions()[name]}" for name in ("python", "pyomo", "highspy", "casadi", "pyscipopt")
    )
    opening = OPENING.format(seconds=SECONDS, jobs=JOBS, machine=_machine(), versions=used)
    return f"{opening}\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in _rows(table))


def _rows(table: pd.DataFrame) -> Iterator[list[str]]:
    solvers = list(table["solver"].unique())
    yield ["case", "best objective", "formulation", *solvers]
    yield ["---"] * (3 + len(solvers))
    for case, rows in table.groupby("case", sort=False):
        best = rows["objective"][rows["gap"] == 0]
        first = [f"`{case}`", f"{best.iloc[0]:,.7g}" if len(best) else "none found"]
        for formulation, runs in rows.groupby("formulation", sort=False):
            cells = {run.solver: _cell(run) for run in runs.itertuples()}
            yield [*first, formulation, *(cells.get(solver, "") for solver in solvers)]
            first = ["", ""]


def _cell(run: Any) -> str:
    worse = f" +{100 * run.gap:,.2f} %" if run.gap > PROOF_GAP else ""
    if run.status == "failed" and not run.timed_out and pd.notna(run.bound):
        worse = f" (bound {run.bound:,.6g})"
    seconds = "" if pd.isna(run.seconds) else f", {run.seconds:.2f}"
    return run.status + worse + seconds + r"\*" * run.timed_out


def _machine() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    name = next(
        (line.partition(":")[2].strip() for line in lines if "model name" in line), platform.machine()
    )
    return f"{os.cpu_count()} cores ({name}) under {platform.system()}"


if __name__ == "__main__":
    PAGE.write_text(
        page(compare(bundled_cases(), assist=False, time_limit=SECONDS, jobs=JOBS)), encoding="utf-8"
    )
