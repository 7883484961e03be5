"""The case's code for the strength of members, and the sections that it can judge."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hingeline.analysis.plane_frame.curves import Array
from hingeline.analysis.steel_frame import aisc
from hingeline.analysis.steel_frame.members import Members
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault, listing
from hingeline.data.pieces import blaming
from hingeline.data.sections import Section


def clauses(members: Members, case: Case) -> dict[str, Array]:
    """The utilisation under each clause, by strength combination and member."""
    code = case.parameters["code"]
    if code == "aisc":
        return aisc.aisc(members, case)
    if code == "stress":
        return {"stress": members.stress / case.parameters["allowable_stress"]}
    return {} if code == "none" else _own_clauses(members, case, code)


def _own_clauses(members: Members, case: Case, code: Any) -> dict[str, Array]:
    name, shape = code.rpartition("@")[0], members.moment.shape
    if code.function is None:
        message = (
            f"the code {name} is a function of your own, which a stored case does not hold. Give it with "
            f"case.with_parameters(code={name}), or register it by register_code in a --plugin file. "
            f"If it has changed since, also set code={name}."
        )
        raise CaseError(case.fault(message))
    with blaming("code", code.function):
        found = code.function(members, case)
    try:
        named = found if isinstance(found, Mapping) else {name: found + 0}
        arrays = {str(k): np.broadcast_to(np.asarray(v, float), shape) for k, v in named.items()}
    except (TypeError, ValueError):
        arrays = {}
    if not arrays:
        raise CaseError(f"the code {name} must return a dict of utilisations, each shaped as members.moment.")
    return {clause: np.where(np.isnan(used), np.inf, used) for clause, used in arrays.items()}


def require_covered(case: Case, sections: Mapping[str, Mapping[str, Section]]) -> None:
    """Refuse by name each of these sections, given by group, that the case's limits cannot judge."""
    if faults := list(_uncovered(case, sections)):
        raise CaseError(faults)


def _uncovered(case: Case, sections: Mapping[str, Mapping[str, Section]]) -> Iterator[Fault]:
    given, code = case.parameters, case.parameters["code"]
    needs = dict.fromkeys(["plastic_modulus"] if given["collapse_factor"] else [], "collapse_factor")
    needs |= dict.fromkeys(
        {"aisc": aisc.NEEDS, "stress": ["section_modulus"]}.get(code, ()), f"the code {code}"
    )
    every = {name: section for offered in sections.values() for name, section in offered.items()}
    rows, lacking = {row.section: row for row in case.rows("catalogue")}, set()
    for column, needer in needs.items():
        if names := [name for name, section in every.items() if math.isnan(getattr(section, column))]:
            lacking.update(names)
            message = f"is not given for {listing(names)}, and {needer} needs it. Fill it in."
            yield case.fault(message, "catalogue", rows[names[0]], column)
    groups = {row.group: row for row in case.rows("groups")}
    for name, section in every.items() if code == "aisc" else ():
        if name not in lacking and (reason := aisc.not_covered(section, given)):
            row = next(groups[group] for group, offered in sections.items() if name in offered)
            message = f"the code aisc does not cover {name}: {reason}. Leave it out, or use another code."
            yield case.fault(message, "groups", row, "sections")
