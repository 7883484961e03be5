"""Solve, check and study cases. Names load on first use, so that the command line starts quickly."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hingeline.reports.reproduction import Reproduction
    from hingeline.runners.comparing import compare
    from hingeline.runners.exporting import export
    from hingeline.runners.reproducing import reproduce
    from hingeline.runners.result import Check, Result, load_result
    from hingeline.runners.solving import check, solve
    from hingeline.runners.sweeping import sweep

__all__ = [
    "Check",
    "Reproduction",
    "Result",
    "check",
    "compare",
    "export",
    "load_result",
    "reproduce",
    "solve",
    "sweep",
]

_HOMES = {
    "Check": "result",
    "Reproduction": "reproducing",
    "Result": "result",
    "check": "solving",
    "compare": "comparing",
    "export": "exporting",
    "load_result": "result",
    "reproduce": "reproducing",
    "solve": "solving",
    "sweep": "sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
