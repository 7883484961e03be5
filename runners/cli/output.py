"""What commands print. Users' names are printed as they are, never read as markup."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def print_json(document: Any) -> None:
    from hingeline.reports.record import strict

    print(json.dumps(strict(document), indent=2, allow_nan=False))


def shown(value: Any) -> str:
    if value is None or value != value:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def measured(value: Any, unit: str) -> str:
    return f"{shown(value)} {unit}" if unit and value is not None else shown(value)


def print_warnings(warnings: Iterable[str]) -> None:
    """On standard error, so that they are seen even when the answer is piped away."""
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr, flush=True)


def print_rows(rows: Iterable[Sequence[Any]]) -> None:
    """Aligned columns, never wrapped or cut, so that a line can be piped or pasted."""
    from rich.cells import cell_len

    lines = [[shown(value) for value in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print(
            "  ".join(
                text + " " * (n - cell_len(text)) for text, n in zip(line, widths, strict=True)
            ).rstrip()
        )


def print_table(table: pd.DataFrame) -> None:
    print_rows([list(table.columns), *table.astype(object).where(table.notna(), None).to_numpy().tolist()])


def refuse(error: Exception, as_json: bool) -> None:
    message = str(error)
    if isinstance(error, OSError) and error.strerror:
        message = (
            f"{error.filename or 'output'}: {error.strerror}. Check the path, its permissions and the disk."
        )
    print(f"error: {message}", file=sys.stderr)
    if as_json:
        print(json.dumps({"error": message}))
