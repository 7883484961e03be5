"""The bundled trusses under frequency limits, with default settings: `python benchmarks/frequencies.py`.

Exits 1 unless each reaches its mass to 0.01 %, and the dome does so within 30 CPU seconds.
Seeds may be given as arguments.
"""

import os
import sys
import time

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

from hingeline.runners import solve

MASSES = {"ten-bar-frequency": 524.45, "two-hundred-bar-frequency": 2156.49, "dome-600": 6057.14}
"""The least that separate programs have found, in kg."""
SHARE, SECONDS = 1e-4, 30.0


def main(seeds=(0,)):
    print("\n| case | seed | status | mass | least known | starts | CPU s | target |\n" + "|---" * 8 + "|")
    met = []
    for name, least in MASSES.items():
        for seed in seeds:
            began = time.process_time()
            result = solve(name, seed=seed)
            seconds = time.process_time() - began
            met.append(result.success and abs(result.objective / least - 1) <= SHARE and seconds <= SECONDS)
            cells = (f"`{name}`", seed, result.status, f"{result.objective or 0:.2f}", least)
            cells += (result.effort["starts"], f"{seconds:.1f}", "met" if met[-1] else "**missed**")
            print("|", " | ".join(map(str, cells)), "|", flush=True)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main([int(seed) for seed in sys.argv[1:]] or (0,)))
