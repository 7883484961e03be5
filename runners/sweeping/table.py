"""Records to one tidy table, a row at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data.formats.writing import write_rows
from hingeline.runners.attempts import Record

LEADING = ("status", "objective", "verified")
TRAILING = ("bound", "max_utilisation", "binding", "timed_out", "message")
_TYPES = {"objective": float, "bound": float, "max_utilisation": float, "verified": bool, "timed_out": bool}


class Table:
    """The keys, the verdict, the design, the quantities and the rest. Each use reads `records` again."""

    def __init__(self, keys: Sequence[str], records: Iterable[Record]) -> None:
        self.keys, self.records = list(keys), records
        design: dict[str, Any] = {}
        quantities: dict[str, Any] = {}
        for record in records:
            design.update(record.get("design", ()))
            quantities.update(record.get("quantities", ()))
        taken = {*keys, *LEADING, *TRAILING}
        self.design = _column_names(design, "design", taken)
        self._quantities = _column_names(quantities, "quantities", taken)
        self.columns = [*keys, *LEADING, *self.design.values(), *self._quantities.values(), *TRAILING]

    def __iter__(self) -> Iterator[list[Any]]:
        for record in self.records:
            design, quantities = record.get("design", {}), record.get("quantities", {})
            yield [
                *record["point"],
                *map(record.get, LEADING),
                *map(design.get, self.design),
                *map(quantities.get, self._quantities),
                record.get("bound"),
                record.get("max_utilisation"),
                "; ".join(record.get("binding", ())),
                record.get("timed_out", False),
                record["message"],
            ]

    def frame(self, rows: Iterable[list[Any]] | None = None) -> pd.DataFrame:
        """The whole table, or some of its rows."""
        table = pd.DataFrame(list(self if rows is None else rows), columns=self.columns).astype(_TYPES)
        table.attrs["design"] = list(self.design.values())
        return table

    def describe(self, point: Sequence[Any]) -> str:
        """A point, or a row that begins with one, as `load_factor=1.2, solver=highs`."""
        return ", ".join(f"{key}={value}" for key, value in zip(self.keys, point, strict=False))

    def write(self, path: Path) -> None:
        write_rows(path, chain([self.columns], self))


def _column_names(names: Iterable[str], prefix: str, taken: set[str]) -> dict[str, str]:
    """Each name as its own column, or as `prefix.name` where that is taken."""
    columns = {name: name for name in names}
    clashing = [name for name in columns if name in taken]
    taken.update(columns)
    for name in clashing:
        while columns[name] in taken:
            columns[name] = f"{prefix}.{columns[name]}"
        taken.add(columns[name])
    return columns
