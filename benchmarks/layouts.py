"""Layouts beside member adding written straight on HiGHS: `python benchmarks/layouts.py [PART ...]`."""

import sys
import time
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import highspy
import numpy as np
from builders.layout import cantilever, least_volume, scattered
from measuring import measure
from scipy import sparse

from hingeline.data import load_case


def ours(case):
    from hingeline.runners import solve

    result = solve(case)
    assert result.status == "optimal", result.message
    return result.objective


def straight_on_highs(case):
    """Gilbert and Tyas's method for one load, on a grid of unit spacing with unit stresses and pins."""
    nodes = case.nodes.set_index("node")
    at = nodes[["x", "y"]].to_numpy(int)
    start, end = np.triu_indices(len(at), 1)
    kept = np.gcd(*(at[end] - at[start]).T) == 1
    start, end = start[kept], end[kept]
    length = np.hypot(*(at[end] - at[start]).T)
    cosines = (at[end] - at[start]) / length[:, None]
    rows = np.column_stack([2 * start, 2 * start + 1, 2 * end, 2 * end + 1])
    entries = np.hstack([-cosines, cosines]).ravel(), rows.ravel(), 4 * np.arange(len(length) + 1)
    free = np.repeat(~nodes.index.isin(case.supports["node"]), 2)
    balance = sparse.csc_array(entries, shape=(at.size, len(length)))[free]
    loads = case.loads.set_index("node")[["fx", "fy"]].reindex(nodes.index, fill_value=0).to_numpy().ravel()
    active = length < 1.5
    while True:
        volume, duals = _interior_point(balance[:, active], length[active], loads[free])
        ratio = np.abs(balance.T @ duals) / length
        strained = np.flatnonzero((ratio > 1.00001) & ~active)
        if not len(strained):
            return volume
        active[strained[np.argsort(-ratio[strained])[: active.sum() // 4]]] = True


def _interior_point(balance, length, loads):
    highs, matrix, none = highspy.Highs(), sparse.hstack([balance, -balance], "csr"), np.zeros(0, np.int32)
    highs.silent()
    for option in {"threads": 1, "solver": "ipm", "run_crossover": "off", "presolve": "off"}.items():
        highs.setOptionValue(*option)
    cost = np.tile(length, 2)
    highs.addCols(len(cost), cost, 0 * cost, np.inf * cost, 0, none, none, none)
    highs.addRows(len(loads), loads, loads, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    return highs.getObjectiveValue(), np.array(highs.getSolution().row_dual)


def _with_processor_time(work, case):
    began = time.process_time()
    return work(case), time.process_time() - began


def _report(title, work, make_case):
    found = measure(partial(_with_processor_time, work), make_case, partial(cantilever, 4, 2))
    volume, seconds = found.answer
    print(f"{title}: {volume:.4f} in {seconds:.1f} s of processor time, {found.megabytes:.0f} MB", flush=True)
    return volume, seconds


def million():
    """The 60 by 30 cantilever: 211.128, in at most 1.5 times the baseline's time and under 1 GB."""
    case = partial(cantilever, 60, 30)
    mine, theirs = _report("60 × 30, ours", ours, case), _report("straight on HiGHS", straight_on_highs, case)
    assert np.allclose([mine[0], theirs[0]], 211.128, rtol=1e-5)
    print(f"ours takes {mine[1] / theirs[1]:.2f} of the baseline's time")


def patterns():
    """Sixteen load cases: 319.171, in under 60 s."""
    assert round(_report("layout-patterns", ours, partial(load_case, "layout-patterns"))[0], 3) == 319.171


def campaign(count=60):
    """Seeded layouts of every sort, against one LP of all pairs of nodes."""
    from hingeline.runners import solve

    for seed in range(count):
        pick = np.random.default_rng(seed).choice
        case = scattered(
            seed,
            dimensions=int(pick([2, 2, 3])),
            nodes=int(pick([6, 12, 22])),
            load_cases=int(pick([1, 1, 2, 5])),
            joint_cost=pick([0, 0, 500]),
            unit_weight=pick([0, 0, 1e-3, 2e-2, 1e-1]),
        )
        result, optimum = solve(case), least_volume(case)
        if optimum is None:
            assert result.status == "infeasible", (seed, result.status, result.message)
        else:
            assert result.status == "optimal", (seed, result.status, result.message)
            assert result.bound / (1 + 1e-7) <= optimum <= result.objective * (1 + 1e-5), seed
    print(f"{count} seeded layouts agree with one LP of all their bars")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("million", "patterns", "campaign"):
        {part.__name__: part for part in (million, patterns, campaign)}[name]()
