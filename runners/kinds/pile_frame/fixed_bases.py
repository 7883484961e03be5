"""The usual way beside the joint optimum: design the frame on fixed bases, then piles for its reactions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.analysis.assessment import Design
from hingeline.data import Case, CaseError
from hingeline.data.structures.pile_frame import pile_frame
from hingeline.models import build
from hingeline.models.pile_frame.sections import plates_in
from hingeline.runners.solving import check, run_job
from hingeline.search.job import Job
from hingeline.search.solution import Solution

if TYPE_CHECKING:
    from hingeline.runners.result import Check, Result


class _NoDesign(Exception):
    """A step found no design, for the reason given."""


def add_comparison(job: Job, joint: Solution) -> None:
    """Give a solution the table `fixed_bases`, and its main figures as quantities."""
    if not (job.case.rows("piles") and job.case.rows("members")):
        raise CaseError(
            "compare_fixed_bases needs a frame and its piles. Add the missing table, or leave it off."
        )
    found = {"joint": check(job.case, joint.design or {})}
    try:
        found["fixed_bases"] = check(job.case, _designed_apart(job))
        found["strengthened"] = _strengthened(job, found["fixed_bases"])
    except _NoDesign as reason:
        joint.notes.append(f"The comparison with fixed bases is incomplete. {reason}")
    if job.given_model is not None:
        joint.notes.append(
            "Additions to the model hold for the joint design, but not for those on fixed bases."
        )
    for name, checked in list(found.items())[1:]:
        joint.quantities[f"{name}_cost"] = checked.objective or 0.0
    if "fixed_bases" in found:
        joint.notes += [f"In the design on fixed bases: {note}" for note in found["fixed_bases"].notes]
        joint.quantities["fixed_bases_utilisation"] = found["fixed_bases"].load_utilisation
    rows = [_row(name, checked) for name, checked in found.items()]
    joint.tables["fixed_bases"] = lambda: pd.DataFrame(rows)


def _row(name: str, checked: Check) -> dict[str, Any]:
    verdict = {key: getattr(checked, key) for key in ("load_utilisation", "verified", "governing")}
    return {"design": name, "cost": checked.objective, **verdict, **checked.sizes}


def _designed_apart(job: Job) -> Design:
    case = job.case
    heads, tables = [row.node for row in case.rows("piles")], case.tables
    supports = {row.node: " ".join(row.fixed) for row in case.rows("supports")}

    def groups_of(table: str) -> pd.DataFrame | None:
        groups = tables.get("groups")
        return None if groups is None else groups[groups["group"].isin(tables[table]["group"])]

    def held(fixed: dict[str, str]) -> pd.DataFrame:
        return pd.DataFrame(list(fixed.items()), columns=["node", "fixed"])

    on_rock = held(supports | dict.fromkeys(heads, "x y rz"))
    frame = _solved(job, "frame", case.with_tables(piles=None, supports=on_rock, groups=groups_of("members")))
    loads = frame.tables["reactions"].query("node in @heads").copy()
    loads[["fx", "fy", "mz"]] *= -1
    piles_alone = case.with_tables(
        nodes=tables["nodes"].query("node in @heads"),
        members=None,
        supports=held({node: fixed for node, fixed in supports.items() if node in heads}),
        loads=loads,
        member_loads=None,
        groups=groups_of("piles"),
    )
    return frame.sizes | _solved(job, "piles", piles_alone).sizes


def _strengthened(job: Job, apart: Check) -> Check:
    """The cheapest design that passes with no plate smaller than it was."""
    if apart.verified:
        return apart
    model = build(job.case, "direct")
    for name, group in pile_frame(job.case).groups.items():
        for dimension, variable in zip(group.dimensions, plates_in(model, name, group), strict=True):
            variable.setlb(apart.sizes[f"{name}.{dimension}"])
    return _solved(job, "strengthened design", job.case, model)


def _solved(job: Job, what: str, case: Case, model: Any = None) -> Result:
    """Each step is solved by `direct`, which any design that `two-level` allows is open to."""
    case = case.with_parameters(compare_fixed_bases=False)
    settings = job.solver_name, job.options, job.time_left(), job.starts, job.seed, job.log
    result = run_job(Job(case, "direct", *settings, given_model=model))
    if not result.success:
        raise _NoDesign(f"No {what} was found: {result.message}")
    return result
