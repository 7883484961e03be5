"""What can be said quickly of a truss problem: a lower bound on its weight, or that it has no design."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hingeline.analysis.assessment import UTILISATION_LIMIT
from hingeline.analysis.truss.elastic import respond
from hingeline.analysis.truss.geometry import present
from hingeline.analysis.truss.usage import LIMIT_NAMES, Usage
from hingeline.data.structures.truss import inertias_of, limits_of, sections_of, truss_of
from hingeline.models.truss import statical
from hingeline.solvers import get_solver
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.data import Case

STATICAL = "statical bound"


class Relaxation(NamedTuple):
    """The optimum without compatibility: its weight and group areas, or else whether there can be none."""

    bound: float | None = None
    areas: np.ndarray | None = None
    infeasible: bool = False


def relax(case: Case, time_limit: float | None) -> Relaxation:
    if _too_flexible(case):
        return Relaxation(infeasible=True)
    model = statical(case)
    outcome = solve_whole(get_solver("highs"), model, time_limit)
    if outcome.status != "optimal":
        return Relaxation(outcome.bound, infeasible=outcome.status == "infeasible")
    return Relaxation(outcome.bound, np.array([area.value for area in model.area.values()]))


def conflict(case: Case) -> str:
    """The limits that fail with every group at its greatest area, as a sentence; empty if there are none."""
    usage = _at_greatest(case)
    if usage is None:
        return ""
    peaks = {block: usage.worst(block) for block in usage.limits.blocks}
    failing = {block: peak for block, peak in peaks.items() if peak.utilisation > UTILISATION_LIMIT}
    if not failing:
        return ""
    names = " and ".join(LIMIT_NAMES[block] for block in failing)
    places = dict.fromkeys(f"{peak.where} (utilisation {peak.utilisation:.4g})" for peak in failing.values())
    return (
        f"Even with every group at its greatest area, the limit on {names} is not met: {'; '.join(places)}. "
        "Allow larger areas, or ease that limit."
    )


def _at_greatest(case: Case) -> Usage | None:
    if sections := sections_of(case):
        inertias = inertias_of(case)
        largest = [
            max((area, inertias[group][name]) for name, area in listed.items())
            for group, listed in sections.items()
        ]
        areas, of_largest = np.array(largest).T
        return Usage(case, areas, inertias=of_largest)
    greatest = limits_of(case).greatest
    bounded = np.isfinite(greatest)
    if not bounded.any():
        return None
    return Usage(case, np.where(bounded, greatest, 1e4 * greatest[bounded].max() or 1.0))


def _too_flexible(case: Case) -> bool:
    """Whether even the stiffest design takes more work from the loads than the displacement limits allow.

    That work can only rise as any area falls, unless the loads fall too, as self-weight does. A single
    displacement may fall, so it would prove nothing.
    """
    truss, limits = truss_of(case), limits_of(case)
    if "D" not in limits.blocks or not np.isfinite(limits.greatest).all():
        return False
    areas = limits.greatest[truss.group_of]
    if not present(areas).all():
        return False
    work = (respond(case, areas).displacement * truss.loads).sum(axis=1)
    allowed = (abs(truss.loads) * np.where(truss.loads != 0, limits.displacement, 0.0)).sum(axis=1)
    return bool((work > allowed * UTILISATION_LIMIT)[truss.service & (truss.own_weight == 0)].any())
