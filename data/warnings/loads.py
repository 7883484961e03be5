"""Loads that will not reach the design as their author thinks. The table `combinations` brings these."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from hingeline.data.cells import is_total
from hingeline.data.faults import Fault, first_few, listing
from hingeline.data.schema import SELF_WEIGHT
from hingeline.data.structures.load_states import (
    LoadState,
    has_self_weight,
    load_case_names,
    load_states,
    service_states,
    strength_states,
)
from hingeline.data.warnings.names import words_of
from hingeline.data.warnings.settings import set_cells

if TYPE_CHECKING:
    from hingeline.data.case import Case

_PERMANENT = {"dead", "deadload", "permanent", "dl", "sdl", "gk", "self", "selfweight"}
_VARIABLE = {
    "live",
    "liveload",
    "imposed",
    "variable",
    "snow",
    "wind",
    "seismic",
    "earthquake",
    "ll",
    "qk",
    "wl",
}
_SERVICE_LIMITS = ("displacement_limit", "drift_limit", "sway_limit", "pile_head_limit", "deflection_limit")


def cases_are_combined(case: Case) -> Iterator[Fault]:
    """`dead` beside `live` are parts of a load. `dead` beside `dead+live` are combinations made by hand."""
    names = load_case_names(case)
    if case.rows("combinations") or len(names) < 2:
        return
    words = {name: {*words_of(name)} for name in names}
    permanent = [name for name in names if words[name] & _PERMANENT and not words[name] & _VARIABLE]
    variable = [
        name for name in names if words[name] & _VARIABLE and not words[name] & {*_PERMANENT, "d", "g"}
    ]
    if "C" not in names:  # the codes' letters, unless the cases are merely lettered
        permanent += [name for name in names if name in ("D", "G")]
        variable += [name for name in names if name in ("L", "Q", "S", "W")]
    if permanent and variable:
        parts = [name for name in names if name in (*permanent, *variable)]
        message = (
            f"the load cases {listing(parts)} are each carried alone, never together. "
            "To add them up, give a table combinations, with a column of factors for each."
        )
        yield _at_load_case(case, variable[0], message)


def none_is_a_total(case: Case) -> Iterator[Fault]:
    """Other tables refuse a spreadsheet's last line, but a combination may really be the sum of others."""
    states = load_states(case) if case.rows("combinations") else ()
    if len(states) > 2 and is_total(states[-1].name):
        *above, last = states
        sums = {name: sum(state.factors.get(name, 0.0) for state in above) for name in last.factors}
        if sums and all(math.isclose(sums[name], last.factors[name], rel_tol=1e-3) for name in sums):
            message = f"'{last.name}' is the total of the rows above. Remove it, or rename it if it is meant."
            yield case.fault(message, "combinations", case.rows("combinations")[-1])


def every_load_is_used(case: Case) -> Iterator[Fault]:
    yield from _unused(case, load_states(case), "combination")


def every_load_is_used_for_strength(case: Case) -> Iterator[Fault]:
    """For a kind that passes over the service rows."""
    yield from _unused(case, strength_states(case), "strength combination")
    for setting, row in set_cells(case, "combinations"):
        if row.limit == "service" and setting.field.name != "limit":
            message = (
                "has no effect, since this kind has no service limits. Set a strength combination's factor."
            )
            yield Fault(message, setting.name)


def every_limit_is_loaded(case: Case) -> Iterator[Fault]:
    if not case.rows("combinations"):
        return
    limits = [name for name in _SERVICE_LIMITS if case.parameters.get(name) is not None]
    limits += ["displacement_limits"] * bool(case.rows_if_any("displacement_limits"))
    if not strength_states(case):
        message = "every combination is for service, so strength is never checked. Add one for strength."
        yield case.fault(message, "combinations", None, "limit")
    if limits and not service_states(case):
        message = f"every combination is for strength, so nothing is held to {listing(limits)}."
        yield case.fault(f"{message} Add one for service.", "combinations", None, "limit")


def _unused(case: Case, states: Sequence[LoadState], what: str) -> Iterator[Fault]:
    if not (rows := {row.combination: row for row in case.rows("combinations")}):
        return
    used = {name for state in states for name in state.factors}
    remedy = "so the design does not carry it. Give it a factor in combinations, or remove it."
    yield from first_few(
        _at_load_case(case, name, f"no {what} uses load case '{name}', {remedy}")
        for name in load_case_names(case)
        if name not in used
    )
    if has_self_weight(case) and not any(state.self_weight for state in states):
        yield case.fault(
            f"parameter unit_weight has no effect, since no {what} uses the structure's weight. "
            f"Give combinations a column {SELF_WEIGHT}, with its factors."
        )
    yield from first_few(
        case.fault(
            f"combination '{state.name}' holds no load. Give it a factor, or remove it.",
            "combinations",
            rows[state.name],
        )
        for state in states
        if not (state.factors or state.self_weight)
    )


def _at_load_case(case: Case, name: str, message: str) -> Fault:
    rows = ((table, row) for table in case.schema.load_tables for row in case.rows(table) if row.case == name)
    return case.fault(message, *next(rows), "case")
