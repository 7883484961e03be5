"""Continuous areas under frequency limits: a race between starts, and a proof if only mode 1 is limited."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pyomo.core import Objective

from hingeline.analysis.truss.usage import Usage
from hingeline.data import CaseError
from hingeline.data.structures.truss import Limits, truss_of
from hingeline.models.truss import statical
from hingeline.models.truss.frequency import Pencil, as_inequality, broken_rows, without_frequency_rows
from hingeline.models.truss.start import analysed, load
from hingeline.search.truss.candidates import Candidate, candidate, model_limits, without_proof
from hingeline.search.truss.descent import Descent
from hingeline.solvers import PROOF_GAP, Outcome, fitting_solvers
from hingeline.solvers.driver import INFEASIBLE
from hingeline.solvers.generation import missing_rows, solve_whole

if TYPE_CHECKING:
    from hingeline.search.job import Job

ROUGH, FINE = 2e-3, 1e-6
"""The tolerances to which every start is run, and then the best few."""
FINALISTS, CLOSE = 3, 5e-3
"""At most so many go on, of those within this share of the best."""
MOST_STARTS, LINEAR_BUDGET, NONLINEAR_BUDGET = 24, 12_000, 60
"""By default, the starts times the members, and times the load cases in an NLP, stay within a budget."""
FLOOR = 1e-6
"""The share of the start's largest area that stands in for a least area of zero."""
SCALINGS = (1.0, 1.001, 1.01, 1.03, 1.1, 1.3, 2.0, 5.0)
MOST_CUTS = 300
TOWARDS = (0.01, 0.1, 1.0)
"""Where a proof's rows are made, as shares of the way from the best design to the bound's own."""


def size_for_frequencies(job: Job) -> Candidate:
    _require_a_scale(job)
    pencil, (limits, first) = Pencil(job.case), _floored(job)
    descents, proof = [Descent(job, pencil, limits, first)], None
    descents[0].run(FINE)
    if descents[0].rests_on_first_mode:
        best = _winner(job, descents)
        proof = _bound(job, pencil, best if best.outcome.has_point else None, descents[0].areas)
    if not (proof and (proof.status == "infeasible" or best.meets(proof.bound))):
        _race(job, descents, _random_starts(job, limits, first))
        best = _winner(job, descents)
    job.effort.ends += [descent.trail[-1][0] if descent.is_settled(FINE) else None for descent in descents]
    if best.outcome.timed_out and not best.outcome.has_point and job.assist and job.given_model is None:
        best = _scaled_up(job, min(descents, key=lambda descent: descent.merit), best)
    if best.outcome.has_point:
        return best.bounded_by(proof.bound) if proof else best
    if proof and proof.status == "infeasible":
        return candidate(job, Outcome("infeasible", message=f"{INFEASIBLE} {_nearest(descents)}"))
    return best


def _require_a_scale(job: Job) -> None:
    truss, limits = truss_of(job.case), model_limits(job)
    has_scale = truss.masses[truss.node_of].any() or limits.least.any() or job.given_model is not None
    if limits.blocks == "F" and not has_scale:
        message = (
            "a truss with no mass but its own keeps its frequencies as all its areas shrink, so the lightest "
            "has no area. Give the table masses, or a min_area."
        )
        raise CaseError(job.case.fault(message))


def _floored(job: Job) -> tuple[Limits, np.ndarray]:
    """The model's limits with no least area of zero, and its own areas within them."""
    limits, areas = model_limits(job), np.array([area.value or 0.0 for area in job.model.area.values()])
    largest = areas.max() or 1.0
    least = np.where(limits.least > 0, limits.least, FLOOR * largest)
    limits = replace(limits, least=least, greatest=np.maximum(limits.greatest, least))
    return limits, np.clip(np.where(areas > 0, areas, largest / 10), least, limits.greatest)


def _race(job: Job, descents: list[Descent], starts: Iterator[np.ndarray]) -> None:
    """Descend from each start. Starts that were asked for, or are to be compared, all run to the end."""
    for areas in starts:
        if descents[-1].timed_out:
            break
        descents.append(Descent(job, descents[0].pencil, descents[0].limits, areas))
        descents[-1].run(FINE if job.starts or not job.assist else ROUGH)
    ranked = sorted(descents, key=lambda descent: descent.merit)
    for descent in ranked[:FINALISTS]:
        if descent.converged and descent.merit - ranked[0].merit <= CLOSE * abs(ranked[0].merit):
            descent.run(FINE)


