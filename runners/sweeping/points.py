"""The points of a sweep: grids, tables of scenarios and Latin hypercube samples."""

from __future__ import annotations

import hashlib
import itertools
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from hingeline.data import Case, CaseError
from hingeline.data.cells import is_empty, parse, parse_number
from hingeline.data.faults import Fault, collecting
from hingeline.data.formats.columns import is_blank, stray_cells
from hingeline.data.formats.grids import RawTable, is_notes
from hingeline.data.formats.lone_tables import read_any_table
from hingeline.data.schema import Field
from hingeline.runners.sweeping.keys import LABEL, Key, find_keys

MOST_POINTS = 1_000_000

Vary: TypeAlias = Mapping[str, Any] | pd.DataFrame | Sequence[Mapping[str, Any]] | str | Path


class Axis(NamedTuple):
    """Keys that change together: one key of a grid, or all the columns of a table."""

    keys: list[Key]
    rows: list[tuple[Any, ...]]


class Points:
    """Every combination of a row from each axis, the last changing fastest. Each is made as it is read."""

    def __init__(self, case: Case, *sources: Vary) -> None:
        self._axes = [axis for source in sources for axis in _axes(case, source)]
        self._keys = [key for axis in self._axes for key in axis.keys]
        self.keys = [key.name for key in self._keys]
        if not set(self.keys) - {LABEL}:
            raise CaseError("there is nothing to vary. Name a parameter, or a cell as table.row.column.")
        if twice := [key for key in self.keys if self.keys.count(key) > 1]:
            raise CaseError(f"'{twice[0]}' is varied twice. Keep one.")
        self._count = _check_count(math.prod(len(axis.rows) for axis in self._axes))

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return (sum(rows, ()) for rows in itertools.product(*(axis.rows for axis in self._axes)))

    def changes(self, values: tuple[Any, ...]) -> dict[str, Any]:
        """What a point changes in the case or the method."""
        pairs = zip(self._keys, values, strict=True)
        return {key.name: value for key, value in pairs if key.name != LABEL and value != key.current}

    def fingerprint(self) -> str:
        digest = hashlib.sha256(json.dumps(self.keys).encode())
        for values in self:
            digest.update(json.dumps(values).encode())
        return digest.hexdigest()


def evenly(start: float, stop: float, count: Any) -> list[float]:
    """`count` values from `start` to `stop`, each the nearest to its decimal: 1.3, not 1.3000000000000003."""
    steps = _check_count(whole_number(count, "COUNT", "a number of values")) - 1
    first, span = Fraction(str(start)), Fraction(str(stop)) - Fraction(str(start))
    return [float(first + span * step / max(steps, 1)) for step in range(steps + 1)]


def latin_hypercube(ranges: Mapping[str, tuple[float, float]], samples: int, seed: int = 0) -> pd.DataFrame:
    """Scenarios for `sweep`. Each key's range is cut into `samples` equal parts, each used once."""
    count = _check_count(whole_number(samples, "samples", "a number of points"))
    random = np.random.default_rng(whole_number(seed, "seed", "a whole number", "non-negative"))
    columns = {}
    for key, ends in ranges.items():
        try:
            low, high = map(parse_number, ends)
        except (TypeError, ValueError):
            raise CaseError(f"{key}: {ends!r} is not a range. Give two numbers, low and high.") from None
        columns[key] = low + (high - low) * (random.permutation(count) + random.random(count)) / count
    return pd.DataFrame(columns)


def whole_number(
    given: Any, name: str, doc: str, sign: Literal["positive", "non-negative"] = "positive"
) -> int:
    try:
        return parse(Field(name, doc, "integer", required=True, sign=sign), given)
    except ValueError as error:
        raise CaseError(f"{name}: {error}") from None


def _axes(case: Case, source: Vary) -> list[Axis]:
    if isinstance(source, str | Path):
        return [_scenarios(case, read_any_table(source, "scenarios", most=MOST_POINTS))]
    if isinstance(source, Mapping):
        keys = find_keys(case, source)
        return [_grid_line(key, values) for key, values in zip(keys, source.values(), strict=True)]
    rows = isinstance(source, Sequence) and all(isinstance(row, Mapping) for row in source)
    if not (rows or isinstance(source, pd.DataFrame)):
        raise CaseError("give what to vary as a dict of keys to values, or as a table with a column per key.")
    _check_count(len(source))
    frame = pd.DataFrame(source, dtype=object)
    frame = frame.reset_index() if frame.index.name == LABEL else frame
    cells = frame.where(frame.notna(), None).to_numpy().tolist()  # An empty row is the case as it is.
    return [_scenarios(case, RawTable(list(frame), cells, "scenarios", list(range(1, len(cells) + 1))))]


def _grid_line(key: Key, values: Any) -> Axis:
    if isinstance(values, Set):
        values = sorted(values, key=lambda value: (str(type(value)), value))
    elif isinstance(values, str) or not isinstance(values, Iterable):
        values = [values]
    listed = list(itertools.islice(values, MOST_POINTS + 1))
    if not listed:
        raise CaseError(f"'{key.name}' has no values. Give at least one.")
    _check_count(len(listed))
    return Axis([key], [(key.value(raw),) for raw in listed])


def _scenarios(case: Case, table: RawTable) -> Axis:
    """An empty cell leaves the case as it is."""
    if not table.cells:
        message = "has no rows. Give a column for each key, and a row for each scenario."
        raise CaseError(Fault(message, table.file))
    used = {n: name for n, name in enumerate(table.header) if not (is_blank(name) or is_notes(name))}
    faults = list(stray_cells(table).values())
    with collecting(faults):
        keys = dict(zip(used, find_keys(case, used.values(), table.file), strict=True))
    if faults:
        raise CaseError(faults)
    mark = table.decimal_mark([n for n, key in keys.items() if key.field])

    def value(key: Key, raw: Any, line: int) -> Any:
        try:
            return key.current if is_empty(raw) else key.value(raw, mark)
        except ValueError as error:
            raise CaseError(Fault(str(error), table.file, line, key.name)) from None

    rows = [
        tuple(value(key, row[n] if n < len(row) else None, line) for n, key in keys.items())
        for line, row in zip(table.lines, table.cells, strict=True)
    ]
    return Axis(list(keys.values()), rows)


def _check_count(count: int) -> int:
    if count > MOST_POINTS:
        raise CaseError(f"a sweep may have at most {MOST_POINTS:,} points. Use fewer values, or samples.")
    return count
