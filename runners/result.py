"""What `check` and `solve` return: records that can draw and save themselves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hingeline.data.faults import CaseError, suggest
from hingeline.reports.record import CheckRecord, ResultRecord, Tables
from hingeline.reports.scene import Scene
from hingeline.runners.kinds.base import kind_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Check(CheckRecord):
    """A design's independent analysis. Entries of `details`, such as `collapse_factor`, are attributes."""

    def unit(self, name: str) -> str:
        return kind_of(self.case).unit(self.case, "objective" if name in ("bound", "lower bound") else name)

    def size_unit(self, name: str) -> str:
        return kind_of(self.case).size_unit(self.case, name)

    def figures(self) -> dict[str, Callable[[], Figure]]:
        """The drawings that `plot` can make, by name."""
        return kind_of(self.case).figures(self._drawable()) if self.sizes else {}

    def scene(self) -> Scene | None:
        return kind_of(self.case).scene(self._drawable()) if self.sizes else None

    def plot(self, name: str | None = None) -> Figure:
        """The main drawing, or the one named."""
        figures = self.figures()
        if not figures:
            raise CaseError("there is no design to draw. See the result's message.")
        if name is not None and name not in figures:
            raise CaseError(f"no drawing is named '{name}'. {suggest(name, figures)}")
        return figures[name or next(iter(figures))]()

    def save(self, folder: str | Path, *, figures: str = "png", latex: bool = False) -> None:
        """Write the JSON document, the case, the tables, the drawings and a page that shows them all.

        `figures` is `png`, `svg` or `pdf`. With `latex`, each table is written as LaTeX too.
        """
        from hingeline.reports.storing import save_result

        save_result(self, Path(folder), figures, latex)

    def _drawable(self) -> Check:
        """A stored result may lack tables that its drawings need, so its design is analysed anew."""
        if self.stored_versions is None:
            return self
        found = kind_of(self.case).check(self.case, self.sizes)
        stored = {name: partial(self.tables.__getitem__, name) for name in self.tables}
        return replace(self, tables=Tables(stored | found.tables), details=found.details | self.details)

    def _repr_html_(self) -> str:
        from hingeline.reports.html import result_fragment

        return result_fragment(self)


class Result(ResultRecord, Check):
    """A design with its check, and what the optimiser has proven about it."""


def load_result(path: str | Path) -> Result | Check:
    """What `save` or `--out` stored, from its folder or its `result.json`. Nothing is solved again."""
    from hingeline.reports.storing import load_fields

    fields = load_fields(Path(path))
    return (Result if "status" in fields else Check)(**fields)
