"""One run of a front: its two ends, the points between them, and its folder."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from hingeline.data import Case, CaseError
from hingeline.data.pieces import name_of
from hingeline.reports.record import SUCCESSES
from hingeline.runners.checking import heed
from hingeline.runners.engine.attempts import Record, require_a_usable_row, whole_number
from hingeline.runners.engine.folder import Claim, Folder, Sort, Unkept
from hingeline.runners.engine.output import Output, files_named, with_units
from hingeline.runners.engine.requests import code_in, require_method, settings_in, unit_of
from hingeline.runners.engine.running import Place, Task
from hingeline.runners.request import Request
from hingeline.runners.sweeping.points import check_count
from hingeline.runners.sweeping.table import Table
from hingeline.runners.tradeoffs.points import BEST_IN_SECOND, CHEAPEST, SAME, Tracer

FRONT = Sort("pareto", "front", "pareto.jsonl", files_named("pareto"))


class Front:
    """The request's objective is the second one."""

    def __init__(self, case: Case, request: Request, points: int, place: Place) -> None:
        if request.objective is None:
            raise CaseError(
                "a front needs a second objective. Give a function of a model and a case, or --objective."
            )
        self.case, self.request, self.place, self.name = case, request, place, name_of(request.objective)
        self.count = check_count(whole_number(points, "points", "a number of points"))
        if self.count < 2:
            raise CaseError("points: a front has two ends. Give at least 2.")
        require_method(request, case, place)
        heed(case.warnings, request.strict)

    def run(self, output: Output) -> Table:
        with output.store(self._claim, self.count) as store:
            table = Table([self.name], self._rows(self._solve(store)))
            table.units = table.units_in(self.case) | unit_of(
                self.request.objective, table.columns[0], f"{self.name}_cap"
            )
            heed(table.warnings(), self.request.strict)
            if output.kept:
                self._write(output, table, store)
        return table

    def _solve(self, store: Folder | Unkept) -> list[Record]:
        records, last = store.records, self.count - 1
        with self.place.running(Tracer(self.case, self.request), store, "points") as complete:
            complete([Task(0, [None], CHEAPEST), Task(last, [None], BEST_IN_SECOND)])
            ends = [records[0], records[last]]
            require_a_usable_row(ends)
            if not all(map(_is_on_front, ends)):
                return ends
            complete(self._between(ends[0]["second"], ends[1]["second"]))
        return list(records)

    def _between(self, most: float, least: float) -> Iterator[Task]:
        if most - least > SAME * max(abs(most), abs(least)):  # Otherwise one design is best in both.
            for number in range(1, self.count - 1):
                cap = most + (least - most) * number / (self.count - 1)
                yield Task(number, [cap], cap)

    def _rows(self, records: list[Record]) -> list[Record]:
        """The front, and then the points that have no design, each with its cap."""
        rows = [*undominated(filter(_is_on_front, records)), *(r for r in records if not _is_on_front(r))]
        return [
            row
            | {
                "point": [row.get("second")],
                "quantities": {**row.get("quantities", {}), f"{self.name}_cap": row["point"][0]},
            }
            for row in rows
        ]

    def _claim(self) -> Claim:
        manifest: dict[str, Any] = {
            "keys": [self.name],
            "points": str(self.count),
            "case": self.case.fingerprint(),
        }
        manifest |= {"settings": settings_in(self.request), "pieces": self.request.pieces()}
        return Claim(FRONT, [self.case], manifest, code_in(self.request, {self.case.kind}, {}))

    def _write(self, output: Output, table: Table, store: Folder | Unkept) -> None:
        from hingeline.reports.drawing.studies import front_figure
        from hingeline.runners.sweeping.page import sections_of

        table.write(output.path / "pareto.csv")
        output.write_latex("pareto", lambda: with_units(table.for_print()))
        picture = output.write_figure("pareto", front_figure(table.frame()))
        title = f"Trade-off with {self.name}: {self.case.title or self.case.kind}"
        output.write_page("pareto", title, sections_of(table, picture, self.case, store.manifest))


def undominated(records: Iterable[Record]) -> list[Record]:
    """From the cheapest on, those that no other equals or beats in both objectives. Of equals, the first."""
    front: list[Record] = []
    for record in sorted(records, key=lambda record: record["point"][0] is not None):  # The ends come first.
        if not any(_covers(kept, record) for kept in front):
            front = [*(kept for kept in front if not _covers(record, kept)), record]
    return sorted(front, key=lambda record: record["objective"])


def _covers(one: Record, other: Record) -> bool:
    return all(one[name] <= other[name] + SAME * abs(other[name]) for name in ("objective", "second"))


def _is_on_front(record: Record) -> bool:
    return record["status"] in SUCCESSES and record["verified"] and record.get("second") is not None
