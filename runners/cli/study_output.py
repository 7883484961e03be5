"""What the studies print: warnings first, then the table, then why any row has no design."""

from __future__ import annotations

import json
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from typer import Exit

from hingeline.runners.cli.output import print_json, print_rows, print_table, print_warnings

if TYPE_CHECKING:
    import pandas as pd

    from hingeline.runners.engine.output import Output
    from hingeline.runners.sweeping.table import Table

MOST_ROWS = 25
MOST_COMPARED = 100
MOST_SIZES = 6
MOST_REASONS = 5


@contextmanager
def under_way(warnings: list[str], strict: bool, out: Path | None) -> Iterator[list[str]]:
    """Show the input's warnings before the work, and end on Ctrl-C with status 130. Gives those shown."""
    print_warnings([] if strict else warnings)
    try:
        yield warnings
    except KeyboardInterrupt:
        kept = f" The finished points are in {out}, and the same command resumes." if out else ""
        print(f"Interrupted.{kept}", file=sys.stderr)
        raise Exit(130) from None


def report_comparison(table: pd.DataFrame, shown: list[str], output: Output, as_json: bool) -> None:
    from hingeline.data.schema import FORMAT
    from hingeline.reports.record import versions
    from hingeline.runners.comparing.table import abridged, remarks
    from hingeline.runners.engine.output import with_units

    warnings = table.attrs["warnings"]
    print_warnings(warning for warning in warnings if warning not in shown)
    if as_json:
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        print_json({"format": FORMAT, "warnings": warnings, "rows": rows, "versions": versions()})
    else:
        most = MOST_COMPARED if output.kept else len(table)
        print_table(with_units(abridged(table))[:most])
        if len(table) > most:
            print(f"and {len(table) - most} more")
        for method, message in remarks(table[:most]).items():
            print(f"\n{method}: {message}")
        if any(table["assisted_by"]):
            print("\nRows with assisted_by do not measure the named solver alone. --no-assist does.")
        if output.kept:
            print(f"\nWrote {output.path}")
    raise Exit(0 if table["gap"].notna().any() else 1)


def report_points(table: Table, shown: list[str], output: Output, stem: str, as_json: bool) -> None:
    from hingeline.reports.record import SUCCESSES

    print_warnings(warning for warning in table.warnings() if warning not in shown)
    statuses = Counter(record["status"] for record in table.records)
    if as_json:
        _print_points_json(table, statuses, output)
    else:
        _print_points(table, statuses, statuses.total() if not output.kept else MOST_ROWS)
        if output.kept:
            print(f"\nWrote {output.path / stem}.csv, {stem}.{output.figures} and {stem}.html")
    raise Exit(0 if statuses.keys() & SUCCESSES else 1)


def _print_points(table: Table, statuses: Counter[str], most: int) -> None:
    from hingeline.reports.record import SUCCESSES

    total, sizes = statuses.total(), list((table.design | table.sections).values())[:MOST_SIZES]
    names = [
        *table.columns[: table.columns.index("verified") + 1],
        *["model_objective"] * table.has_other_aim,
        *sizes,
    ]
    places = [table.columns.index(name) for name in names]
    heads = [f"{name} ({table.units[name]})" if name in table.units else name for name in names]
    print_rows([heads, *([row[place] for place in places] for row in islice(table, most))])
    if total > most:
        print(f"and {total - most} more")
    print(f"\n{total} point{'s' * (total > 1)}: " + ", ".join(f"{n} {name}" for name, n in statuses.items()))
    for record in islice((r for r in table.records if r["status"] not in SUCCESSES), MOST_REASONS):
        print(f"{table.describe(record['point'])}: {record['message']}")


def _print_points_json(table: Table, statuses: Counter[str], output: Output) -> None:
    """One document, written a row at a time."""
    from hingeline.data.schema import FORMAT
    from hingeline.reports.record import versions

    head = {"format": FORMAT, "warnings": table.warnings(), "keys": table.keys, "points": statuses.total()}
    head |= {"statuses": statuses, "out": str(output.path) if output.kept else None, "versions": versions()}
    print(json.dumps(head).removesuffix("}") + ', "rows": [', end="")
    for number, row in enumerate(table):
        print("," * bool(number), json.dumps(dict(zip(table.columns, row, strict=True))), sep="\n", end="")
    print("\n]}")
