"""Each kind at its usual size and at ten times that: reading, building and checking, with no solve.

`rc-section` is always one section, so it has no size.
"""

import tempfile
import timeit
import tracemalloc

import numpy as np
from builders.frame import building
from builders.pile_frame import viaduct
from builders.rc_frame import regular_frame, rough_design
from builders.truss import lattice_of

from hingeline.data import Case, load_case, save_case
from hingeline.models import build
from hingeline.runners import check, solve


def _frame(times):
    case = building(5 * times, 3)
    return case, dict.fromkeys(case.members["group"], 500.0)


def _mechanisms(times):
    names, count = [f"g{number}" for number in range(10)], 100 * times
    rotations = np.random.default_rng(0).integers(1, 5, (len(names), count))
    mechanisms = {"mechanism": range(count), **dict(zip(names, rotations, strict=True)), "work": 1}
    groups = {"group": names, "length": 1}
    return Case("mechanisms", groups=groups, mechanisms=mechanisms), dict.fromkeys(names, 1.0)


def _truss(times):
    case = lattice_of(200 * times)
    return case, dict.fromkeys(case.members["group"], 0.01)


def _rc_frame(times):
    case = regular_frame(5, 3) if times == 1 else regular_frame(25, 6)
    return case, rough_design(case)


def _girder(times):
    case = load_case("girder").with_parameters(flange_changes=2 * times)
    return case, solve(case).design


def _pile_frame(times):
    case = viaduct(2 * times)
    return case, solve(case).design


KINDS = {
    "mechanisms": _mechanisms,
    "frame": _frame,
    "truss": _truss,
    "rc-frame": _rc_frame,
    "girder": _girder,
    "pile-frame": _pile_frame,
}


def effort(kind, times):
    """The least seconds of five runs, and the megabytes that Python and NumPy allocate at the peak."""
    case, design = KINDS[kind](times)
    with tempfile.TemporaryDirectory() as folder:
        save_case(case, folder)

        def work():
            read = load_case(folder)
            return build(read), check(read, design)

        work()
        seconds = min(timeit.repeat(work, "gc.enable()", number=1, repeat=5))
        tracemalloc.start()
        work()
        return seconds, tracemalloc.get_traced_memory()[1] / 2**20
