"""Strike out, by LPs, the sections that no choice cheaper than a known one can take.

Price is concave in capacity, so the MILP's relaxation mixes a very weak section with a very strong one and
is far too cheap. Held to a short run of neighbouring sections, a group cannot do that. If the LP is then
already too dear, the whole run goes, and that tightens the LP for every other group.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from pyomo.core import ConcreteModel

from hingeline.solvers.highs import Ended, add_columns, add_rows, new_highs
from hingeline.solvers.program import Program
from hingeline.solvers.scaling import Scaled

RUNS = 8
LEAST_PROGRESS = 0.03
"""The sieve stops once a pass strikes out less than this share of what is left."""

Shortlist = dict[str, np.ndarray]
"""By group, the places of the sections that it may take."""


def sieve(
    model: ConcreteModel, known_cost: float, out_of_time: Callable[[], bool]
) -> tuple[Shortlist | None, float | None]:
    """The sections left, and a bound on any choice's cost. Neither, if a user's additions leave no LP."""
    program = Program(model)
    if not program.is_linear or program.contradictions:
        return None, None
    scaled, lp = Scaled(program), new_highs()
    add_columns(lp, scaled.cost, scaled.lower, scaled.upper)
    add_rows(lp, scaled.rows)
    ceiling = (known_cost + 1e-6 * abs(known_cost)) / scaled.unit - scaled.offset
    columns = {
        name: np.array([program.columns.get(id(model.takes[name, s]), -1) for s in model.sections], np.int32)
        for name in model.groups
    }
    left = {name: np.flatnonzero(of_group >= 0) for name, of_group in columns.items()}

    def allow(name: str, places: np.ndarray, upper: float) -> None:
        which = columns[name][places]
        lp.changeColsBounds(len(which), which, np.zeros(len(which)), np.full(len(which), upper))

    def survivors(name: str, run: np.ndarray) -> tuple[np.ndarray, float]:
        """Those of a run that may beat the known cost, and the least cost with any of the run."""
        allow(name, run, np.inf)
        lp.run()
        ended = lp.getModelStatus()
        least, surcharge = np.inf if ended == Ended.kInfeasible else -np.inf, np.zeros(len(run))
        if ended == Ended.kOptimal:
            least, surcharge = lp.getObjectiveValue(), np.array(lp.getSolution().col_dual)[columns[name][run]]
        allow(name, run, 0.0)
        return run[least + surcharge <= ceiling], least

    before, floor = np.inf, -np.inf
    while (count := sum(map(len, left.values()))) < before * (1 - LEAST_PROGRESS):
        before = count
        for name, places in left.items():
            if len(places) > 1 and not out_of_time():
                allow(name, places, 0.0)
                runs = np.array_split(places, min(RUNS, len(places)))
                kept, least = zip(*(survivors(name, run) for run in runs), strict=True)
                left[name], floor = np.concatenate(kept), max(floor, min(least))
                allow(name, left[name], np.inf)
    bound = min(float((floor + scaled.offset) * scaled.unit), known_cost)
    return left, bound if np.isfinite(bound) else None
