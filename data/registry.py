"""The one list of kinds. Entries name their parts, so that only the kind in use is imported."""

from __future__ import annotations

from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple

from hingeline.data.faults import CaseError, suggest


class Entry(NamedTuple):
    schema: str
    """A `Schema`, in `data/schemas`."""
    formulations: str
    """A dict of formulation name to model builder, the default first, in `models`."""
    runner: str
    """A `Kind`, in `runners/kinds`: it optimises, checks and draws."""


KINDS = {
    "mechanisms": Entry("frame:MECHANISMS", "frame:LISTED_FORMULATIONS", "mechanisms:KIND"),
    "frame": Entry("frame:FRAME", "frame:FORMULATIONS", "frame:KIND"),
    "truss": Entry("truss:SCHEMA", "truss:FORMULATIONS", "truss:KIND"),
    "rc-section": Entry("rc_section:SCHEMA", "rc_section:FORMULATIONS", "rc_section:KIND"),
    "rc-frame": Entry("rc_frame:SCHEMA", "rc_frame:FORMULATIONS", "rc_frame:KIND"),
    "girder": Entry("girder:SCHEMA", "girder:FORMULATIONS", "girder:KIND"),
    "pile-frame": Entry("pile_frame:SCHEMA", "pile_frame:FORMULATIONS", "pile_frame:KIND"),
}
for _module in ("layout", "steel_frame"):
    if (Path(__file__).parent / "schemas" / f"{_module}.py").exists():
        KINDS[_module.replace("_", "-")] = Entry(
            f"{_module}:SCHEMA", f"{_module}:FORMULATIONS", f"{_module}:KIND"
        )

_PACKAGES = {"schema": "data.schemas", "formulations": "models", "runner": "runners.kinds"}


def lookup(kind: str, part: Literal["schema", "formulations", "runner"]) -> Any:
    if kind not in KINDS:
        raise CaseError(f"unknown kind '{kind}'. {suggest(kind, KINDS)}")
    return resolve_name(f"hingeline.{_PACKAGES[part]}.{getattr(KINDS[kind], part)}")
