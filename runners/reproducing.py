"""`reproduce`: run the papers' scripts."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from hingeline.data import CaseError
from hingeline.data.cells import keyword
from hingeline.data.faults import suggest
from hingeline.reports.reproduction import Reproduction
from hingeline.runners.engine.attempts import progress_bar

if TYPE_CHECKING:
    pass

PAPERS = ("fujii", "okubo", "kosaka", "girder", "ishikawa")


def reproduce(
    paper: str | None = None, out: str | Path | None = None, *, figures: str = "png"
) -> pd.DataFrame:
    """Run one paper's script, or all five. `out` gets the tables, the figures and a page."""
    if paper is not None and keyword(paper) not in PAPERS:
        raise CaseError(f"unknown paper '{paper}'. {suggest(paper, PAPERS)}")
    names = PAPERS if paper is None else (keyword(paper),)
    if out is not None:
        from hingeline.reports import storing

        storing.check_reproduction_folder(Path(out), figures)
    found: dict[str, Reproduction] = {}
    with progress_bar(0, len(names), "papers", None) as advance:
        for name in names:
            found[name] = import_module(f"hingeline.runners.papers.{name}").study()
            advance()
    table = pd.concat({name: one.table for name, one in found.items()}, names=["paper", None])
    table = table.reset_index("paper").reset_index(drop=True)
    if out is not None:
        storing.save_reproduction(table, found, Path(out), figures)
    return table
