"""Regular structures from a few numbers. Each is an ordinary case, and a sweep can vary its keywords."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from hingeline.data.builders.frames import building_frame, pitched_portal
from hingeline.data.builders.trusses import pratt_truss, tower, warren_truss
from hingeline.data.case import Case
from hingeline.data.cells import identifier

__all__ = [
    "BUILDERS",
    "building_frame",
    "find_builder",
    "pitched_portal",
    "pratt_truss",
    "tower",
    "warren_truss",
]

BUILDERS: dict[str, Callable[..., Case]] = {
    "building-frame": building_frame,
    "pitched-portal": pitched_portal,
    "pratt-truss": pratt_truss,
    "warren-truss": warren_truss,
    "tower": tower,
}
"""By their names on the command line."""


def find_builder(name: str) -> Callable[..., Case] | None:
    """The builder that a command's CASE names, unless the user has a case of their own at that path."""
    if Path(name).is_file() or (Path(name) / "case.toml").is_file():
        return None
    return BUILDERS.get(identifier(name).replace("_", "-"))
