"""Cases: their schemas, and how they are read and written."""

from hingeline.data.builders import building_frame, pitched_portal, pratt_truss, tower, warren_truss
from hingeline.data.case import Case
from hingeline.data.faults import CaseError, Fault
from hingeline.data.formats.reading import bundled_cases, load_case
from hingeline.data.formats.writing import save_case
from hingeline.data.registry import register_formulation, register_kind
from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.schemas.doubts import no_effect
from hingeline.data.structures.load_states import LoadState, load_states
from hingeline.data.structures.load_totals import load_totals

__all__ = [
    "Case",
    "CaseError",
    "Fault",
    "Field",
    "LoadState",
    "Schema",
    "Table",
    "building_frame",
    "bundled_cases",
    "load_case",
    "load_states",
    "load_totals",
    "name_column",
    "no_effect",
    "pitched_portal",
    "pratt_truss",
    "register_formulation",
    "register_kind",
    "save_case",
    "tower",
    "warren_truss",
]
