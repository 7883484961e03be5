"""A truss case as arrays, once the tables have overridden the parameters."""

from hingeline.data.structures.truss.layout import Springs, Truss, truss_of
from hingeline.data.structures.truss.limits import Limits, limits_of
from hingeline.data.structures.truss.materials import Materials, group_weights, materials_of
from hingeline.data.structures.truss.sections import inertias_of, sections_of

__all__ = [
    "Limits",
    "Materials",
    "Springs",
    "Truss",
    "group_weights",
    "inertias_of",
    "limits_of",
    "materials_of",
    "sections_of",
    "truss_of",
]
