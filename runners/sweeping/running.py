"""One run of a sweep: its checks before any work, its points, and its folder."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from itertools import islice
from pathlib import Path
from typing import Any, get_args, get_type_hints

import pandas as pd

from hingeline.data import Case, CaseError, Field
from hingeline.data.faults import listing
from hingeline.data.pieces import describe, name_of
from hingeline.data.registry import registered
from hingeline.data.settings import find_setting
from hingeline.data.units import unit_text
from hingeline.runners.checking import heed
from hingeline.runners.engine.attempts import require_a_usable_row
from hingeline.runners.engine.folder import Claim, Folder, Sort, Unkept
from hingeline.runners.engine.output import Output, files_named
from hingeline.runners.engine.requests import code_in, require_method, settings_in, unit_of
from hingeline.runners.engine.running import Place, Task
from hingeline.runners.request import Request
from hingeline.runners.sweeping.idle import idle_keys
from hingeline.runners.sweeping.keys import Builder, Key, arguments_of, unknown_key
from hingeline.runners.sweeping.plan import Plan, Point, Runner
from hingeline.runners.sweeping.points import Points
from hingeline.runners.sweeping.table import Table

SWEEP = Sort("sweep", "sweep", "points.jsonl", files_named("sweep"))
MOST_TRIED = 50
"""At so many points a function is asked for a case, to find one that has each key."""


class Sweep:
    """Refuses, before any work, what would spoil every point. `changes` are for a function's cases."""

    def __init__(
        self,
        case: Case | Builder,
        request: Request,
        points: Points,
        place: Place,
        changes: Mapping[str, Any] | None = None,
    ) -> None:
        self.plan, self.points, self.place = Plan(case, request, points.by_name, changes or {}), points, place
        fixed = [name for name in ("formulation", "solver", "starts") if getattr(request, name)]
        for name in (*fixed, *(f"options.{option}" for option in request.options)):
            if name in points.by_name and points.by_name[name].role in ("request", "option"):
                raise CaseError(f"{name} is both fixed and varied. Leave out one of the two.")
        self.case = self._first_case(case) if callable(case) else case
        require_method(request, self.case, place)
        heed(self._doubts(), request.strict)

    def first_warnings(self) -> list[str]:
        """Those of the first point's input, which can be shown before the work."""
        with suppress(Exception):  # Its row says why.
            return [*self.plan.case_at(next(self._tried())).warnings, *self._doubts()]
        return self._doubts()

    def _doubts(self) -> list[str]:
        return [doubt for key in self.plan.keys.values() for doubt in key.doubts.values()]

    def run(self, output: Output) -> Table:
        with output.store(self._claim, len(self.points)) as store:
            self._solve(store)
            table = _table(self.points.keys, store)
            table.has_other_aim = self.plan.request.objective is not None
            table.units = self._key_units() | table.units_in(self.case)
            table.units |= unit_of(self.plan.request.objective, "model_objective", "model_bound")
            heed(list(store.manifest.get("warnings", {}).values()), self.plan.request.strict)
            if output.kept:
                from hingeline.runners.sweeping import page

                store.add_to("units", table.units)
                table.write(output.path / "sweep.csv")
                page.write_picture_and_page(output, self.case, table, store.manifest)
        return table

    def _solve(self, store: Folder | Unkept) -> None:
        points, records = self.points, store.records
        is_judged = "warnings" in store.manifest and all(map(records.settled, range(len(points))))
        kinds = {self.case.kind, *(registered()[0] if callable(self.plan.case) else ())}
        with self.place.running(Runner(self.plan, kinds), store, "points") as complete:
            complete(Task(number, values, points.changes(values)) for number, values in enumerate(points))
        require_a_usable_row(records)
        if not is_judged:
            store.add_to("warnings", idle_keys(self.plan, points, records))

    def _claim(self) -> Claim:
        plan, request = self.plan, self.plan.request
        settings = settings_in(request) | ({"set": dict(plan.changes)} if plan.changes else {})
        pieces, code = deepcopy(request.pieces()), dict[str, Any]()
        if callable(plan.case):
            code["case function"] = plan.case
            fixed = {
                k: repr(p.default) for k, p in arguments_of(plan.case).items() if p.default is not p.empty
            }
            pieces["case function"] = describe(plan.case) | {"arguments": fixed}
        for key in plan.keys.values():
            code[f"values of {key.name}"] = list(key.objects.values())
            if key.role == "request":
                pieces |= {f"{key.name} {n}": describe(own) for n, own in enumerate(key.objects.values(), 1)}
        _mark_varied(pieces, plan.keys)
        manifest: dict[str, Any] = {
            "keys": self.points.keys,
            "points": self.points.fingerprint(),
            "case": self.case.fingerprint(),
        }
        manifest |= {"settings": settings, **({"pieces": pieces} if pieces else {})}
        return Claim(
            SWEEP, [self.case], manifest, code_in(request, {self.case.kind}, code), not callable(plan.case)
        )

    def _tried(self) -> Iterator[Point]:
        """Points from all over the sweep, the first one first."""
        return map(self.points.changes, islice(self.points, 0, None, -(-len(self.points) // MOST_TRIED)))

    def _first_case(self, builder: Builder) -> Case:
        """The first case that the function makes. Every other key must be found in one of its cases."""
        arguments = arguments_of(builder)
        if needed := [
            k for k, p in arguments.items() if p.default is p.empty and k not in ("**", *self.plan.keys)
        ]:
            raise CaseError(
                f"{name_of(builder)} needs {listing(needed)}. Vary each, or give it a fixed value."
            )
        sought = [*self.plan.changes, *(key.name for key in self.plan.keys.values() if key.role == "case")]
        cases, errors, refusals = [], [], dict[str, CaseError]()
        for point in self._tried():
            try:
                cases.append(self.plan.made_at(point))
            except Exception as error:
                errors.append(error)
                continue
            refusals = {name: refusal for name in sought if (refusal := _refusal(cases[-1], name))}
            if not (sought := list(refusals)):
                return cases[0]
        raise unknown_key(sought[0], refusals[sought[0]], cases[0], arguments) if cases else errors[0]

    def _key_units(self) -> dict[str, str]:
        fields = _annotated(self.plan.case) if callable(self.plan.case) else {}
        for name, key in self.plan.keys.items():
            if key.role in ("case", "builder") and name not in fields and not _refusal(self.case, name):
                fields[name] = find_setting(self.case, name).field
        units = {name: field and unit_text(field.unit, self.case.units) for name, field in fields.items()}
        return {name: unit for name, unit in units.items() if unit and name in self.plan.keys}


def load_sweep(folder: str | Path) -> pd.DataFrame:
    """The table of a stored sweep, as `sweep` returned it. Of an unfinished one, the points done so far."""
    path = Path(folder)
    stored = Folder(path.parent if path.is_file() else path, SWEEP)
    return _table(stored.manifest["keys"], stored).frame()


def _table(keys: list[str], store: Folder | Unkept) -> Table:
    return Table(
        keys, store.records, store.manifest.get("warnings", {}).values(), store.manifest.get("units")
    )


def _mark_varied(pieces: dict[str, Any], keys: Mapping[str, Key]) -> None:
    """In the record of the pieces, a swept argument has no one value."""
    for piece in (*pieces.get("rules", ()), *(one for role, one in pieces.items() if role != "rules")):
        prefix = "" if piece is pieces.get("case function") else f"{piece['name']}."
        piece["arguments"] |= {name: "varied" for name in piece["arguments"] if prefix + name in keys}


def _annotated(builder: Builder) -> dict[str, Field | None]:
    """A function's arguments, each with the `Field` that it is annotated with, as the builders' are."""
    fields: dict[str, Field | None] = dict.fromkeys(arguments_of(builder))
    with suppress(Exception):  # The user's annotations need not be ones that can be evaluated.
        for name, hint in get_type_hints(getattr(builder, "func", builder), include_extras=True).items():
            fields[name] = next((part for part in get_args(hint) if isinstance(part, Field)), None)
    return fields


def _refusal(case: Case, key: str) -> CaseError | None:
    try:
        find_setting(case, key)
    except CaseError as error:
        return error
    return None
