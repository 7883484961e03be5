"""One run of a comparison, and its folder."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hingeline.data import Case
from hingeline.data.pieces import describe
from hingeline.data.registry import own_formulations
from hingeline.runners.checking import heed
from hingeline.runners.comparing.entries import ALONE, Methods
from hingeline.runners.comparing.table import table_of
from hingeline.runners.comparing.trials import Trial, Trials
from hingeline.runners.engine.attempts import require_a_usable_row, whole_number
from hingeline.runners.engine.folder import Claim, Sort
from hingeline.runners.engine.identity import digest
from hingeline.runners.engine.output import Output, first_warnings
from hingeline.runners.engine.requests import code_in, settings_in, unit_of
from hingeline.runners.engine.running import Place, Task
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.request import Request
from hingeline.runners.sweeping.points import check_count

COMPARISON = Sort("compare", "comparison", "compare.jsonl", ())


class Comparison:
    def __init__(
        self, cases: dict[str, Case], methods: Methods, request: Request, repeats: int, place: Place
    ) -> None:
        self.cases, self.methods, self.request, self.place = cases, methods, request, place
        self.repeats = whole_number(repeats, "repeats", "a number of runs")
        self.rows = [
            (name, *pair) for name, pairs in zip(cases, methods.pairs, strict=True) for pair in pairs
        ]
        self.count = check_count(len(self.rows) * self.repeats)
        self.kinds = {case.kind for case in cases.values()}
        heed(self.first_warnings(), request.strict)

    def first_warnings(self) -> list[str]:
        """Those of the input, which can be shown before the work."""
        return first_warnings(_placed(name, case.warnings) for name, case in self.cases.items())

    def run(self, output: Output) -> pd.DataFrame:
        with output.store(self._claim, self.count) as store:
            with self.place.running(
                Trials(self.methods, self.request, self.kinds), store, "solves"
            ) as complete:
                complete(self._tasks())
            if all(record.get("faults") for record in store.records):
                require_a_usable_row(store.records)
            table = table_of(
                store.records, self.repeats, "model_objective" if self.request.objective else "objective"
            )
            table.attrs["warnings"] = first_warnings(
                _placed(r["point"][0], r.get("warnings", ())) for r in store.records
            )
            table.attrs["units"] = self._units()
            if output.kept:
                from hingeline.runners.comparing.page import save_comparison

                save_comparison(output, self.cases, table, store.manifest)
                store.add_to("written", {output.figures: True})
        return table

    def _tasks(self) -> Iterator[Task]:
        """The whole table once, then again, so that a slow spell of the machine spoils no row's median."""
        for number in range(self.count):
            name, formulation, solver = point = self.rows[number % len(self.rows)]
            yield Task(number, point, Trial(self.cases[name], formulation, solver))

    def _units(self) -> dict[str, str]:
        """The objective's unit, if the cases have the same one."""
        units = {kind_of(case).unit(case, "objective") for case in self.cases.values()}
        unit = units.pop() if len(units) == 1 else ""
        own = unit_of(self.request.objective, "model_objective", "model_bound")
        return dict.fromkeys(("objective", "bound") if unit else (), unit) | own

    def _claim(self) -> Claim:
        methods, cases = self.methods, list(self.cases.values())
        settings = settings_in(self.request) | {"repeats": self.repeats}
        settings["options"] = {s: {k: str(v) for k, v in own.items()} for s, own in methods.options.items()}
        pieces, own = self.request.pieces(), dict[str, Any]()
        registered = {
            name: builder for kind in sorted(self.kinds) for name, builder in own_formulations(kind).items()
        }
        used = {formulation: registered.get(formulation) for _, formulation, _ in self.rows}
        used |= {name: piece for name, piece in methods.formulations.items() if callable(piece)}
        for role, named in (("formulation", used), ("solver", methods.solvers)):
            own[f"{role}s"] = [piece for piece in named.values() if callable(piece)]
            pieces |= {f"{role} {n}": describe(piece) for n, piece in enumerate(own[f"{role}s"], 1)}
        manifest = {
            "keys": ["case", "formulation", "solver"],
            "points": digest(repr(self.rows)),
            "case": digest(repr([case.fingerprint() for case in cases])),
            "settings": settings,
            **({"pieces": pieces} if pieces else {}),
        }
        is_plain = ALONE in self.cases and not pieces and self.repeats == 1 and self.place.scheduler is None
        return Claim(
            COMPARISON,
            cases,
            manifest,
            code_in(self.request, self.kinds, own),
            copied=False,
            lasts=not is_plain,
        )


def _placed(name: str, warnings: list[str]) -> list[str]:
    return [f"{name}: {warning}" for warning in warnings] if name else warnings
