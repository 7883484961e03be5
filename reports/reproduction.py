"""A paper's printed values beside ours, each with a verdict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = ["item", "printed", "ours", "difference", "verdict", "as_expected", "note"]


@dataclass
class Reproduction:
    """What one paper's script found: a row for each printed value, further tables, and figures to draw."""

    title: str
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, Callable[[], Figure]] = field(default_factory=dict)
    _rows: list[tuple[Any, ...]] = field(default_factory=list, repr=False)

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows, columns=COLUMNS)

    def expect(
        self,
        item: str,
        printed: float,
        ours: float | None,
        *,
        within: float = 0.0,
        share: float = 0.0,
        note: str = "",
    ) -> None:
        """A value that must match, to `within` plus a `share` of the printed value. If not, the run fails."""
        close = _close(printed, ours, within, share)
        self._add(item, printed, ours, "matches" if close else "differs", close, note)

    def observe(
        self,
        item: str,
        printed: float,
        ours: float | None,
        *,
        within: float = 0.0,
        share: float = 0.0,
        note: str,
    ) -> None:
        """A value that may differ, for the reason in `note`."""
        self._add(
            item, printed, ours, "matches" if _close(printed, ours, within, share) else "differs", True, note
        )

    def misprint(self, item: str, printed: float, ours: float | None, *, confirmed: bool, note: str) -> None:
        """A value that the paper itself contradicts. If the evidence is not `confirmed`, the run fails."""
        self._add(item, printed, ours, "misprint" if confirmed else "differs", bool(confirmed), note)

    def lost(self, item: str, printed: float | None, ours: float | None, *, note: str) -> None:
        """A value that cannot be compared, because the paper's input is lost."""
        self._add(item, printed, ours, "input lost", True, note)

    def _add(
        self, item: str, printed: float | None, ours: float | None, verdict: str, sound: bool, note: str
    ) -> None:
        difference = None if printed is None or ours is None else ours - printed
        self._rows.append((item, printed, ours, difference, verdict, sound, note))


def _close(printed: float, ours: float | None, within: float, share: float) -> bool:
    return ours is not None and bool(abs(ours - printed) <= within + share * abs(printed))


def abridged(table: pd.DataFrame) -> pd.DataFrame:
    """The table for a reader, with differences to two digits."""
    differences = table["difference"].astype(float).map(lambda value: float(f"{value:.2g}"))
    return table.assign(difference=differences).drop(columns="as_expected")
