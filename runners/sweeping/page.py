"""The picture and the page of a stored sweep, made without holding its whole table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import islice
from typing import Any

import pandas as pd

from hingeline.data import Case
from hingeline.reports.drawing.studies import MOST_SIZES, sweep_figure
from hingeline.reports.html.pages import Folded, Section, Verdict, Warnings
from hingeline.reports.html.sections import NO_PRICES, PRICES, case_sections, piece_sections
from hingeline.reports.record import SUCCESSES
from hingeline.runners.engine.attempts import Record
from hingeline.runners.engine.output import Output, Shared, with_units
from hingeline.runners.sweeping.rows import checksum
from hingeline.runners.sweeping.table import Table

MOST_ROWS = 200
MOST_SETS = 20
MOST_REASONS = 10


def write_picture_and_page(output: Output, case: Case, table: Table, manifest: Mapping[str, Any]) -> None:
    drawn = "model_objective" if table.has_other_aim else "objective"
    picture = output.write_figure("sweep", sweep_figure(_drawn_columns(table), drawn))
    output.write_latex("sweep", lambda: with_units(table.for_print()))
    sections = sections_of(table, picture, case, manifest)
    if "case function" in manifest.get("pieces", ()):
        sections[-1] = ("Inputs of the first point", sections[-1][1])
    output.write_page("sweep", f"Sweep: {case.title or case.kind}", sections)


def sections_of(
    table: Table, picture: bytes | None, case: Case, manifest: Mapping[str, Any]
) -> list[Section]:
    statuses = Counter(record["status"] for record in table.records)
    cut = (
        f"The first {MOST_ROWS} points; the CSV file has them all." if statuses.total() > MOST_ROWS else None
    )
    return [
        ("Warnings", Warnings(table.warnings())),
        ("Verdict", [_verdict(statuses), _reasons(table)]),
        ("Picture", picture),
        ("Binding constraints", _binding_sets(table)),
        ("Designs", [cut, with_units(table.for_print(islice(table, MOST_ROWS)))]),
        ("Settings", manifest["settings"]),
        *piece_sections(manifest.get("pieces", {})),
        *case_sections(case),
    ]


def _drawn_columns(table: Table) -> pd.DataFrame:
    """What the picture needs. It only asks whether the binding constraints change, so a checksum will do."""
    design = list(table.design.values())[: MOST_SIZES + 1]
    names = [*table.columns[: len(table.keys)], "status", "objective", "model_objective", *design]
    places, binding = [table.columns.index(name) for name in names], table.columns.index("binding")
    rows = ([*(row[n] for n in places), checksum([row[binding]]) if row[binding] else None] for row in table)
    drawn = pd.DataFrame(rows, columns=[*names, "binding"])
    regimes = Shared((checksum(r["binding"]), r["regime"]) for r in table.records if "regime" in r)
    drawn.attrs = {"design": design, "units": table.units, "regimes": regimes}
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
