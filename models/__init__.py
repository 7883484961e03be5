"""Declarative Pyomo models, in the case's own units. No files, no solver calls, no printing."""

from hingeline.models.building import build, has_own_objective
from hingeline.models.generated import on_demand

__all__ = ["build", "has_own_objective", "on_demand"]
