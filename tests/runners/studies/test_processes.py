"""Real workers, real signals and a real limit on the disk."""

import os
import signal
import subprocess
import sys

import pandas as pd
import psutil
import pytest
from builders.studies import (
    COMMAND,
    CRASH,
    HANG,
    MISBEHAVING,
    cantilevers,
    gone,
    hingeline,
    misbehaving_environment,
    started,
    stored_indices,
    wait_until,
)

from hingeline.runners import compare, sweep
from hingeline.runners.engine import workers

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals and limits"),
    pytest.mark.usefixtures("no_drawing"),
]

PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # A shell tells its background jobs to ignore it.


def assert_resumes(arguments, folder, count):
    """The same command adds the missing points, and gives the table of a run that was never stopped."""
    kept = stored_indices(folder)
    assert 0 < len(kept) < count
    assert hingeline(*arguments, "--out", folder).status == 0
    assert stored_indices(folder)[: len(kept)] == kept
    assert sorted(stored_indices(folder)) == list(range(count))
    assert hingeline(*arguments, "--out", folder / "unbroken").status == 0
    assert (folder / "sweep.csv").read_bytes() == (folder / "unbroken" / "sweep.csv").read_bytes()


@pytest.mark.slow
def test_the_table_does_not_depend_on_the_workers():
    grid = {"cost_exponent": [1, 0.6], "loads.ultimate.B.fx": [0, 10, 25], "load_factor": [1, 1.3, -1]}
    before = set(psutil.Process().children())
    alone = {"assist": False, "time_limit": 600}  # An assisted search shares its work out by the clock.
    apart, here = (sweep("portal", grid, jobs=jobs, **alone) for jobs in (2, None))
    pd.testing.assert_frame_equal(apart, here, check_exact=True)
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize("from_file", [True, False])
@pytest.mark.slow
def test_workers_need_no_main_guard(tmp_path, from_file):
    script = "from hingeline.runners import sweep\n"
    script += "print(sum(sweep('portal', {'load_factor': [1]}, jobs=2).verified))"
    (tmp_path / "study.py").write_text(script)
    command = [sys.executable, "study.py" if from_file else "-"]
    ran = subprocess.run(command, input=script, text=True, cwd=tmp_path, timeout=240, **PIPES)
    assert (ran.stdout, ran.stderr) == ("1\n", "")


@pytest.mark.slow
def test_a_crashed_or_hung_worker_costs_its_row_alone_and_the_next_run_tries_again(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(MISBEHAVING)
    monkeypatch.setenv("HUNG_MARK", str(tmp_path / "hung"))
    monkeypatch.setattr(workers, "GRACE_SECONDS", 1.0)
    grid = {"load_factor": [HANG, 1, CRASH, 2, 3]}
    table = sweep(cantilevers(), grid, jobs=2, time_limit=1, out=tmp_path)
    assert list(table["status"]) == ["failed", "optimal", "failed", "optimal", "optimal"]
    assert list(table["timed_out"]) == [True, False, False, False, False]
    assert "crashed on signal 9" in table["message"][2]
    again = sweep(cantilevers(), grid, time_limit=1, out=tmp_path)
    assert list(again["arm"]) == pytest.approx([2 * factor for factor in grid["load_factor"]])


@pytest.mark.slow
def test_a_comparison_outlasts_a_solver_that_hangs_and_one_that_crashes(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(MISBEHAVING)
    monkeypatch.setenv("HUNG_MARK", str(tmp_path / "hung"))
    monkeypatch.setattr(workers, "GRACE_SECONDS", 1.0)
    before = set(psutil.Process().children())
    table = compare(cantilevers(), ["none", "scip", "highs"], "static", time_limit=1)
    assert list(table["status"]) == ["failed", "failed", "optimal"]
    assert list(table["timed_out"]) == [False, True, False]
    assert "crashed" in table["message"][0]
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize(("stop", "jobs"), [(signal.SIGKILL, 2), (signal.SIGINT, 2), (signal.SIGINT, None)])
@pytest.mark.slow
def test_a_stopped_sweep_leaves_no_worker_nor_lock_and_resumes(tmp_path, stop, jobs):
    arguments = ["sweep", "portal", "--vary", f"load_factor=1,2,3,{HANG},4,5"]
    command = [*COMMAND, *arguments, "--out", tmp_path, *(["--jobs", jobs] if jobs else [])]
    environment = misbehaving_environment(tmp_path / "hung")
    with started(command, env=environment, preexec_fn=hear_ctrl_c, **PIPES) as process:
        wait_until(
            lambda: (tmp_path / "hung").exists() and len(stored_indices(tmp_path)) == (5 if jobs else 3)
        )
        crew = psutil.Process(process.pid).children()
        assert len(crew) == (jobs or 0)
        assert all(worker.environ()["OPENBLAS_NUM_THREADS"] == "1" for worker in crew)

        second = hingeline(*arguments, "--out", tmp_path)
        assert second.status == 2
        assert "another sweep is writing" in second.err

        process.send_signal(stop)
        _, err = process.communicate(timeout=120)
    wait_until(lambda: all(map(gone, crew)))
    if stop == signal.SIGINT:
        assert process.returncode == 130
        assert err.startswith("Interrupted")
    assert_resumes(arguments, tmp_path, 6)


@pytest.mark.slow
def test_a_full_disk_is_one_message_and_the_sweep_resumes(tmp_path):
    import resource

    arguments = ["sweep", "portal", "--vary", "load_factor=1:2:30"]
    ran = subprocess.run(
        [*COMMAND, *arguments, "--out", tmp_path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        text=True,
        timeout=240,
        **PIPES,
    )
    assert ran.returncode == 2
    assert len(ran.stderr.splitlines()) == 1
    assert "points.jsonl" in ran.stderr
    assert "resumes" in ran.stderr
    assert_resumes(arguments, tmp_path, 30)
