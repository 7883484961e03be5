"""Which blocks of limits hold a design where it is, and what each costs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hingeline.analysis.assessment import Design, Named
from hingeline.analysis.truss.checking import usage_of
from hingeline.data.faults import listing
from hingeline.data.structures.truss import group_weights, limits_of, sections_of, truss_of
from hingeline.models.truss.start import load
from hingeline.search.binding import NEGLIGIBLE
from hingeline.search.solution import Solution
from hingeline.search.truss.candidates import Candidate
from hingeline.search.truss.local import KEEPING_THIN

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

    from hingeline.data import Case
    from hingeline.search.job import Job
    from hingeline.solvers import Outcome

NO_REGIME = "none"
AT_LIMIT = 0.999
NEAR_HIGHEST = 0.95
"""Sections meet no limit exactly, so a block counts if its utilisation is this near the highest."""


def solution_of(job: Job, best: Candidate) -> Solution:
    """Leave the design in the model, and name its regime: by duals if any, or else by utilisation."""
    case, outcome = job.case, best.outcome
    if not outcome.has_point:
        return Solution(outcome, notes=_unlimited(job) if outcome.status == "failed" else [])
    load(best.values)
    design = design_in(case, job.model) if case.rows("catalogue") else _named(case, best.areas)
    blocks, duals = limits_of(case).blocks, None
    if outcome.duals and job.formulation == "simultaneous" and "F" not in blocks:
        duals = {block: dual for block, dual in _block_duals(job, outcome).items() if block in blocks}
        binding = [block for block in blocks if duals[block] > NEGLIGIBLE * abs(best.weight)]
    else:
        usage = usage_of(case, design)
        used = {block: usage.peak(block).utilisation for block in blocks}
        smallest = [min(choice.values()) for choice in sections_of(case).values()]
        stepped_up = smallest and (best.areas > smallest).any()
        level = NEAR_HIGHEST * max(used.values(), default=1.0) if stepped_up else AT_LIMIT
        binding = [block for block in blocks if used[block] >= level > 0]
    details = {"regime": "+".join(binding) or NO_REGIME, "duals": duals}
    if (thin := _thin(job, best.areas)).any():
        groups = listing(truss_of(case).groups[group] for group in np.flatnonzero(thin))
        note = (
            f"These groups have next to no area, but are needed to hold a load or a limited node: {groups}. "
            "Give a min_area that can be built."
        )
        nominal = {"nominal_weight": float(group_weights(case) @ (best.areas * thin))}
        return Solution(outcome, design, nominal, details, notes=[note])
    return Solution(outcome, design, details=details, notes=_unlimited(job, best.areas))


def design_in(case: Case, model: ConcreteModel) -> Design:
    """The design that a solved model holds, with the names of its sections if it chooses among any."""
    sections, choice = sections_of(case), model.component("choice")
    if not sections or choice is None:
        return _named(
            case, np.array([max(model.area[g](exception=False) or 0.0, 0.0) for g in truss_of(case).groups])
        )
    taken = {group: name for (group, name), chosen in choice.items() if (chosen.value or 0.0) > 0.5}
    return {group: Named(sections[group][taken[group]], taken[group]) for group in sections}


def _named(case: Case, areas: np.ndarray) -> Design:
    return dict(zip(truss_of(case).groups, areas.tolist(), strict=True))


def _block_duals(job: Job, outcome: Outcome) -> dict[str, float]:
    """For each block, the weight gained as its limits tighten in proportion: 1 % adds a hundredth of it."""
    duals = dict.fromkeys("SBDU", 0.0)
    bounded = {"stress": "S", "displacement": "D"}
    for variable, rate in outcome.bound_duals.items():
        if rate and (block := bounded.get(variable.parent_component().name)):
            duals[block] -= rate * variable.value
    for constraint, rate in outcome.duals.items():
        family = constraint.parent_component().local_name if rate else None
        if family == "buckling":
            duals["B"] += rate * job.model.stress[constraint.index()].value
        elif family in ("tension_yield", "compression_yield"):
            duals["U"] -= rate * abs(job.model.collapse_force[constraint.index()].value)
    return {block: max(dual, 0.0) for block, dual in duals.items()}


def _thin(job: Job, areas: np.ndarray) -> np.ndarray:
    """By group: whether the search has kept it at a nominal area."""
    is_thin = (areas > 0) & (areas < 1e-5 * areas.max()) & (limits_of(job.case).least == 0)
    return is_thin & (KEEPING_THIN in job.assisted_by)


def _unlimited(job: Job, areas: np.ndarray | None = None) -> list[str]:
    """A warning of groups that no limit keeps from carrying a force on next to no area."""
    truss, limits = truss_of(job.case), limits_of(job.case)
    if not limits.blocks:
        return ["No limit is given, so only the bounds on the areas decide the design."]
    if (
        {"U", "F"} & set(limits.blocks)
        or job.case.rows("catalogue")
        or np.isfinite(limits.displacement).all()
    ):
        return []
    guarded = np.isfinite(limits.tension) & np.isfinite(np.minimum(limits.compression, limits.inertia_factor))
    exposed = ~guarded & (limits.least[truss.group_of] == 0)
    if areas is not None:
        exposed &= ((areas > 0) & (areas < 1e-4 * areas.max()))[truss.group_of]
    if not exposed.any():
        return []
    groups = listing(truss.groups[group] for group in np.unique(truss.group_of[exposed]))
    return [
        f"These groups may shrink towards zero while they carry load: {groups}. "
        "Give them a least area, or limits on both tension and compression."
    ]
