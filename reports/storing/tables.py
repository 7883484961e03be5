"""Result tables as CSV files that read back with their types: the name `01` stays text, and `NA` a name."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data.formats.escaping import file_stem
from hingeline.data.formats.writing import restore_cell, write_table

_READERS: dict[str, Callable[[str], Any]] = {
    "number": lambda text: float(text) if text else None,
    "integer": lambda text: int(text) if text else None,
    "flag": lambda text: text.casefold() == "true" if text else None,
    "text": restore_cell,
    "optional text": lambda text: restore_cell(text) or None,
}
_TYPES = {"floating": "number", "mixed-integer-float": "number", "integer": "integer", "boolean": "flag"}


def file_names(names: Iterable[str], suffix: str, taken: Iterable[str] = ()) -> dict[str, str]:
    """A distinct file name for each name, which any file system takes. Names may come from users' tables."""
    files, used = {}, {name.casefold() for name in taken}
    for name in names:
        stem = file_stem(re.sub(r"[^\w-]+", "_", name).strip("_")[:60] or "unnamed")
        file, count = stem + suffix, 1
        while file.casefold() in used:
            file = f"{stem}_{(count := count + 1)}{suffix}"
        used.add(file.casefold())
        files[name] = file
    return files


def store_table(path: Path, table: pd.DataFrame) -> dict[str, Any]:
    """Write the file, and return what `load_table` needs to know of it."""
    write_table(path, table)
    types = [
        _TYPES.get(pd.api.types.infer_dtype(column), "optional text" if column.hasnans else "text")
        for _, column in table.items()
    ]
    return {"file": path.name, "types": types}


def load_table(path: Path, types: list[str]) -> pd.DataFrame:
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    readers = [_READERS[name] for name in types]
    cells = [[read(text) for read, text in zip(readers, row, strict=True)] for row in rows]
    table = pd.DataFrame(cells, columns=[restore_cell(name) for name in header])
    return table.astype({name: float for name, kind in zip(table, types, strict=True) if kind == "number"})
