"""The keys of a finished sweep that had no effect.

A limit that does not bind leaves the results alone too, so a key is idle only if it leaves the model alone.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from contextlib import closing
from typing import Any

from hingeline.models import build
from hingeline.reports.record import SUCCESSES
from hingeline.runners.engine.attempts import Record
from hingeline.runners.sweeping.plan import Plan, Point, Runner
from hingeline.runners.sweeping.points import Points
from hingeline.search.solution import NO_SOLVER

_RESULTS = ("status", "objective", "model_objective", "max_utilisation", "design", "quantities")


def idle_keys(plan: Plan, points: Points, records: Iterable[Record]) -> dict[str, str]:
    """A warning for each such key, unless the rows already have one that names it."""
    warnings = {}
    for place, key in enumerate(plan.keys.values()):
        if key.role in ("case", "piece", "builder") and _changes_nothing(plan, points, records, place):
            warnings[key.name] = (
                f"The swept key {key.name} has no effect: it changes neither the model nor the result. "
                "Vary what overrides it, or leave it out."
            )
        elif key.name in ("seed", "starts") and key.role == "request" and _starts_once(records, place):
            warnings[key.name] = (
                f"The swept key {key.name} has no effect: no point made more than one start. "
                "Choose a local solver and give it several starts, or leave the key out."
            )
    return {name: text for name, text in warnings.items() if not _already_told(name, records)}


def _survey(records: Iterable[Record], place: int) -> tuple[Record, Any, bool] | None:
    """A row with a design, another value of the key, and whether the table holds such pairs.

    None as soon as two rows that differ in this key alone differ in their results.
    """
    results: dict[int, int] = {}
    first, other, paired = None, [], False
    for record in records:
        if record.get("refused") or record.get("raised") or record.get("lost"):
            continue
        point, result = list(record["point"]), hash(_result(record))
        value, rest = point.pop(place), hash(tuple(point))
        paired = paired or rest in results
        if results.setdefault(rest, result) != result:
            return None
        first = first or (record if record["status"] in SUCCESSES else None)
        if first and value != first["point"][place]:
            other = [value]
    return (first, other[0], paired) if first and other else None


def _changes_nothing(plan: Plan, points: Points, records: Iterable[Record], place: int) -> bool:
    if not (found := _survey(records, place)):
        return False
    first, value, paired = found
    here = points.changes(tuple(first["point"]))
    there = points.changes((*first["point"][:place], value, *first["point"][place + 1 :]))
    try:
        if _model_text(plan, here) != _model_text(plan, there):
            return False
    except Exception:  # Samples need not hold this point, and it may be bad input.
        return False
    with closing(Runner(plan, ())) as runner:
        return paired or _result(runner.solve(there)) == _result(first)


def _starts_once(records: Iterable[Record], place: int) -> bool:
    found = _survey(records, place)
    return bool(found and found[2]) and all(record.get("starts", 1) == 1 for record in records)


def _result(record: Record) -> str:
    return repr([record.get(name) for name in _RESULTS])


def _model_text(plan: Plan, point: Point) -> str:
    case, request, text = plan.case_at(point), plan.request_at(point), io.StringIO()
    formulation, solver = request.method(case)
    if solver != NO_SOLVER:
        builder = request.own_formulation(case) or formulation
        build(case, builder, rules=request.rules, objective=request.objective).pprint(text)
    return text.getvalue()


def _already_told(name: str, records: Iterable[Record]) -> bool:
    named = re.compile(rf"\b{re.escape(name)}\b.*no effect")
    return any(named.search(warning) for record in records for warning in record.get("warnings", ()))
