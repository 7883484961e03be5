"""The optimiser's claim, cut down to what the check, the user's rules and the bound support."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from hingeline.analysis.assessment import UTILISATION_LIMIT, Assessment
from hingeline.solvers import PROOF_GAP, Outcome

UNPROVEN = "The solver's bound does not prove the checked objective to be the least."


@dataclass
class Verdict:
    status: str
    message: str
    bound: float | None = None
    """On the case's own objective."""
    model_objective: float | None = None
    model_bound: float | None = None
    notes: list[str] = field(default_factory=list)


def judge(outcome: Outcome, found: Assessment | None, broken: str | None, sought: float | None) -> Verdict:
    """`broken` is a rule that the design breaks. `sought` is its value in an objective not the case's."""
    if found is None:
        status = "infeasible" if outcome.status == "infeasible" else "failed"
        return Verdict(status, outcome.message, outcome.bound, None, outcome.bound)
    value = found.objective if sought is None else sought
    verdict = Verdict(outcome.status, outcome.message, None, value, outcome.bound)
    gap = math.inf if outcome.bound is None else abs(value - outcome.bound)
    if not found.max_utilisation <= UTILISATION_LIMIT:
        failure = f"The design fails its check: {found.governing}, utilisation {found.max_utilisation:.6g}."
        verdict.status, verdict.message = "failed", f"{failure} {outcome.message}".strip()
    elif broken:
        verdict.status, verdict.message = "failed", f"The design does not obey what was added: {broken}."
    elif outcome.status == "optimal" and gap > max(PROOF_GAP * abs(value), 0 if sought is None else 1e-9):
        verdict.status, verdict.message = "feasible", UNPROVEN
    if (
        outcome.bound is not None
        and verdict.status != "failed"
        and (sought is None or verdict.status == "optimal")
    ):
        verdict.model_bound = min(outcome.bound, value)
    if sought is None:
        verdict.bound = verdict.model_bound
    return verdict
