"""Sweeps of a given number of points. Each returns the sum of its objectives.

As a script, it kills a comparison of 500 rows part-way, and sees that the same command finishes it.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from hingeline.data import load_case
from hingeline.runners import compare, solve, sweep


def portal(count):
    return _total(sweep("portal", {"load_factor": np.linspace(1, 2, count)}))


def portal_by_solve(count):
    case = load_case("portal")
    return sum(
        solve(case.with_parameters(load_factor=factor)).objective for factor in np.linspace(1, 2, count)
    )


def nonlinear(count, jobs):
    return _total(sweep("ten-bar", {"displacement_limit": np.linspace(1, 4, count)}, jobs=jobs))


def killed_comparison():
    """The rows that were stored when the process was killed, of the 500 that the next run returns."""
    with tempfile.TemporaryDirectory() as folder:
        journal = Path(folder) / "compare.jsonl"
        with subprocess.Popen([sys.executable, __file__, folder]) as process:
            while not (journal.exists() and journal.read_bytes().count(b"\n") >= 200):
                assert process.poll() is None
                time.sleep(0.05)
            process.kill()
        kept = journal.read_bytes().splitlines(keepends=True)[:-1]
        table = _comparison(folder)
        lines = journal.read_bytes().splitlines(keepends=True)
    assert lines[: len(kept)] == kept
    assert len(kept) < len(lines) == len(table) == 500
    assert np.allclose(
        table["objective"], 35000 / 3 * table["case"].astype(float)
    )  # The cost is linear in the load.
    return len(kept)


def _comparison(folder):
    case = load_case("portal")
    cases = {factor: case.with_parameters(load_factor=factor) for factor in np.linspace(1, 2, 250)}
    return compare(cases, "highs", ["static", "mechanism"], jobs=2, out=folder)


def _total(table):
    assert table["verified"].all()
    assert not any(table["warnings"])
    assert table["objective"].round(3).is_unique, "the points must be problems that differ"
    return table["objective"].sum()


if __name__ == "__main__":
    if sys.argv[1:]:
        _comparison(sys.argv[1])
    else:
        print(f"Killed after {killed_comparison()} of 500 rows, and resumed whole.")
