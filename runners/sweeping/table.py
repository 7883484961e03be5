"""Records to one tidy table, a row at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data import Case
from hingeline.data.formats.writing import write_rows
from hingeline.runners.engine.attempts import Record
from hingeline.runners.engine.output import Shared, first_warnings
from hingeline.runners.kinds.base import kind_of

LEADING = ("status", "objective", "verified")
TRAILING = (
    *("bound", "max_utilisation", "binding", "timed_out", "message"),
    *("model_objective", "model_bound", "iterations", "assisted_by", "warnings"),
)
_NUMBERS = ("objective", "bound", "max_utilisation", "model_objective", "model_bound", "iterations")
_TYPES = {**dict.fromkeys(_NUMBERS, float), "verified": bool, "timed_out": bool}


class Table:
    """The keys, the verdict, the design, the quantities and the rest. Each use reads `records` again.

    `warnings` are those of the study as a whole, which concern every row. It `has_other_aim` if it
    minimises an objective of the user's.
    """

    def __init__(
        self,
        keys: Sequence[str],
        records: Iterable[Record],
        warnings: Iterable[str] = (),
        units: Mapping[str, str] | None = None,
        has_other_aim: bool = False,
    ) -> None:
        self.keys, self.records, self._warnings, self.units = (
            list(keys),
            records,
            list(warnings),
            dict(units or {}),
        )
        self.has_other_aim = has_other_aim
        found: dict[str, dict[str, Any]] = {"design": {}, "sections": {}, "quantities": {}}
        for record in records:
            for part, names in found.items():
                names.update(record.get(part, ()))
        self._heads = list(_column_names(self.keys, "key", {*LEADING, *TRAILING}).values())
        taken = {*self._heads, *LEADING, *TRAILING}
        self.design = _column_names(found["design"], "design", taken)
        self.sections = _column_names(found["sections"], "sections", taken, always=True)
        self._quantities = _column_names(found["quantities"], "quantities", taken)
        parts = (self.design, self.sections, self._quantities)
        self.columns = [*self._heads, *LEADING, *chain.from_iterable(p.values() for p in parts), *TRAILING]

    def __iter__(self) -> Iterator[list[Any]]:
        for record in self.records:
            yield [
                *record["point"],
                *map(record.get, LEADING),
                *map(record.get("design", {}).get, self.design),
                *map(record.get("sections", {}).get, self.sections),
                *map(record.get("quantities", {}).get, self._quantities),
                record.get("bound"),
                record.get("max_utilisation"),
                "; ".join(record.get("binding", ())),
                record.get("timed_out", False),
                record["message"],
                record.get("model_objective", record.get("objective")),
                record.get("model_bound", record.get("bound")),
                record.get("iterations"),
                ", ".join(record.get("assisted_by", ())),
                " ".join([*self._warnings, *record.get("warnings", ())]),
            ]

    def frame(self, rows: Iterable[list[Any]] | None = None) -> pd.DataFrame:
        """The whole table, or some of its rows."""
        table = pd.DataFrame(list(self if rows is None else rows), columns=self.columns).astype(_TYPES)
        table.attrs = {"design": list(self.design.values()), "units": self.units}
        if rows is None:
            regimes = (("; ".join(r["binding"]), r["regime"]) for r in self.records if "regime" in r)
            table.attrs["regimes"] = Shared(regimes)
        return table

    def for_print(self, rows: Iterable[list[Any]] | None = None) -> pd.DataFrame:
        """The columns up to the bound, and the solver's objective where that is the user's own."""
        own = ["model_objective", "model_bound"] * self.has_other_aim
        return self.frame(rows)[[*self.columns[: self.columns.index("binding")], *own]]

    def warnings(self) -> list[str]:
        return first_warnings(chain([self._warnings], (r.get("warnings", ()) for r in self.records)))

    def units_in(self, case: Case) -> dict[str, str]:
        """The units of the columns after the keys, where the case has them."""
        kind = kind_of(case)
        units = dict.fromkeys(("objective", "bound"), kind.unit(case, "objective"))
        units |= {column: kind.size_unit(case, name) for name, column in self.design.items()}
        units |= {column: kind.unit(case, name) for name, column in self._quantities.items()}
        return {column: unit for column, unit in units.items() if unit}

    def describe(self, point: Sequence[Any]) -> str:
        """A point, or a row that begins with one, as `load_factor=1.2, solver=highs`."""
        return ", ".join(f"{key}={value}" for key, value in zip(self.keys, point, strict=False))

    def write(self, path: Path) -> None:
        write_rows(path, chain([self.columns], self))


def _column_names(names: Iterable[str], prefix: str, taken: set[str], always: bool = False) -> dict[str, str]:
    """Each name as its own column, or as `prefix.name` where that is taken or `always` asked for."""
    columns = {name: f"{prefix}.{name}" if always else name for name in names}
    clashing = [name for name, column in columns.items() if column in taken]
    taken.update(columns.values())
    for name in clashing:
        while columns[name] in taken:
            columns[name] = f"{prefix}.{columns[name]}"
        taken.add(columns[name])
    return columns