def _random_starts(job: Job, limits: Limits, first: np.ndarray) -> Iterator[np.ndarray]:
    """Areas that are spread evenly in size, and in order of magnitude, by turns."""
    random, truss = np.random.default_rng(job.seed), truss_of(job.case)
    if limits.service:
        count = min(NONLINEAR_BUDGET // (len(truss.members) * len(truss.governing)), MOST_STARTS // 4)
    elif list(limits.frequency) == [1]:
        count = 1
    else:
        count = max(min(LINEAR_BUDGET // len(truss.members), MOST_STARTS), MOST_STARTS // 4)
    for number in range((job.starts or count) - 1):
        shares = random.uniform(size=len(first))
        areas = 3 * first.max() * (10 ** (-2 * shares) if number % 2 else shares)
        yield np.clip(areas, limits.least, limits.greatest)


def _winner(job: Job, descents: list[Descent]) -> Candidate:
    timed_out = any(descent.timed_out for descent in descents)
    finished = [descent for descent in descents if descent.best]
    if not finished:
        stuck = next((descent.stuck for descent in descents if descent.stuck), None)
        if stuck and all(descent.stuck for descent in descents):
            return candidate(job, without_proof(stuck))
        message = f"No start met the frequency limits, which is no proof that none can. {_nearest(descents)}"
        message = f"The time limit was reached. {message}" if timed_out else message
        return candidate(job, Outcome("failed", message=message, timed_out=timed_out))
    winner = min(finished, key=lambda descent: descent.rank(FINE))
    assert winner.best is not None
    trail = descents[0].trail + (winner.trail if winner is not descents[0] else [])
    history = pd.DataFrame(trail, columns=["objective", "violation"]).rename_axis("iteration").reset_index()
    outcome = Outcome(
        "local" if winner.is_settled(FINE) else "feasible",
        winner.best.outcome.objective,
        message="The steps on frequency rows "
        + ("converged." if winner.is_settled(FINE) else "were cut short."),
        iterations=sum(len(descent.trail) - 1 for descent in descents),
        timed_out=timed_out,
        history=history,
    )
    return replace(winner.best, outcome=outcome)


def _scaled_up(job: Job, descent: Descent, failed: Candidate) -> Candidate:
    """Until they converge, the steps fall a little short of the limits. Larger areas mostly mend that."""
    for factor in SCALINGS:
        areas = np.minimum(factor * descent.areas, descent.limits.greatest)
        if Usage(job.case, areas).worst().utilisation <= 1:
            job.credit("scaling up")
            load(analysed(job.model, job.case, descent.limits, areas))
            message = "The time limit ended the search, and its last design was scaled up to pass the check."
            return candidate(job, Outcome("feasible", job.model.weight(), message=message, timed_out=True))
    return failed


def _nearest(descents: list[Descent]) -> str:
    nearest = min(descents, key=lambda descent: descent.trail[-1][1])
    short = [
        f"mode {mode} at {np.sqrt(max(nearest.squares[mode - 1], 0.0)) / (2 * np.pi):.4g}, not {least:g}"
        for mode, least in nearest.limits.frequency.items()
        if nearest.squares[mode - 1] < nearest.pencil.squares[mode]
    ]
    advice = "Ease the frequency limit, lighten the masses, allow larger areas, or stiffen the layout."
    return f"The nearest design has {' and '.join(short)}. {advice}" if short else ""


def _bound(job: Job, pencil: Pencil, best: Candidate | None, centre: np.ndarray) -> Outcome:
    """Every row of mode 1 holds in every safe design, so a linear model with any of them gives a bound.

    Rows made near the best design raise it far sooner than those made at its own wild optimum.
    """
    model, is_linear = job.model, not model_limits(job).service
    if is_linear and not job.is_local:
        solver = job.solver
    elif job.assist and (job.given_model is None or (is_linear and "highs" in fitting_solvers(model))):
        model, solver = model if is_linear else statical(job.case), job.helper("highs")
    else:
        return Outcome("failed")
    centre, rounds = best.areas if best else centre, iter(range(MOST_CUTS))
    shapes = pencil.modes(centre)[1]

    def add(at: np.ndarray, areas: np.ndarray, by: float) -> list[Any]:
        rows = broken_rows(pencil.reduced(pencil.modes(at, shapes)[1])[1], at, -1.0)
        return [
            model.frequency.add(as_inequality(model, job.case, row))
            for row in rows[rows @ np.append(areas, 1) < -by]
        ]

    def generate(_: Any) -> list[Any]:
        areas = np.array([max(area.value, 0.0) for area in model.area.values()])
        aim = next(model.component_data_objects(Objective, active=True))()
        if next(rounds, None) is None or (
            best and abs(aim - best.outcome.objective) <= PROOF_GAP / 2 * abs(aim)
        ):
            return []
        return [
            row for share in TOWARDS for row in add(centre + share * (areas - centre), areas, 1e-6)
        ] + missing_rows(model)

    add(centre, centre, -1.0)
    with without_frequency_rows(model):
        return solve_whole(solver, model, job.time_left(), generate=generate)
