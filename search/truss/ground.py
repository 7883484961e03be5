"""A truss of very many bars under a collapse limit alone is a layout problem, and is solved as one."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hingeline.analysis.truss.geometry import CROWDED, require_stable
from hingeline.data.structures.layout import Layout
from hingeline.data.structures.truss import limits_of, materials_of, truss_of
from hingeline.search.layout.adding import MemberAdding
from hingeline.search.solution import Solution

if TYPE_CHECKING:
    from hingeline.data import Case
    from hingeline.search.job import Job

MANY_BARS = 1500


def is_ground_structure(job: Job) -> bool:
    """Whether the bars are many, of one material, and free to take any area each, with no rule on them."""
    case, truss = job.case, truss_of(job.case)
    if len(truss.members) < max(MANY_BARS, CROWDED * len(truss.freedoms)):
        return False
    limits, materials = limits_of(case), materials_of(case)
    is_plain = job.assist and job.given_model is None and job.solver_name == "highs" and not job.options
    is_plastic = (
        limits.blocks == "U" and truss.loads[truss.governs_strength].any() and not truss.springs.names
    )
    are_free = not (case.rows("catalogue") or limits.least.any() or np.isfinite(limits.greatest).any())
    are_apart = len(truss.groups) == len(np.unique(np.sort(truss.ends), axis=0)) == len(truss.members)
    are_alike = not any(map(np.ptp, (materials.density, materials.yield_stress, materials.unit_weight)))
    return bool(is_plain and is_plastic and are_free and are_apart and are_alike)


def add_members(job: Job) -> Solution:
    truss, density = truss_of(job.case), float(materials_of(job.case).density[0])
    require_stable(job.case)
    job.credit("member adding")
    outcome, ends, areas = MemberAdding(job, _as_layout(job.case), truss.ends).run()

    def weight(volume: float | None) -> float | None:
        return volume and density * volume

    steps = [s._replace(objective=weight(s.objective), bound=weight(s.bound)) for s in outcome.progress]
    outcome = replace(
        outcome, objective=weight(outcome.objective), bound=weight(outcome.bound), progress=steps
    )
    if not outcome.has_point:
        return Solution(outcome)
    kept = dict(zip(map(tuple, ends.tolist()), np.maximum(areas, 0.0).tolist(), strict=True))
    design = {
        group: kept.get(tuple(pair), 0.0)
        for group, pair in zip(truss.groups, truss.ends.tolist(), strict=True)
    }
    duals = None if truss.own_weight.any() else {"U": outcome.objective}  # The weight follows the factor.
    return Solution(outcome, design, details={"regime": "U", "duals": duals})


def _as_layout(case: Case) -> Layout:
    """Yield under the factored loads is the same as a lower stress under the loads themselves."""
    truss, materials = truss_of(case), materials_of(case)
    states, stress = (
        truss.governs_strength,
        float(materials.yield_stress[0]) / case.parameters["collapse_factor"],
    )
    return Layout(
        axes=truss.axes,
        nodes=truss.nodes,
        position=truss.position,
        free=truss.free,
        turn=truss.turn,
        states=tuple(truss.states[state] for state in np.flatnonzero(states)),
        loads=truss.nodal_loads[states],
        unit_weights=truss.own_weight[states] * materials.unit_weight[0],
        tension_limit=stress,
        compression_limit=stress,
        joint_cost=0.0,
        max_length=math.inf,
        region=None,
    )
