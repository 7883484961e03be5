"""Frames on piles under shaped loads and combinations: `python benchmarks/pile_frames.py`.

Exits 1 unless each seeded shed ends verified at its limits, and 30 combinations of 4 load cases cost less
than half as much to solve as the same 30 loadings summed by hand. Seeds may be given as arguments.
"""

from __future__ import annotations

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from hingeline.runners import solve

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from builders.pile_frame import shed, viaduct

MOST_RATIO = 0.5


def timed(case):
    began = time.process_time()
    return solve(case, starts=1), time.process_time() - began


def sheds_rest_on_their_limits(seeds: list[int]) -> bool:
    passed = []
    for seed in seeds:
        result, seconds = timed(shed(seed, combinations=bool(seed % 2), sway_limit=0.5 + seed % 3))
        passed.append(result.success and abs(result.load_utilisation - 1) < 1e-4)
        print(f"shed {seed:3d}  {result.status:8}  {seconds:5.1f} s  {result.governing or result.message}")
    return all(passed)


def combinations_are_cheap() -> bool:
    frame, names = viaduct(2, 2).with_tables(member_loads=None), ["dead", "live", "wind", "crane"]
    loads = pd.DataFrame(
        {
            "case": names,
            "node": ["1-1", "1-2", "0-2", "2-1"],
            "fx": [0, 0, 2e4, 8e3],
            "fy": [-6e4, -4e4, 0, -2e4],
        }
    )
    factors = pd.DataFrame(np.random.default_rng(0).uniform([0.9, 0, -1, 0], 1.2, (30, 4)), columns=names)
    summed = [
        loads.assign(case=f"c{n}", fx=loads["fx"] * row, fy=loads["fy"] * row)
        for n, row in enumerate(factors.values)
    ]
    table = factors.assign(combination=[f"c{n}" for n in factors.index])
    ours, seconds = timed(frame.with_tables(loads=loads, combinations=table))
    by_hand, longer = timed(frame.with_tables(loads=pd.concat(summed)))
    for name, result, spent in (("combinations", ours, seconds), ("summed by hand", by_hand, longer)):
        print(f"{name:15} cost {result.objective:.0f}  {result.model_size[1]:5d} rows  {spent:5.1f} s")
    return ours.success and ours.objective <= 1.0001 * by_hand.objective and seconds < MOST_RATIO * longer


if __name__ == "__main__":
    sound = sheds_rest_on_their_limits([int(seed) for seed in sys.argv[1:]] or list(range(12)))
    sys.exit(0 if combinations_are_cheap() and sound else 1)
