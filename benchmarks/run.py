"""Measure Hingeline beside what a researcher would otherwise write: `python benchmarks/run.py [PART ...]`.

Prints a Markdown table for each part. A miss is reported, not an error; answers that differ are an error.
"""

import os
import platform
import sys
from functools import partial
from pathlib import Path

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from measuring import apart, measure, measure_commands, medians

COMPARED = ("work", "baseline", "ours", "theirs", "result", "target")
SAME_OBJECTIVE = 1e-3
PATIENCE = 50
"""A baseline may be stopped after this many times our time."""


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def heading(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def spent(measured):
    return f"{measured.seconds:.3g} s, {measured.megabytes:.0f} MB"


def target(text, met):
    return f"{text}: {'met' if met else '**missed**'}"


def require_same(work, ours, theirs, share):
    if abs(theirs.answer / ours.answer - 1) > share:
        sys.exit(f"{work}: our objective is {ours.answer}, but the baseline's is {theirs.answer}.")


def faster(work, baseline, ours, theirs, at_least=None):
    ratio, excess = theirs.seconds / ours.seconds, theirs.answer / ours.answer - 1
    result = f"{ratio:.3g} times as fast"
    if ratio >= PATIENCE and excess > SAME_OBJECTIVE:
        result = f"over {result}: stopped while {excess:.0%} heavier"
    else:
        require_same(work, ours, theirs, SAME_OBJECTIVE)
    aim = target(f"{at_least} times", ratio >= at_least) if at_least else ""
    row(work, baseline, spent(ours), spent(theirs), result, aim)


def within(work, baseline, ours, theirs, at_most):
    if ours.answer is not None:
        require_same(work, ours, theirs, 1e-6)
    ratio = ours.seconds / theirs.seconds
    aim = target(f"at most {at_most}", ratio <= at_most)
    row(work, baseline, spent(ours), spent(theirs), f"{ratio:.2f} of its time", aim)


def trusses():
    import trusses as ways

    from hingeline.data import load_case

    heading(*COMPARED)
    small, *lattices = (partial(ways.lattice_of, bars) for bars in (20, 200, 1000))
    ours = [measure(ways.ours, lattice, small, 3) for lattice in lattices]
    theirs = measure(ways.slsqp_finite_differences, lattices[0], small)
    faster("200-bar lattice", "SLSQP, finite differences", ours[0], theirs, 100)
    for bars, lattice, mine, aim in zip(("200", "1,000"), lattices, ours, (None, 10), strict=True):
        theirs = measure(partial(ways.slsqp_analytic, seconds=PATIENCE * mine.seconds), lattice, small)
        faster(f"{bars}-bar lattice", "SLSQP, analytic sensitivities", mine, theirs, aim)

    case = partial(load_case, "two-hundred-bar")
    mine = measure(ways.ours, case, small, 3)
    theirs = measure(partial(ways.differential_evolution, seconds=100 * mine.seconds), case, None)
    weights = f"{mine.answer:,.1f} lb against {theirs.answer:,.1f}"
    aim = target("lighter", mine.answer < theirs.answer)
    row("`two-hundred-bar`", "pymoo's differential evolution", spent(mine), spent(theirs), weights, aim)


def frames():
    import frames as ways
    from builders.frame import building

    heading(*COMPARED)
    small, tall = (partial(building, *size, distributed=False) for size in ((2, 2), (60, 10)))
    ours = measure(ways.ours, tall, small, 3)
    for method, baseline in {
        "choose": "matrices into HiGHS",
        "ipm": "the same, set to interior point",
    }.items():
        theirs = measure(partial(ways.matrices, method=method), tall, small, 3)
        within("frame of 60 storeys by 10 bays", baseline, ours, theirs, 1.5)


def start_up():
    heading(*COMPARED)
    command = str(Path(sys.executable).with_name("hingeline"))
    imports = [sys.executable, "-c", "import pyomo.environ, pandas, highspy"]
    theirs, solve, usage = apart(measure_commands, imports, [command, "solve", "portal"], [command, "--help"])
    within("`hingeline solve portal`", "importing `pyomo.environ`, pandas and highspy", solve, theirs, 1.3)
    within("`hingeline --help`", "the same", usage, theirs, 0.3)


def sweeps():
    import sweeps as ways

    heading(*COMPARED)
    count, few = partial(int, 1000), partial(int, 2)
    ours, theirs = (measure(work, count, few) for work in (ways.portal, ways.portal_by_solve))
    faster("1,000 points of `portal`", "a loop over `solve`", ours, theirs)
    works = [partial(ways.nonlinear, jobs=jobs) for jobs in (1, 2)]
    one, two = medians([[measure(work, partial(int, 150), None) for work in works] for _ in range(3)])
    faster("150 points of `ten-bar`, two jobs", "one job", two, one, 1.6)


def growth():
    from growth import KINDS, effort

    heading("kind", "usual size", "ten times that", "time", "memory", "target")
    for kind in KINDS:
        small, large = (apart(effort, kind, times) for times in (1, 10))
        time, memory = (after / before for before, after in zip(small, large, strict=True))
        sizes = (f"{1000 * seconds:.0f} ms, {megabytes:.2f} MB" for seconds, megabytes in (small, large))
        aim = target("15 and 10", time <= 15 and memory <= 10)
        row(f"`{kind}`", *sizes, f"× {time:.1f}", f"× {memory:.1f}", aim)


def large():
    from builders.frame import building, uneven_building
    from builders.rc_frame import regular_frame
    from builders.truss import lattice_of

    from hingeline.data import load_case

    concave = {"cost_exponent": 0.485}
    cases = {
        "frame of 60 storeys by 10 bays, distributed loads": partial(building, 60, 10),
        "16 concave groups, 8 storeys by 3 unequal bays": partial(uneven_building, 8, 3, 1, **concave),
        "16 concave groups, 8 storeys by 2 equal bays": partial(building, 8, 2, **concave),
        "truss of 2,000 bars, an area each": partial(lattice_of, 2000),
        "`rc-five-storey`": partial(load_case, "rc-five-storey"),
        "concrete frame of 15 storeys by 3 bays": partial(regular_frame, 15, base_shear_coefficient=0.1),
        "the same, overloaded so that its limits conflict": partial(
            regular_frame, 15, base_shear_coefficient=0.3
        ),
    }
    heading("case", "status", "solve and check")
    for name, case in cases.items():
        measured = measure(_status, case, partial(load_case, "three-bar"))
        row(name, f"`{measured.answer}`", spent(measured))


def _status(case):
    from hingeline.runners import solve

    return solve(case).status


PARTS = {part.__name__: part for part in (trusses, frames, start_up, sweeps, growth, large)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - PARTS.keys():
        sys.exit(f"No part is named {unknown.pop()}. Choose from {', '.join(PARTS)}.")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
