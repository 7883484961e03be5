"""The usual way beside the joint optimum: design the frame on fixed bases, then piles for its reactions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from hingeline.analysis.assessment import UTILISATION_LIMIT, Assessment, Design
from hingeline.analysis.pile_frame.checking import assess
from hingeline.data import Case, CaseError
from hingeline.data.schema import SELF_WEIGHT
from hingeline.data.structures.pile_frame import pile_frame
from hingeline.models.pile_frame.sections import plates_in
from hingeline.search.job import Effort, Job
from hingeline.search.pile_frame import direct
from hingeline.search.solution import Solution


class _Checked(NamedTuple):
    sizes: Design
    found: Assessment

    @property
    def verified(self) -> bool:
        return self.found.max_utilisation <= UTILISATION_LIMIT


def side_job(job: Job, case: Case) -> Job:
    """Another case by the same solver, on the same clock. `direct` admits any design of `two-level`."""
    return replace(job, case=case, formulation="direct", given_model=None, built_model=None, effort=Effort())


class _NoDesign(Exception):
    """A step found no design, for the reason given."""


def add_comparison(job: Job, joint: Solution) -> None:
    """Give a solution the table `fixed_bases`, and its main figures as quantities."""
    if not (job.case.rows("piles") and job.case.rows("members")):
        raise CaseError(
            "compare_fixed_bases needs a frame and its piles. Add the missing table, or leave it off."
        )
    found = {"joint": _checked(job.case, joint.design or {})}
    try:
        found["fixed_bases"] = _checked(job.case, _designed_apart(job))
        found["strengthened"] = _strengthened(job, found["fixed_bases"])
    except _NoDesign as reason:
        joint.notes.append(f"The comparison with fixed bases is incomplete. {reason}")
    if job.given_model is not None:
        joint.notes.append(
            "Additions to the model hold for the joint design, but not for those on fixed bases."
        )
    for name, checked in list(found.items())[1:]:
        joint.quantities[f"{name}_cost"] = checked.found.objective
    if "fixed_bases" in found:
        joint.notes += [f"In the design on fixed bases: {note}" for note in found["fixed_bases"].found.notes]
        joint.quantities["fixed_bases_utilisation"] = found["fixed_bases"].found.details["load_utilisation"]
    rows = [_row(name, checked) for name, checked in found.items()]
    joint.tables["fixed_bases"] = lambda: pd.DataFrame(rows)


def _checked(case: Case, sizes: Design) -> _Checked:
    return _Checked(sizes, assess(case, sizes))


def _row(name: str, checked: _Checked) -> dict[str, Any]:
    found = checked.found
    verdict = {**found.details, "verified": checked.verified, "governing": found.governing}
    return {"design": name, "cost": found.objective, **verdict, **checked.sizes}


def _designed_apart(job: Job) -> Design:
    case = job.case
    heads, tables = [row.node for row in case.rows("piles")], case.tables
    supports = tables.get("supports", pd.DataFrame({"node": []}))
    at_heads = supports["node"].isin(heads)

    def groups_of(table: str) -> pd.DataFrame | None:
        groups = tables.get("groups")
        return None if groups is None else groups[groups["group"].isin(tables[table]["group"])]

    on_rock = pd.DataFrame(
        [*supports[~at_heads].to_dict("records"), *({"node": n, "fixed": "fixed"} for n in heads)]
    )
    above = case.with_tables(piles=None, supports=on_rock, groups=groups_of("members"))
    frame = _solved("frame", side_job(job, above))
    loads = frame.found.tables["reactions"]().query("node in @heads").copy()
    loads[["fx", "fy", "mz"]] *= -1
    piles_alone = case.with_tables(
        nodes=tables["nodes"].query("node in @heads"),
        members=None,
        supports=supports[at_heads] if at_heads.any() else None,
        member_loads=None,
        point_loads=None,
        groups=groups_of("piles"),
        **_as_the_same_states(case, loads),
    )
    return frame.sizes | _solved("piles", side_job(job, piles_alone)).sizes


def _as_the_same_states(case: Case, loads: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each combination's reactions as a load case, with its limits and its factor on the piles' weight."""
    if not case.rows("combinations"):
        return {"loads": loads}
    states, rows = pile_frame(case).states, []
    names = {name: f"reactions {number}" for number, name in enumerate(states, 1)}
    for row in case.rows("combinations"):
        factors = {each: float(name == row.combination) for name, each in names.items()}
        factors[SELF_WEIGHT] = states[row.combination].self_weight
        rows.append({"combination": row.combination, "limit": row.limit, **factors})
    return {"loads": loads.assign(case=loads["case"].map(names)), "combinations": pd.DataFrame(rows)}


def _strengthened(job: Job, apart: _Checked) -> _Checked:
    """The cheapest design that passes with no plate smaller than it was."""
    if apart.verified:
        return apart
    again = side_job(job, job.case)
    for name, group in pile_frame(job.case).groups.items():
        for dimension, variable in zip(group.dimensions, plates_in(again.model, name, group), strict=True):
            variable.setlb(apart.sizes[f"{name}.{dimension}"])
    return _solved("strengthened design", again)


def _solved(what: str, job: Job) -> _Checked:
    solution = direct.optimise(job)
    checked = _checked(job.case, solution.design) if solution.design else None
    if checked is None or not checked.verified:
        reason = solution.outcome.message if checked is None else f"{checked.found.governing} is exceeded."
        raise _NoDesign(f"No {what} was found: {reason}")
    return checked
