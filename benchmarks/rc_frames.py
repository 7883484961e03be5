"""Solve twenty seeded concrete frames of 1 to 15 storeys and 1 to 5 bays: `python benchmarks/rc_frames.py`.

Exits 1 unless each ends verified and carries its shears in a pushover, or with the limits in conflict named.
Seeds may be given as arguments.
"""

from __future__ import annotations

import sys
import time
from pathlib import Path

from hingeline.runners import solve

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from builders.rc_frame import seeded_frame


def main(seeds: list[int]) -> int:
    print("seed  storeys  bays  status      iterations  CPU s  weight, or the limits in conflict")
    settled = []
    for seed in seeds:
        case, began = seeded_frame(seed), time.process_time()
        result = solve(case)
        seconds, conflict = time.process_time() - began, result.details.get("conflict", [])
        pushed = result.tables["pushover"].groupby("sway")["load_factor"].max().min() if result.success else 0
        settled.append(pushed >= 1 or bool(conflict))
        found = (
            f"{result.objective:.1f} kN, {pushed:.3f} × the shears"
            if result.success
            else ", ".join(conflict) or result.message
        )
        size = f"{len(case.storeys):7d}  {len(case.bays):4d}"
        print(f"{seed:4d}  {size}  {result.status:10}  {result.iterations or 0:10d}  {seconds:5.1f}  {found}")
    return 0 if all(settled) else 1


if __name__ == "__main__":
    sys.exit(main([int(seed) for seed in sys.argv[1:]] or list(range(20))))
