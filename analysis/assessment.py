"""What the check of a design finds, in every kind."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from hingeline.data.faults import CaseError, Fault, listing, suggest

if TYPE_CHECKING:
    import pandas as pd

UTILISATION_LIMIT = 1 + 1e-4

Design = dict[str, float]
"""Each size by name. One from a catalogue is `Named`."""
TableMakers = dict[str, Callable[[], "pd.DataFrame"]]
"""Tables are made when first read, since a sweep reads none. Names are columns, never the index."""


class Named(float):
    """A size that remembers its catalogue section, since two sections may have one size."""

    section: str

    def __new__(cls, size: float, section: str) -> Named:
        named = super().__new__(cls, size)
        named.section = section
        return named

    def __reduce__(self) -> tuple[Any, ...]:
        return Named, (float(self), self.section)


@dataclass
class Assessment:
    """What the independent analysis finds. A utilisation of 1 is at the limit; size bounds count."""

    objective: float
    max_utilisation: float
    governing: str
    """The limit with that utilisation, and where: "stress in member AB, load case wind"."""
    quantities: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    tables: TableMakers = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What the user must not miss, such as a way to fail that no limit covers. Each gives a remedy."""


def require_names(design: Mapping[str, float], names: Iterable[str], optional: Iterable[str] = ()) -> None:
    """Refuse a design that lacks one of `names`, has a stranger among them, or has a negative size."""
    needed = list(names)
    known = dict.fromkeys([*needed, *optional])
    faults = [Fault(f"unknown name '{n}'. {suggest(n, known)}", "design") for n in design if n not in known]
    if missing := [name for name in needed if name not in design]:
        faults.append(Fault(f"has no value for {listing(missing)}. Add a row for each.", "design"))
    faults += [Fault(f"'{n}' is negative. Give zero or more.", "design") for n, v in design.items() if v < 0]
    if faults:
        raise CaseError(faults)


def ratio(demand: float, capacity: float) -> float:
    """A utilisation, also where the capacity is zero."""
    if capacity > 0:
        return demand / capacity
    return float("inf") if demand > 0 else 0.0
