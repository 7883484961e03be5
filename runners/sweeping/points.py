"""The points of a sweep: grids, tables of scenarios and Latin hypercube samples."""

from __future__ import annotations

import hashlib
import itertools
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from hingeline.data import Case, CaseError
from hingeline.data.cells import is_empty, is_total, parse_number
from hingeline.data.faults import Fault, collecting
from hingeline.data.formats.columns import is_blank, split_unit, stray_cells, without_units_row
from hingeline.data.formats.grids import RawTable, is_notes
from hingeline.data.formats.lone_tables import read_any_table
from hingeline.runners.engine.attempts import whole_number
from hingeline.runners.request import Request
from hingeline.runners.sweeping.keys import LABEL, Builder, Key, Typed, find_keys

MOST_POINTS = 1_000_000
_NO_ROWS = "has no rows. Give a column for each key, and a row for each scenario."
_TOTAL = "is named like a line of totals, and is solved as a point. Delete the row, or rename it."

Vary: TypeAlias = Mapping[str, Any] | pd.DataFrame | Sequence[Mapping[str, Any]] | str | Path
_Find: TypeAlias = Callable[..., list[Key]]


class Axis(NamedTuple):
    """Keys that change together: one key of a grid, or all the columns of a table."""

    keys: list[Key]
    rows: list[tuple[Any, ...]]


class Points:
    """Every combination of a row from each axis, the last changing fastest. Each is made as it is read."""

    def __init__(self, case: Case | Builder, *sources: Vary, request: Request | None = None) -> None:
        find = partial(find_keys, case, request=request)
        self._axes = [
            axis for source in sources for axis in _axes(find, source, {} if callable(case) else case.units)
        ]
        self._keys = [key for axis in self._axes for key in axis.keys]
        self.keys = [key.name for key in self._keys]
        self.by_name = dict(zip(self.keys, self._keys, strict=True))
        if all(key.role == "label" for key in self._keys):
            raise CaseError("there is nothing to vary. Name a parameter, or a cell as table.row.column.")
        if twice := [key for key in self.keys if self.keys.count(key) > 1]:
            raise CaseError(f"'{twice[0]}' is varied twice. Keep one.")
        self._count = check_count(math.prod(len(axis.rows) for axis in self._axes))

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return (sum(rows, ()) for rows in itertools.product(*(axis.rows for axis in self._axes)))

    def changes(self, values: tuple[Any, ...]) -> dict[str, Any]:
        """What a point changes in the case or the request, and its label."""
        pairs = zip(self._keys, values, strict=True)
        return {key.name: value for key, value in pairs if value != key.current}

    def fingerprint(self) -> str:
        digest = hashlib.sha256(json.dumps(self.keys).encode())
        for values in self:
            digest.update(json.dumps(values).encode())
        return digest.hexdigest()


def evenly(start: float, stop: float, count: Any) -> list[float]:
    """`count` values from `start` to `stop`, each the nearest to its decimal: 1.3, not 1.3000000000000003."""
    steps = check_count(whole_number(count, "COUNT", "a number of values")) - 1
    first, span = Fraction(str(start)), Fraction(str(stop)) - Fraction(str(start))
    return [float(first + span * step / max(steps, 1)) for step in range(steps + 1)]


def latin_hypercube(ranges: Mapping[str, tuple[float, float]], samples: int, seed: int = 0) -> pd.DataFrame:
    """Scenarios for `sweep`. Each key's range is cut into `samples` equal parts, each used once."""
    count = check_count(whole_number(samples, "samples", "a number of points"))
    random = np.random.default_rng(whole_number(seed, "seed", "a whole number", "non-negative"))
    columns = {}
    for key, ends in ranges.items():
        try:
            low, high = map(parse_number, ends)
        except (TypeError, ValueError):
            raise CaseError(f"{key}: {ends!r} is not a range. Give two numbers, low and high.") from None
        columns[key] = low + (high - low) * (random.permutation(count) + random.random(count)) / count
    return pd.DataFrame(columns)


def _axes(find: _Find, source: Vary, units: Mapping[str, str]) -> list[Axis]:
    if isinstance(source, str | Path):
        return [_scenarios(find, read_any_table(source, "scenarios", most=MOST_POINTS), units, Typed)]
    if isinstance(source, Mapping):
        keys = find(source)
        return [_grid_line(key, values) for key, values in zip(keys, source.values(), strict=True)]
    rows = isinstance(source, Sequence) and all(isinstance(row, Mapping) for row in source)
    if not (rows or isinstance(source, pd.DataFrame)):
        raise CaseError("give what to vary as a dict of keys to values, or as a table with a column per key.")
    check_count(len(source))
    frame = pd.DataFrame(source, dtype=object)
    frame = frame.reset_index() if frame.index.name == LABEL else frame
    cells = frame.where(frame.notna(), None).to_numpy().tolist()  # An empty row is the case as it is.
    return [
        _scenarios(
            find, RawTable(list(frame), cells, "scenarios", list(range(1, len(cells) + 1))), units, str
        )
    ]


def _grid_line(key: Key, values: Any) -> Axis:
    if isinstance(values, Set):
        values = sorted(values, key=lambda value: (str(type(value)), value))
    elif isinstance(values, str) or not isinstance(values, Iterable):
        values = [values]
    listed = list(itertools.islice(values, MOST_POINTS + 1))
    if not listed:
        raise CaseError(f"'{key.name}' has no values. Give at least one.")
    check_count(len(listed))
    return Axis([key], [(key.value(raw),) for raw in listed])


def _scenarios(find: _Find, table: RawTable, units: Mapping[str, str], text: type[str]) -> Axis:
    """An empty cell leaves the case as it is. `text` is `Typed` for a file, whose cells may spell numbers."""
    if not table.cells:
        raise CaseError(Fault(_NO_ROWS, table.file))
    used = {n: name for n, name in enumerate(table.header) if not (is_blank(name) or is_notes(name))}
    faults = list(stray_cells(table).values())
    with collecting(faults):
        keys = dict(zip(used, find(used.values(), table.file), strict=True))
    if faults:
        raise CaseError(faults)
    if text is Typed and not (table := _without_units(table, keys, units)).cells:
        raise CaseError(Fault(_NO_ROWS, table.file))
    mark = table.decimal_mark([n for n, key in keys.items() if key.reads_numbers])

    def value(key: Key, raw: Any, line: int) -> Any:
        try:
            return key.current if is_empty(raw) else key.value(text(raw) if type(raw) is str else raw, mark)
        except ValueError as error:
            raise CaseError(Fault(str(error), table.file, line, key.name)) from None

    rows = [
        tuple(value(key, row[n] if n < len(row) else None, line) for n, key in keys.items())
        for line, row in zip(table.lines, table.cells, strict=True)
    ]
    for place, key in enumerate(keys.values()):
        for line, row in zip(table.lines, rows, strict=True):
            if key.role == "label" and is_total(row[place]):
                key.doubts[row[place]] = str(Fault(f"scenario '{row[place]}' {_TOTAL}", table.file, line))
    return Axis(list(keys.values()), rows)


def _without_units(table: RawTable, keys: dict[int, Key], units: Mapping[str, str]) -> RawTable:
    faults: list[Fault] = []
    fields = [replace(key.field, name=split_unit(table.header[n])[0]) for n, key in keys.items() if key.field]
    table = without_units_row(fields, table, units, faults)
    if faults:
        raise CaseError(faults)
    return table


def check_count(count: int) -> int:
    if count > MOST_POINTS:
        raise CaseError(f"a study may have at most {MOST_POINTS:,} points. Use fewer values, or samples.")
    return count
