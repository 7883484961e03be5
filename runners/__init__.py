"""Solve, check and study cases. Names load on first use, so that the command line starts quickly."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hingeline.analysis.assessment import Assessment
    from hingeline.data.registry import register_formulation, register_kind
    from hingeline.reports.reproduction import Reproduction
    from hingeline.runners.comparing import compare
    from hingeline.runners.exporting import export
    from hingeline.runners.kinds.base import Kind
    from hingeline.runners.layouts import as_truss
    from hingeline.runners.reproducing import reproduce
    from hingeline.runners.result import Check, Result, load_result
    from hingeline.runners.solving import check, solve
    from hingeline.runners.sweeping import sweep
    from hingeline.runners.tradeoffs import pareto

__all__ = [
    "Assessment",
    "Check",
    "Kind",
    "Reproduction",
    "Result",
    "as_truss",
    "check",
    "compare",
    "export",
    "load_result",
    "pareto",
    "register_formulation",
    "register_kind",
    "reproduce",
    "solve",
    "sweep",
]

_HOMES = {
    "Assessment": "analysis.assessment",
    "Check": "runners.result",
    "Kind": "runners.kinds.base",
    "Reproduction": "runners.reproducing",
    "Result": "runners.result",
    "as_truss": "runners.layouts",
    "check": "runners.checking",
    "compare": "runners.comparing",
    "export": "runners.exporting",
    "load_result": "runners.result",
    "pareto": "runners.tradeoffs",
    "register_formulation": "data.registry",
    "register_kind": "data.registry",
    "reproduce": "runners.reproducing",
    "solve": "runners.solving",
    "sweep": "runners.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"hingeline.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
