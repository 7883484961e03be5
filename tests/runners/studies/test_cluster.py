"""A real Dask scheduler and two workers, each a process of its own on the loopback address."""

import importlib
import json
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest
from builders import loopback
from builders.studies import (
    CRASH,
    HANG,
    Slsqp,
    cantilevers,
    gone,
    hingeline,
    misbehaving_environment,
    started,
    wait_until,
)

from hingeline.data import CaseError, load_case, register_kind, registry, save_case
from hingeline.runners import sweep
from hingeline.runners.engine import cluster as clusters
from hingeline.runners.engine import workers

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    file, quiet = home / "scheduler.json", {"cwd": home, "stderr": subprocess.DEVNULL}
    python = [sys.executable, "-P", loopback.__file__, home / "strayed"]
    scheduler = [*python, "distributed.cli.dask_scheduler", "--port", 0]
    worker = [*python, "distributed.cli.dask_worker", "--no-nanny", "--nthreads", 1]
    shared, environment = [*LOOPBACK, "--scheduler-file", file], misbehaving_environment(home / "hung")
    with loopback.loopback_only(home / "strayed"), ExitStack() as stack:
        stack.enter_context(started([*scheduler, *shared], **quiet))
        command = [*worker, *shared, "--local-directory", home]
        nodes = [stack.enter_context(started(command, env=environment, **quiet)) for _ in range(2)]
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        processes = [psutil.Process(worker.pid) for worker in nodes]
        yield SimpleNamespace(address=address, client=client, workers=processes, mark=home / "hung")
    assert not (home / "strayed").exists(), (home / "strayed").read_text()


def test_a_cluster_gives_the_local_table_without_the_users_files(cluster, tmp_path):
    save_case(load_case("portal"), tmp_path / "mine")
    case = load_case(tmp_path / "mine")
    shutil.rmtree(tmp_path / "mine")
    grid = {"load_factor": [1, 1.5, -1], "nodes.C.x": [10, 20, 30]}
    table = sweep(case, grid, scheduler=cluster.address)
    pd.testing.assert_frame_equal(table, sweep(case, grid), check_exact=True)
    assert not [child for worker in cluster.workers for child in worker.children()]


FILES = {
    "own_kit/__init__.py": "",
    "own_kit/late.py": "def third(x):\n    return x / 3\n",
    "own_kit/early.py": "import threading, own_study\nLOCK, LOAD = threading.Lock(), 6\n",
    "own_study.py": """
from pyomo.core import ConcreteModel, Constraint, Objective, Var
from hingeline.data import Case, Field, Schema
from hingeline.runners import Assessment, Kind
from own_kit import early

def tie_model(case):
    model = ConcreteModel()
    model.size = Var(["tie"], bounds=(case.parameters["pull"], 100), initialize=50)
    model.weight = Objective(expr=model.size["tie"])
    return model

class Tie(Kind):
    schema = Schema("a tie", (), (Field("pull", "its force", required=True),))
    models = {"plain": tie_model}

    def check(self, case, design):
        return Assessment(design["tie"], case.parameters["pull"] / design["tie"], "stress")

def tie(pull):
    return Case("tie", {"pull": pull})

def floor(model, case, n=1):
    from own_kit import late

    model.floor = Constraint(expr=model.size["tie"] >= late.third(early.LOAD) / n)
""",
}


@pytest.mark.usefixtures("no_drawing")
@pytest.mark.slow
def test_a_cluster_runs_a_kind_a_rule_and_a_solver_from_files_that_it_lacks(cluster, tmp_path, monkeypatch):
    (tmp_path / "own_kit").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    own = importlib.import_module("own_study")
    register_kind("tie", own.Tie)
    try:
        grid, out = {"pull": [1, 3], "floor.n": [1, 0]}, tmp_path / "out"
        table = sweep(own.tie, grid, solver=Slsqp, rules=[own.floor], scheduler=cluster.client, out=out)
    finally:
        del registry.KINDS["tie"]
    assert list(table["verified"]) == [True, False] * 2, table["message"][0]
    assert list(table["tie"][::2]) == pytest.approx([2, 3], rel=1e-5)
    assert "late.third(early.LOAD) / n" in table["message"][1]
    stored = json.loads((out / "sweep.json").read_text())
    assert stored["workers"] == dict.fromkeys(cluster.client.nthreads(), stored["versions"])


@pytest.mark.parametrize(
    ("node", "module", "words"),
    [
        ("worker", "hingeline.runners.engine", "lacks this Hingeline"),
        ("worker", "highspy", "lacks highspy"),
        ("scheduler", "hingeline.runners.engine", "scheduler: lacks this Hingeline"),
    ],
)
def test_a_node_that_lacks_a_package_is_one_message_before_any_work(cluster, tmp_path, node, module, words):
    client = cluster.client
    run = (
        client.run_on_scheduler
        if node == "scheduler"
        else partial(client.run, workers=[*client.nthreads()][:1])
    )
    hide = f"import sys; sys.kept = dict(sys.modules); sys.modules[{module!r}] = None"
    run(exec, hide, {})
    try:
        ran = hingeline(
            "sweep", "portal", "--vary", "load_factor=1,2", "--scheduler", cluster.address, "--out", tmp_path
        )
    finally:
        run(exec, f"import sys; del sys.modules[{module!r}]; sys.modules.update(sys.kept)", {})
    assert (ran.status, len(ran.err.splitlines())) == (2, 1)
    assert words in ran.err
    assert not (tmp_path / "sweep.json").exists()


@pytest.mark.slow
def test_a_crashed_or_hung_solver_costs_its_row_and_no_dask_worker(cluster, monkeypatch):
    monkeypatch.setattr(workers, "GRACE_SECONDS", 1.0)
    arguments = ["--vary", f"load_factor={HANG},1,{CRASH},2", "--time-limit", 1, "--json"]
    ran = hingeline("sweep", "portal", *arguments, "--scheduler", cluster.address)
    rows = json.loads(ran.out)["rows"]
    assert [row["status"] for row in rows] == ["failed", "optimal", "failed", "optimal"]
    assert [row["timed_out"] for row in rows] == [True, False, False, False]
    assert len(cluster.client.nthreads()) == 2


def test_the_points_of_a_dask_worker_that_dies_go_to_another(cluster):
    """Last on this cluster, since it takes a worker away."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(sweep, cantilevers(), {"load_factor": range(1, 9)}, scheduler=cluster.client)
        wait_until(cluster.workers[0].children)
        (child,) = cluster.workers[0].children()
        cluster.workers[0].kill()
        assert list(running.result(120)["arm"]) == pytest.approx(list(range(2, 18, 2)))
    wait_until(lambda: gone(child))


@pytest.mark.parametrize("address", ["", ":8786", "127.0.0.1", 8786])
def test_no_part_of_an_address_is_guessed(address, monkeypatch):
    monkeypatch.setattr(distributed.Client, "__init__", lambda *_, **__: pytest.fail("a client was made"))
    with pytest.raises(CaseError, match="tcp://HOST:PORT"):
        sweep(cantilevers(), {"load_factor": [1]}, scheduler=address)


def test_an_address_with_no_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held, pytest.raises(CaseError, match="no Dask scheduler answers"):
        held.bind(("127.0.0.1", 0))
        sweep(cantilevers(), {"load_factor": [1]}, scheduler=f"tcp://127.0.0.1:{held.getsockname()[1]}")
