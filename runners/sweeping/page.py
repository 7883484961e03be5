"""The picture and the page of a stored sweep, made without holding its whole table."""

from __future__ import annotations

import zlib
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data.formats.writing import write_bytes
from hingeline.reports.drawing.studies import MOST_SIZES, sweep_figure
from hingeline.reports.html.pages import Folded, Verdict, png, write_page
from hingeline.reports.html.sections import NO_PRICES, PRICES, case_sections
from hingeline.reports.record import SUCCESSES
from hingeline.runners.attempts import Record
from hingeline.runners.sweeping.folder import PAGE, PICTURE, TABLE
from hingeline.runners.sweeping.plan import Plan
from hingeline.runners.sweeping.table import Table

MOST_ROWS = 200
MOST_SETS = 20
MOST_REASONS = 10


def write_picture_and_page(folder: Path, plan: Plan, table: Table) -> None:
    drawn = _drawn_columns(table)
    picture = png(sweep_figure(drawn))
    write_bytes(folder / PICTURE, picture)
    points = table.frame(islice(table, MOST_ROWS)).drop(columns=["binding", "timed_out", "message"])
    cut = f"The first {MOST_ROWS} points; {TABLE} has them all." if len(drawn) > MOST_ROWS else None
    sections = [
        ("Verdict", [_verdict(Counter(drawn["status"])), _reasons(table)]),
        ("Picture", picture),
        ("Binding constraints", _binding_sets(table)),
        ("Designs", [cut, points]),
        ("Settings", {name: value for name, value in plan.settings.items() if value not in (None, {})}),
        *case_sections(plan.case),
    ]
    write_page(folder / PAGE, f"Sweep: {plan.case.title or plan.case.kind}", sections)


def _drawn_columns(table: Table) -> pd.DataFrame:
    """What the picture needs. It only asks whether the binding constraints change, so a checksum will do."""
    design = list(table.design.values())[: MOST_SIZES + 1]
    names = [*table.keys, "status", "objective", *design]
    places, binding = [table.columns.index(name) for name in names], table.columns.index("binding")
    rows = (
        [*(row[place] for place in places), zlib.crc32(row[binding].encode()) if row[binding] else None]
        for row in table
    )
    drawn = pd.DataFrame(rows, columns=[*names, "binding"])
    drawn.attrs["design"] = design
    return drawn


def _verdict(statuses: Counter[str]) -> Verdict:
    passed, total = sum(statuses[status] for status in SUCCESSES), statuses.total()
    word = "passes" if passed == total else "mixed" if passed else "fails"
    return Verdict(word, f"A design passes its check at {passed:,} of {total:,} points.", statuses)


def _reasons(table: Table) -> pd.DataFrame | None:
    """Why the first points with no design have none."""
    failed = (record for record in table.records if record["status"] not in SUCCESSES)
    rows = [
        [*record["point"], record["status"], record["message"]] for record in islice(failed, MOST_REASONS)
    ]
    return pd.DataFrame(rows, columns=[*table.keys, "status", "message"]) if rows else None


def _binding_sets(table: Table) -> list[Any]:
    """The first sets of binding constraints, each with its shadow prices at the first point that has it."""
    counts: Counter[tuple[str, ...]] = Counter()
    firsts: dict[tuple[str, ...], Record] = {}
    for record in table.records:
        names = tuple(record.get("binding", ()))
        if names in firsts or (names and len(firsts) < MOST_SETS):
            firsts.setdefault(names, record)
            counts[names] += 1
    sets = [
        Folded(
            f"{counts[names]:,} of the points, from {table.describe(first['point'])}",
            pd.DataFrame({"constraint": names, "shadow_price": first.get("prices")}),
            opened=len(names) * len(firsts) <= 30,
        )
        for names, first in firsts.items()
    ]
    return [f"{PRICES} These are at the first point of each set.", *sets] if sets else [NO_PRICES]
