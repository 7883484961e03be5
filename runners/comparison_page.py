"""The files of a comparison: its table, its picture and its page."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data import Case
from hingeline.data.formats.writing import write_bytes, write_table
from hingeline.reports.drawing.studies import comparison_figure
from hingeline.reports.html.pages import Folded, Verdict, png, write_page
from hingeline.reports.html.sections import MEANINGS, NO_PRICES, PRICES, case_sections
from hingeline.runners.comparing import abridged, remarks


def save_comparison(case: Case, table: pd.DataFrame, settings: Mapping[str, Any], folder: Path) -> None:
    write_table(folder / "compare.csv", table)
    picture = png(comparison_figure(table))
    write_bytes(folder / "compare.png", picture)
    designs = pd.DataFrame(table.attrs["designs"]).rename_axis("name").reset_index()
    prices = [
        Folded(method, pd.DataFrame(found.items(), columns=["constraint", "shadow_price"]))
        for method, found in table.attrs["shadow_prices"].items()
    ]
    sections = [
        ("Verdict", _verdict(table)),
        ("Methods", [abridged(table), remarks(table)]),
        ("Time and convergence", picture),
        ("Designs", designs if len(designs) else None),
        ("Binding constraints", [PRICES, *prices] if prices else NO_PRICES),
        ("Settings", settings),
        *case_sections(case),
    ]
    write_page(folder / "compare.html", f"Comparison: {case.title or case.kind}", sections)


def _verdict(table: pd.DataFrame) -> Verdict:
    """That of the best design, or of one that is proven to be as good."""
    passed = table[table["gap"].notna()].sort_values("gap", kind="stable")
    figures = {"methods": len(table), "with a design": len(passed)}
    statuses = list(passed["status"]) or ["infeasible" if "infeasible" in set(table["status"]) else "failed"]
    word = "optimal" if "optimal" in statuses else statuses[0]
    return Verdict(word, MEANINGS[word], {"best objective": passed["objective"].min(), **figures})
