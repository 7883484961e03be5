"""The files of a comparison: its table, its pictures and its page."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from hingeline.data import Case
from hingeline.data.formats.writing import write_table
from hingeline.reports.comparison import SOLVED_WITHIN
from hingeline.reports.drawing.comparisons import bounds_figure, comparison_figure, profile_figure
from hingeline.reports.html.pages import Folded, Gallery, Section, Verdict, Warnings
from hingeline.reports.html.sections import MEANINGS, NO_PRICES, PRICES, case_sections, piece_sections
from hingeline.runners.comparing.entries import ALONE
from hingeline.runners.comparing.table import abridged, remarks
from hingeline.runners.engine.output import Output, files_named, with_units

ASSISTED = (
    "Other solvers or methods took part in the rows that have `assisted_by`, so those rows do not measure "
    "the named solver alone. To compare solvers, give assist=False or --no-assist."
)
PROFILE = (
    "Performance profile: the share of the cases that each method solves within a multiple of the fastest "
    "one's time. A case counts as solved if the design passes its check and is within "
    f"{SOLVED_WITHIN:.1%} of the best."
)


def save_comparison(
    output: Output, cases: Mapping[str, Case], table: pd.DataFrame, manifest: Mapping[str, Any]
) -> None:
    if "written" not in manifest:
        for name in files_named("compare", "compare-profile", "compare-bounds"):  # of an earlier comparison
            (output.path / name).unlink(missing_ok=True)
    write_table(output.path / "compare.csv", table)
    shown, alone = with_units(abridged(table)), cases.get(ALONE)
    output.write_latex("compare", lambda: shown)
    pictures = {} if alone else {PROFILE: output.write_figure("compare-profile", profile_figure(table))}
    pictures[""] = output.write_figure("compare", comparison_figure(table))
    if table.attrs["progress"]:
        pictures["Bounds against time"] = output.write_figure("compare-bounds", bounds_figure(table))
    sections = [
        ("Warnings", Warnings(table.attrs["warnings"])),
        ("Verdict", [_verdict(table) if alone else _tally(table), ASSISTED * any(table["assisted_by"])]),
        ("Methods", [shown, remarks(table), Folded("Every column", table)]),
        ("Time and convergence", Gallery(pictures)),
        *(_designs(table) if alone else ()),
        ("Settings", manifest["settings"]),
        *piece_sections(manifest.get("pieces", {})),
        *(case_sections(alone) if alone else [("Cases", {k: v.title or v.kind for k, v in cases.items()})]),
    ]
    subject = (alone.title or alone.kind) if alone else f"{len(cases)} cases"
    output.write_page("compare", f"Comparison: {subject}", sections)


def _designs(table: pd.DataFrame) -> list[Section]:
    designs = [
        pd.DataFrame(table.attrs[part]).rename_axis("name").reset_index() for part in ("designs", "sections")
    ]
    prices = [
        Folded(method, pd.DataFrame(found.items(), columns=["constraint", "shadow_price"]))
        for method, found in table.attrs["shadow_prices"].items()
    ]
    return [
        ("Designs", [design for design in designs if len(design)]),
        ("Binding constraints", [PRICES, *prices] if prices else NO_PRICES),
    ]


def _verdict(table: pd.DataFrame) -> Verdict:
    """That of the best design, or of one that is proven to be as good."""
    passed = table[table["gap"].notna()].sort_values("gap", kind="stable")
    figures = {"methods": len(table), "with a design": len(passed)}
    statuses = list(passed["status"]) or ["infeasible" if "infeasible" in set(table["status"]) else "failed"]
    word = "optimal" if "optimal" in statuses else statuses[0]
    best = with_units(passed[[table.attrs["minimised"]]]).iloc[:, 0]
    return Verdict(word, MEANINGS[word], {f"best {best.name}": best.min(), **figures})


def _tally(table: pd.DataFrame) -> Verdict:
    passed = int(table["gap"].notna().sum())
    word = "passes" if passed == len(table) else "mixed" if passed else "fails"
    meaning = f"A design passes its check in {passed:,} of {len(table):,} rows."
    return Verdict(word, meaning, table["status"].value_counts().to_dict())
