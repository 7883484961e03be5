"""The files of a finished study: where they go, and in what form."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hingeline.data import CaseError
from hingeline.runners.engine.folder import Claim, Folder, Unkept, claimed

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = ("csv", "tex", "html", "png", "svg", "pdf")
MOST_WARNINGS = 20


def files_named(*stems: str) -> tuple[str, ...]:
    return tuple(f"{stem}.{suffix}" for stem in stems for suffix in SUFFIXES)


class Output:
    """The arguments `out`, `figures` and `latex`, checked before any work."""

    def __init__(self, out: str | Path | None = None, figures: str = "png", latex: bool = False) -> None:
        if figures != "png":
            from hingeline.reports.html.pages import figure_format

            figures = figure_format(figures)
        if out is None and (latex or figures != "png"):
            raise CaseError(f"{'latex' if latex else 'figures'} needs a folder to write to. Add --out DIR.")
        self.kept, self.path, self.figures, self.latex = out is not None, Path(out or ""), figures, latex

    def store(self, claim: Callable[[], Claim], count: int) -> AbstractContextManager[Folder | Unkept]:
        return claimed(self.path, claim(), count) if self.kept else nullcontext(Unkept(count))

    def write_figure(self, stem: str, figure: Any) -> bytes:
        """Returns the PNG that the page shows."""
        from hingeline.reports.html.pages import write_figure

        return write_figure(self.path / f"{stem}.{self.figures}", figure)

    def write_latex(self, stem: str, table: Callable[[], pd.DataFrame]) -> None:
        if self.latex:
            from hingeline.reports.latex import write_latex

            write_latex(self.path / f"{stem}.tex", table())

    def write_page(self, stem: str, title: str, sections: Iterable[tuple[str, Any]]) -> None:
        from hingeline.reports.html.pages import write_page

        write_page(self.path / f"{stem}.html", title, sections)


class Shared(dict[Any, Any]):
    """A dict for a table's `attrs`, which pandas would otherwise copy whole at each step."""

    def __deepcopy__(self, memo: Any) -> Shared:
        return self


def first_warnings(rows: Iterable[Iterable[str]]) -> list[str]:
    """The warnings of a study's rows, each once."""
    found: dict[str, None] = {}
    for warnings in rows:
        found.update(dict.fromkeys(warnings))
        if len(found) > MOST_WARNINGS:
            return [
                *list(found)[:MOST_WARNINGS],
                "There are more warnings. Read the table's column `warnings`.",
            ]
    return list(found)


def with_units(table: pd.DataFrame) -> pd.DataFrame:
    """A study's table, with each column's unit in its heading."""
    return table.rename(columns={k: f"{k} ({unit})" for k, unit in table.attrs.get("units", {}).items()})
