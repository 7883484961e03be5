"""Whole sizes that look best from where the model stands: an integer programme on its tangents."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, floor
from typing import Any

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, Var, is_constant, quicksum, value
from scipy.sparse import csr_array

from hingeline.models.scaling import typical
from hingeline.search.job import Job
from hingeline.solvers.bridge import Smooth
from hingeline.solvers.program import Program
from hingeline.solvers.scaling import Scaled

Counts = tuple[int, ...]
"""The number of modules in each size."""
Box = tuple[tuple[int, int], ...]
"""The least and the greatest of each."""

REACH = 1
"""How many modules a size may move beyond the two multiples next to it."""
MOVE = 0.5
"""How far any other variable may move, over its typical size."""
HIGHS_OPTIONS = {
    "mip_rel_gap": 1e-3,
    "mip_max_nodes": 300,
    # With few integers beside a large linear part, plain branching is several times quicker.
    "mip_pscost_minreliable": 0,
    "mip_heuristic_effort": 0.0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    **{
        f"mip_heuristic_run_{name}": False
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
    },
}


def propose(
    job: Job, sizes: Sequence[Any], box: Box, module: float, tried: Sequence[Counts]
) -> tuple[Counts, float] | None:
    """New values for the model's free `sizes`, and the objective that they promise.

    `reaches[n, count]` says that size n has at least that many modules, which branches well.
    """
    scaled = Scaled(Program(job.model))
    column = ComponentMap((variable, k) for k, variable in enumerate(scaled.program.variables))
    linear = _tangents(scaled)
    options = [_options(size.value / module, *ends) for size, ends in zip(sizes, box, strict=True)]
    linear.reaches = Var(
        [(n, count) for n, counts in enumerate(options) for count in counts[1:]], domain=Binary
    )

    def takes(n: int, count: int) -> Any:
        reached, passed = (
            linear.reaches[n, k] if (n, k) in linear.reaches else int(k <= options[n][0])
            for k in (count, count + 1)
        )
        return reached - passed

    for n, (size, counts) in enumerate(zip(sizes, options, strict=True)):
        move, chosen = linear.move[column[size]], sum(count * takes(n, count) for count in counts)
        move.bounds = None, None
        linear.rows.add((size.value + float(scaled.size[column[size]]) * move) / module == chosen)
        for count in counts[1:-1]:
            linear.rows.add(takes(n, count) >= 0)
    for old in tried:
        if not is_constant(kept := sum(takes(n, count) for n, count in enumerate(old))):
            linear.rows.add(kept <= len(sizes) - 1)
    outcome = job.helper("highs", HIGHS_OPTIONS).solve(linear, job.time_left())
    if not outcome.has_point:
        return None
    taken = (
        round(sum(count * value(takes(n, count)) for count in counts)) for n, counts in enumerate(options)
    )
    return tuple(taken), (outcome.objective or 0.0) * scaled.unit


def _options(step: float, least: int, most: int) -> range:
    step = min(max(round(step, 4), least), most)
    return range(max(floor(step) - REACH, least), min(ceil(step) + REACH, most) + 1)


def _tangents(scaled: Scaled) -> ConcreteModel:
    """The linear programme in the scaled variables' `move` from their present values."""
    smooth, point = Smooth(scaled), scaled.start()
    (objective, bodies), (gradient, slopes) = smooth.values(point), smooth.slopes(point)
    jacobian = csr_array((slopes, smooth.pattern), (len(bodies), len(point)))
    reach = MOVE * np.maximum(abs(point), 1.0)
    ends = np.maximum(smooth.lower - point, -reach).tolist(), np.minimum(smooth.upper - point, reach).tolist()
    linear = ConcreteModel(name="tangents")
    linear.move = Var(range(len(point)), bounds=dict(enumerate(zip(*ends, strict=True))))
    typical(linear.move, 1.0)
    moves = list(linear.move.values())
    linear.objective = Objective(
        expr=objective + quicksum(g * move for g, move in zip(gradient.tolist(), moves, strict=True) if g)
    )
    linear.rows = ConstraintList()
    sides = zip((smooth.row_lower - bodies).tolist(), (smooth.row_upper - bodies).tolist(), strict=True)
    for row, (lower, upper) in enumerate(sides):
        part = slice(*jacobian.indptr[row : row + 2])
        terms = zip(jacobian.data[part].tolist(), jacobian.indices[part].tolist(), strict=True)
        if products := [slope * moves[k] for slope, k in terms if abs(slope) > 1e-8]:
            linear.rows.add((lower, quicksum(products), upper))
    return linear
